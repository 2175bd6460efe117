//! Handing out work, and taking it back.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use segre_proto::v1;
use segre_solver::Range;

use super::{Holder, Lease, Mode, Scheduler, Size, State, Subproblem, WorkerName};
use crate::{PieceId, SizeId, SubproblemId};

/// A lease is not cut short before it has done work worth a report.
const SHORTEST_LEASE: Duration = Duration::from_millis(25);

/// Slices grow so that all cores together send no more than about this many reports a second.
const REPORTS_PER_SECOND: f64 = 500.0;

/// Pieces are examined before trees are searched, so that the cost of a size is soon known. But with this many trees
/// open, the trees come first: each holds its marks in memory, and a size may have more pieces than could be stored.
const MOST_OPEN_TREES: usize = 500;

/// What a worker can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skill {
    /// It is from the first release, and searches only ranges of whole sizes.
    WholeSizes,
    Pieces,
}

/// The threads that wait for work, and for which no lease is being cut short yet.
#[derive(Default)]
struct Demand {
    whole_sizes: usize,
    pieces: usize,
}

impl Demand {
    fn of(threads: impl IntoIterator<Item = Skill>) -> Self {
        let mut demand = Self::default();
        for skill in threads {
            match skill {
                Skill::WholeSizes => demand.whole_sizes += 1,
                Skill::Pieces => demand.pieces += 1,
            }
        }
        demand
    }

    /// Strikes off a thread that could take a range of this piece. Returns false if there is none.
    fn serve(&mut self, piece: PieceId) -> bool {
        if piece == PieceId::WHOLE && self.whole_sizes > 0 {
            self.whole_sizes -= 1;
        } else if self.pieces > 0 {
            self.pieces -= 1;
        } else {
            return false;
        }
        true
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grant {
    pub lease: Lease,
    pub size: SizeId,
    pub piece: PieceId,
    pub range: Range,
    pub slice: Duration,
    pub pieces: u32,
}

/// What a worker should do about its leases.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Advice {
    pub cut_short: Vec<Lease>,
    pub abandon: Vec<Lease>,
}

impl Scheduler {
    /// Older jobs come first, and within a job the cheapest size, so that whole sizes are settled early.
    /// A job that wants only a few classes shares its time evenly instead, since any size may have them.
    pub fn lease(&mut self, worker: &WorkerName, skill: Skill, now: Instant) -> Option<Grant> {
        let cost = |size: &Size| match self.jobs[&size.job].stop_after {
            // A size of unknown cost may be endless, and must not hold up those that are known to be cheap.
            None if size.totals.unknowns > 0 => size.totals.estimated_seconds.max(size.totals.seconds),
            None => size.totals.estimated_seconds,
            Some(_) => size.totals.seconds + 1e-9 * size.totals.estimated_seconds.ln_1p(),
        };
        let is_suited = |size: &Size| skill == Skill::Pieces || size.trees.contains_key(&PieceId::WHOLE);
        let ready = self
            .sizes
            .iter()
            .filter(|&(&id, size)| !size.waiting.is_empty() && is_suited(size) && self.is_running(id));
        let (&size_id, size) =
            ready.min_by(|(_, a), (_, b)| a.job.cmp(&b.job).then(cost(a).total_cmp(&cost(b))))?;
        let pieces_first = self.jobs[&size.job].stop_after.is_none() && size.trees.len() < MOST_OPEN_TREES;
        let subproblem = size.waiting.first(pieces_first)?;

        // Short slices at first show progress soon. Later ones cost fewer reports.
        let cores = self.roster.cores() as f64;
        let seconds = (size.totals.seconds / cores / 10.0).max(1.0).max(cores / REPORTS_PER_SECOND);
        let slice = Duration::from_secs_f64(seconds.min(self.timing.longest_slice.as_secs_f64()));

        self.last_fence.0 += 1;
        let fence = self.last_fence;
        self.update(subproblem, |subproblem| {
            let holder = Holder { slice: Some(slice), ..Holder::new(worker.clone(), now) };
            (subproblem.state, subproblem.fence) = (State::Leased(holder), Some(fence));
        });
        let (Subproblem { piece, range, .. }, pieces) =
            (self.open[&subproblem].clone(), (2.0 * cores).min(32.0) as u32);
        Some(Grant { lease: Lease { subproblem, fence }, size: size_id, piece, range, slice, pieces })
    }

    /// The subproblem, if this is its latest lease.
    pub fn claimed(&self, lease: Lease) -> Option<&Subproblem> {
        self.open.get(&lease.subproblem).filter(|subproblem| subproblem.fence == Some(lease.fence))
    }

