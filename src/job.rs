//! The table of one job, as numbers.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::{Dimensions, Parameters};
use segre_proto::v1;

use crate::error::Result;
use crate::view::JobExt;

/// The search for one group in one space.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Its number in the database.
    pub id: u64,
    /// q and k.
    pub space: Dimensions,
    /// The label of the group.
    pub group: String,
    /// The number of the group's orbits on points.
    pub orbits: u32,
    /// Whether it has ended, and how.
    pub state: JobState,
    /// One for each feasible (n, h1, h2) that it searches.
    pub rows: Vec<Row>,
    /// The feasible sizes up to half the space that have no row. The state says nothing of them.
    pub sizes_left_out: Vec<u32>,
}

/// Where a job stands.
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
    /// Only work that kept failing is left.
    Stuck,
    /// The only state in which its rows are a classification.
    Complete,
}

/// What a job has found for one size and type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The size and the intersection numbers.
    pub parameters: Parameters,
    /// Whether its whole tree has been searched.
    pub is_complete: bool,
    /// The number of sets that the group fixes.
    pub sets: BigUint,
    /// The number of classes that they lie in.
    pub classes: u64,
    /// The number of classes with each order of stabiliser.
    pub stabilisers: BTreeMap<BigUint, u64>,
}

impl Job {
    pub(crate) fn of_status(job: &v1::JobOverview) -> Result<Self> {
        Ok(Self {
            id: job.id,
            space: job.space(),
            group: job.group.clone(),
            orbits: job.orbits,
            state: JobState::of_message(job.state()),
            rows: job.sizes.iter().map(Row::of_status).collect::<Result<_>>()?,
            sizes_left_out: job.sizes_left_out.clone(),
        })
    }
}

impl JobState {
    pub(crate) fn of_message(state: v1::JobState) -> Self {
        match state {
            v1::JobState::Unspecified | v1::JobState::Running => Self::Running,
            v1::JobState::Paused => Self::Paused,
            v1::JobState::Cancelled => Self::Cancelled,
            v1::JobState::Stopped => Self::Stopped,
            v1::JobState::Stuck => Self::Stuck,
            v1::JobState::Complete => Self::Complete,
        }
    }
}

impl std::fmt::Display for JobState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Row {
    fn of_status(size: &v1::SizeStatus) -> Result<Self> {
        let tally = size.tally.clone().unwrap_or_default();
        Ok(Self {
            parameters: tally.row(),
            is_complete: size.complete,
            sets: number(&size.sets)?,
            classes: tally.classes,
            stabilisers: stabilisers(&tally)?,
        })
    }
}

/// The number of classes with each order of stabiliser.
pub(crate) fn stabilisers(tally: &v1::Tally) -> Result<BTreeMap<BigUint, u64>> {
    tally.stabilisers.iter().map(|count| Ok((number(&count.order)?, count.classes))).collect()
}

fn number(decimal: &str) -> Result<BigUint> {
    let damage = |_| segre_coordinator::Error::Damaged(format!("{decimal:?} is not a number"));
    Ok(decimal.parse().map_err(damage)?)
}
