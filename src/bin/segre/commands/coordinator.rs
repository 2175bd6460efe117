//! `segre coordinator`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use segre::cluster::{ServeOptions, serve};

use crate::args::{JobArgs, ProblemArgs, ThreadArgs, parse_address, parse_seconds};
use crate::signals;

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
    /// Exit when there are jobs or finds, and none is running, paused or being submitted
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
    if ["q", "k"].contains(&arg.get_id().as_str()) { arg.required(false) } else { arg }
}

pub fn run(args: &Args) -> Result<()> {
    let mut options = ServeOptions::new(&args.db, &args.listen, &args.access_file);
    options.advertise = args.advertise.clone();
    options.lease = args.lease_seconds;
    options.longest_slice = args.slice_seconds;
    options.exit_when_done = args.exit_when_done;
    options.threads = args.threads.count();
    if args.problem.is_given() || args.job.is_given() {
        options.problem = Some((args.problem.problem()?, args.job.options()));
    }
    signals::outlive_terminal();
    raise_file_limit();
    Ok(serve(&options, &signals::draining())?)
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
