//! `segre status`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use console::Term;
use segre::internal::{JobExt, existence, json, list, text};
use segre_coordinator::Database;
use segre_coordinator::status::FindStatus;
use segre_proto::{Client, has_other_secrets, v1};

use crate::args::parse_address;
use crate::output;
use crate::remote::RemoteArgs;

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

pub async fn run(args: Args) -> Result<()> {
    let request = v1::StatusRequest {
        jobs: args.jobs.clone(),
        surveys: !args.watch,
        catalogues: args.catalogue,
        interval_seconds: None,
    };
    if let Some(path) = &args.db {
        let mut database = Database::open(path).await?;
        while show(&args, database.overview(&request).await?, database.find_statuses().await?)? {
            tokio::time::sleep(INTERVAL).await;
            database = database.refreshed().await?;
        }
        database.close().await;
        return Ok(());
    }

    let access_file = args.access_file.clone().context("give --access-file or --db")?;
    let remote = RemoteArgs { access_file, address: args.address.clone() };
    let mut has_answered = false;
    loop {
        let mut remote = remote.connect()?;
        let failure = loop {
            match ask(&mut remote.client, &request).await {
                Ok((status, finds)) => {
                    if !show(&args, status, finds)? {
                        return Ok(());
                    }
                    has_answered = true;
                }
                Err(failure) => break failure,
            }
            tokio::time::sleep(INTERVAL).await;
        };
        // A live view outlasts a restart of the coordinator.
        if !has_answered || failure.code() == tonic::Code::Unauthenticated || has_other_secrets(&failure) {
            return Err(remote.explain(&failure));
        }
        output::note(format_args!("{}; trying again", remote.explain(&failure)));
        tokio::time::sleep(3 * INTERVAL).await;
    }
}

async fn ask(
    client: &mut Client,
    request: &v1::StatusRequest,
) -> Result<(v1::Overview, Vec<FindStatus>), tonic::Status> {
    let status = v1::Overview::fetch(client, request.clone()).await?;
    Ok((status, FindStatus::fetch(client).await?))
}

/// Returns whether to go on watching.
fn show(args: &Args, mut status: v1::Overview, mut finds: Vec<FindStatus>) -> Result<bool> {
    if !args.jobs.is_empty() {
        finds.clear();
    }
    let is_own = |job: &v1::JobOverview| !existence::is_attempt(job, &finds);
    let has_work = finds.iter().any(FindStatus::goes_on)
        || !status.jobs.iter().filter(|job| is_own(job)).all(JobExt::is_complete);
    let goes_on = args.watch && (has_work || (status.jobs.is_empty() && finds.is_empty()));
    if !args.json {
        status.jobs.retain(is_own);
    }
    let (status, finds) = (&status, &finds[..]);
    let terminal = Term::stdout();
    if args.json {
        output::print_more(existence::with_finds(json::status(status), finds))?;
    } else if args.watch && terminal.is_term() {
        // Drawing over the last view, where clearing it first would flicker.
        let (height, width) = terminal.size();
        let view = describe(status, finds, goes_on);
        let mut lines: Vec<_> = view.lines().map(|line| line.to_owned()).collect();
        if goes_on {
            lines.truncate(usize::from(height).saturating_sub(1));
            lines
                .iter_mut()
                .for_each(|line| *line = console::truncate_str(line, width.into(), "").into_owned());
        }
        output::print_more(format_args!("\x1b[H{}\x1b[J", list(lines, "\x1b[K\n")))?;
    } else {
        output::print_more(describe(status, finds, goes_on))?;
    }
    Ok(goes_on)
}

/// A live view gives a complete job or a find one line.
fn describe(status: &v1::Overview, finds: &[FindStatus], is_live: bool) -> String {
    if !status.catalogues.is_empty() {
        return list(status.catalogues.iter().map(text::merged), "\n");
    }
    let job = |job: &v1::JobOverview| match job.state() {
        v1::JobState::Complete if is_live => format!("{}. {}\n", text::heading(job), text::verdict(job)),
        v1::JobState::Complete | v1::JobState::Stopped => text::job(job),
        _ => text::job_progress(job),
    };
    let find = |find: &FindStatus| match is_live {
        true => format!("{}: {}\n", existence::heading(find), existence::live(find)),
        false => format!("{}{}\n", existence::text(find), existence::state(find)),
    };
    let no_jobs = (status.jobs.is_empty() && finds.is_empty()).then(|| "No jobs.\n".to_owned());
    let workers = status.times.map(|_| text::workers(&status.workers));
    list(
        status
            .jobs
            .iter()
            .map(job)
            .chain(finds.iter().map(find))
            .chain(no_jobs)
            .chain(status.surveys.iter().map(text::merged))
            .chain(workers),
        "\n",
    )
}
