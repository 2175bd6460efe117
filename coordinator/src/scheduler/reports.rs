//! What a report does to the tiling. Each function ends the lease, so a repeat finds none.

use segre_solver::{Path, PlanError, Range};

use super::state::Scheduler;
use super::subproblem::{State, Subproblem, WorkerName};
use crate::ids::SubproblemId;

/// A subproblem is set aside when the solver has failed on it this often.
const MOST_FAILURES: u32 = 3;

/// A slice of search, less its solutions.
#[derive(Debug, Clone, Default)]
pub(crate) struct Searched {
    /// Where the unexplored rest starts, and places to cut it.
    pub rest: Vec<Path>,
    pub nodes: u64,
    pub seconds: f64,
    /// The part of that time in which its piece was examined.
    pub examining_seconds: f64,
    pub solutions: u64,
}

/// What recording a slice has brought about.
pub(crate) struct Recorded {
    pub has_finished_tree: bool,
}

impl Scheduler {
    /// Finishes the searched part of an open subproblem, and queues the rest. The cuts must fit its range.
    pub fn record(&mut self, id: SubproblemId, worker: &WorkerName, searched: &Searched) -> Recorded {
        let Subproblem { size: size_id, piece, range, .. } = self.open[&id].clone();
        // The rest is split only when the queue runs low, so the open subproblems stay few.
        let running = self.sizes.iter().filter(|&(&id, _)| self.is_running(id));
        let waiting: usize = running.map(|(_, size)| size.waiting.len()).sum();
        let cuts = if (waiting as u64) < self.roster.cores() - 1 { usize::MAX } else { 1 };
        let cuts = &searched.rest[..searched.rest.len().min(cuts)];
        let mut ranges = range.split(cuts).expect("the cuts were checked").into_iter();
        let done: Range = ranges.next().expect("a split has a first range");

        let size = self.sizes.get_mut(&size_id).expect("an open subproblem has an open size");
        let totals = &mut size.totals;
        totals.subproblems += cuts.len() as u64;
        totals.finished += 1;
        totals.nodes = totals.nodes.saturating_add(searched.nodes);
        totals.seconds += searched.seconds;
        let mut has_finished_tree = false;
        if let Some(tree) = size.trees.get_mut(&piece) {
            totals.marks_passed += tree.marks_in(&done);
            tree.open = tree.open + cuts.len() as u64 - 1;
            has_finished_tree = tree.open == 0;
            if has_finished_tree {
                totals.unknowns = totals.unknowns.saturating_sub(tree.is_unknown.into());
                size.trees.remove(&piece);
            }
        }
        self.changes.totals.insert(size_id, *totals);
        if totals.finished == totals.subproblems {
            debug_assert!(
                size.waiting.iter().all(|other| other == id),
                "a finished size has nothing waiting"
            );
            debug_assert!(size.trees.is_empty(), "a finished size has no open tree");
            self.sizes.remove(&size_id);
        }

        self.update(id, |subproblem| {
            let Searched { nodes, solutions, seconds, .. } = *searched;
            subproblem.state = State::Finished { worker: worker.clone(), nodes, solutions, seconds };
            (subproblem.range, subproblem.fence) = (done, None);
        });
        for range in ranges {
            let id = self.new_subproblem_id();
            self.save(id, Subproblem::new(size_id, piece, range));
        }
        Recorded { has_finished_tree }
    }

    /// Queues a subproblem again, whole.
    pub fn requeue(&mut self, id: SubproblemId) {
        self.update(id, |subproblem| (subproblem.state, subproblem.fence) = (State::Waiting, None));
    }

    pub fn fail(&mut self, id: SubproblemId, error: String) {
        // Another attempt might cut the lift elsewhere, where its two counts are not compared, and so hide the fault.
        let is_miscounted = error == PlanError::Miscounted.to_string();
        self.update(id, |subproblem| {
            subproblem.failures += 1;
            let is_given_up = is_miscounted || subproblem.failures >= MOST_FAILURES;
            subproblem.state = if is_given_up { State::SetAside } else { State::Waiting };
            (subproblem.error, subproblem.fence) = (Some(error), None);
        });
    }
}
