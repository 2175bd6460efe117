//! What is known of a find: its state, and its table.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::OnceLock;

use num_bigint::BigUint;
use segre_geometry::{ClassId, Dimensions, Parameters, Sizes, Space};

use crate::ids::JobId;

/// Whether a find is at work. It displays as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FindState {
    /// A coordinator hands out its work.
    Running,
    /// It keeps its time and its rows. A new request joins it.
    Paused,
    /// As when paused, but a new request replaces it, and no coordinator waits for it.
    Cancelled,
    /// Its process ended before it did. The next coordinator of the database goes on with it.
    Interrupted,
    /// Its time is up, or no row lacks a set.
    Finished,
}

/// What is known of a row. It displays as `exists`, `impossible` or `open`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existence {
    /// There is a set to show for it.
    Exists,
    /// There is a proof that no set has these parameters.
    Impossible,
    /// segre has decided neither, however long it has searched.
    Open,
}

/// One row of a find's table.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExistenceRow {
    /// The size and the intersection numbers.
    pub parameters: Parameters,
    /// The verdict.
    pub existence: Existence,
    /// How the set was found, the name of the proof that there is none, or how far the search has come.
    pub reason: String,
    /// The inequivalent sets that the database has. There may be more.
    pub classes: u64,
    /// Whether a complete search with no group shows that there are no more.
    pub is_classified: bool,
    /// The classes that the latest request wants. 0 if it does not ask for this row.
    pub wanted: u64,
    /// The id of one of them.
    pub id: Option<ClassId>,
    /// The order of that one's stabiliser in PΓL(k,q).
    pub stabiliser: Option<BigUint>,
    /// The groups that were searched to the end, and keep no set of this row.
    pub groups_without: u64,
}

/// The find of one space.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FindStatus {
    /// q and k.
    pub space: Dimensions,
    /// Whether it is at work.
    pub state: FindState,
    /// Every row that was ever asked for, by size.
    pub rows: Vec<ExistenceRow>,
    /// The groups that have had a trial. Conjugate groups count once.
    pub groups_tried: u64,
    /// The time of all requests so far.
    pub seconds: f64,
    /// What is left of the latest request's time.
    pub seconds_left: f64,
    /// The jobs with no group that it owns.
    pub jobs: Vec<JobId>,
    pub(crate) feasible: OnceLock<Option<Vec<Parameters>>>,
}

impl ExistenceRow {
    /// Whether it has fewer classes than are wanted, and may have more.
    pub fn lacks_sets(&self) -> bool {
        self.classes < self.wanted && self.existence != Existence::Impossible && !self.is_classified
    }
}

impl FindStatus {
    /// The number of rows of which this is known.
    pub fn count(&self, existence: Existence) -> usize {
        self.rows.iter().filter(|row| row.existence == existence).count()
    }

    /// The sizes of its rows, each once.
    pub fn sizes(&self) -> BTreeSet<u32> {
        self.rows.iter().map(|row| row.parameters.n).collect()
    }

    /// Whether it will go on in its coordinator with no new request: by itself, or once it is resumed from a pause.
    pub fn goes_on(&self) -> bool {
        self.state.goes_on()
    }

    /// All feasible rows up to half the space, computed once. `None` if this version can build no such space.
    pub fn feasible_rows(&self) -> Option<&[Parameters]> {
        let space = || Space::new(self.space.q.into(), self.space.k.into()).ok();
        self.feasible.get_or_init(|| Some(space()?.feasible(&Sizes::All))).as_deref()
    }
}

impl FindState {
    pub(crate) const ALL: [Self; 5] =
        [Self::Running, Self::Paused, Self::Cancelled, Self::Interrupted, Self::Finished];

    pub(crate) fn goes_on(self) -> bool {
        matches!(self, Self::Running | Self::Paused)
    }
}

impl fmt::Display for FindState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Cancelled => "cancelled",
            Self::Interrupted => "interrupted",
            Self::Finished => "finished",
        })
    }
}

impl fmt::Display for Existence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exists => "exists",
            Self::Impossible => "impossible",
            Self::Open => "open",
        })
    }
}
