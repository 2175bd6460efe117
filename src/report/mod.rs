//! The report: one HTML page with no scripts and nothing from elsewhere. It is drawn from the tables and a few sets,
//! so its size does not grow with the number of classes. Its prose and markup are in `templates/`.

mod figures;
mod html;
mod job;
mod tree;

use askama::Template;
use html::{Claim, HtmlTable};
use job::JobSection;
use segre_coordinator::status::{Existence, FindStatus};
use segre_coordinator::status::{JobStatus, MergedTable, Overview, StatusOptions};
use segre_coordinator::{Database, JobId};

use crate::error::{Error, Result};
use crate::view::{Scope, existence, text};

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    version: &'static str,
    /// Whether some job has other codes than projective two-weight ones, and whether something has only those.
    has_conditions: bool,
    has_two_weights: bool,
    claim: Claim,
    /// The tables of finds, and then those over several jobs.
    merged: Vec<MergedSection>,
    jobs: Vec<JobSection<'a>>,
}

struct MergedSection {
    heading: String,
    claim: Claim,
    results: HtmlTable,
}

/// The page for these jobs, or for all if none is given.
pub async fn page(database: &Database, jobs: &[u64]) -> Result<String> {
    let options = StatusOptions::of_jobs(jobs.to_vec()).with_tables(true, true);
    let finds = if jobs.is_empty() { database.find_statuses().await? } else { Vec::new() };
    let mut status = database.read_overview(&options).await?;
    status.jobs.retain(|job| !existence::is_attempt(job, &finds));
    let is_shown = |id: &&JobId| status.jobs.iter().any(|job| job.id == **id);
    let catalogues = status.catalogues.iter().filter(|table| table.jobs.iter().filter(is_shown).count() > 1);
    let mut page = Page {
        version: env!("CARGO_PKG_VERSION"),
        has_conditions: has_conditions(&status),
        has_two_weights: !has_conditions(&status)
            || !finds.is_empty()
            || status.jobs.iter().any(|job| job.conditions.is_two_weight()),
        claim: if finds.is_empty() { claim_of_all(&status) } else { claim_with_finds(&status) },
        merged: finds
            .iter()
            .map(find_section)
            .chain(catalogues.chain(&status.surveys).map(merged_section))
            .collect(),
        jobs: Vec::new(),
    };
    for job in &status.jobs {
        page.jobs.push(JobSection::read(database, job).await?);
    }
    page.render().map_err(Error::failed)
}

fn has_conditions(status: &Overview) -> bool {
    status.jobs.iter().any(|job| !job.conditions.is_two_weight())
}

fn merged_section(table: &MergedTable) -> MergedSection {
    let is_whole = table.is_complete && Scope::of_merged(table).is_whole();
    MergedSection {
        heading: text::merged_heading(table),
        claim: Claim { is_whole, text: text::merged_verdict(table).join(" ") },
        results: text::merged_results(table).into(),
    }
}

fn find_section(find: &FindStatus) -> MergedSection {
    MergedSection {
        heading: existence::heading(find),
        claim: Claim {
            is_whole: find.count(Existence::Open) == 0
                && existence::scope(find).is_some_and(|scope| scope.is_whole()),
            text: existence::verdict(find).join(" "),
        },
        results: existence::results(find).into(),
    }
}

fn claim_with_finds(status: &Overview) -> Claim {
    let mut text = "The tables of existence show examples, and are no classification.".to_owned();
    if !status.jobs.is_empty() {
        text += &format!(" Of the jobs: {}", claim_of_all(status).text);
    }
    Claim { is_whole: false, text }
}

fn claim_of_all(status: &Overview) -> Claim {
    let is_complete = status.jobs.iter().all(JobStatus::is_complete)
        && status.surveys.iter().all(|merged| merged.is_complete);
    let has_all_sizes = status.jobs.iter().all(|job| job.sizes_left_out.is_empty());
    let text = if !is_complete {
        "PARTIAL: not every search on this page is complete, so classes may be missing."
    } else if status.jobs.is_empty() {
        "The database holds no job."
    } else if has_conditions(status) {
        "Every search on this page is complete, for the conditions and the sizes in its heading."
    } else if has_all_sizes {
        "Every search on this page is complete, for all sizes up to half the space. Subspaces are not listed. Larger sets are the complements of these sets, or of subspaces."
    } else {
        "Not every table on this page covers all sizes. Each is complete only for the sizes in its heading."
    };
    Claim { is_whole: is_complete && has_all_sizes, text: text.to_owned() }
}
