//! What is known of a job: its state, and its table.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigUint;
use segre_geometry::{Conditions, Dimensions, Parameters};

use super::progress::{Classifying, SearchProgress};
use crate::ids::{JobId, SubproblemId};

/// Where a job stands. It displays as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobState {
    /// It has work left, whether or not anyone is doing it.
    Running,
    /// A user has paused it.
    Paused,
    /// A user has cancelled it.
    Cancelled,
    /// It has as many classes as it was asked for.
    Stopped,
    /// No work can be handed out, but some kept failing, or the two counts of a size differ.
    Stuck,
    /// The only state in which its rows are a classification.
    Complete,
}

/// What a user can do to a job or a find.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Hand out no more of its work, and collect the work in hand.
    Pause,
    /// Run it again, from any state.
    Resume,
    /// Drop the work in hand too. What it has recorded stays.
    Cancel,
}

/// The classes of one row so far.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The size, with the least and the greatest intersection number that is allowed.
    pub row: Parameters,
    /// How many there are.
    pub classes: u64,
    /// The number of them with each order of stabiliser.
    pub stabilisers: BTreeMap<BigUint, u64>,
}

/// One row of a job.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SizeStatus {
    /// Its classes so far.
    pub tally: Tally,
    /// The invariant sets so far.
    pub sets: BigUint,
    /// How far its search has come.
    pub progress: SearchProgress,
    /// Whether its classes are all that there are.
    pub is_complete: bool,
}

/// Work that keeps a job from being complete.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SetAside {
    /// `None` for a size that was searched to the end, but whose two counts of its sets differ.
    pub subproblem: Option<SubproblemId>,
    /// The row that it belongs to.
    pub row: Parameters,
    /// What went wrong.
    pub error: String,
}

/// The search for one group in one space.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct JobStatus {
    /// Its number in the database.
    pub id: JobId,
    /// q and k.
    pub space: Dimensions,
    /// What its codes must meet.
    pub conditions: Conditions,
    /// The label of the group.
    pub group: String,
    /// The number of the group's orbits on points.
    pub orbits: u32,
    /// The order of the group of all collineations that permute the orbits.
    pub symmetry_order: BigUint,
    /// The version of segre that made the job.
    pub version: String,
    /// Where it stands.
    pub state: JobState,
    /// In the order of their rows.
    pub sizes: Vec<SizeStatus>,
    /// The sizes up to half the space that are feasible for the group, but have no row. The state says nothing of them.
    /// A job with conditions names none, and says nothing of any size that has no row.
    pub sizes_left_out: Vec<u32>,
    /// The first hundred.
    pub set_aside: Vec<SetAside>,
    /// Only from a coordinator, and only while the job has work left.
    pub classifying: Option<Classifying>,
}

impl JobStatus {
    /// Whether its rows are a classification.
    pub fn is_complete(&self) -> bool {
        self.state == JobState::Complete
    }

    /// The classes of each row.
    pub fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.sizes.iter().map(|size| &size.tally)
    }

    /// The rows that it searches.
    pub fn rows(&self) -> impl Iterator<Item = Parameters> {
        self.tallies().map(|tally| tally.row)
    }

    /// The rows whose classes are all there. A job that was stopped at some number of classes claims that only of
    /// rows with none.
    pub fn classified(&self) -> impl Iterator<Item = &Tally> {
        let searched = self.sizes.iter().filter(|size| size.is_complete).map(|size| &size.tally);
        searched.filter(|tally| tally.classes == 0 || self.state != JobState::Stopped)
    }

    /// Its classes so far, with those that another job found first.
    pub fn classes(&self) -> u64 {
        self.tallies().map(|tally| tally.classes).sum()
    }

    /// That of all its sizes together.
    pub fn progress(&self) -> SearchProgress {
        self.sizes.iter().map(|size| size.progress).sum()
    }
}

impl fmt::Display for JobState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Cancelled => "cancelled",
            Self::Stopped => "stopped",
            Self::Stuck => "stuck",
            Self::Complete => "complete",
        })
    }
}
