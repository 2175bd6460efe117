//! What the scheduler knows of jobs and their sizes. It holds only work that is still open.

use std::collections::HashMap;

use super::open_tree::OpenTree;
use super::queue::Queue;
use super::subproblem::Subproblem;
use crate::ids::{FindId, JobId, PieceId, SizeId, SubproblemId};

/// What was asked of a job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Running,
    Paused,
    Cancelled,
    Stopped,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Job {
    pub mode: Mode,
    pub stop_after: Option<u64>,
    pub classes: u64,
    /// The find that says when it runs, unless it is a user's.
    pub find: Option<FindId>,
}

/// The running totals of a size, as the store keeps them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Totals {
    pub subproblems: u64,
    pub finished: u64,
    pub nodes: u64,
    pub seconds: f64,
    pub estimated_seconds: f64,
    pub marks: u64,
    pub marks_passed: u64,
    /// The pieces that are still to be examined, and the open trees whose cost nothing bounds.
    pub unknowns: u64,
    pub pieces_made: u64,
    pub pieces_examined: u64,
    /// The part of `seconds` that went to splitting and planning.
    pub examining_seconds: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Size {
    pub job: JobId,
    /// Whether its job is not one of projective two-weight codes.
    pub has_conditions: bool,
    /// Whether its root was split into lifts. Examining any other of its pieces is then a slice of search.
    pub is_lifted: bool,
    /// Those that have open subproblems.
    pub trees: HashMap<PieceId, OpenTree>,
    pub totals: Totals,
    pub waiting: Queue,
}

/// A job with its open work, as the store hands it over.
pub(crate) struct OpenJob {
    pub id: JobId,
    pub job: Job,
    pub sizes: Vec<(SizeId, Size)>,
    pub subproblems: Vec<(SubproblemId, Subproblem)>,
}
