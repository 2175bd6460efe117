//! The one task that changes state. It takes all the commands that are waiting, carries them out in
//! one transaction, and replies only after the commit.
//!
//! If a write fails, memory is ahead of the disk. The reactor then ends without a reply to anyone:
//! workers keep their reports, and the next coordinator starts from what the disk holds.

mod calls;
mod commands;
mod find;
mod reports;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use calls::Calls;
pub(crate) use commands::{Command, Heartbeat, Reply, Submission, Submitted, Survey};
pub(crate) use find::{DoneErrand, FindCommand};
pub(crate) use reports::{Finding, Outcome, Report};
use segre_proto::v1;
use tokio::sync::mpsc;
use tonic::Status;

use crate::compat::old_workers::{self, OldWorkers};
use crate::error::Result;
use crate::scheduler::find_state::{Chore, Run};
use crate::scheduler::{Changes, Grant, Scheduler};
use crate::shared::Shared;
use crate::store::{PieceToLease, Store};
use crate::{Config, Fence};

const MOST_COMMANDS_IN_A_COMMIT: usize = 1024;

/// How often waiting threads are looked after, and how often everything else is.
const QUICK_TICK: Duration = Duration::from_millis(10);
const SLOW_TICK: Duration = Duration::from_millis(100);

/// How long a stopping coordinator waits for the calls that are still reading. Slurm allows 30 s in all.
const LAST_CALLS: Duration = Duration::from_secs(5);

pub(crate) struct Reactor {
    store: Store,
    scheduler: Scheduler,
    calls: Calls,
    old_workers: OldWorkers,
    /// The tree of the last lease, which the next is likely to share.
    last_tree: Option<PieceToLease>,
    shared: Arc<Shared>,
    serves_all_jobs: bool,
    chores: mpsc::UnboundedSender<(Run, Chore)>,
    /// A clone of `Shared::planning`, while a find is running.
    finding: Option<Arc<()>>,
    /// When the open transaction began, if there is one.
    transaction: Option<Instant>,
    replies: Vec<Box<dyn FnOnce() + Send>>,
}

impl Reactor {
    pub async fn new(
        mut store: Store,
        shared: Arc<Shared>,
        chores: mpsc::UnboundedSender<(Run, Chore)>,
        config: &Config,
    ) -> Result<Self> {
        let last_fence = Fence(rand::random_range(0..1 << 62));
        let scheduler = Scheduler::new(config.timing, store.last_subproblem().await?, last_fence);
        let (calls, serves_all_jobs) = (Calls::new(config.timing.lease), config.serves_all_jobs);
        let mut reactor = Self {
            store,
            scheduler,
            calls,
            old_workers: OldWorkers::default(),
            last_tree: None,
            shared,
            serves_all_jobs,
            chores,
            finding: None,
            transaction: None,
            replies: Vec::new(),
        };
        reactor.begin().await?;
        for (space, record) in reactor.store.take_up_finds().await? {
            reactor.scheduler.adopt_find(space, record);
        }
        _ = reactor.commit().await?;
        if serves_all_jobs {
            for id in reactor.store.job_ids().await? {
                reactor.adopt(id, Instant::now()).await?;
            }
        }
        Ok(reactor)
    }

    pub async fn run(mut self, mut commands: mpsc::Receiver<Command>) -> Result<()> {
        let outcome = match self.serve(&mut commands).await {
            Err(failure) => Err(self.store.explain(failure).await),
            done => done,
        };
        self.shared.stopping.cancel();
        drop((commands, self.calls, self.replies));
        self.store.roll_back().await;
        _ = tokio::time::timeout(LAST_CALLS, self.shared.database.close()).await;
        self.store.close().await;
        outcome
    }

