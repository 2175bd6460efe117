//! The waiting subproblems of one size, in the order in which they are handed out.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::subproblem::Subproblem;
use crate::ids::{PieceId, SubproblemId};

/// Those that have failed least come first. Then the newest piece, so that pieces are taken depth first and few are
/// open at once, and within it the oldest range.
type Place = (u32, Reverse<PieceId>, SubproblemId);

#[derive(Debug, Clone, Default)]
pub(crate) struct Queue {
    ranges: BTreeSet<Place>,
    /// The pieces that are to be examined.
    pieces: BTreeSet<Place>,
}

fn place(id: SubproblemId, subproblem: &Subproblem) -> Place {
    (subproblem.failures, Reverse(subproblem.piece), id)
}

impl Queue {
    pub fn insert(&mut self, id: SubproblemId, subproblem: &Subproblem, is_planned: bool) {
        let set = if is_planned { &mut self.ranges } else { &mut self.pieces };
        set.insert(place(id, subproblem));
    }

    pub fn remove(&mut self, id: SubproblemId, subproblem: &Subproblem) {
        self.ranges.remove(&place(id, subproblem));
        self.pieces.remove(&place(id, subproblem));
    }

    pub fn iter(&self) -> impl Iterator<Item = SubproblemId> {
        self.ranges.iter().chain(&self.pieces).map(|&(.., id)| id)
    }

    pub fn len(&self) -> usize {
        self.ranges.len() + self.pieces.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The next piece to examine if `pieces_first`, and otherwise the next range. Failing that, the other.
    pub fn first(&self, pieces_first: bool) -> Option<SubproblemId> {
        let [piece, range] = [self.pieces.first(), self.ranges.first()];
        let first = if pieces_first { piece.or(range) } else { range.or(piece) };
        first.map(|&(.., id)| id)
    }
}
