//! Where the jobs and finds of a database or a coordinator stand.

use std::fmt;

use segre_coordinator::status::FindStatus;
use segre_coordinator::status::{JobState, JobStatus, Overview, StatusOptions};

use crate::job::Job;
use crate::view::{duration, existence, json, list, text};

/// Jobs and finds at one moment, and a coordinator's workers. It displays as `segre status` prints it: if it has
/// catalogues, as those alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Status {
    overview: Overview,
    finds: Vec<FindStatus>,
}

impl Status {
    pub(crate) fn new(overview: Overview, finds: Vec<FindStatus>, options: &StatusOptions) -> Self {
        Self { overview, finds: if options.jobs.is_empty() { finds } else { Vec::new() } }
    }

    /// By number.
    pub fn jobs(&self) -> Vec<Job> {
        self.overview.jobs.iter().map(Job::of_status).collect()
    }

    /// Whether there is nothing more to wait for: it has jobs or finds, each job is complete, and no find goes on.
    pub fn is_final(&self) -> bool {
        !(self.overview.jobs.is_empty() && self.finds.is_empty())
            && self.shown_jobs().all(JobStatus::is_complete)
            && !self.finds.iter().any(FindStatus::goes_on)
    }

    /// What `segre status --json` prints.
    pub fn to_json(&self) -> String {
        existence::with_finds(json::status(&self.overview), &self.finds).to_string()
    }

    /// For a live view: as it displays, but a complete job or a find has one line.
    pub fn brief(&self) -> String {
        self.describe(true)
    }

    fn shown_jobs(&self) -> impl Iterator<Item = &JobStatus> {
        self.overview.jobs.iter().filter(|job| !existence::is_attempt(job, &self.finds))
    }

    fn describe(&self, is_brief: bool) -> String {
        let Self { overview, finds } = self;
        if !overview.catalogues.is_empty() {
            return list(overview.catalogues.iter().map(text::merged), "\n");
        }
        let job = |job: &JobStatus| match job.state {
            JobState::Complete if is_brief => format!("{}. {}\n", text::heading(job), text::verdict(job)),
            JobState::Complete | JobState::Stopped => text::job(job),
            _ => text::job_progress(job),
        };
        let find = |find| {
            if is_brief {
                find_in_brief(find) + "\n"
            } else {
                format!("{}{}\n", existence::text(find), existence::state(find))
            }
        };
        let mut parts: Vec<_> = self.shown_jobs().map(job).chain(finds.iter().map(find)).collect();
        if parts.is_empty() {
            parts.push("No jobs.\n".to_owned());
        }
        parts.extend(overview.surveys.iter().map(text::merged));
        parts.extend(overview.times.map(|_| text::workers(&overview.workers)));
        parts.join("\n")
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(false))
    }
}

fn find_in_brief(find: &FindStatus) -> String {
    format!("{}: {}", existence::heading(find), existence::live(find))
}

/// What a coordinator has made of a submission. It displays as a line for each job, or for the find.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Receipt {
    /// The numbers of its jobs. A find has none.
    pub jobs: Vec<u64>,
    text: String,
    json: String,
}

impl Receipt {
    pub(crate) fn of_jobs(overview: Overview) -> Self {
        let line = |job: &JobStatus| {
            let progress = job.progress();
            let left = if job.is_complete() {
                String::new()
            } else if progress.is_known() {
                format!(", with an estimated {} left on one core", duration(progress.core_seconds_left))
            } else {
                ", with an unknown time left".to_owned()
            };
            format!("{}: {}{left}", text::heading(job), job.state)
        };
        let skipped = overview.surveys.iter().flat_map(|merged| &merged.not_searched).map(text::not_searched);
        Self {
            jobs: overview.jobs.iter().map(|job| job.id.into()).collect(),
            text: list(overview.jobs.iter().map(line).chain(skipped), "\n"),
            json: json::status(&overview).to_string(),
        }
    }

    pub(crate) fn of_find(find: FindStatus) -> Self {
        Self { jobs: Vec::new(), text: find_in_brief(&find), json: existence::json(&find).to_string() }
    }

    /// What `segre submit --json` prints.
    pub fn to_json(&self) -> String {
        self.json.clone()
    }
}

impl fmt::Display for Receipt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
