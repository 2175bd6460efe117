//! Finds the sets and multisets of orbits whose intersection numbers lie in a list. Nothing here does I/O or is asynchronous.
//!
//! The way in is [`Pieces::examine`], on the [root](Piece::whole) of a size. Read the modules in this order, in which each
//! uses only those before it:
//! 1. `counts` and `system`: what is to be solved, once the decided orbits are taken out.
//! 2. `lattice`: its solutions are the points of a coset that lie in a ball.
//! 3. `symmetry`: only one set of each orbit of a group has to be found.
//! 4. `plan` and `search`: a basis makes those points the leaves of a tree, which is walked depth first.
//! 5. `planner`: which basis, by sampling trees.
//! 6. `lifts`: with no group, a code is built from a subcode by one such tree for each dimension.
//! 7. `pieces`: whether to search one tree at all, or to split the problem into smaller ones.
//!
//! `trial` stands beside the last three. It looks for one set quickly, and not for all.
//!
//! Floating point only ever keeps too much. Plans and subproblems are integers, and so is the
//! check that every solution passes.

#![deny(missing_docs)]

mod cache;
mod compat;
mod counts;
mod error;
mod lattice;
mod lifts;
mod mass;
mod path;
mod pieces;
mod plan;
mod planner;
mod search;
mod stored_plan;
mod symmetry;
mod system;
mod time_model;
mod trial;
mod vector;
mod watch;

pub use compat::*;
pub use error::PlanError;
pub use lifts::Lifted;
pub use mass::Mass;
pub use path::{Path, Range};
pub use pieces::{
    Child, Examined, Ledger, Piece, PieceKey, Pieces, PlannedSearch, Planning, Route, Split, Traversal,
    Traversed,
};
pub use plan::{Plan, Tuning};
pub use planner::{Estimate, Interval, PLANNING_ALLOWANCE, Planned};
pub use search::{Arithmetic, Search, Sink};
pub use symmetry::group_order;
pub use trial::{Trial, Tried};
pub use watch::Watch;

/// What only segre's own crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::pieces::BYTES_OF_A_REPORT;
}
