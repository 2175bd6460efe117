//! A whole search on this machine: a coordinator and a worker in one process, talking gRPC through memory.

use std::path::{Path, PathBuf};
use std::time::Duration;

use segre_coordinator::{Config, Coordinator, Database, Scratch, Timing};
use segre_geometry::Prescribed;
use segre_proto::{Client, describe, v1};
use segre_worker::Source;

use crate::classification::Classification;
use crate::control::{Control, Progress};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::runtime::{MOST_THREADS, block_on, cores};
use crate::selection::{Filter, Selection};
use crate::view::{summary, total_progress};

/// The one worker cannot fall silent, but a laptop can sleep. A lease that runs out then is taken up again.
const TIMING: Timing = Timing { lease: Duration::from_secs(60), longest_slice: Duration::from_secs(5) };

/// Often enough for a bar to move smoothly, and for a short job to return soon after its end.
const SECONDS_BETWEEN_LOOKS: f64 = 0.25;

/// How to run a search.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ClassifyOptions {
    /// Where to keep the work and the results. It is made if it does not exist. With `None` they are in a
    /// temporary file, which goes when the result is dropped.
    pub database: Option<PathBuf>,
    /// With `None`, one for each core.
    pub threads: Option<usize>,
    /// Stop a job when it has this many classes. It is then never complete.
    pub stop_after: Option<u64>,
    /// About the most time for planning a new job. It is worth raising for jobs of days.
    pub planning_time: Option<Duration>,
}

/// Lists the classes of a problem. If the database has the job already, this resumes it, or just reads it.
///
/// When it is cancelled, it stores the work done and returns a result that is not
/// [complete](Classification::is_complete). Before the job is planned there is none, and it fails with
/// [`Error::Cancelled`].
pub fn classify(problem: &Problem, options: &ClassifyOptions, control: &Control) -> Result<Classification> {
    let threads = thread_count(options.threads)?;
    let request = submit_request(&problem.0, options)?;
    let (path, temporary) = match &options.database {
        Some(path) => (path.clone(), None),
        None => {
            let file = Scratch::private()?;
            (file.path().to_owned(), Some(file))
        }
    };
    let mut selection = block_on(|| async {
        let search = |client| search(client, request, threads, control);
        let status = with_coordinator(&path, threads, control, search).await?;
        Selection::new(Database::open(&path).await?, status, Filter::default()).await
    })?;
    selection.temporary = temporary;
    Ok(Classification::new(selection))
}

/// Refuses a bad problem here, before any file is made or any coordinator is asked.
pub fn submit_request(
    problem: &segre_geometry::Problem,
    options: &ClassifyOptions,
) -> Result<v1::SubmitRequest> {
    if options.stop_after == Some(0) {
        return Err(Error::invalid("stop_after must be at least 1"));
    }
    let cases = problem.cases()?;
    let mut problem = problem.clone();
    // A file may list a whole group, which would not fit a message.
    if let (Prescribed::Group { generators, .. }, [case]) = (&mut problem.prescribed, &cases.searched[..]) {
        *generators = case.orbits.generators().to_vec();
    }
    Ok(v1::SubmitRequest {
        problem: Some((&problem).into()),
        stop_after: options.stop_after,
        planning_seconds: options.planning_time.map(|time| time.as_secs_f64()),
        resume: true,
    })
}

/// The part of a status that belongs to one submission.
pub fn narrowed(mut status: v1::Overview, submitted: &v1::SubmitReply) -> v1::Overview {
    status.jobs.retain(|job| submitted.jobs.contains(&job.id));
    status.surveys.retain(|merged| merged.survey == submitted.survey);
    status.workers.clear();
    status
}

/// The threads that a caller asks for, or one for each core.
pub(crate) fn thread_count(asked: Option<usize>) -> Result<usize> {
    match asked.unwrap_or_else(cores) {
        threads if (1..=MOST_THREADS.into()).contains(&threads) => Ok(threads),
        threads => Err(Error::Invalid(format!("threads must be from 1 to {MOST_THREADS}, not {threads}"))),
    }
}

/// Runs a search with a coordinator of its own, which then closes the database.
pub(crate) async fn with_coordinator<T, F: Future<Output = Result<T>>>(
    path: &Path,
    threads: usize,
    control: &Control,
    search: impl FnOnce(Client) -> F,
) -> Result<T> {
    let config = Config { timing: TIMING, threads, serves_all_jobs: false };
    let coordinator = control.unless_cancelled(Coordinator::start(path, &config)).await??;
    if let Some(notice) = coordinator.migration() {
        control.give_notice(notice);
    }
    let searched = tokio::select! {
        searched = search(coordinator.client()) => searched,
        () = coordinator.failed() => Err(Error::failed("the coordinator has stopped")),
    };
    coordinator.stop().await?;
    searched
}

pub(crate) fn explain(status: tonic::Status) -> Error {
    Error::Failed(describe(&status))
}

async fn search(
    mut client: Client,
    request: v1::SubmitRequest,
    threads: usize,
    control: &Control,
) -> Result<v1::Overview> {
    control.report(0.0, "planning the search");
    let submitted = control.unless_cancelled(client.submit(request)).await?.map_err(explain)?.into_inner();
    let mut request = v1::StatusRequest {
        jobs: submitted.jobs.clone(),
        interval_seconds: Some(SECONDS_BETWEEN_LOOKS),
        ..Default::default()
    };
    let own = |status| narrowed(status, &submitted);
    let is_running =
        |status: &v1::Overview| status.jobs.iter().any(|job| job.state() == v1::JobState::Running);

    let first = own(client.get_overview(request.clone()).await.map_err(explain)?.into_inner());
    if is_running(&first) {
        control.tell(&progress_of(&first));
        let mut updates = client.watch_status(request.clone()).await.map_err(explain)?.into_inner();
        let stop = control.child_token();
        // The search threads must also end if this future is dropped, since the process lives on.
        let _stops_on_drop = stop.clone().drop_guard();
        let source = Source::InProcess(Box::new(client.clone()));
        let options = segre_worker::Options { threads, ..Default::default() };
        let worker = tokio::spawn(segre_worker::run(source, options, stop.clone()));
        let watch = async {
            // The stream says when to look, since it speaks as soon as the work runs out.
            while let Some(Ok(Some(_))) = stop.run_until_cancelled(updates.message()).await {
                let Ok(overview) = client.get_overview(request.clone()).await else { break };
                let status = own(overview.into_inner());
                control.tell(&progress_of(&status));
                if !is_running(&status) {
                    break;
                }
            }
            stop.cancel();
            Ok(())
        };
        tokio::try_join!(async { worker.await.map_err(Error::failed)?.map_err(Error::failed) }, watch)?;
    }
    request.surveys = submitted.survey.is_some();
    Ok(own(client.get_overview(request).await.map_err(explain)?.into_inner()))
}

fn progress_of(status: &v1::Overview) -> Progress {
    let total = total_progress(&status.jobs);
    Progress {
        share: total.share_done,
        text: summary(&status.jobs),
        core_seconds_left: total.is_known().then_some(total.core_seconds_left),
    }
}
