//! `segre solve`.

use std::path::PathBuf;
use std::sync::Once;

use anyhow::Result;
use segre::{JobState, Progress, time_in_words};

use crate::args::{JobArgs, ProblemArgs, ThreadArgs};
use crate::exit::Exit;
use crate::meter::Meter;
use crate::{output, signals};

pub const DEFAULT_DATABASE: &str = "segre.db";

pub fn note_default_database() {
    output::note(format_args!(
        "Results are kept in {DEFAULT_DATABASE}, in this folder. --db chooses another file."
    ));
}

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
    options.database = Some(args.db.clone().unwrap_or_else(|| DEFAULT_DATABASE.into()));
    options.threads = args.threads.count();

    let meter = Meter::start("opening the database");
    let (show, advise) = (meter.observer(), adviser(args));
    let control = signals::draining().on_progress(move |progress| {
        advise(progress);
        show(progress);
    });
    let result = match segre::classify(&problem, &options, &control) {
        Err(segre::Error::Cancelled) => return Ok(Exit::Incomplete),
        other => other?,
    };
    drop(meter);

    let mut printed = if args.json { result.to_json() } else { result.to_string() };
    if args.by_weights && !control.is_cancelled() {
        let table = result.by_weights(&control)?;
        printed = if args.json {
            let mut fields: serde_json::Value = printed.parse()?;
            fields["by_weights"] = table.to_json().parse()?;
            fields.to_string()
        } else {
            format!("{printed}\n{table}")
        };
    }
    output::print(printed)?;
    if result.jobs()?.iter().any(|job| job.state == JobState::Running) {
        output::note("Interrupted. The same command again resumes the search.");
    }
    Ok(if result.is_complete() { Exit::Yes } else { Exit::Incomplete })
}

/// Says where the results go once the database is open, and warns of a long search once it is planned.
fn adviser(args: &Args) -> impl Fn(&Progress) + use<> {
    let (has_default_database, wants_all) = (args.db.is_none(), args.job.options().stop_after.is_none());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let cores = args.threads.count().map_or(cores, |threads| threads.min(cores));
    let (opened, planned) = (Once::new(), Once::new());
    move |progress| {
        if has_default_database {
            opened.call_once(note_default_database);
        }
        if wants_all && let Some(core_seconds) = progress.core_seconds_left {
            planned.call_once(|| warn_if_long(core_seconds / cores as f64));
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
