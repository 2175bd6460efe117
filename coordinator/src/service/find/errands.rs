//! Handing out errands, and checking what comes back.

use std::time::{Duration, Instant};

use rand::seq::{IndexedRandom, SliceRandom};
use segre_geometry::{Parameters, PointSet};
use segre_proto::v1;
use tonic::Status;

use super::sets::Candidate;
use super::{Find, State};
use crate::lanes::{Lane, Place};
use crate::reactor::Change;
use crate::service::{Service, plain_text};
use crate::store::find::{RowSet, TriedGroup, WaitingGroup};

/// Short, so that a row that gets its set is soon dropped from all trials.
const SHORTEST_ERRAND: f64 = 0.2;

/// Errands grow so that all threads together send no more than about this many reports a second.
const REPORTS_PER_SECOND: f64 = 50.0;

/// An errand that is out this long is taken to be lost, and its groups wait again. No trial takes a tenth of it.
const LOST: Duration = Duration::from_secs(600);

/// An errand that has overrun by this many seconds no longer counts as a busy thread.
const OVERDUE: f64 = 5.0;

/// The stabilisers that go with an errand of drawing.
const STABILISERS: usize = 8;

/// The most sets of one row from one trial. Many are equivalent, and each costs a canonical form.
const MOST_SETS: u64 = 16;

/// An errand that a worker has.
#[derive(Clone)]
pub(super) struct Out {
    lane: Lane,
    groups: Vec<WaitingGroup>,
    /// The positions of its rows.
    rows: Vec<usize>,
    seconds: f64,
    since: Instant,
}

impl Service {
    /// Work for a find, unless there is none or this thread is needed for a job.
    pub(in crate::service) async fn errand(&self) -> Result<Option<v1::Errand>, Status> {
        let mut finds = self.finds.all();
        if finds.is_empty() {
            return Ok(None);
        }
        finds.shuffle(&mut rand::rng());
        let threads: usize = self.shared.workers.borrow().iter().map(|worker| worker.threads as usize).sum();
        let (mut on_errands, mut is_proving) = (0, false);
        for find in &finds {
            let mut state = find.state.lock().await;
            state.out.retain(|_, out| out.since.elapsed() < LOST);
            on_errands += state
                .out
                .values()
                .filter(|out| out.since.elapsed().as_secs_f64() < out.seconds + OVERDUE)
                .count();
            is_proving |= state.is_proving;
        }
        // Jobs that have work get half the threads. An odd one goes to a proof during its turn, and else to the find.
        let for_errands = if is_proving { threads / 2 } else { threads.div_ceil(2).max(1) };
        if !*self.shared.idle.borrow() && on_errands >= for_errands {
            return Ok(None);
        }
        for find in finds {
            let mut state = find.state.lock().await;
            if !state.is_new && !state.to_search().is_empty() && state.seconds_left > 0.0 {
                let seconds = SHORTEST_ERRAND.max(threads as f64 / REPORTS_PER_SECOND);
                return self.errand_of(&find, &mut state, seconds).await.map(Some);
            }
        }
        Ok(None)
    }

    async fn errand_of(&self, find: &Find, state: &mut State, seconds: f64) -> Result<v1::Errand, Status> {
        let taken: Vec<_> = state.out.values().flat_map(|out| &out.groups).map(|group| group.id).collect();
        let (mut lane, mut groups) = (Lane::DRAWING, Vec::new());
        for next in state.shares.order().into_iter().take_while(|&next| next != Lane::DRAWING) {
            groups = self
                .shared
                .database
                .waiting_groups(find.id, next, &taken, state.shares.batch(next, seconds))
                .await?;
            if !groups.is_empty() {
                lane = next;
                break;
            }
        }
        state.shares.hand_out(lane, seconds);
        state.errands += 1;

        let rows = state.to_search();
        let to_try = |group: &WaitingGroup| v1::GroupToTry {
            id: group.id,
            group: Some(group.generators.clone()),
            effort: group.effort,
            rows: (0..)
                .zip(&rows)
                .filter(|&(_, &at)| !group.empty_rows.contains(at))
                .map(|(place, _)| place)
                .collect(),
        };
        let stabilisers = if groups.is_empty() { STABILISERS } else { 0 };
        let space = find.space.dimensions();
        let errand = v1::Errand {
            ticket: rand::random(),
            q: space.q,
            k: space.k,
            rows: rows.iter().map(|&position| state.rows[position].into()).collect(),
            // A worker counts its draws up from this, so the low bits are left to it.
            seed: state.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(state.errands << 24),
            seconds,
            groups: groups.iter().map(to_try).collect(),
            most_sets: state.missing.values().max().map_or(1, |&most| (2 * most - 1).min(MOST_SETS)) as u32,
            most_orbits: Lane::MOST_ORBITS,
            stabilisers: state.stabilisers.choose_multiple(&mut rand::rng(), stabilisers).cloned().collect(),
        };
        state.out.insert(errand.ticket, Out { lane, groups, rows, seconds, since: Instant::now() });
        Ok(errand)
    }

