//! Finds the two-intersection sets that are unions of orbits: a planner, and a depth-first search
//! of the lattice points in a ball. Nothing here does I/O or is asynchronous.
//!
//! Floating point only ever keeps too much. Plans and subproblems are integers, and so is the
//! check that every solution passes.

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
