//! A worker's options, and what its tasks share.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use segre_proto::v1;
use tokio_util::sync::CancellationToken;

use crate::held::Held;
use crate::link::Link;
use crate::piece;

/// How a worker runs.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// How many subproblems it searches at once.
    pub threads: usize,
    /// Stop when no running job has any work.
    pub exit_when_idle: bool,
    /// Fail when no coordinator has answered for this long.
    pub give_up_after: Option<Duration>,
}

/// What the threads and the heartbeat share.
pub(crate) struct Worker {
    pub identity: v1::Worker,
    pub options: Options,
    pub link: Link,
    pub held: Held,
    pub last_job: Mutex<Option<Arc<piece::Job>>>,
    pub stop: CancellationToken,
}
