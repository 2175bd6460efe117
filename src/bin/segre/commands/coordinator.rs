//! `segre coordinator`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use segre::internal::{Scope, summary};
use segre_coordinator::{Config, Coordinator, Listen, Listener, Timing};
use segre_proto::{describe, v1};

use crate::args::{JobArgs, ProblemArgs, ThreadArgs, parse_address, parse_seconds};
use crate::signals;

/// Long enough for every waiting worker to be told that there is no more work.
const LINGER: Duration = Duration::from_secs(5);

/// Progress is looked at this often, and logged once in this many looks.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);
const LOOKS_BETWEEN_LOGS: u64 = 300;

/// `OPEN_MAX`. macOS refuses a higher soft limit, whatever its hard limit says.
const MOST_FILES_ON_MACOS: u64 = 10_240;

#[derive(Debug, clap::Args)]
#[command(mut_args(optional_problem))]
pub struct Args {
    /// The database. It is made if it does not exist
    #[arg(long, value_name = "FILE")]
    db: PathBuf,
    /// Where to listen. Port 0 takes any free port
    #[arg(long, value_name = "HOST:PORT")]
    listen: String,
    /// Where to keep the token and certificate, and the address for workers
    #[arg(long, value_name = "FILE")]
    access_file: PathBuf,
    /// The address to write to the access file [default: that of --listen, with this host's name for 0.0.0.0]
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address)]
    advertise: Option<String>,
    /// A silent worker's subproblems go to others after this long
    #[arg(long, value_name = "S", default_value = "60", value_parser = parse_seconds)]
    lease_seconds: Duration,
    /// The longest that a thread searches between reports, and so the most that a crash loses
    #[arg(long, value_name = "S", default_value = "60", value_parser = parse_seconds)]
    slice_seconds: Duration,
    /// Exit when there are jobs or finds, and none is running, paused or being planned
    #[arg(long)]
    exit_when_done: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

fn optional_problem(arg: clap::Arg) -> clap::Arg {
    if ["q", "k", "groups"].contains(&arg.get_id().as_str()) { arg.required(false) } else { arg }
}

pub async fn run(args: Args) -> Result<()> {
    // A restart must not undo a pause or a cancel, so the problem does not resume its job.
    let has_problem = args.problem.is_given() || args.job.is_given();
    let request = has_problem.then(|| args.job.request(&args.problem.problem()?, false)).transpose()?;
    let stop = signals::stop_token();
    signals::outlive_terminal();
    raise_file_limit();
    let listener = Listener::bind(&Listen {
        address: args.listen,
        advertise: args.advertise,
        access_file: args.access_file,
    })
    .await?;
    let timing = Timing { lease: args.lease_seconds, longest_slice: args.slice_seconds };
    let config = Config { timing, threads: args.threads.count(), serves_all_jobs: true };
    // A reader can hold up the start.
    let Some(started) = stop.run_until_cancelled(Coordinator::start(&args.db, &config)).await else {
        return Ok(());
    };
    let coordinator = started?;
    let outcome = tokio::select! {
        outcome = serve(&coordinator, listener, request, args.exit_when_done) => outcome,
        () = stop.cancelled() => Ok(()),
        () = coordinator.failed() => Ok(()),
    };
    coordinator.stop().await?;
    outcome
}

/// Each worker's connection is an open file, and the soft limit is often only 1024.
fn raise_file_limit() {
    let limit = getrlimit(Resource::Nofile);
    for wanted in [limit.maximum, Some(MOST_FILES_ON_MACOS)] {
        let is_higher = limit.current.is_some_and(|current| wanted.is_none_or(|wanted| wanted > current));
        if is_higher && setrlimit(Resource::Nofile, Rlimit { current: wanted, ..limit }).is_ok() {
            return;
        }
    }
}

async fn serve(
    coordinator: &Coordinator,
    listener: Listener,
    request: Option<v1::SubmitRequest>,
    exit_when_done: bool,
) -> Result<()> {
    let explain = |status| anyhow!(describe(&status));
    let mut client = coordinator.client();
    // Workers are let in only once the job is there, so none finds the coordinator idle and exits.
    if let Some(request) = request {
        tracing::info!("looking up or planning the problem");
        client.submit(request).await.map_err(explain)?;
    }
    let address = listener.address().to_owned();
    coordinator.serve(listener).await?;
    tracing::info!(address, "the coordinator is listening");

    let mut known = Vec::new();
    let mut done_since = None;
    for look in 0.. {
        // A submission whose planning ends during this look may be missing from the status.
        let was_planning = coordinator.is_planning();
        let jobs = match client.get_overview(v1::StatusRequest::default()).await {
            Ok(status) => status.into_inner().jobs,
            Err(status) if status.code() == tonic::Code::Unavailable => {
                tracing::debug!(cause = describe(&status), "no status this time");
                tokio::time::sleep(BETWEEN_LOOKS).await;
                continue;
            }
            Err(status) => return Err(explain(status)),
        };
        for job in &jobs {
            let state = job.state();
            if !known.contains(&(job.id, state)) {
                tracing::info!(
                    job = job.id,
                    problem = Scope::of_job(job).title(job),
                    classes = job.classes,
                    "the job is {}",
                    state.word()
                );
            } else if state == v1::JobState::Running && look % LOOKS_BETWEEN_LOGS == 0 {
                tracing::info!(job = job.id, "{}", summary(std::slice::from_ref(job)));
            }
        }
        known = jobs.iter().map(|job| (job.id, job.state())).collect();
        let goes_on =
            |&(_, state): &(u64, v1::JobState)| matches!(state, v1::JobState::Running | v1::JobState::Paused);
        let has_work = known.iter().any(goes_on) || was_planning || coordinator.is_planning();
        let has_finds =
            client.get_finds(v1::FindsRequest {}).await.is_ok_and(|reply| !reply.get_ref().finds.is_empty());
        let is_done = exit_when_done && (has_finds || !known.is_empty()) && !has_work;
        done_since = is_done.then(|| done_since.unwrap_or_else(std::time::Instant::now));
        if done_since.is_some_and(|since| since.elapsed() >= LINGER) {
            break;
        }
        tokio::time::sleep(BETWEEN_LOOKS).await;
    }
    Ok(())
}
