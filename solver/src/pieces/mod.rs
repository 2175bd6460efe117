//! A size as a graph of pieces. docs/pieces.md has the mathematics.
//!
//! Every size starts as one piece, its root. To *examine* a piece is to choose between two fates: it is split into other
//! pieces, or it gets a tree of its own. A small job stops at the root. With a large group it goes like this:
//!
//! ```text
//!     the root ── anchor ──▶ a hyperplane with h1 points ── anchor ──▶ its fullest hyperplane ── …
//!                                                                                    │ fill
//!     plan and search ◀── … ◀── pick, fill ◀── a section, merged ◀── fill ── its section, merged
//! ```
//!
//! | Modules, each using only those above | Hold |
//! |---|---|
//! | `piece`, `section`, `job` | A piece; a flat as a space of its own; all that a job's pieces share |
//! | `list`, `propagate`, `form` | What follows from a piece's decisions; its key and its stabiliser |
//! | `tree` | A piece's own tree: checking a plan of it, and searching it |
//! | `rule`, `children`, `checkpoint`, `pencil`, `fill`, `split` | The ways to split a piece |
//! | `choices`, `examiner`, `lookahead`, `examine` | Which of them to take, if any |
//! | `ledger`, `graph`, `forecast` | The whole graph in memory, and estimates from it |
//! | `route`, `traversal` | The way in, which chooses between all that and lifts; second searches |
//!
//! docs/architecture.md says what a new kind of split takes.

mod checkpoint;
mod children;
mod choices;
mod examine;
mod examiner;
mod fill;
mod forecast;
mod form;
mod graph;
mod job;
mod ledger;
mod list;
mod lookahead;
mod pencil;
mod piece;
mod propagate;
mod route;
mod rule;
mod section;
mod split;
#[cfg(test)]
mod tests;
mod traversal;
mod tree;
mod tunables;

pub use children::Child;
pub(crate) use examine::splits_are_likely;
pub use examine::{Examined, PlannedSearch, Split};
pub use examiner::{Planning, Route};
pub use form::PieceKey;
pub use graph::Traversed;
pub use job::Pieces;
pub use ledger::Ledger;
pub use piece::Piece;
pub use traversal::Traversal;
pub use tunables::BYTES_OF_A_REPORT;
