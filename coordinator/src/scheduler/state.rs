//! What the scheduler knows. It holds only work that is still open.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use segre_solver::Range;

use super::{OpenTree, Queue};
use crate::ids::FindId;
use crate::{Fence, JobId, PieceId, SizeId, SubproblemId};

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
    /// Those that have open subproblems.
    pub trees: HashMap<PieceId, OpenTree>,
    pub totals: Totals,
    pub waiting: Queue,
}

pub(crate) type WorkerName = Arc<str>;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum State {
    Waiting,
    Leased(Holder),
    SetAside,
    Finished { worker: WorkerName, nodes: u64, solutions: u64, seconds: f64 },
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Holder {
    pub worker: WorkerName,
    pub since: Instant,
    pub renewed: Instant,
    /// Whether the worker is being asked to report early.
    pub cut_short: bool,
    /// How long it was told to search, if this coordinator told it.
    pub slice: Option<Duration>,
    /// Its latest count of steps, and when that last changed.
    pub steps: u64,
    pub advanced: Instant,
    /// Whether its report is being checked.
    pub has_reported: bool,
}

impl Holder {
    pub fn new(worker: WorkerName, now: Instant) -> Self {
        Self {
            worker,
            since: now,
            renewed: now,
            cut_short: false,
            slice: None,
            steps: 0,
            advanced: now,
            has_reported: false,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Subproblem {
    pub size: SizeId,
    pub piece: PieceId,
    pub range: Range,
    pub state: State,
    /// Of the latest lease. It outlives that lease, so a holder who comes back before anyone else
    /// has taken the subproblem loses no work.
    pub fence: Option<Fence>,
    pub failures: u32,
    pub error: Option<String>,
    /// How often this coordinator has taken it from a thread that made no progress.
    pub stalls: u32,
}

impl Subproblem {
    pub fn new(size: SizeId, piece: PieceId, range: Range) -> Self {
        Self { size, piece, range, state: State::Waiting, fence: None, failures: 0, error: None, stalls: 0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lease {
    pub subproblem: SubproblemId,
    pub fence: Fence,
}

/// A job with its open work, as the store hands it over.
pub(crate) struct OpenJob {
    pub id: JobId,
    pub job: Job,
    pub sizes: Vec<(SizeId, Size)>,
    pub subproblems: Vec<(SubproblemId, Subproblem)>,
}
