//! Counting the sets that the solutions of one tree stand for.
//!
//! It uses the stabiliser chain of the search, and no canonical form. So its total is a count of the sets that is
//! independent of the catalogue's.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::OrbitSet;

use super::kernel::available_kernels;
use crate::symmetry::decisions::Decisions;
use crate::symmetry::{Chain, LexTest};
use crate::system::System;
use crate::{Mass, Plan};

/// The number of times that the splits above a tree reach a set of it, so that it counts for one over that.
/// `None` if they do not reach it here at all. It is the same throughout an orbit of the tree's group.
pub(crate) type Ties = Box<dyn Fn(&OrbitSet) -> Option<BigUint> + Send + Sync>;

pub(super) struct MassCounter {
    lex: LexTest,
    /// The open orbits in the plan's order, by their numbers in the whole space.
    order: Vec<u16>,
    ties: Ties,
    /// The number of sets with each number of ties. Adding fractions one by one would cost more than finding the sets.
    sets: BTreeMap<BigUint, BigUint>,
}

impl MassCounter {
    /// The group's points are named in the plan's order.
    pub fn new(system: &System, plan: &Plan, group: &Chain, ties: Ties) -> Self {
        let permute = available_kernels().next().expect("the portable kernels run anywhere").permute;
        let order = plan.order.iter().map(|&open| system.orbits[usize::from(open)]).collect();
        Self { lex: LexTest::new(group, permute), order, ties, sets: BTreeMap::new() }
    }

    /// Counts a solution for its whole orbit. Returns false, and counts nothing, if a greater set stands for that orbit,
    /// or if the set belongs to another piece.
    pub fn admits(&mut self, set: &OrbitSet) -> bool {
        let Some(ties) = (self.ties)(set) else { return false };
        let included = Decisions::mask(self.order.iter().map(|&orbit| set.contains(orbit.into())));
        let decided = Decisions::mask(self.order.iter().map(|_| true));
        let Some(length) = self.lex.orbit_length_of_greatest(&Decisions { included, decided }) else {
            return false;
        };
        *self.sets.entry(ties).or_default() += length;
        true
    }

    pub fn take(&mut self) -> Mass {
        let mut total = Mass::default();
        for (ties, sets) in std::mem::take(&mut self.sets) {
            total += &Mass::fraction(sets, ties);
        }
        total
    }
}
