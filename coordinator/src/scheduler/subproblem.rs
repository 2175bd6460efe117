//! A range of a tree, and who holds it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use segre_solver::Range;

use crate::ids::{Fence, PieceId, SizeId, SubproblemId};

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
