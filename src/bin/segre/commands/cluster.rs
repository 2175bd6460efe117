//! `segre submit`, `pause`, `resume`, `cancel` and `backup`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use segre::cluster::Action;
use segre::{Database, StatusOptions};

use super::find::EffortArgs;
use crate::args::{ClusterArgs, JobArgs, ProblemArgs};
use crate::exit::Interrupted;
use crate::meter::Meter;
use crate::{output, signals};

const GOES_ON: Interrupted = Interrupted(
    "The job goes on: the coordinator will finish preparing it, and then run it. \
     `segre status` shows it from then on, and `segre cancel` ends it.",
);

#[derive(Debug, clap::Args)]
#[command(mut_args(only_for_a_find))]
pub struct SubmitArgs {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// Print the jobs as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    job: JobArgs,
    /// Give no group, and decide for each row whether a set exists, as `segre find` does
    #[arg(long, help_heading = "Find", conflicts_with_all = ["groups", "stop_after", "planning_seconds"])]
    find: bool,
    #[command(flatten, next_help_heading = "Find")]
    effort: EffortArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

fn only_for_a_find(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "seconds" | "classes" | "seed" => arg.conflicts_with("groups").requires("find"),
        _ => arg,
    }
}

pub fn submit(args: &SubmitArgs) -> Result<()> {
    let cluster = args.cluster.cluster();
    let submitted = if args.find {
        args.problem.conditions.refuse_for_find()?;
        let space = args.problem.space()?;
        cluster.submit_find(space.q() as u64, space.k() as u64, &args.effort.options(args.problem.sizes()))?
    } else {
        let problem = args.problem.problem()?;
        let meter = Meter::start("calling the coordinator");
        match cluster.submit(&problem, &args.job.options(), &signals::draining_once_begun(meter.observer())) {
            Err(segre::Error::Cancelled) => bail!(GOES_ON),
            other => other?,
        }
    };
    output::print(if args.json { submitted.to_json() } else { submitted.to_string() })
}

#[derive(Debug, clap::Args)]
pub struct ControlArgs {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The job's number. It may be left out if there is only one job
    #[arg(value_name = "JOB", conflicts_with = "job")]
    number: Option<u64>,
    /// The same as JOB
    #[arg(long, value_name = "ID")]
    job: Option<u64>,
    /// Not a job, but the find of the space that --q and --k name
    #[arg(long, help_heading = "Find", requires_all = ["q", "k"], conflicts_with_all = ["number", "job"])]
    find: bool,
    /// The order of the field
    #[arg(long, help_heading = "Find", requires = "find", conflicts_with_all = ["number", "job"])]
    q: Option<u64>,
    /// The dimension of the code: the space is PG(k−1,q)
    #[arg(long, help_heading = "Find", requires = "find", conflicts_with_all = ["number", "job"])]
    k: Option<u64>,
}

pub fn control(args: &ControlArgs, action: Action) -> Result<()> {
    let cluster = args.cluster.cluster();
    if let (true, Some(q), Some(k)) = (args.find, args.q, args.k) {
        let state = cluster.control_find(q, k, action)?;
        return output::print(format_args!("The find in PG({},{q}) is {state}.", k.saturating_sub(1)));
    }
    let job = match args.number.or(args.job) {
        Some(job) => job,
        None => match &cluster.status(&StatusOptions::default())?.jobs()[..] {
            [only] => only.id,
            jobs => {
                bail!(
                    "the coordinator has {} jobs: give the number of one, from `segre status`, or --find",
                    jobs.len()
                )
            }
        },
    };
    output::print(format_args!("Job {job} is {}.", cluster.control(job, action)?))
}

#[derive(Debug, clap::Args)]
pub struct BackupArgs {
    /// The database
    #[arg(long, value_name = "FILE")]
    db: PathBuf,
    /// The copy, which must not exist yet
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
}

pub fn backup(args: &BackupArgs) -> Result<()> {
    Database::backup(&args.db, &args.output)?;
    output::note(format_args!("Copied {} to {}.", args.db.display(), args.output.display()));
    Ok(())
}
