//! Recomputes what a database claims, and says what it could not check.

mod definition;
mod find;
mod findings;
mod job;
mod label;
mod merged;
mod options;
mod pieces;
mod recount;
mod replan;
mod rerun;
mod sets;
mod tiling;

use std::path::Path;

pub use findings::{Findings, Verdict};
pub use options::{Rerun, VerifyOptions};
use segre_coordinator::status::Existence;
use segre_coordinator::status::{JobStatus, StatusOptions};
use segre_coordinator::{Database, Error as StoreError};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::runtime::{block_on, thread_pool};
use crate::view::{counted, existence, text};

/// Recomputes every stored set, form, id, stabiliser and count, and that the subproblems cover every tree. That a
/// search missed no set is checked only as far as the options have it repeated. The verdict lists what was not checked.
///
/// Damage is a fault in the verdict. An error means that the file could not be checked at all.
pub fn verify(path: impl AsRef<Path>, options: &VerifyOptions, control: &Control) -> Result<Verdict> {
    let (path, mut verdict) = (path.as_ref(), Verdict::default());
    let sections = &mut verdict.sections;
    let outcome = thread_pool(options.threads)?.install(move || {
        block_on(move || control.unless_cancelled(check(path, options, control, sections)))
    })?;
    // A check that was cut short may have taken what it missed for a fault.
    control.check()?;
    match outcome {
        Ok(are_complete) => verdict.searches_are_complete = are_complete,
        Err(Error::Database(error @ (StoreError::Damaged(_) | StoreError::Sqlite(_)))) => {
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
    options: &VerifyOptions,
    control: &Control,
    sections: &mut Vec<Findings>,
) -> Result<bool> {
    let mut database = Database::open(path).await?;
    let has_all_jobs = options.jobs.is_empty();
    let wanted = StatusOptions::of_jobs(options.jobs.clone()).with_tables(true, has_all_jobs);
    let mut status = database.read_overview(&wanted).await?;
    // An unfinished job or a find may change between two reads, so it is checked on a copy.
    if !status.jobs.iter().all(JobStatus::is_complete) || !database.find_statuses().await?.is_empty() {
        database = database.frozen().await?;
        status = database.read_overview(&wanted).await?;
    }

    let jobs = counted(status.jobs.len() as u64, "job", "jobs");
    let mut findings = Findings::titled(format_args!("{}: {jobs}", path.display()));
    let faults = database.structural_faults().await?.into();
    findings.conclude("the structure of the file, and that every class belongs to a job or a find", faults);
    findings.skip("the records of how the searches went: versions, workers, nodes, times and estimates");
    if !has_all_jobs {
        findings.skip(
            "any other job, the merged tables that hold one, the catalogue, and any find (leave out --job)",
        );
    }
    sections.push(findings);

    let mut failed_jobs = Vec::new();
    for job in &status.jobs {
        let mut findings = Findings::titled(format_args!("{}: {}", text::heading(job), job.state));
        let outcome = job::check(&database, job, options, control, &mut findings).await;
        if !findings.faults.is_empty() {
            failed_jobs.push(job.id);
        }
        sections.push(findings);
        outcome?;
    }
    for table in status.surveys.iter().chain(&status.catalogues) {
        control.report(1.0, "counting the classes of a merged table".to_owned());
        sections.push(merged::check(&database, table).await?);
    }
    let finds = if has_all_jobs { database.find_statuses().await? } else { Vec::new() };
    for find in &finds {
        sections.push(find::check(&database, find, &failed_jobs, options, control).await?);
    }
    // A find needs no attempt at a proof once it has a set.
    status.jobs.retain(|job| !existence::is_attempt(job, &finds));
    let are_decided = finds.iter().all(|find| find.count(Existence::Open) == 0);
    Ok(are_decided
        && status.jobs.iter().all(JobStatus::is_complete)
        && status.surveys.iter().all(|merged| merged.is_complete))
}
