//! Pencils of hyperplanes in which it is known how many hold h2 points.
//!
//! Take a wall that is filled, and a hyperplane W of it. The hyperplanes of the space that meet the wall in W are a pencil,
//! and the sum of their counts is known (see `section`). Each holds h1 or h2 points, so the sum tells how many hold h2.

use super::job::Pieces;
use super::piece::{Piece, Variable};
use super::propagate::counts_of;
use super::section::sum_bounds;
use crate::counts::Decision;

/// The open hyperplanes of one pencil.
pub(super) struct Pencil {
    pub variables: Vec<Variable>,
    /// How many hyperplanes of each of those orbits it holds.
    pub multiplicities: Vec<u64>,
    /// How many of them are `In`.
    ins: u64,
}

impl Pencil {
    /// It is positive for both decisions.
    pub fn count_of(&self, decision: Decision) -> u64 {
        if decision == Decision::In { self.ins } else { self.multiplicities.iter().sum::<u64>() - self.ins }
    }
}

impl Pieces {
    /// The pencils of a piece that has no unfilled flat, by its decisions as they stand.
    pub(super) fn pencils(&self, piece: &Piece) -> Vec<Pencil> {
        let (whole, included, mut pencils) =
            (&counts_of(&piece.hyperplanes, &piece.code_type), piece.included(), Vec::new());
        for wall in self
            .walls()
            .iter()
            .filter(|wall| piece.code_type.is_two_weight() && piece.open_in(&wall.flat) == 0)
        {
            let section = self.section(&[wall.flat]).expect("a wall is a flat");
            let size = self.count(&included, &wall.flat);
            let members: Vec<_> =
                (0..section.orbits.len()).filter(|&i| included.contains(section.orbits[i].into())).collect();
            for (j, terms) in section.pencils.iter().enumerate() {
                let count: u32 = members.iter().map(|&i| section.matrix.row(i)[j]).sum();
                let excess = section.pencil_sum(whole, size, count as i32) - sum_bounds(terms, whole).0;
                let open: Vec<_> =
                    terms.iter().filter(|term| whole.low[term.orbit] < whole.high[term.orbit]).collect();
                let pencil = Pencil {
                    variables: open.iter().map(|term| Variable::Hyperplane(term.orbit as u16)).collect(),
                    multiplicities: open.iter().map(|term| term.times as u64).collect(),
                    ins: (excess / i64::from(whole.step)).max(0) as u64,
                };
                if 0 < pencil.ins && pencil.ins < pencil.multiplicities.iter().sum() {
                    pencils.push(pencil);
                }
            }
        }
        pencils
    }
}