    pub(in crate::service) async fn record_errand(
        self,
        report: v1::ErrandReport,
    ) -> Result<v1::ReportReply, Status> {
        if !(0.0..1e9).contains(&report.seconds) {
            return Err(Status::invalid_argument("the errand has an impossible time"));
        }
        for find in self.finds.all() {
            let out = find.state.lock().await.out.get(&report.ticket).cloned();
            let Some(out) = out else { continue };
            let (ticket, seconds, trials) = (report.ticket, report.seconds, report.tried.len());
            let outcome = self.record_outcome(&find, &out, report).await;
            let mut state = find.state.lock().await;
            if state.out.remove(&ticket).is_some() {
                state.shares.settle(out.lane, out.seconds, seconds, trials);
            }
            return outcome.map(|()| v1::ReportReply { recorded: true });
        }
        Ok(v1::ReportReply { recorded: false })
    }

    async fn record_outcome(
        &self,
        find: &Find,
        out: &Out,
        mut report: v1::ErrandReport,
    ) -> Result<(), Status> {
        self.shared.times.send_modify(|times| times.search += report.seconds);
        if out.lane == Lane::DRAWING {
            for drawn in &mut report.drawn {
                drawn.group.clone().unwrap_or_default().collineations(&find.space)?;
                drawn.family = plain_text(&drawn.family, 100);
            }
            return self.change(find, Change::Drawn(report.drawn)).await;
        }
        let mut trials = Vec::new();
        for tried in report.tried {
            let group = out.groups.iter().find(|group| group.id == tried.id);
            let group = group.ok_or_else(|| Status::invalid_argument("the errand has no such group"))?;
            // The sets come first. Should the coordinator stop in between, the group is only tried again.
            for bytes in &tried.sets {
                let (row, points) = checked_set(find, group, bytes)?;
                let origin = format!("{} with {} orbits", group.family, group.orbits);
                self.add_set(find, Candidate { row, points, group: Some(group.generators.clone()), origin })
                    .await?;
            }
            let empty_rows: Option<RowSet> =
                tried.empty_rows.iter().map(|&place| out.rows.get(place as usize).copied()).collect();
            let effort = group.effort.saturating_add(1);
            trials.push(TriedGroup {
                id: group.id,
                effort,
                tried_rows: out.rows.iter().copied().collect(),
                empty_rows: empty_rows
                    .ok_or_else(|| Status::invalid_argument("the errand has no such row"))?,
                next: (!tried.exhausted)
                    .then(|| Place::after(effort, group.orbits, tried.shortfall.clamp(0.0, 1.0))),
            });
        }
        self.change(find, Change::Tried(trials)).await
    }
}

/// Trusts nothing: the set must have two intersection numbers, and the group must keep it.
fn checked_set(find: &Find, group: &WaitingGroup, bytes: &[u8]) -> Result<(Parameters, PointSet), Status> {
    let generators = group.generators.collineations(&find.space)?;
    let set =
        PointSet::from_bytes(&find.space, bytes).filter(|set| set.is_invariant(&find.space, &generators));
    set.and_then(|set| Some((set.parameters(&find.space)?, set)))
        .ok_or_else(|| Status::invalid_argument("a reported set is no two-intersection set of its group"))
}
