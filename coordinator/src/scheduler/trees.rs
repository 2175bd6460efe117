//! What examining a piece does to its size, and how far each tree has come.
//!
//! A size in pieces learns its cost as it goes. Its marks are then milliseconds of estimated work: those of each tree
//! that is planned, and of all work that needed no stored plan.

use segre_solver::{Estimate, Path, Range};

use super::{Scheduler, Searched, Size, State, Subproblem, WorkerName};
use crate::{PieceId, SizeId, SubproblemId};

const MARKS_IN_A_SECOND: f64 = 1000.0;

/// No tree counts for more than 30 years, so that the sum over millions of them fits 63 bits.
const MOST_MARKS: f64 = 1e12;

/// A plan's tree, as far as progress needs it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tree {
    /// Paths that cut it into parts of about equal work.
    pub paths: Vec<Path>,
    /// What the whole of it counts for in the marks of its size.
    pub marks: u64,
    pub is_unknown: bool,
    /// Its subproblems that are not finished.
    pub open: u64,
}

impl Tree {
    /// The tree of a piece that is estimated at so many seconds.
    pub fn of_piece(paths: Vec<Path>, seconds: f64, is_unknown: bool) -> Self {
        Self { paths, marks: marks_of(seconds), is_unknown, open: 0 }
    }

    /// The marks in a range. Those of ranges that tile the tree add up to all of them.
    pub(super) fn marks_in(&self, range: &Range) -> u64 {
        let before = |path: &Path| {
            let passed = self.paths.partition_point(|mark| mark < path) as u128;
            (u128::from(self.marks) * passed / self.paths.len().max(1) as u128) as u64
        };
        range.end.as_ref().map_or(self.marks, before) - before(&range.start)
    }
}

fn marks_of(seconds: f64) -> u64 {
    (seconds * MARKS_IN_A_SECOND).clamp(1.0, MOST_MARKS) as u64
}

impl Size {
    /// Counts the examining of a piece as work that was foreseen and is done.
    fn add_examining(&mut self, seconds: f64) {
        let totals = &mut self.totals;
        if totals.finished == 0 && self.trees.is_empty() {
            // It is the first piece. Any estimate of the size as one tree gives way to those of its pieces.
            (totals.estimated_seconds, totals.marks, totals.unknowns) = (0.0, 0, 1);
        }
        totals.unknowns = totals.unknowns.saturating_sub(1);
        totals.estimated_seconds += seconds;
        totals.marks = totals.marks.saturating_add(marks_of(seconds));
        totals.marks_passed = totals.marks_passed.saturating_add(marks_of(seconds));
    }
}

impl Scheduler {
    /// Finishes a piece that was split, or searched at once. `new` are those of its children that were not known.
    pub fn settle_piece(
        &mut self,
        id: SubproblemId,
        worker: &WorkerName,
        searched: &Searched,
        new: &[PieceId],
    ) {
        let size_id = self.open[&id].size;
        let size = self.sizes.get_mut(&size_id).expect("an open subproblem has an open size");
        size.add_examining(searched.seconds);
        size.totals.subproblems += new.len() as u64;
        size.totals.unknowns += new.len() as u64;
        for &piece in new {
            let child = self.new_subproblem_id();
            self.save(child, Subproblem::new(size_id, piece, Range::default()));
        }
        self.record(id, worker, searched);
    }

    /// Queues the whole tree of a piece whose plan took so many seconds, and is now stored.
    pub fn plant(&mut self, id: SubproblemId, tree: Tree, seconds: f64) {
        let Subproblem { size: size_id, piece, .. } = self.open[&id];
        let size = self.sizes.get_mut(&size_id).expect("an open subproblem has an open size");
        size.add_examining(seconds);
        size.totals.seconds += seconds;
        size.totals.estimated_seconds += tree.marks as f64 / MARKS_IN_A_SECOND;
        size.totals.marks = size.totals.marks.saturating_add(tree.marks);
        size.totals.unknowns += u64::from(tree.is_unknown);
        size.trees.insert(piece, Tree { open: 1, ..tree });
        self.changes.totals.insert(size_id, size.totals);
        self.update(id, |subproblem| (subproblem.state, subproblem.fence) = (State::Waiting, None));
    }

    /// A size in pieces whose first piece is still waiting to be examined, with that subproblem.
    pub fn unbegun_size(&self, is_wanted: impl Fn(SizeId) -> bool) -> Option<(SizeId, SubproblemId)> {
        let is_unbegun = |size: &Size| size.trees.is_empty() && size.totals.subproblems == 1;
        let mut sizes =
            self.sizes.iter().filter(|&(&id, size)| is_wanted(id) && is_unbegun(size) && self.is_running(id));
        sizes.find_map(|(&id, size)| Some((id, size.waiting.first(true)?)))
    }

    pub fn has_waiting_pieces(&self) -> bool {
        self.sizes.values().any(|size| !size.waiting.is_empty() && !size.trees.contains_key(&PieceId::WHOLE))
    }

    pub fn has_leased_pieces(&self) -> bool {
        self.held().any(|(_, subproblem, _)| subproblem.piece != PieceId::WHOLE)
    }

    /// Turns the subproblem of an unbegun size into the whole of one tree.
    pub fn make_whole(&mut self, id: SubproblemId, estimate: &Estimate) {
        self.update(id, |subproblem| subproblem.piece = PieceId::WHOLE);
        let seconds = estimate.core_seconds;
        self.plant(id, Tree::of_piece(estimate.marks.clone(), seconds.likely, !seconds.is_known()), 0.0);
    }

    /// Whether a subproblem is a range of a stored plan. Otherwise it stands for examining its piece.
    pub fn is_planned(&self, subproblem: &Subproblem) -> bool {
        self.sizes.get(&subproblem.size).is_some_and(|size| size.trees.contains_key(&subproblem.piece))
    }
}
