//! The SQLite store. It is the truth: the scheduler's memory can always be rebuilt from it.

mod audit;
mod catalogue;
mod classes;
mod columns;
mod compat;
mod counts;
mod coverage;
mod database;
pub(crate) mod faults;
mod file;
pub(crate) mod find;
mod fork;
mod job_coverage;
mod jobs;
mod journal;
mod lock;
mod merged;
mod neighbours;
mod pieces;
mod reader;
mod start_key;
mod status;
mod work;
mod writer;

pub use audit::{StoredSolution, StoredSubproblem};
pub(crate) use catalogue::{Found, Solution};
pub use classes::{ClassFilter, Cursor, StoredClass};
pub use database::Database;
pub(crate) use database::READERS;
pub use file::FORMAT;
pub(crate) use jobs::NewJob;
pub use jobs::{StoredJob, StoredSize};
pub use pieces::{Fate, StoredPiece, StoredTree};
pub(crate) use pieces::{NewPiece, NewTree, PieceToLease};
pub(crate) use writer::Store;
