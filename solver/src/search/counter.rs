//! Adding up the mass of the solutions of one tree.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::Multiset;

use crate::Mass;

/// The number of times that the splits above a tree reach a solution of it, so that it counts for one over that.
/// `None` if they do not reach it here at all. It is the same throughout an orbit of the tree's group.
pub(crate) type Ties = Box<dyn Fn(&Multiset) -> Option<BigUint> + Send + Sync>;

/// The number of sets with each number of ties. Adding fractions one by one would cost more than finding the sets.
#[derive(Default)]
pub(crate) struct MassCounter(BTreeMap<BigUint, BigUint>);

impl MassCounter {
    pub fn add(&mut self, sets: BigUint, ties: BigUint) {
        *self.0.entry(ties).or_default() += sets;
    }

    pub fn take(&mut self) -> Mass {
        let mut total = Mass::default();
        for (ties, sets) in std::mem::take(&mut self.0) {
            total += &Mass::fraction(sets, ties);
        }
        total
    }
}
