//! `segre estimate`.

use std::time::Duration;

use anyhow::Result;
use segre::EstimateOptions;

use crate::args::{ProblemArgs, parse_seconds};
use crate::meter::Meter;
use crate::output;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// About the most time for planning one job [default: 40]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    planning_seconds: Option<Duration>,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let problem = args.problem.problem()?;
    let mut options = EstimateOptions::default();
    options.planning_time = args.planning_seconds;
    let meter = Meter::start("planning the search");
    let estimates = segre::estimate(&problem, &options, &meter.control())?;
    drop(meter);
    output::print(if args.json { estimates.to_json() } else { estimates.to_string() })
}
