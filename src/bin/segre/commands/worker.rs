//! `segre worker`.

use std::time::Duration;

use anyhow::Result;
use segre::cluster::WorkOptions;

use crate::args::{ClusterArgs, ThreadArgs, parse_seconds};
use crate::signals;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    cluster: ClusterArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Hand back the work and exit after this many seconds
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    /// Exit when no running job has work left
    #[arg(long)]
    exit_when_idle: bool,
    /// Fail when no coordinator has answered for this many seconds [default: wait for ever]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    give_up_after: Option<Duration>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut options = WorkOptions::default();
    options.threads = args.threads.count();
    options.time_limit = args.time_limit;
    options.exit_when_idle = args.exit_when_idle;
    options.give_up_after = args.give_up_after;
    Ok(args.cluster.cluster().work(&options, &signals::draining())?)
}
