//! The symmetry group H, as it acts on the orbits.

mod chain;
mod lex;

pub(crate) use chain::{Chain, Permutation, compose};
pub(crate) use lex::{Decision, LexTest};
