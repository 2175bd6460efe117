//! `segre worker`.

use std::time::Duration;

use anyhow::Result;
use segre_worker::{Options, Source};

use crate::args::{ThreadArgs, parse_seconds};
use crate::remote::RemoteArgs;
use crate::signals;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    remote: RemoteArgs,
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

pub async fn run(args: Args) -> Result<()> {
    let stop = signals::stop_token();
    if let Some(limit) = args.time_limit {
        let stop = stop.clone();
        tokio::spawn(async move {
            tokio::time::sleep(limit).await;
            tracing::info!("the time limit is reached");
            stop.cancel();
        });
    }
    let Args { exit_when_idle, give_up_after, remote, .. } = args;
    let options = Options { threads: args.threads.count(), exit_when_idle, give_up_after };
    tracing::info!(threads = options.threads, "the worker starts");
    segre_worker::run(
        Source::AccessFile { path: remote.access_file, address: remote.address },
        options,
        stop,
    )
    .await?;
    tracing::info!("the worker has stopped");
    Ok(())
}
