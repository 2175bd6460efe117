//! `segre estimate`.

use std::time::Duration;

use anyhow::Result;
use segre::EstimateOptions;

use crate::args::{ProblemArgs, ThreadArgs, parse_seconds};
use crate::meter::Meter;
use crate::output;

const THREADS: &str = "How many jobs of prime:P to estimate at once, each on one thread [default: 1]";

#[derive(Debug, clap::Args)]
#[command(mut_arg("threads", |arg| arg.help(THREADS)))]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// About the most time for planning one job [default: 40]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    planning_seconds: Option<Duration>,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let problem = args.problem.problem()?;
    let mut options = EstimateOptions::default();
    options.planning_time = args.planning_seconds;
    options.threads = args.threads.count();
    let meter = Meter::start("planning the search");
    let estimates = segre::estimate(&problem, &options, &meter.control())?;
    drop(meter);
    output::print(if args.json { estimates.to_json() } else { estimates.to_string() })
}
