//! What the reactor holds, and its one open transaction.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use tokio::sync::mpsc;
use tonic::Status;

use super::calls::Calls;
use super::commands::Reply;
use crate::compat::old_workers::OldWorkers;
use crate::error::Result;
use crate::scheduler::find_state::{Chore, Run};
use crate::scheduler::{Changes, Scheduler};
use crate::shared::Shared;
use crate::store::{PieceToLease, Store};

pub(crate) struct Reactor {
    pub(super) store: Store,
    pub(super) scheduler: Scheduler,
    pub(super) calls: Calls,
    pub(super) old_workers: OldWorkers,
    /// The tree of the last lease, which the next is likely to share.
    pub(super) last_tree: Option<PieceToLease>,
    pub(super) shared: Arc<Shared>,
    pub(super) serves_all_jobs: bool,
    pub(super) chores: mpsc::UnboundedSender<(Run, Chore)>,
    /// A clone of `Shared::planning`, while a find is running.
    pub(super) finding: Option<Arc<()>>,
    /// When the open transaction began, if there is one.
    pub(super) transaction: Option<Instant>,
    pub(super) replies: Vec<Box<dyn FnOnce() + Send>>,
}

impl Reactor {
    pub(super) fn after_commit<T: Send + 'static>(&mut self, reply: Reply<T>, message: Result<T, Status>) {
        // A caller that has gone will ask again.
        self.replies.push(Box::new(|| _ = reply.send(message)));
    }

    pub(super) async fn begin(&mut self) -> Result<()> {
        if self.transaction.is_none() {
            self.transaction = Some(Instant::now());
            self.store.begin().await?;
        }
        Ok(())
    }

    /// Breaks off, with no reply to anyone, if the coordinator is stopped while a reader holds up the commit.
    pub(super) async fn commit(&mut self) -> Result<ControlFlow<()>> {
        let changes = self.scheduler.take_changes();
        if changes != Changes::default() {
            if self.transaction.is_none() && changes.are_only_leases() {
                self.transaction = Some(Instant::now());
                self.store.begin_dispensable().await?;
            }
            self.begin().await?;
            self.store.apply(changes).await?;
        }
        if let Some(start) = self.transaction.take() {
            if !self.store.commit(&self.shared.stopping).await? {
                return Ok(ControlFlow::Break(()));
            }
            self.shared.times.send_modify(|times| times.storage += start.elapsed().as_secs_f64());
        }
        self.replies.drain(..).for_each(|reply| reply());
        self.scheduler.finds.take_chores().into_iter().for_each(|chore| _ = self.chores.send(chore));
        Ok(ControlFlow::Continue(()))
    }
}
