//! `segre solve`: a coordinator and a worker in one process, talking gRPC through memory.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use segre_coordinator::{Config, Coordinator, Timing};
use segre_proto::{Client, describe, v1};
use segre_worker::{Options, Source};
use tokio_util::sync::CancellationToken;

use crate::args::{JobArgs, ProblemArgs, ThreadArgs, cores};
use crate::view::{JobExt, Meter, duration, json, text};
use crate::{Exit, output, signals};

const DEFAULT_DATABASE: &str = "segre.db";

/// The one worker cannot fall silent, but a laptop can sleep. A lease that runs out then is taken up again.
const TIMING: Timing = Timing { lease: Duration::from_secs(60), longest_slice: Duration::from_secs(5) };

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Keep the results here. The same command again resumes the job, or prints it [default: segre.db]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub async fn run(args: Args) -> Result<Exit> {
    let request = args.job.request(&args.problem.problem()?, true)?;
    let (stop, threads) = (signals::stop_token(), args.threads.count());
    let path = args.db.clone().unwrap_or_else(|| DEFAULT_DATABASE.into());
    let config = Config { timing: TIMING, threads, serves_all_jobs: false };
    let Some(started) = stop.run_until_cancelled(Coordinator::start(&path, &config)).await else {
        return Ok(Exit::Incomplete);
    };
    let coordinator = started?;
    if args.db.is_none() {
        output::note(format_args!(
            "Results are kept in {DEFAULT_DATABASE}, in this folder. --db chooses another file."
        ));
    }
    let searched = tokio::select! {
        searched = search(coordinator.client(), request, threads, stop) => searched,
        () = coordinator.failed() => Err(anyhow!("the coordinator has stopped")),
    };
    coordinator.stop().await?;
    let Some(status) = searched? else { return Ok(Exit::Incomplete) };

    if args.json {
        output::print(json::status(&status))?;
    } else {
        let tables: Vec<_> =
            status.jobs.iter().map(text::job).chain(status.surveys.iter().map(text::merged)).collect();
        output::print(tables.join("\n"))?;
    }
    if status.jobs.iter().any(|job| job.state() == v1::JobState::Running) {
        output::note("Interrupted. The same command again resumes the search.");
    }
    let is_complete =
        status.jobs.iter().all(JobExt::is_complete) && status.surveys.iter().all(|merged| merged.complete);
    Ok(if is_complete { Exit::Yes } else { Exit::Incomplete })
}

fn explain(status: tonic::Status) -> anyhow::Error {
    anyhow!(describe(&status))
}

/// `None` if it was interrupted before there was a job.
async fn search(
    mut client: Client,
    request: v1::SubmitRequest,
    threads: usize,
    stop: CancellationToken,
) -> Result<Option<v1::Status>> {
    let wants_all = request.stop_after.is_none();
    let planning = Meter::start("planning the search");
    let Some(submitted) = stop.run_until_cancelled(client.submit(request)).await else { return Ok(None) };
    let submitted = submitted.map_err(explain)?.into_inner();
    drop(planning);
    let mut request = v1::StatusRequest {
        jobs: submitted.jobs.clone(),
        interval_seconds: Some(0.25),
        ..Default::default()
    };
    let own = |status| narrowed(status, &submitted);
    let is_running = |status: &v1::Status| status.jobs.iter().any(|job| job.state() == v1::JobState::Running);

    let first = own(client.get_status(request.clone()).await.map_err(explain)?.into_inner());
    if is_running(&first) {
        if wants_all {
            warn_if_long(&first.jobs, threads.min(cores()));
        }
        let mut updates = client.watch_status(request.clone()).await.map_err(explain)?.into_inner();
        let source = Source::InProcess(Box::new(client.clone()));
        let worker = segre_worker::run(source, Options { threads, ..Options::default() }, stop.clone());
        let watch = async {
            let meter = Meter::start("searching");
            while let Some(Ok(Some(status))) = stop.run_until_cancelled(updates.message()).await {
                let status = own(status);
                meter.show(&status.jobs);
                if !is_running(&status) {
                    break;
                }
            }
            stop.cancel();
            Ok(())
        };
        tokio::try_join!(worker, watch)?;
    }
    request.surveys = submitted.survey.is_some();
    Ok(Some(own(client.get_status(request).await.map_err(explain)?.into_inner())))
}

/// The part of a status that belongs to one submission.
pub(super) fn narrowed(mut status: v1::Status, submitted: &v1::SubmitReply) -> v1::Status {
    status.jobs.retain(|job| submitted.jobs.contains(&job.id));
    status.surveys.retain(|merged| merged.survey == submitted.survey);
    status.workers.clear();
    status
}

fn warn_if_long(jobs: &[v1::JobStatus], cores: usize) {
    let seconds =
        v1::Progress::sum(jobs.iter().flat_map(|job| &job.progress)).core_seconds_left / cores as f64;
    if seconds > 3600.0 {
        output::note(format_args!(
            "This will take more than an hour: about {} here (an estimate). Ctrl-C keeps the work done. \
             `segre estimate` gives the cost of each size, and --size or --max-size chooses among them.",
            duration(seconds)
        ));
    }
}
