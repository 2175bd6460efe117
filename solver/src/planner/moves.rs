//! The ways in which a challenger differs from the champion, and their order.

use rand::Rng;

use super::tunables::{
    DEEP_RELAXED, FIRST_RELAXED, FIRST_TILT, LARGEST_TILT, ROUNDS_OF_NEW_LISTS, SHALLOW_RELAXED,
};
use crate::Tuning;

pub(super) enum Move {
    /// The same tree, with other tests.
    Retune(Tuning),
    /// Another list of orbits for the inclusion levels.
    NewList,
    /// The same list and a few orbits more, on which the elements that fix the list act. Failing that, a new basis.
    LongerList,
    /// The same list, over another reduced basis.
    NewBasis,
}

/// What the choice of a move depends on.
pub(super) struct Standing<'a> {
    pub tuning: &'a Tuning,
    pub levels: usize,
    pub is_sparse: bool,
}

/// The moves that take turns once the opening is over.
#[derive(Clone, Copy)]
enum Turn {
    List,
    Tuning,
    /// A list while the promising ones last, and a basis from then on.
    EarlyList,
    Basis,
    LongerList,
}

const ROTA: [Turn; 5] = [Turn::List, Turn::Tuning, Turn::EarlyList, Turn::LongerList, Turn::Basis];

impl Standing<'_> {
    /// The opening tries the relaxation, since it gains most, and then another depth for it.
    pub fn next_move(&self, round: usize, rng: &mut impl Rng) -> Move {
        let is_relaxed = !self.tuning.relaxed_depths.is_empty();
        match round {
            0 => Move::Retune(self.first_relaxation()),
            1 if is_relaxed => Move::Retune(self.relaxed_to(self.depth(DEEP_RELAXED))),
            1 => Move::Retune(self.relaxed_to(self.depth(SHALLOW_RELAXED))),
            _ => match ROTA[round % ROTA.len()] {
                Turn::List => Move::NewList,
                Turn::EarlyList if round < ROUNDS_OF_NEW_LISTS => Move::NewList,
                Turn::EarlyList | Turn::Basis => Move::NewBasis,
                Turn::LongerList => Move::LongerList,
                Turn::Tuning => Move::Retune(self.nudged(rng)),
            },
        }
    }

    pub fn first_relaxation(&self) -> Tuning {
        let tilt = if self.is_sparse { FIRST_TILT } else { 0 };
        Tuning { tilt, ..self.relaxed_to(self.depth(FIRST_RELAXED)) }
    }

    /// Another tilt, one time in three where that matters. Otherwise a relaxation up to a tenth deeper or shallower.
    fn nudged(&self, rng: &mut impl Rng) -> Tuning {
        if self.is_sparse && rng.random_ratio(1, 3) {
            return Tuning { tilt: rng.random_range(0..LARGEST_TILT), ..self.tuning.clone() };
        }
        let depths = &self.tuning.relaxed_depths;
        let end = if depths.is_empty() { self.depth(SHALLOW_RELAXED) } else { depths.end };
        let shift = rng.random_range(2..=(self.levels / 10).max(2));
        self.relaxed_to(if rng.random() { end + shift } else { end.saturating_sub(shift) })
    }

    fn depth(&self, share: f64) -> usize {
        (share * self.levels as f64) as usize
    }

    fn relaxed_to(&self, end: usize) -> Tuning {
        Tuning { relaxed_depths: 0..end.min(self.levels), tilt: self.tuning.tilt }
    }
}
