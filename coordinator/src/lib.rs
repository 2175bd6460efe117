//! The coordinator of segre. It stores jobs, leases their subproblems over gRPC, and checks, classifies
//! and stores what workers find.
//!
//! A call comes to the `service`, which checks it and does its heavy work. The `reactor` makes every change: it asks the
//! `scheduler` what follows, and has the `store` write that. The scheduler knows nothing of the other three.

#![deny(missing_docs)]

mod accept;
mod compat;
mod coordinator;
mod error;
mod ids;
mod listener;
mod open_sizes;
mod reactor;
mod scheduler;
mod scratch;
mod service;
mod shared;
pub mod status;
mod store;

pub use coordinator::{Config, Coordinator};
pub use error::Error;
pub use ids::{JobId, PieceId, SizeId, SubproblemId};
pub use listener::{Listen, Listener};
pub use scheduler::Timing;
pub use scratch::Scratch;
pub use store::find::groups::StoredGroup;
pub use store::find::requests::FIND_LABEL;
pub use store::find::sets::StoredSet;
pub use store::{
    ClassFilter, Cursor, Database, FORMAT, Fate, StoredClass, StoredJob, StoredPiece, StoredSize,
    StoredSolution, StoredSubproblem, StoredTree,
};