    /// Renews leases, including those that ran out but went to nobody else.
    pub fn renew(&mut self, worker: &WorkerName, leases: &[Lease], now: Instant) {
        for &lease in leases {
            match self
                .open
                .get_mut(&lease.subproblem)
                .filter(|subproblem| subproblem.fence == Some(lease.fence))
            {
                Some(Subproblem { state: State::Leased(holder), .. }) => holder.renewed = now,
                Some(_) => self.update(lease.subproblem, |subproblem| {
                    subproblem.state = State::Leased(Holder::new(worker.clone(), now));
                }),
                None => {}
            }
        }
    }

    pub fn advise(&self, leases: &[Lease]) -> Advice {
        let mut advice = Advice::default();
        for &lease in leases {
            match self.claimed(lease) {
                None => advice.abandon.push(lease),
                Some(Subproblem { state: State::Leased(Holder { cut_short: true, .. }), .. }) => {
                    advice.cut_short.push(lease);
                }
                Some(_) => {}
            }
        }
        advice
    }

    pub(super) fn held(&self) -> impl Iterator<Item = (SubproblemId, &Subproblem, &Holder)> {
        self.open.iter().filter_map(|(&id, subproblem)| match &subproblem.state {
            State::Leased(holder) => Some((id, subproblem, holder)),
            _ => None,
        })
    }

    /// Chooses leases to end early: all of a job that is no longer running, and one for each of the
    /// `hungry` threads that could take its rest, the oldest first. Returns those that are newly chosen.
    pub fn cut_short(
        &mut self,
        hungry: impl IntoIterator<Item = Skill>,
        now: Instant,
    ) -> Vec<(WorkerName, Lease)> {
        // A holder that was asked long ago may be dead, and must not keep the others from being asked.
        let is_answering =
            |holder: &Holder| holder.cut_short && now - holder.renewed < Duration::from_millis(500);
        let mut demand = Demand::of(hungry);
        for (_, subproblem, _) in self.held().filter(|(.., holder)| is_answering(holder)) {
            demand.serve(subproblem.piece);
        }
        let is_wanted = demand.whole_sizes + demand.pieces > 0;
        let (mut running, mut chosen) = (Vec::new(), Vec::new());
        for (id, subproblem, holder) in self.held().filter(|(.., holder)| !holder.cut_short) {
            // Examining a piece has no rest to hand back.
            if !self.is_planned(subproblem) {
                continue;
            }
            if self.jobs[&self.job_of(subproblem.size)].mode != Mode::Running {
                chosen.push(id);
            } else if is_wanted && now - holder.since >= SHORTEST_LEASE {
                running.push((holder.since, id));
            }
        }
        running.sort_unstable();
        for (_, id) in running {
            if demand.serve(self.open[&id].piece) {
                chosen.push(id);
            }
        }
        let mark = |id| match self.open.get_mut(&id)? {
            Subproblem { state: State::Leased(holder), fence: Some(fence), .. } => {
                holder.cut_short = true;
                Some((holder.worker.clone(), Lease { subproblem: id, fence: *fence }))
            }
            _ => None,
        };
        chosen.into_iter().filter_map(mark).collect()
    }

    /// Takes back the leases of holders that are silent or stuck. That does not count against the subproblems.
    pub fn expire(&mut self, now: Instant) {
        let lease = self.timing.lease;
        for (id, worker) in self.release_where(|holder| now - holder.renewed > lease) {
            tracing::warn!(subproblem = id.0, worker = &*worker, "a lease has run out");
        }
        self.take_back_stalled(now);
        self.roster.review(lease, now);
    }

    pub fn release_all(&mut self, worker: &str) {
        self.release_where(|holder| *holder.worker == *worker);
    }

    fn release_where(&mut self, applies: impl Fn(&Holder) -> bool) -> Vec<(SubproblemId, WorkerName)> {
        let held = self.held().filter(|(.., holder)| applies(holder));
        let released: Vec<_> = held.map(|(id, _, holder)| (id, holder.worker.clone())).collect();
        released.iter().for_each(|&(id, _)| self.update(id, |subproblem| subproblem.state = State::Waiting));
        released
    }

    pub fn worker_statuses(&self, now: Instant) -> Vec<v1::WorkerOverview> {
        let mut leases = HashMap::new();
        self.held().for_each(|(.., holder)| *leases.entry(&*holder.worker).or_default() += 1);
        self.roster.statuses(&leases, now)
    }
}
