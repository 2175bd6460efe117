//! Listing the classes of a problem, on this machine.

use std::path::PathBuf;
use std::time::Duration;

use segre_coordinator::Database;
use segre_coordinator::status::{JobState, Overview};

use crate::classification::Classification;
use crate::control::{Control, Progress};
use crate::disk::DiskWatch;
use crate::error::Result;
use crate::link::{Link, Submission};
use crate::local::{database_file, with_coordinator, with_worker};
use crate::problem::Problem;
use crate::runtime::{block_on, thread_count};
use crate::selection::{Filter, Selection};
use crate::view::{summary, total_progress};

/// Often enough for a bar to move smoothly, and for a short job to return soon after its end.
const SECONDS_BETWEEN_LOOKS: f64 = 0.25;

/// How to run a search.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ClassifyOptions {
    /// Where to keep the work and the results. It is made if it does not exist. With `None` they are in a
    /// temporary file, which goes when the result is dropped.
    pub database: Option<PathBuf>,
    /// With `None`, one for each core.
    pub threads: Option<usize>,
    /// Stop a job when it has this many classes. It is then never complete.
    pub stop_after: Option<u64>,
    /// About the most time for planning each piece of a new job. It is worth raising for jobs of days.
    pub planning_time: Option<Duration>,
}

impl ClassifyOptions {
    pub(crate) fn submission(&self, problem: &Problem) -> Result<Submission> {
        Submission::new(problem, self.stop_after, self.planning_time)
    }
}

/// Lists the classes of a problem. If the database has the job already, this resumes it, or just reads it.
///
/// When it is cancelled, it stores the work done and returns a result that is not
/// [complete](Classification::is_complete). Before the job is stored there is none, and it fails with
/// [`Error::Cancelled`](crate::Error::Cancelled).
pub fn classify(problem: &Problem, options: &ClassifyOptions, control: &Control) -> Result<Classification> {
    let threads = thread_count(options.threads)?;
    let submission = options.submission(problem)?;
    let (path, temporary) = database_file(options.database.as_deref())?;
    let mut selection = block_on(|| async {
        let search = |link| search(link, submission, DiskWatch::new(&path), threads, control);
        let status = with_coordinator(&path, threads, control, search).await?;
        Selection::of_jobs(Database::open(&path).await?, status, &[], Filter::default()).await
    })?;
    selection.temporary = temporary;
    Ok(Classification::new(selection))
}

async fn search(
    link: Link,
    submission: Submission,
    mut disk: DiskWatch,
    threads: usize,
    control: &Control,
) -> Result<Overview> {
    control.report(0.0, "preparing the search");
    let jobs = control.unless_cancelled(link.submit(submission)).await??;
    let mut is_running = async || -> Result<bool> {
        let status = link.overview_of(&jobs, false).await?;
        control.tell(&progress_of(&status));
        if let Some(warning) = disk.warning(&status.jobs) {
            tracing::warn!("{warning}");
            control.give_notice(&warning);
        }
        Ok(status.jobs.iter().any(|job| job.state == JobState::Running))
    };
    if is_running().await? {
        let mut ticks = link.ticks(&jobs, SECONDS_BETWEEN_LOOKS).await?;
        let watch = async {
            while ticks.next().await && is_running().await? {}
            Ok(())
        };
        with_worker(&link, threads, control, watch).await?;
    }
    link.overview_of(&jobs, true).await
}

fn progress_of(status: &Overview) -> Progress {
    let total = total_progress(&status.jobs);
    Progress {
        share: total.share_done(),
        text: summary(&status.jobs),
        core_seconds_left: total.is_known().then_some(total.core_seconds_left),
    }
}