    async fn serve(&mut self, commands: &mut mpsc::Receiver<Command>) -> Result<()> {
        let mut batch = Vec::new();
        let (mut quick_tick, mut slow_tick) = (Instant::now(), Instant::now());
        let mut last_turn = Instant::now();
        while !self.shared.stopping.is_cancelled() {
            let is_pressed = self.calls.has_hungry() && !*self.shared.idle.borrow();
            let wake = if is_pressed { quick_tick } else { slow_tick };
            tokio::select! {
                _ = commands.recv_many(&mut batch, MOST_COMMANDS_IN_A_COMMIT) => {}
                () = tokio::time::sleep_until(wake.into()) => {}
                () = self.shared.stopping.cancelled() => {}
            }
            let now = Instant::now();
            self.scheduler.excuse(now - last_turn, now);
            last_turn = now;
            for command in batch.drain(..) {
                self.handle(command, now).await?;
            }
            if now >= slow_tick {
                slow_tick = now + SLOW_TICK;
                self.scheduler.expire(now);
                self.serve_old_workers(now).await?;
                self.shared.workers.send_replace(self.scheduler.worker_statuses(now));
            }
            self.serve_finds(now).await?;
            for (reply, grant) in self.calls.feed(&mut self.scheduler, now) {
                let message = self.describe(grant).await?;
                self.after_commit(reply, Ok(message));
            }
            if self.commit().await?.is_break() {
                break;
            }

            let idle = self.scheduler.is_idle();
            self.shared.idle.send_if_modified(|known| std::mem::replace(known, idle) != idle);
            if now >= quick_tick {
                quick_tick = now + QUICK_TICK;
                self.calls.tick(&mut self.scheduler, idle && !self.shared.is_planning(), now);
            }
            self.calls.advise(&self.scheduler);
        }
        Ok(())
    }

    /// All that a worker is told of a lease.
    async fn describe(&mut self, grant: Grant) -> Result<v1::WorkReply> {
        let size = self.shared.sizes.of_size(grant.size).expect("an open size is in the index");
        let piece = match self.last_tree.clone().filter(|last| last.id == grant.piece) {
            Some(last) => last,
            None => self.store.piece_to_lease(grant.piece).await?,
        };
        self.last_tree = (!piece.tree_digest.is_empty()).then(|| piece.clone());
        let assignment = v1::Assignment {
            lease: Some(grant.lease.into()),
            plan_digest: size.digest.clone(),
            range: Some(grant.range.into()),
            slice_seconds: grant.slice.as_secs_f64(),
            most_solutions: u64::from(size.most_solutions())
                .min(self.scheduler.room(grant.size).unwrap_or(u64::MAX)) as u32,
            pieces: grant.parts,
        };
        if let Some(work) = old_workers::as_whole_size(&assignment, &piece, grant.skill) {
            return Ok(work);
        }
        let orbits = &size.job.case.orbits;
        let piece = v1::LeasedPiece {
            id: piece.id.into(),
            q: orbits.space().dimensions().q,
            k: orbits.space().dimensions().k,
            group: Some(v1::Group::new("", orbits.generators())),
            decisions: piece.decisions,
            tree_digest: piece.tree_digest,
            planning_seconds: piece.planning_seconds,
        };
        let reply = Some(v1::LeaseReply { assignment: Some(assignment), idle: false });
        Ok(v1::WorkReply { reply, piece: Some(piece), errand: None })
    }

    async fn serve_old_workers(&mut self, now: Instant) -> Result<()> {
        let is_wanted = self.calls.has_hungry();
        if let Some(planned) = self
            .old_workers
            .plan(&self.scheduler, &self.shared.sizes, &mut self.store, is_wanted, now)
            .await?
        {
            self.begin().await?;
            planned.record(&mut self.scheduler, &mut self.store).await?;
        }
        Ok(())
    }

    fn after_commit<T: Send + 'static>(&mut self, reply: Reply<T>, message: Result<T, Status>) {
        // A caller that has gone will ask again.
        self.replies.push(Box::new(|| _ = reply.send(message)));
    }

    async fn begin(&mut self) -> Result<()> {
        if self.transaction.is_none() {
            self.transaction = Some(Instant::now());
            self.store.begin().await?;
        }
        Ok(())
    }

    /// Breaks off, with no reply to anyone, if the coordinator is stopped while a reader holds up the commit.
    async fn commit(&mut self) -> Result<ControlFlow<()>> {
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
