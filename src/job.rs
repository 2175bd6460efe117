//! The table of one job, as numbers.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_coordinator::status::{JobState, JobStatus, SizeStatus};
use segre_geometry::{Conditions, Dimensions, Parameters};

/// The search for one group in one space.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Its number in the database.
    pub id: u64,
    /// q and k.
    pub space: Dimensions,
    /// What its codes must meet.
    pub conditions: Conditions,
    /// The label of the group.
    pub group: String,
    /// The number of the group's orbits on points.
    pub orbits: u32,
    /// Whether it has ended, and how.
    pub state: JobState,
    /// One for each feasible (n, h1, h2) that it searches.
    pub rows: Vec<Row>,
    /// The feasible sizes up to half the space that have no row. The state says nothing of them.
    /// A job with conditions names none, and says nothing of any size that has no row.
    pub sizes_left_out: Vec<u32>,
}

/// What a job has found for one size and type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The size, with the least and the greatest intersection number that is allowed.
    pub parameters: Parameters,
    /// Whether its whole tree has been searched.
    pub is_complete: bool,
    /// The number of sets, or multisets, that the group fixes.
    pub sets: BigUint,
    /// The number of classes that they lie in.
    pub classes: u64,
    /// The number of classes with each order of stabiliser.
    pub stabilisers: BTreeMap<BigUint, u64>,
}

impl Job {
    pub(crate) fn of_status(job: &JobStatus) -> Self {
        let row = |size: &SizeStatus| Row {
            parameters: size.tally.row,
            is_complete: size.is_complete,
            sets: size.sets.clone(),
            classes: size.tally.classes,
            stabilisers: size.tally.stabilisers.clone(),
        };
        Self {
            id: job.id.into(),
            space: job.space,
            conditions: job.conditions.clone(),
            group: job.group.clone(),
            orbits: job.orbits,
            state: job.state,
            rows: job.sizes.iter().map(row).collect(),
            sizes_left_out: job.sizes_left_out.clone(),
        }
    }
}
