//! `segre solve`.

use std::sync::Once;

use anyhow::Result;
use segre::{ClassifyOptions, JobState, Progress, time_in_words};

use crate::args::{JobArgs, LocalArgs, ProblemArgs};
use crate::exit::Exit;
use crate::{output, signals};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    local: LocalArgs,
    /// Also group the classes by their weight distributions
    #[arg(long)]
    by_weights: bool,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let problem = args.problem.problem()?;
    let mut options = args.job.options();
    options.database = args.local.database();
    options.threads = args.local.threads.count();
    let classify = |control: &_| segre::classify(&problem, &options, control);
    let Some(result) = args.local.run(adviser(&options), classify)? else { return Ok(Exit::Incomplete) };
    let (mut printed, control) =
        (if args.local.json { result.to_json() } else { result.to_string() }, signals::draining());
    match args.by_weights.then(|| result.by_weights(&control)) {
        None | Some(Err(segre::Error::Cancelled)) => {}
        Some(table) if args.local.json => {
            let mut fields: serde_json::Value = printed.parse()?;
            fields["by_weights"] = table?.to_json().parse()?;
            printed = fields.to_string();
        }
        Some(table) => printed += &format!("\n{}", table?),
    }
    output::print(printed)?;
    if result.jobs()?.iter().any(|job| job.state == JobState::Running) {
        output::note("Interrupted. The same command again resumes the search.");
    }
    Ok(if result.is_complete() { Exit::Yes } else { Exit::Incomplete })
}

/// Warns of a long search, once there is an estimate.
fn adviser(options: &ClassifyOptions) -> impl Fn(&Progress) + use<> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let cores = options.threads.map_or(cores, |threads| threads.min(cores));
    let (wants_all, estimated) = (options.stop_after.is_none(), Once::new());
    move |progress| {
        if wants_all && let Some(core_seconds) = progress.core_seconds_left {
            estimated.call_once(|| warn_if_long(core_seconds / cores as f64));
        }
    }
}

fn warn_if_long(seconds: f64) {
    if seconds > 3600.0 {
        output::note(format_args!(
            "This will take more than an hour: about {} here (an estimate). Ctrl-C keeps the work done. \
             `segre estimate` gives the cost of each size, and --size or --max-size chooses among them.",
            time_in_words(seconds)
        ));
    }
}
