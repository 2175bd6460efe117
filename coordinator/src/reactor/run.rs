//! The reactor's start, its loop and its end.

use std::sync::Arc;
use std::time::{Duration, Instant};

use segre_proto::v1;
use tokio::sync::mpsc;

use super::calls::Calls;
use super::commands::Command;
use super::state::Reactor;
use crate::compat::old_workers::OldWorkers;
use crate::error::Result;
use crate::ids::Fence;
use crate::scheduler::find_state::{Chore, Run};
use crate::scheduler::{Scheduler, Timing};
use crate::shared::Shared;
use crate::status::Action;
use crate::store::Store;

const MOST_COMMANDS_IN_A_COMMIT: usize = 1024;

/// How often waiting threads are looked after, and how often everything else is.
const QUICK_TICK: Duration = Duration::from_millis(10);
const SLOW_TICK: Duration = Duration::from_millis(100);

/// How long a stopping coordinator waits for the calls that are still reading. Slurm allows 30 s in all.
const LAST_CALLS: Duration = Duration::from_secs(5);

impl Reactor {
    pub async fn new(
        mut store: Store,
        shared: Arc<Shared>,
        chores: mpsc::UnboundedSender<(Run, Chore)>,
        timing: Timing,
        serves_all_jobs: bool,
    ) -> Result<Self> {
        let last_fence = Fence(rand::random_range(0..1 << 62));
        let scheduler = Scheduler::new(timing, store.last_subproblem().await?, last_fence);
        let mut reactor = Self {
            store,
            scheduler,
            calls: Calls::new(timing.lease),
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

    /// An error is the store's, and ends the reactor. A caller's fault goes into the reply.
    async fn handle(&mut self, command: Command, now: Instant) -> Result<()> {
        match command {
            Command::Submit(submission, reply) => {
                let submitted = self.submit(submission, now).await?;
                self.after_commit(reply, Ok(submitted));
            }
            Command::Control(job, action, reply) => {
                let outcome = self.control(job, action);
                // Whoever resumes the job of a find takes it over.
                if outcome.is_ok() && action == Action::Resume {
                    self.take_over(job, "trivial").await?;
                }
                self.after_commit(reply, outcome);
            }
            Command::Lease(worker, skill, reply) => match self.hear(&worker, now) {
                Ok(worker) => {
                    self.old_workers.note_call(&worker, skill, &self.scheduler, now);
                    self.calls.wait_for_work(worker, skill, reply, now);
                }
                Err(refused) => self.after_commit(reply, Err(refused)),
            },
            Command::Classifying(lease) => self.scheduler.note_report(lease),
            Command::Report(report, reply) => {
                let outcome = match self.hear(&report.worker, now) {
                    Ok(worker) => self.report(&worker, *report).await?,
                    Err(refused) => Err(refused),
                };
                self.after_commit(reply, outcome.map(|recorded| v1::ReportReply { recorded }));
            }
            Command::Heartbeat(heartbeat, reply) => self.heartbeat(heartbeat, reply, now),
            Command::Find(command) => self.handle_find(*command, now).await?,
        }
        Ok(())
    }
}
