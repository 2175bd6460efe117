//! What the service asks of the reactor, and how each request is carried out.

use std::sync::Arc;
use std::time::Instant;

use segre_geometry::Space;
use segre_proto::v1;
use tokio::sync::oneshot;
use tonic::Status;

use super::{FindCommand, Reactor, Report};
use crate::JobId;
use crate::error::{Error, Result};
use crate::scheduler::{Lease, Skill, WorkerName};
use crate::status::Action;
use crate::store::NewJob;

pub(crate) type Reply<T> = oneshot::Sender<Result<T, Status>>;

pub(crate) enum Command {
    Submit(Submission, Reply<v1::SubmitReply>),
    Control(JobId, Action, Reply<()>),
    Lease(v1::Worker, Skill, Reply<v1::WorkReply>),
    /// A report on this lease has come, and follows once its sets are classified, or its plan is checked.
    Classifying(Lease),
    Report(Box<Report>, Reply<v1::ReportReply>),
    Heartbeat(Heartbeat, Reply<v1::HeartbeatReply>),
    Find(Box<FindCommand>),
}

pub(crate) struct Submission {
    pub jobs: Vec<Submitted>,
    pub survey: Option<Survey>,
    pub stop_after: Option<u64>,
    pub resume: bool,
}

pub(crate) enum Submitted {
    Existing { id: JobId, label: String },
    New(Box<NewJob>),
}

pub(crate) struct Survey {
    pub space: Arc<Space>,
    pub prime: u64,
    pub not_searched: Vec<String>,
}

pub(crate) struct Heartbeat {
    pub worker: v1::Worker,
    pub leases: Vec<Lease>,
    /// The counts of steps, for the leases that have one.
    pub progress: Vec<(Lease, u64)>,
    pub nodes: u64,
    pub leaving: bool,
}

pub(super) fn refusal(name: &str, reason: &str) -> Status {
    Status::permission_denied(format!("worker {name} is refused: {reason}"))
}

impl Reactor {
    /// An error is the store's, and ends the reactor. A caller's fault goes into the reply.
    pub(super) async fn handle(&mut self, command: Command, now: Instant) -> Result<()> {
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
                    if skill == Skill::Pieces {
                        self.old_workers.note_other(now);
                    }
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

    fn hear(&mut self, worker: &v1::Worker, now: Instant) -> Result<WorkerName, Status> {
        self.scheduler.roster.hear(worker, now).map_err(|reason| refusal(&worker.name, &reason))
    }

    /// Returns the job's number, and whether it is new.
    pub(super) async fn store_job(&mut self, job: Submitted) -> Result<(JobId, bool)> {
        match job {
            Submitted::Existing { id, .. } => Ok((id, false)),
            Submitted::New(job) => {
                // Another submission may have stored it meanwhile.
                let id = self.store.add_job(*job, || self.scheduler.new_subproblem_id()).await?;
                Ok((id, !self.scheduler.knows(id)))
            }
        }
    }

    pub(super) async fn adopt(&mut self, id: JobId, now: Instant) -> Result<()> {
        if self.scheduler.knows(id) {
            return Ok(());
        }
        let stored = self.store.job(id).await?;
        let open = self.store.open_work(&stored, now).await?;
        self.scheduler.adopt(open, self.serves_all_jobs);
        self.shared.sizes.add(stored, |size| self.scheduler.is_open(size));
        Ok(())
    }

    async fn submit(&mut self, submission: Submission, now: Instant) -> Result<v1::SubmitReply> {
        self.begin().await?;
        let mut ids = Vec::new();
        for job in submission.jobs {
            let label = match &job {
                Submitted::Existing { label, .. } => label.clone(),
                Submitted::New(job) => job.case.label.clone(),
            };
            let (id, is_new) = self.store_job(job).await?;
            self.adopt(id, now).await?;
            // To the user who takes it over, the job of a find is new.
            if self.take_over(id, &label).await? || is_new || submission.resume {
                self.scheduler.control(id, Action::Resume, submission.stop_after);
            }
            ids.extend((!ids.contains(&id)).then_some(id));
        }
        let mut reply = v1::SubmitReply { jobs: ids.iter().map(|&id| id.into()).collect(), survey: None };
        if let Some(Survey { space, prime, not_searched }) = submission.survey {
            reply.survey = Some(self.store.add_survey(&space, prime, &ids, not_searched).await?);
        }
        Ok(reply)
    }

    fn control(&mut self, job: JobId, action: Action) -> Result<(), Status> {
        if !self.scheduler.knows(job) {
            return Err(Error::NoSuchJob(job).into());
        }
        if !self.scheduler.control(job, action, None) && action != Action::Resume {
            return Err(Status::failed_precondition(format!("job {job} has no work left")));
        }
        tracing::info!(job = job.0, ?action, "a job was told to change");
        self.calls.wake_heartbeats();
        Ok(())
    }

    fn heartbeat(&mut self, heartbeat: Heartbeat, reply: Reply<v1::HeartbeatReply>, now: Instant) {
        match self.hear(&heartbeat.worker, now) {
            Err(refused) => self.after_commit(reply, Err(refused)),
            Ok(worker) if heartbeat.leaving => {
                self.scheduler.release_all(&worker);
                self.scheduler.roster.remove(&worker);
                self.calls.dismiss(&worker);
                self.after_commit(reply, Ok(v1::HeartbeatReply::default()));
            }
            Ok(worker) => {
                self.scheduler.roster.count_nodes(&worker, heartbeat.nodes, now);
                self.scheduler.renew(&worker, &heartbeat.leases, now);
                for (lease, steps) in heartbeat.progress {
                    self.scheduler.note_progress(lease, steps, now);
                }
                self.calls.hold_heartbeat(worker, heartbeat.leases, reply, now);
            }
        }
    }
}
