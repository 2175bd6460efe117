//! Asking things of a coordinator, and working for it.

use std::path::PathBuf;
use std::time::Duration;

use segre_coordinator::status::{Action, JobState, StatusOptions};
use segre_proto::Access;
use segre_worker::Source;

use crate::classify::ClassifyOptions;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::find::{FindOptions, FindState};
use crate::link::Link;
use crate::problem::Problem;
use crate::runtime::{block_on, thread_count};
use crate::status::{Receipt, Status};

/// The way to a coordinator. Each call reads the access file anew, and so follows a coordinator that has moved.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Cluster {
    /// The file that the coordinator wrote when it started.
    pub access_file: PathBuf,
    /// HOST:PORT, in place of the address in the file: for a tunnel.
    pub address: Option<String>,
}

/// How to work for a coordinator.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct WorkOptions {
    /// With `None`, one for each core.
    pub threads: Option<usize>,
    /// Hand back the work and return after this long.
    pub time_limit: Option<Duration>,
    /// Return when no running job has work left.
    pub exit_when_idle: bool,
    /// Fail when no coordinator has answered for this long. With `None`, wait for ever.
    pub give_up_after: Option<Duration>,
}

/// Refuses what is not HOST:PORT.
pub fn check_address(address: &str) -> Result<()> {
    Access::check_address(address).map_err(Error::invalid)
}

impl Cluster {
    /// Nothing is read or asked yet.
    pub fn new(access_file: impl Into<PathBuf>) -> Self {
        Self { access_file: access_file.into(), address: None }
    }

    fn call<T: Send>(&self, call: impl AsyncFnOnce(Link) -> Result<T> + Send) -> Result<T> {
        let mut access = Access::load(&self.access_file).map_err(Error::failed)?;
        access.address = self.address.clone().unwrap_or(access.address);
        block_on(|| async { call(Link::remote(access)?).await })
    }

    /// Gives the coordinator a problem, or resumes its jobs. Of the options, `database` and `threads` are not used.
    ///
    /// The control hears of progress just before the problem is sent. From then on the jobs go on, even if this call
    /// is cancelled.
    pub fn submit(&self, problem: &Problem, options: &ClassifyOptions, control: &Control) -> Result<Receipt> {
        let submission = options.submission(problem)?;
        let submit = async |link: Link| {
            link.overview(StatusOptions::default()).await?;
            control.report(0.0, "the coordinator is preparing the search");
            link.overview_of(&link.submit(submission).await?, true).await
        };
        self.call(async |link| control.unless_cancelled(submit(link)).await?).map(Receipt::of_jobs)
    }

    /// Starts a [find](crate::find()) there. Of the options, `database` and `threads` are not used.
    pub fn submit_find(&self, q: u64, k: u64, options: &FindOptions) -> Result<Receipt> {
        let request = options.submission(q, k)?;
        self.call(async |link| link.find_status(link.find(request).await?).await).map(Receipt::of_find)
    }

    /// Where the jobs, the finds and the workers stand.
    pub fn status(&self, options: &StatusOptions) -> Result<Status> {
        self.call(async |link| {
            Ok(Status::new(link.overview(options.clone()).await?, link.finds().await?, options))
        })
    }

    /// Pauses, resumes or cancels a job, and returns its new state.
    pub fn control(&self, job: u64, action: Action) -> Result<JobState> {
        self.call(async |link| link.control(job, action).await)
    }

    /// Pauses, resumes or cancels the find of PG(k−1,q), and returns its new state.
    pub fn control_find(&self, q: u64, k: u64, action: Action) -> Result<FindState> {
        Ok(self.call(async |link| link.control_find(q, k, action).await)?.state)
    }

    /// Searches for the coordinator. When it is cancelled, it hands back its work and returns.
    pub fn work(&self, options: &WorkOptions, control: &Control) -> Result<()> {
        let WorkOptions { threads, time_limit, exit_when_idle, give_up_after } = *options;
        let options =
            segre_worker::Options { threads: thread_count(threads)?, exit_when_idle, give_up_after };
        let source = Source::AccessFile { path: self.access_file.clone(), address: self.address.clone() };
        let stop = control.child_token();
        let timer = async {
            if let Some(limit) = time_limit {
                tokio::time::sleep(limit).await;
                tracing::info!("the time limit is reached");
                stop.cancel();
            }
            std::future::pending().await
        };
        tracing::info!(threads = options.threads, "the worker starts");
        block_on(|| async {
            tokio::select! {
                outcome = segre_worker::run(source, options, stop.clone()) => outcome.map_err(Error::failed),
                never = timer => never,
            }
        })?;
        tracing::info!("the worker has stopped");
        Ok(())
    }
}
