//! Handing out work, and taking it back.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use segre_solver::Range;

use super::jobs::{Mode, Size};
use super::state::Scheduler;
use super::subproblem::{Holder, Lease, State, Subproblem, WorkerName};
use crate::ids::{PieceId, SizeId, SubproblemId};
use crate::status::WorkerStatus;

/// A lease is not cut short before it has done work worth a report.
const SHORTEST_LEASE: Duration = Duration::from_millis(25);

/// Slices grow so that all cores together send no more than about this many reports a second.
const REPORTS_PER_SECOND: f64 = 500.0;

/// Pieces are examined before trees are searched, so that the cost of a size is soon known. But with this many trees
/// open, the trees come first: each holds its marks in memory, and a size may have more pieces than could be stored.
const MOST_OPEN_TREES: usize = 500;

/// What a worker can do. Each includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skill {
    /// It is from the first release, and searches only the tree of a root that is on all orbits.
    WholeSizes,
    /// It is from the second release, and knows only projective two-weight codes.
    Pieces,
    Conditions,
}

impl Size {
    fn skill_needed(&self) -> Skill {
        if self.has_conditions {
            Skill::Conditions
        } else if self.trees.values().next().is_some_and(|tree| tree.is_whole) {
            Skill::WholeSizes
        } else {
            Skill::Pieces
        }
    }
}

/// How many threads of each skill wait for work, and have no lease being cut short for them yet.
#[derive(Default)]
struct Demand(BTreeMap<Skill, usize>);

impl Demand {
    /// Strikes off the least skilled thread that could take a range of this size. Returns false if there is none.
    fn serve(&mut self, size: &Size) -> bool {
        let mut able = self.0.range_mut(size.skill_needed()..).map(|(_, threads)| threads);
        able.find(|threads| **threads > 0).map(|threads| *threads -= 1).is_some()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grant {
    pub lease: Lease,
    pub size: SizeId,
    pub piece: PieceId,
    pub range: Range,
    pub slice: Duration,
    /// The most ranges to cut the rest into.
    pub parts: u32,
    /// That of the worker.
    pub skill: Skill,
}

/// A size that nobody has looked at waits for those that are known to take fewer seconds than this, since its planning alone may
/// take longer. It goes before the others, so that the job's time left is soon known.
const COST_OF_A_NEW_SIZE: f64 = 5.0;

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
            None if size.totals.unknowns > 0 && size.totals.seconds == 0.0 => COST_OF_A_NEW_SIZE,
            // A size of unknown cost may be endless, and must not hold up those that are known to be cheap.
            None if size.totals.unknowns > 0 => size.totals.estimated_seconds.max(size.totals.seconds),
            None => size.totals.estimated_seconds,
            Some(_) => size.totals.seconds + 1e-9 * size.totals.estimated_seconds.ln_1p(),
        };
        let ready = self.sizes.iter().filter(|&(&id, size)| {
            !size.waiting.is_empty() && size.skill_needed() <= skill && self.is_running(id)
        });
        let (&size_id, size) =
            ready.min_by(|(_, a), (_, b)| a.job.cmp(&b.job).then(cost(a).total_cmp(&cost(b))))?;
        let pieces_first = self.jobs[&size.job].stop_after.is_none() && size.trees.len() < MOST_OPEN_TREES;
        let subproblem = size.waiting.first(pieces_first)?;

        // Short slices at first show progress soon. Later ones cost fewer reports. A pause in examining a piece
        // gives nobody any work, so that gets the longest.
        let cores = self.roster.cores() as f64;
        let seconds = (size.totals.seconds / cores / 10.0).max(1.0).max(cores / REPORTS_PER_SECOND);
        let seconds = if self.is_planned(&self.open[&subproblem]) { seconds } else { f64::INFINITY };
        let slice = Duration::from_secs_f64(seconds.min(self.timing.longest_slice.as_secs_f64()));

        // Every part of a lift's rest becomes a piece, so there are many only while the queue is short.
        let is_plentiful = size.is_lifted && size.waiting.len() as f64 > cores;
        let parts = if is_plentiful { 1 } else { (2.0 * cores).min(32.0) as u32 };

        let fence = self.new_fence();
        self.update(subproblem, |subproblem| {
            let holder = Holder { slice: Some(slice), ..Holder::new(worker.clone(), now) };
            (subproblem.state, subproblem.fence) = (State::Leased(holder), Some(fence));
        });
        let Subproblem { piece, range, .. } = self.open[&subproblem].clone();
        Some(Grant { lease: Lease { subproblem, fence }, size: size_id, piece, range, slice, parts, skill })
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

    /// Whether anyone holds work that needs more than this skill.
    pub fn has_leased_beyond(&self, skill: Skill) -> bool {
        self.held().any(|(_, subproblem, _)| self.sizes[&subproblem.size].skill_needed() > skill)
    }

    /// Whether any such work is waiting.
    pub fn has_waiting_beyond(&self, skill: Skill) -> bool {
        self.sizes
            .iter()
            .any(|(&id, size)| size.skill_needed() > skill && !size.waiting.is_empty() && self.is_running(id))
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
        let mut demand = Demand::default();
        hungry.into_iter().for_each(|skill| *demand.0.entry(skill).or_default() += 1);
        for (_, subproblem, _) in self.held().filter(|(.., holder)| is_answering(holder)) {
            demand.serve(&self.sizes[&subproblem.size]);
        }
        let is_wanted = demand.0.values().any(|&threads| threads > 0);
        let (mut running, mut chosen) = (Vec::new(), Vec::new());
        for (id, subproblem, holder) in self.held().filter(|(.., holder)| !holder.cut_short) {
            // Examining a piece has no rest to hand back, unless it is lifted.
            if !self.is_planned(subproblem) && !self.is_lifted(subproblem.size) {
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
            if demand.serve(&self.sizes[&self.open[&id].size]) {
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

    pub fn worker_statuses(&self, now: Instant) -> Vec<WorkerStatus> {
        let mut leases = HashMap::new();
        self.held().for_each(|(.., holder)| *leases.entry(&*holder.worker).or_default() += 1);
        self.roster.statuses(&leases, now)
    }
}
