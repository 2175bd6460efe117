//! Classifying codes with no group, one dimension at a time. docs/lifts.md has the mathematics.
//!
//! The *projection* of a multiset from one of its points P is the multiset of the lines through P, each counted by its
//! other points. As a code it is the subcode that vanishes at P, so it has only weights that the code has. To *lift* a
//! projection is to take P some number of times, and to share each line's count among the line's q other points.
//!
//! Every code is built from one projection, and that from one of its own, down to dimension 1. P must be *admissible*: a
//! point of greatest multiplicity, and among those the greatest by an invariant. That bounds the unknowns of a lift, and
//! keeps the projections short.
//!
//! # Counting
//!
//! The *mass* of a class is the number of multisets in it. Count the pairs of a multiset and an admissible point, each as
//! 1/t if the multiset has t such points. There are v choices of P, then as many projections as their class's mass, and then
//! the lifts of one of them. So a lift whose orbit has length ℓ adds v · ℓ/t times the projection's mass to its own class.
//! These masses come from stabiliser chains alone. Canonical forms give them a second time, as |PΓL| over the order of the
//! stabiliser. The two are compared for each lift here, and for the codes themselves by the coordinator.

mod dive;
mod group;
mod lifter;
mod lines;
mod projections;
mod sample;
mod spaces;
mod tree;
mod weights;

pub use lifter::Lifted;
pub(crate) use lifter::Lifter;
pub(crate) use projections::Projections;
pub(crate) use spaces::Spaces;
pub(crate) use weights::with_possible_weights;
