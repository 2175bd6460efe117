//! Storing jobs, taking them up, and changing their states.

use std::time::Instant;

use segre_proto::v1;
use tonic::Status;

use super::commands::{Submission, Submitted, Survey};
use super::state::Reactor;
use crate::error::{Error, Result};
use crate::ids::JobId;
use crate::status::Action;

impl Reactor {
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

    pub(super) async fn submit(&mut self, submission: Submission, now: Instant) -> Result<v1::SubmitReply> {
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

    pub(super) fn control(&mut self, job: JobId, action: Action) -> Result<(), Status> {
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

    /// Makes a job the user's, under this label. Returns whether it was a find's.
    pub(super) async fn take_over(&mut self, job: JobId, label: &str) -> Result<bool> {
        let was_of_a_find = self.scheduler.take_over(job);
        if was_of_a_find {
            self.begin().await?;
            self.store.set_owner(job, None, label).await?;
        }
        Ok(was_of_a_find)
    }
}
