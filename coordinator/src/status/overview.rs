//! Jobs, the tables over several of them, and workers, at one moment.

use segre_geometry::{Conditions, Dimensions};

use super::job::{JobStatus, Tally};
use super::progress::Times;
use crate::ids::JobId;

/// What an overview should hold.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct StatusOptions {
    /// The numbers of the jobs. With none, all jobs.
    pub jobs: Vec<u64>,
    /// Whether to add the merged table of each prime order that has no other job.
    pub surveys: bool,
    /// Whether to add a merged table for each space, or several if its jobs have different conditions.
    pub catalogues: bool,
}

impl StatusOptions {
    /// These jobs, or all if there are none, and no merged table.
    pub fn of_jobs(jobs: impl IntoIterator<Item = impl Into<u64>>) -> Self {
        Self { jobs: jobs.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The same with the merged tables that are asked for.
    #[must_use]
    pub fn with_tables(self, surveys: bool, catalogues: bool) -> Self {
        Self { surveys, catalogues, ..self }
    }
}

/// What a database holds of its jobs, and what only its coordinator knows.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Overview {
    /// By id.
    pub jobs: Vec<JobStatus>,
    /// One for each prime order that was submitted.
    pub surveys: Vec<MergedTable>,
    /// One for each space, over all its jobs that have the same conditions.
    pub catalogues: Vec<MergedTable>,
    /// Only from a coordinator.
    pub workers: Vec<WorkerStatus>,
    /// Only from a coordinator.
    pub times: Option<Times>,
}

/// The classes of several jobs in one space, each counted once.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MergedTable {
    /// q and k.
    pub space: Dimensions,
    /// Those of each of its jobs.
    pub conditions: Conditions,
    /// If the jobs are those of all subgroups of a prime order, that prime.
    pub prime: Option<u64>,
    /// For a prime order, the number of the table in the database.
    pub survey: Option<u64>,
    /// By id.
    pub jobs: Vec<JobId>,
    /// Subgroups past the limits.
    pub not_searched: Vec<String>,
    /// Whether every job is complete and no subgroup is missing. It says nothing of sizes left out.
    pub is_complete: bool,
    /// In the order of their rows.
    pub tallies: Vec<Tally>,
    /// The feasible sizes up to half the space that are left out for at least one of the groups.
    pub sizes_left_out: Vec<u32>,
    /// The sizes that are listed, though only some of the groups were searched for them.
    pub sizes_in_part: Vec<u32>,
}

impl MergedTable {
    /// Those of all its rows.
    pub fn classes(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.classes).sum()
    }
}

/// A worker, as the coordinator last heard from it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorkerStatus {
    /// Unique to its process.
    pub name: String,
    /// The name of its machine.
    pub host: String,
    /// How many subproblems it searches at once.
    pub threads: u32,
    /// How many it holds now.
    pub leases: u32,
    /// Of all its threads together.
    pub nodes_per_second: f64,
    /// The time since it last called.
    pub seconds_since_last_word: f64,
    /// Why the coordinator no longer takes its work, if so.
    pub refusal: Option<String>,
    /// How many leases were taken from it because their threads made no progress.
    pub stuck_leases: u32,
}
