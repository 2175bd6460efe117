//! Finds the two-intersection sets that are unions of orbits. Nothing here does I/O or is asynchronous.
//!
//! Read it in this order:
//! 1. `system`: what is to be solved, once the decided orbits are taken out.
//! 2. `lattice`: its solutions are the points of a coset that lie in a ball.
//! 3. `plan` and `search`: a basis makes those points the leaves of a tree, which is walked depth first.
//! 4. `symmetry`: only one set of each orbit of H has to be found.
//! 5. `planner`: which basis, by sampling trees.
//! 6. `pieces`: where H is large, a size is first split into many small systems.
//!
//! Floating point only ever keeps too much. Plans and subproblems are integers, and so is the
//! check that every solution passes.

#![deny(missing_docs)]

mod counts;
mod lattice;
mod path;
mod pieces;
mod plan;
mod planner;
mod search;
mod symmetry;
mod system;
mod watch;

pub use path::{Path, Range};
pub use pieces::{Child, Ledger, Piece, PieceKey, Pieces, Ready, Split, Tour, Toured, Verdict, Weight};
pub use plan::{Plan, PlanError, Tuning};
pub use planner::{Estimate, Interval, PLANNING_ALLOWANCE, Planned, Planning, Trial, Tried, plan};
pub use search::{Arithmetic, Search, Sink};
pub use symmetry::group_order;
pub use watch::Watch;
