//! What the reactor and the service both see.

use std::sync::Arc;

use tokio::sync::{Semaphore, watch};
use tokio_util::sync::CancellationToken;

use crate::open_sizes::OpenSizes;
use crate::status::{Times, WorkerStatus};
use crate::store::{Database, READERS};

pub(crate) struct Shared {
    pub database: Database,
    /// Calls that may read many classes take turns, so that some connections stay free for all others.
    pub long_reads: Semaphore,
    pub sizes: OpenSizes,
    pub workers: watch::Sender<Vec<WorkerStatus>>,
    pub times: watch::Sender<Times>,
    /// Whether no running job has work.
    pub idle: watch::Sender<bool>,
    /// Each submission holds a clone while it plans, and the reactor while a find runs.
    pub planning: Arc<()>,
    pub stopping: CancellationToken,
}

impl Shared {
    pub fn new(database: Database) -> Self {
        Self {
            database,
            long_reads: Semaphore::new(READERS as usize / 2),
            sizes: OpenSizes::default(),
            workers: watch::Sender::default(),
            times: watch::Sender::default(),
            idle: watch::Sender::default(),
            planning: Arc::default(),
            stopping: CancellationToken::new(),
        }
    }

    pub fn is_planning(&self) -> bool {
        Arc::strong_count(&self.planning) > 1
    }
}
