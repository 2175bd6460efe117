//! Running a coordinator.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use segre_coordinator::status::FindStatus;
use segre_coordinator::status::{JobState, StatusOptions};
use segre_coordinator::{Config, Coordinator, Listen, Listener, Timing};

use crate::classify::ClassifyOptions;
use crate::control::Control;
use crate::disk::DiskWatch;
use crate::error::{Error, Result};
use crate::link::{Link, Submission};
use crate::local;
use crate::problem::Problem;
use crate::runtime::{block_on, thread_count};
use crate::view::{Scope, summary};

/// Long enough for every waiting worker to be told that there is no more work.
const LINGER: Duration = Duration::from_secs(5);

/// Progress is looked at this often, and logged once in this many looks.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);
const LOOKS_BETWEEN_LOGS: u64 = 300;

/// How to run a coordinator.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ServeOptions {
    /// It is made if it does not exist.
    pub database: PathBuf,
    /// HOST:PORT. Port 0 takes any free port.
    pub listen: String,
    /// Where to keep the token and the certificate, with the address for workers.
    pub access_file: PathBuf,
    /// The address to write to the access file. With `None` it is `listen`, with this host's name for 0.0.0.0.
    pub advertise: Option<String>,
    /// A silent worker's subproblems go to others after this long. By default a minute.
    pub lease: Duration,
    /// The longest that a thread searches between reports, and so the most that a crash loses. By default a minute.
    pub longest_slice: Duration,
    /// Return when there are jobs or finds, and none is running, paused or being submitted.
    pub exit_when_done: bool,
    /// The most threads that classify sets at once. With `None`, one for each core.
    pub threads: Option<usize>,
    /// A problem to start with, as [`Cluster::submit`](super::Cluster::submit) takes it. If its job was paused or
    /// cancelled, it stays so.
    pub problem: Option<(Problem, ClassifyOptions)>,
}

impl ServeOptions {
    /// With no problem, and until it is cancelled.
    pub fn new(database: impl Into<PathBuf>, listen: &str, access_file: impl Into<PathBuf>) -> Self {
        Self {
            database: database.into(),
            listen: listen.to_owned(),
            access_file: access_file.into(),
            advertise: None,
            lease: Duration::from_secs(60),
            longest_slice: Duration::from_secs(60),
            exit_when_done: false,
            threads: None,
            problem: None,
        }
    }
}

/// Serves a database to workers, and logs through the crate `tracing`. When it is cancelled, it closes the database
/// and returns.
pub fn serve(options: &ServeOptions, control: &Control) -> Result<()> {
    let submission =
        options.problem.as_ref().map(|(problem, options)| options.submission(problem)).transpose()?;
    let ServeOptions { listen, advertise, access_file, lease, longest_slice, threads, .. } = options.clone();
    let timing = Timing { lease, longest_slice };
    let config = Config { timing, threads: thread_count(threads)?, serves_all_jobs: true };
    block_on(|| async {
        let listener = Listener::bind(&Listen { address: listen, advertise, access_file }).await?;
        let coordinator = match local::start(&options.database, &config, control).await {
            Err(Error::Cancelled) => return Ok(()),
            started => started?,
        };
        let serving = run(&coordinator, listener, submission, options);
        let outcome = tokio::select! {
            outcome = control.unless_cancelled(serving) => outcome.unwrap_or(Ok(())),
            () = coordinator.failed() => Ok(()),
        };
        coordinator.stop().await?;
        outcome
    })
}

async fn run(
    coordinator: &Coordinator,
    listener: Listener,
    submission: Option<Submission>,
    options: &ServeOptions,
) -> Result<()> {
    let (exit_when_done, mut disk) = (options.exit_when_done, DiskWatch::new(&options.database));
    let link = Link::in_process(coordinator.client());
    // Workers are let in only once the job is there, so none finds the coordinator idle and exits.
    if let Some(submission) = submission {
        tracing::info!("looking up or preparing the problem");
        link.submit(submission.without_resuming()).await?;
    }
    let address = listener.address().to_owned();
    coordinator.serve(listener).await?;
    tracing::info!(address, "the coordinator is listening");

    let (mut known, mut done_since) = (Vec::new(), None);
    for look in 0.. {
        // A submission whose planning ends during this look may be missing from the status.
        let was_planning = coordinator.is_planning();
        let finds = async { if exit_when_done { link.finds().await } else { Ok(Vec::new()) } };
        let (jobs, finds) = match tokio::try_join!(link.overview(StatusOptions::default()), finds) {
            Ok((overview, finds)) => (overview.jobs, finds),
            Err(Error::Unreachable(cause)) => {
                tracing::debug!(cause, "no status this time");
                tokio::time::sleep(BETWEEN_LOOKS).await;
                continue;
            }
            Err(error) => return Err(error),
        };
        for job in &jobs {
            let state = job.state;
            if !known.contains(&(job.id, state)) {
                let problem = Scope::of_job(job).title(job);
                tracing::info!(job = job.id.0, problem, classes = job.classes(), "the job is {state}");
            } else if state == JobState::Running && look % LOOKS_BETWEEN_LOGS == 0 {
                tracing::info!(job = job.id.0, "{}", summary(std::slice::from_ref(job)));
            }
        }
        if let Some(warning) = disk.warning(&jobs) {
            tracing::warn!("{warning}");
        }
        known = jobs.iter().map(|job| (job.id, job.state)).collect();
        let goes_on = jobs.iter().any(|job| matches!(job.state, JobState::Running | JobState::Paused));
        let has_work =
            goes_on || finds.iter().any(FindStatus::goes_on) || was_planning || coordinator.is_planning();
        let is_done = exit_when_done && !has_work && !(jobs.is_empty() && finds.is_empty());
        done_since = is_done.then(|| done_since.unwrap_or_else(Instant::now));
        if done_since.is_some_and(|since| since.elapsed() >= LINGER) {
            break;
        }
        tokio::time::sleep(BETWEEN_LOOKS).await;
    }
    Ok(())
}
