//! Finite projective spaces and what segre needs of them: groups and their orbits, feasible parameters, canonical
//! forms, codes and graphs. Nothing here does I/O.
//!
//! The code is in `geometry/core`. This crate only joins it to [`notation`], which programs have always found here. It
//! must be a crate apart because `segre-notation` needs the geometry, and cargo allows no circle of crates.

#![deny(missing_docs)]

pub use segre_geometry_core::*;
pub use segre_notation as notation;
