//! Recomputes what a database claims, and says what it could not check.

mod command;
mod definition;
mod findings;
mod job;
mod label;
mod merged;
mod recount;
mod rerun;
mod sets;
mod tiling;

use std::path::Path;

use anyhow::Result;
pub use command::{Args, run};
use findings::Faults;
pub use findings::{Findings, Verdict};
use segre_coordinator::{Database, Error};
use segre_proto::v1;

use crate::view::{JobExt, counted, text};

/// What to check, besides all that is quick.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// If any, only these jobs.
    pub jobs: Vec<u64>,
    /// Whether to count the sets with the second solver.
    pub recount: bool,
    pub rerun: Option<Rerun>,
}

/// Which finished subproblems to search again.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Rerun {
    /// Above 0, and at most 1.
    pub share: f64,
    pub seed: u32,
}

/// Is told the share of the present step that is done, and what that step is.
pub type Progress<'a> = &'a (dyn Fn(f64, String) + Sync);

/// Damage is a fault in the verdict. An error means that the file could not be checked at all.
pub async fn verify(path: &Path, options: &Options, progress: Progress<'_>) -> Result<Verdict> {
    let mut verdict = Verdict::default();
    match check(path, options, progress, &mut verdict.sections).await {
        Ok(are_complete) => verdict.searches_are_complete = are_complete,
        Err(error) if matches!(error.downcast_ref(), Some(Error::Damaged(_) | Error::Sqlite(_))) => {
            let mut findings = Findings::titled("Reading");
            findings.conclude("that every record can be read", vec![error.to_string()].into());
            findings.skip("all that is not listed above");
            verdict.sections.push(findings);
        }
        Err(error) => return Err(error),
    }
    Ok(verdict)
}

/// Returns whether every search is complete.
async fn check(
    path: &Path,
    options: &Options,
    progress: Progress<'_>,
    sections: &mut Vec<Findings>,
) -> Result<bool> {
    let mut database = Database::open(path).await?;
    let has_all_jobs = options.jobs.is_empty();
    let request = v1::StatusRequest {
        jobs: options.jobs.clone(),
        surveys: true,
        catalogues: has_all_jobs,
        ..Default::default()
    };
    let mut status = database.status(&request).await?;
    // An unfinished job may change between two reads, so it is checked on a copy.
    if !status.jobs.iter().all(JobExt::is_complete) {
        database = database.frozen().await?;
        status = database.status(&request).await?;
    }

    let jobs = counted(status.jobs.len() as u64, "job", "jobs");
    let mut findings = Findings::titled(format_args!("{}: {jobs}", path.display()));
    let faults = database.structural_faults().await?.into();
    findings.conclude("the structure of the file, and that every class belongs to a job", faults);
    findings.skip("the records of how the searches went: versions, workers, nodes, times and estimates");
    if !has_all_jobs {
        findings.skip("any other job, the merged tables that hold one, and the catalogue (leave out --job)");
    }
    sections.push(findings);

    for job in &status.jobs {
        let mut findings = Findings::titled(format_args!("{}: {}", text::heading(job), job.state().word()));
        let outcome = job::check(&database, job, options, progress, &mut findings).await;
        sections.push(findings);
        outcome?;
    }
    for table in status.surveys.iter().chain(&status.catalogues) {
        progress(1.0, "counting the classes of a merged table".to_owned());
        sections.push(merged::check(&database, table).await?);
    }
    Ok(status.jobs.iter().all(JobExt::is_complete) && status.surveys.iter().all(|merged| merged.complete))
}
