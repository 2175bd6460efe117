//! `segre submit`, `pause`, `resume`, `cancel` and `backup`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use segre::internal::{JobExt, duration, json, list, narrowed, text};
use segre_coordinator::Database;
use segre_proto::v1;

use super::find::{self, EffortArgs};
use crate::args::{JobArgs, ProblemArgs};
use crate::exit::Interrupted;
use crate::meter::Meter;
use crate::remote::RemoteArgs;
use crate::{output, signals};

const GOES_ON: Interrupted = Interrupted(
    "The job goes on: the coordinator will finish planning it, and then run it. \
     `segre status` shows it from then on, and `segre cancel` ends it.",
);

#[derive(Debug, clap::Args)]
#[command(mut_args(with_or_without_group))]
pub struct SubmitArgs {
    #[command(flatten)]
    remote: RemoteArgs,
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

fn with_or_without_group(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "groups" => arg.required(false).required_unless_present("find"),
        "seconds" | "classes" | "seed" => arg.conflicts_with("groups"),
        _ => arg,
    }
}

pub async fn submit(args: SubmitArgs) -> Result<()> {
    if args.find {
        return find::submit(&args.remote, &args.problem, args.effort, args.json).await;
    }
    let request = args.job.request(&args.problem.problem()?, true)?;
    let mut remote = args.remote.connect()?;
    // Until the coordinator has answered once, a signal simply ends the command, and nothing has been submitted.
    remote.client.get_status(v1::StatusRequest::default()).await.map_err(|status| remote.explain(&status))?;
    let stop = signals::stop_token();
    let planning = Meter::start("the coordinator is planning the search");
    let submitted = stop.run_until_cancelled(remote.client.submit(request)).await.ok_or(GOES_ON)?;
    let submitted = submitted.map_err(|status| remote.explain(&status))?.into_inner();
    drop(planning);
    let request = v1::StatusRequest {
        jobs: submitted.jobs.clone(),
        surveys: submitted.survey.is_some(),
        ..Default::default()
    };
    let status =
        stop.run_until_cancelled(v1::Overview::fetch(&mut remote.client, request)).await.ok_or(GOES_ON)?;
    let status = status.map_err(|status| remote.explain(&status))?;
    let status = narrowed(status, &submitted);
    if args.json {
        return output::print(json::status(&status));
    }
    let line = |job: &v1::JobOverview| {
        let progress = job.progress.unwrap_or_default();
        let left = if progress.is_known() {
            format!(", with an estimated {} left on one core", duration(progress.core_seconds_left))
        } else {
            ", with an unknown time left".to_owned()
        };
        format!(
            "{}: {}{}",
            text::heading(job),
            job.state().word(),
            if job.is_complete() { "" } else { &left }
        )
    };
    let skipped = status.surveys.iter().flat_map(|merged| &merged.not_searched).map(text::not_searched);
    output::print(list(status.jobs.iter().map(line).chain(skipped), "\n"))
}

#[derive(Debug, clap::Args)]
pub struct ControlArgs {
    #[command(flatten)]
    remote: RemoteArgs,
    /// The job's number. It may be left out if there is only one job
    #[arg(value_name = "JOB", conflicts_with = "job")]
    number: Option<u64>,
    /// The same as JOB
    #[arg(long, value_name = "ID")]
    job: Option<u64>,
}

pub async fn control(args: ControlArgs, action: v1::Action) -> Result<()> {
    let mut remote = args.remote.connect()?;
    let job = match args.number.or(args.job) {
        Some(job) => job,
        None => {
            let status = remote.client.get_status(v1::StatusRequest::default()).await;
            match &status.map_err(|status| remote.explain(&status))?.get_ref().jobs[..] {
                [only] => only.id,
                jobs => bail!(
                    "the coordinator has {} jobs: give the number of one, from `segre status`",
                    jobs.len()
                ),
            }
        }
    };
    let reply = remote.client.control(v1::ControlRequest { job, action: action.into() }).await;
    output::print(format_args!(
        "Job {job} is {}.",
        reply.map_err(|status| remote.explain(&status))?.get_ref().state().word()
    ))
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

pub async fn backup(args: BackupArgs) -> Result<()> {
    Database::backup_of(&args.db, &args.output).await?;
    output::note(format_args!("Copied {} to {}.", args.db.display(), args.output.display()));
    Ok(())
}
