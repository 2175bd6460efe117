//! Calls to a coordinator, in this process or on the network. The library speaks gRPC only through here.

use std::error::Error as _;
use std::time::Duration;

use segre_coordinator::status::{Action, FindStatus, JobState, Overview, StatusOptions};
use segre_geometry::{Conditions, Dimensions, Prescribed, Sizes};
use segre_proto::bytes::Bounded;
use segre_proto::{Access, Client, describe, describe_unreachable, has_other_secrets, v1};
use tonic::Code;

use crate::error::{Error, Result};
use crate::problem::Problem;

/// A connection, whose failures come in words.
#[derive(Clone)]
pub struct Link {
    pub client: Client,
    /// `None` in this process.
    address: Option<String>,
}

/// A problem that has been checked, ready to be sent.
pub struct Submission {
    request: v1::SubmitRequest,
    conditions: Conditions,
}

impl Submission {
    /// Refuses a bad problem here, before any file is made or any coordinator is asked.
    pub fn new(problem: &Problem, stop_after: Option<u64>, planning_time: Option<Duration>) -> Result<Self> {
        if stop_after == Some(0) {
            return Err(Error::invalid("stop_after must be at least 1"));
        }
        let cases = problem.cases()?;
        let Problem { geometry: mut problem, conditions } = problem.clone();
        // A file may list a whole group, which would not fit a message.
        if let (Prescribed::Group { generators, .. }, [case]) = (&mut problem.prescribed, &cases.searched[..])
        {
            *generators = case.orbits.generators().to_vec();
        }
        let planning_seconds = planning_time.map(|time| time.as_secs_f64());
        let problem = Some((&problem).into());
        let request = v1::SubmitRequest { problem, stop_after, planning_seconds, resume: true };
        Ok(Self { request: request.bounded(), conditions })
    }

    /// Leaves a job that was paused or cancelled as it is.
    pub fn without_resuming(self) -> Self {
        Self { request: v1::SubmitRequest { resume: false, ..self.request }, ..self }
    }
}

/// The request of a find that has been checked, ready to be sent.
pub struct FindSubmission(v1::FindRequest);

impl FindSubmission {
    /// Refuses a bad request here, before any file is made or any coordinator is asked.
    pub fn new(q: u64, k: u64, sizes: &Sizes, classes: u64, time: Duration, seed: u64) -> Result<Self> {
        let (sizes, max_size) = match sizes {
            Sizes::All => (Vec::new(), None),
            Sizes::UpTo(most) => (Vec::new(), Some(*most)),
            Sizes::Only(sizes) if sizes.is_empty() => {
                return Err(Error::invalid("the list of sizes is empty"));
            }
            Sizes::Only(sizes) => (sizes.clone(), None),
        };
        let request =
            v1::FindRequest { q, k, sizes, max_size, classes, seconds: time.as_secs_f64(), seed }.bounded();
        request.rows().map_err(Error::invalid)?;
        Ok(Self(request))
    }
}

/// The jobs of one submission, and for a prime order their merged table.
pub struct SubmittedJobs(v1::SubmitReply);

impl Link {
    pub fn in_process(client: Client) -> Self {
        Self { client, address: None }
    }

    pub fn remote(access: Access) -> Result<Self> {
        Ok(Self { client: access.client().map_err(Error::failed)?, address: Some(access.address) })
    }

    fn answer<T>(&self, reply: Result<tonic::Response<T>, tonic::Status>) -> Result<T> {
        reply.map(tonic::Response::into_inner).map_err(|failure| self.explain(failure))
    }

    fn explain(&self, failure: tonic::Status) -> Error {
        let may_pass = failure.source().is_some()
            || matches!(failure.code(), Code::Unavailable | Code::Unknown | Code::Cancelled);
        let message = match &self.address {
            Some(address) if may_pass => {
                format!("cannot reach the coordinator at {}", describe_unreachable(address, &failure))
            }
            Some(address) if failure.code() == Code::Unauthenticated => {
                format!("the coordinator at {address} refuses the call: {}", describe(&failure))
            }
            _ => describe(&failure),
        };
        if may_pass && !has_other_secrets(&failure) {
            Error::Unreachable(message)
        } else {
            Error::Failed(message)
        }
    }

