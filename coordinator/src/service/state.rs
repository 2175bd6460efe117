//! What every call has: the way to the reactor, and threads for heavy work.

use std::sync::Arc;
use std::time::Instant;

use tokio::sync::{Semaphore, mpsc, oneshot};
use tonic::Status;

use crate::reactor::{Command, Reply};
use crate::shared::Shared;
use crate::status::Times;

#[derive(Clone)]
pub(crate) struct Service {
    pub shared: Arc<Shared>,
    pub commands: mpsc::Sender<Command>,
    /// Limits the threads that classify at once.
    pub cores: Arc<Semaphore>,
}

pub(super) fn stopping() -> Status {
    Status::unavailable("the coordinator is stopping")
}

impl Service {
    pub(super) async fn ask<T>(&self, command: impl FnOnce(Reply<T>) -> Command) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.commands.send(command(reply)).await.map_err(|_| stopping())?;
        answer.await.map_err(|_| stopping())?
    }

    /// Runs heavy work off the async threads, and adds its time to one of the totals.
    pub(super) async fn compute<T: Send + 'static>(
        &self,
        total: fn(&mut Times) -> &mut f64,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Status> {
        let start = Instant::now();
        let outcome = tokio::task::spawn_blocking(work).await;
        self.shared.times.send_modify(|times| *total(times) += start.elapsed().as_secs_f64());
        outcome.map_err(|error| Status::internal(error.to_string()))
    }
}

/// Text from a caller, made fit for logs and terminals.
pub(super) fn plain_text(text: &str, most: usize) -> String {
    text.chars().take(most).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
