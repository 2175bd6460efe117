//! The symmetry group H, as it acts on the orbits.

mod chain;
pub(crate) mod decisions;
mod lex;

pub(crate) use chain::{Chain, Permutation, compose, inverse};
pub(crate) use lex::LexTest;

use crate::PlanError;
use crate::plan::is_permutation;

/// The group that permutations of the orbits generate. Anything but permutations is refused.
pub(crate) fn checked_chain(orbit_count: usize, generators: &[Vec<u16>]) -> Result<Chain, PlanError> {
    let are_permutations = generators.iter().all(|generator| is_permutation(generator, orbit_count));
    are_permutations.then(|| Chain::new(orbit_count, generators)).ok_or(PlanError::Misshapen)
}

/// The order of the group that permutations of the orbits generate.
pub fn group_order(orbit_count: usize, generators: &[Vec<u16>]) -> Result<num_bigint::BigUint, PlanError> {
    checked_chain(orbit_count, generators).map(|chain| chain.order())
}
