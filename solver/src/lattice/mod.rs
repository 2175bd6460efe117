//! The lattice whose coset holds all solutions.
//!
//! Σ (h − h1)(h − h2) = 0 over all hyperplanes, for any set of size n. If every h is h1 modulo d, no
//! term is negative, so all are zero. The solutions are therefore the 0/1 vectors x with xM ≡ h1
//! (mod d) and Σ sᵢxᵢ = n: points of a coset of a lattice that depends on d alone. Each decision of a
//! piece adds an equation, and so lowers the rank.

mod basis;
mod beam;
mod bkz;
mod bound;
mod congruences;
mod coset;

pub(crate) use basis::{Basis, orthonormalise};
pub(crate) use beam::Beam;
pub(crate) use coset::{Coset, SharedLattice};
