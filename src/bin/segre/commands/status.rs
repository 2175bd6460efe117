//! `segre status`.

use std::borrow::Cow;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use console::Term;
use segre::{Database, Status, StatusOptions};

use crate::args::{ClusterArgs, parse_address};
use crate::output;

const INTERVAL: Duration = Duration::from_secs(1);

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Ask the coordinator that wrote this file
    #[arg(long, value_name = "FILE", required_unless_present = "db", conflicts_with = "db")]
    access_file: Option<PathBuf>,
    /// Reach the coordinator here, and not at the address in the file: for a tunnel
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address, conflicts_with = "db")]
    address: Option<String>,
    /// Read this database, with or without a running coordinator. It knows nothing of workers
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// Only this job. May be repeated
    #[arg(long = "job", value_name = "ID")]
    jobs: Vec<u64>,
    /// Show one table for each space, with each class of its jobs counted once
    #[arg(long, conflicts_with = "watch")]
    catalogue: bool,
    /// Keep the view up to date, until every job is complete
    #[arg(long)]
    watch: bool,
    /// Print JSON: with --watch, one line each second
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut options = StatusOptions::default();
    options.jobs = args.jobs.clone();
    options.surveys = !args.watch;
    options.catalogues = args.catalogue;
    if let Some(path) = &args.db {
        let mut database = Database::open(path)?;
        while show(args, &database.status(&options)?)? {
            std::thread::sleep(INTERVAL);
            database = database.refreshed()?;
        }
        return Ok(());
    }

    let access_file = args.access_file.clone().context("give --access-file or --db")?;
    let cluster = ClusterArgs { access_file, address: args.address.clone() }.cluster();
    let mut status = cluster.status(&options)?;
    while show(args, &status)? {
        std::thread::sleep(INTERVAL);
        // A live view outlasts a restart of the coordinator.
        status = loop {
            match cluster.status(&options) {
                Err(segre::Error::Unreachable(cause)) => output::note(format_args!("{cause}; trying again")),
                answer => break answer?,
            }
            std::thread::sleep(3 * INTERVAL);
        };
    }
    Ok(())
}

/// Returns whether to go on watching.
fn show(args: &Args, status: &Status) -> Result<bool> {
    let goes_on = args.watch && !status.is_final();
    if args.json {
        return output::print_more(status.to_json()).map(|()| goes_on);
    }
    let (view, terminal) = (if goes_on { status.brief() } else { status.to_string() }, Term::stdout());
    if args.watch && terminal.is_term() {
        let (height, width) = terminal.size();
        let mut lines: Vec<_> = view.lines().map(Cow::from).collect();
        if goes_on {
            let fitting = view.lines().take(usize::from(height).saturating_sub(1));
            lines = fitting.map(|line| console::truncate_str(line, width.into(), "")).collect();
        }
        // Drawing over the last view, where clearing it first would flicker.
        output::print_more(format_args!("\x1b[H{}\x1b[J", lines.join("\x1b[K\n")))?;
    } else {
        output::print_more(view)?;
    }
    Ok(goes_on)
}