    /// Returns when the jobs are stored.
    pub async fn submit(&self, Submission { request, conditions }: Submission) -> Result<SubmittedJobs> {
        if conditions.is_two_weight() {
            return self.answer(self.client.clone().submit(request).await).map(SubmittedJobs);
        }
        let request = v1::SubmitCodesRequest { request: Some(request), conditions: conditions.to_string() };
        let reply = self.client.clone().submit_codes(request).await;
        if reply.as_ref().is_err_and(|failure| failure.code() == Code::Unimplemented) {
            return Err(Error::Failed(format!(
                "this coordinator is too old for {}: it knows only two weights. Update segre there",
                conditions.describe()
            )));
        }
        self.answer(reply).map(SubmittedJobs)
    }

    pub async fn overview(&self, options: StatusOptions) -> Result<Overview> {
        Overview::fetch(&mut self.client.clone(), options).await.map_err(|failure| self.explain(failure))
    }

    /// The part of the overview that belongs to one submission.
    pub async fn overview_of(
        &self,
        SubmittedJobs(submitted): &SubmittedJobs,
        with_table: bool,
    ) -> Result<Overview> {
        let surveys = with_table && submitted.survey.is_some();
        let options = StatusOptions::of_jobs(submitted.jobs.clone()).with_tables(surveys, false);
        let mut overview = self.overview(options).await?;
        // A prime order may have no job at all, and an empty list asks for every job.
        overview.jobs.retain(|job| submitted.jobs.contains(&job.id.into()));
        overview.surveys.retain(|merged| merged.survey == submitted.survey);
        overview.workers.clear();
        Ok(overview)
    }

    /// A stream that speaks at this interval, and at once when the work runs out.
    pub async fn ticks(&self, SubmittedJobs(submitted): &SubmittedJobs, seconds: f64) -> Result<Ticks> {
        let (jobs, interval_seconds) = (submitted.jobs.clone(), Some(seconds));
        let request = v1::StatusRequest { jobs, interval_seconds, ..Default::default() };
        self.answer(self.client.clone().watch_status(request).await).map(Ticks)
    }

    pub async fn control(&self, job: u64, action: Action) -> Result<JobState> {
        let request = v1::ControlRequest { job, action: v1::Action::from(action).into() };
        self.answer(self.client.clone().control(request).await)?.state().try_into().map_err(Error::failed)
    }

    /// Starts a find, and returns its space.
    pub async fn find(&self, submission: FindSubmission) -> Result<Dimensions> {
        Ok(self.answer(self.client.clone().find(submission.0).await)?.space())
    }

    pub async fn control_find(&self, q: u64, k: u64, action: Action) -> Result<FindStatus> {
        let request = v1::ControlFindRequest { q, k, action: v1::Action::from(action).into() };
        let reply = self.client.clone().control_find(request).await;
        if reply.as_ref().is_err_and(|failure| failure.code() == Code::Unimplemented) {
            return Err(Error::failed("this coordinator is too old to pause, resume or cancel a find"));
        }
        self.answer(reply)?.try_into().map_err(Error::failed)
    }

    pub async fn finds(&self) -> Result<Vec<FindStatus>> {
        FindStatus::fetch(&mut self.client.clone()).await.map_err(|failure| self.explain(failure))
    }

    pub async fn find_status(&self, space: Dimensions) -> Result<FindStatus> {
        let find = self.finds().await?.into_iter().find(|find| find.space == space);
        find.ok_or_else(|| Error::Failed(format!("there is no find in {space}")))
    }
}

pub struct Ticks(tonic::Streaming<v1::Status>);

impl Ticks {
    /// False once the coordinator has stopped.
    pub async fn next(&mut self) -> bool {
        matches!(self.0.message().await, Ok(Some(_)))
    }
}
