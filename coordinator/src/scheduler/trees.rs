//! What examining a piece does to its size.
//!
//! A size learns its cost as it goes. Its marks are then milliseconds of estimated work: those of each tree
//! that is planned, and of all work that needed no stored plan.

use segre_solver::Range;

use super::jobs::Size;
use super::open_tree::{MARKS_IN_A_SECOND, OpenTree, marks_of};
use super::reports::Searched;
use super::state::Scheduler;
use super::subproblem::{State, Subproblem, WorkerName};
use crate::ids::{PieceId, SizeId, SubproblemId};

impl Size {
    /// Counts the examining of a piece, and any search of it at once, as work that was foreseen and is done.
    fn add_examined(&mut self, searched: &Searched) {
        let (totals, seconds) = (&mut self.totals, searched.seconds);
        totals.pieces_examined += 1;
        totals.examining_seconds += searched.examining_seconds;
        totals.unknowns = totals.unknowns.saturating_sub(1);
        totals.estimated_seconds += seconds;
        totals.marks = totals.marks.saturating_add(marks_of(seconds));
        totals.marks_passed = totals.marks_passed.saturating_add(marks_of(seconds));
    }
}

impl Scheduler {
    /// Finishes a piece that was split, or searched at once. `new` are those of its children that were not known.
    pub fn finish_piece(
        &mut self,
        id: SubproblemId,
        worker: &WorkerName,
        searched: &Searched,
        new: &[PieceId],
    ) {
        let size_id = self.open[&id].size;
        let size = self.sizes.get_mut(&size_id).expect("an open subproblem has an open size");
        size.add_examined(searched);
        size.totals.pieces_made += new.len() as u64;
        size.totals.subproblems += new.len() as u64;
        size.totals.unknowns += new.len() as u64;
        for &piece in new {
            let child = self.new_subproblem_id();
            self.save(child, Subproblem::new(size_id, piece, Range::default()));
        }
        self.record(id, worker, searched);
    }

    /// Queues the whole tree of a piece whose plan is now stored.
    pub fn open_tree(&mut self, id: SubproblemId, tree: OpenTree, planning: &Searched) {
        let Subproblem { size: size_id, piece, .. } = self.open[&id];
        let size = self.sizes.get_mut(&size_id).expect("an open subproblem has an open size");
        size.add_examined(planning);
        size.totals.seconds += planning.seconds;
        size.totals.estimated_seconds += tree.marks as f64 / MARKS_IN_A_SECOND;
        size.totals.marks = size.totals.marks.saturating_add(tree.marks);
        size.totals.unknowns += u64::from(tree.is_unknown);
        size.trees.insert(piece, OpenTree { open: 1, ..tree });
        self.changes.totals.insert(size_id, size.totals);
        self.update(id, |subproblem| (subproblem.state, subproblem.fence) = (State::Waiting, None));
    }

    /// Notes that the root of a size is being split into lifts.
    pub fn note_lifts(&mut self, size: SizeId) {
        self.sizes.entry(size).and_modify(|size| size.is_lifted = true);
    }

    pub fn is_lifted(&self, size: SizeId) -> bool {
        self.sizes.get(&size).is_some_and(|size| size.is_lifted)
    }

    /// The running two-weight sizes whose roots wait to be examined, each with that subproblem.
    pub fn unbegun_sizes(&self) -> impl Iterator<Item = (SizeId, SubproblemId)> {
        let unbegun = self.sizes.iter().filter(|&(&id, size)| {
            size.totals.pieces_examined == 0 && !size.has_conditions && self.is_running(id)
        });
        unbegun.filter_map(|(&id, size)| Some((id, size.waiting.first(true)?)))
    }

    /// Whether a subproblem is a range of a stored plan. Otherwise it stands for examining its piece.
    pub fn is_planned(&self, subproblem: &Subproblem) -> bool {
        self.sizes.get(&subproblem.size).is_some_and(|size| size.trees.contains_key(&subproblem.piece))
    }
}
