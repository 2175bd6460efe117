//! The symmetry group H, or a subgroup of it, as it acts on the orbits.

mod action;
mod chain;
pub(crate) mod decisions;
mod lex;

pub(crate) use action::Action;
pub use chain::group_order;
pub(crate) use chain::{Chain, Permutation, compose, inverse, is_permutation};
pub(crate) use lex::LexTest;
