//! `segre verify`.

use anyhow::Result;
use segre::{Rerun, VerifyOptions};

use crate::args::{DatabaseArgs, ThreadArgs};
use crate::exit::Exit;
use crate::meter::Meter;
use crate::output;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("again").args(["rerun", "replan"]).multiple(true))]
pub struct Args {
    #[command(flatten)]
    database: DatabaseArgs,
    /// Count all invariant sets again, with a second solver that shares no code with the first
    #[arg(long)]
    recount: bool,
    /// Search this share of the subproblems again, in f64: 0.1 or 10%, up to 1
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    rerun: Option<f64>,
    /// Search again from the start: with other plans, in another basis, and on the dual where that is no dearer.
    /// With a share, only that much of the new search is run
    #[arg(long, value_name = "SHARE", value_parser = parse_share, num_args = 0..=1, default_missing_value = "1")]
    replan: Option<f64>,
    /// Chooses the subproblems for --rerun, and the plans and basis for --replan [default: random]
    #[arg(long, requires = "again")]
    seed: Option<u32>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .strip_suffix('%')
        .map_or_else(|| text.parse(), |percent| percent.parse().map(|x: f64| x / 100.0));
    share
        .ok()
        .filter(|&share| share > 0.0 && share <= 1.0)
        .ok_or("give a share above 0 and at most 1, such as 0.1 or 10%")
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut options = VerifyOptions::default();
    options.jobs = args.database.jobs.clone();
    options.threads = args.threads.count();
    options.recount = args.recount;
    options.rerun = args.rerun.map(|share| Rerun::new(share, args.seed)).transpose()?;
    options.replan = args.replan.map(|share| Rerun::new(share, args.seed)).transpose()?;
    let meter = Meter::start("checking the file");
    let verdict = segre::verify(&args.database.db, &options, &meter.control())?;
    drop(meter);
    output::print(if args.json { verdict.to_json() } else { verdict.to_string() })?;
    Ok(Exit::answer(verdict.has_passed()))
}
