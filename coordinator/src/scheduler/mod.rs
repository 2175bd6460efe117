//! Scheduling, as plain functions from state and event to changes. There is no socket, disk or clock here.
//! The work of jobs is handed out in `leases`, and that of finds in `find`.
//!
//! Invariant: the finished and the open subproblems of a size tile each of its trees. Only [`Scheduler::record`]
//! changes any range, and it replaces one range by ranges that tile it.

pub(crate) mod find;
pub(crate) mod find_state;
mod jobs;
pub(crate) mod lanes;
mod leases;
mod open_tree;
mod queue;
mod reports;
mod roster;
pub(crate) mod row_set;
mod stalls;
mod state;
mod subproblem;
#[cfg(test)]
mod tests;
mod trees;

pub(crate) use jobs::{Job, Mode, OpenJob, Size, Totals};
pub(crate) use leases::{Advice, Grant, Skill};
pub(crate) use open_tree::OpenTree;
pub(crate) use queue::Queue;
pub(crate) use reports::Searched;
pub(crate) use roster::Worker;
pub use state::Timing;
pub(crate) use state::{Changes, Scheduler};
pub(crate) use subproblem::{Holder, Lease, State, Subproblem, WorkerName};
