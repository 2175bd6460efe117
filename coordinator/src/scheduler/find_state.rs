//! What the scheduler knows of its finds.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Instant;

use segre_geometry::{Dimensions, Parameters, Relation, Space};

use super::lanes::{Lane, Shares};
use crate::ids::{Fence, FindId, JobId};
use crate::status::FindState;

/// What the store keeps of a find, beside its rows, its groups and its sets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FindRecord {
    pub id: FindId,
    pub state: FindState,
    pub seed: u64,
    /// How many seeds have been made from that one.
    pub errands: u64,
    pub seconds: f64,
    pub seconds_left: f64,
}

/// A find, from its start to its next stop. Work carries this, so that a later run takes none of it for its own.
#[derive(Clone)]
pub(crate) struct Run {
    pub find: FindId,
    pub space: Arc<Space>,
    pub(super) fence: Fence,
}

/// Where sets of a row come from with no search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// The complement of a subspace.
    Subspace,
    /// Random unions of elements of the regular spread.
    Spread,
    /// The classes of a related row of the same space.
    Relative(Relation, Parameters),
    /// The classes of a row over a larger field.
    Reduction(Dimensions, Parameters),
}

/// What a reading of the database shows of a row that lacks sets.
#[derive(Clone)]
pub(crate) struct Lacking {
    /// Names the row in the records of groups.
    pub position: usize,
    pub wanted: u64,
    pub classes: u64,
    /// Each with the number of its sets.
    pub sources: Vec<(Source, u64)>,
    /// The time that its job with no group has had.
    pub proof_seconds: f64,
}

pub(super) struct Row {
    pub position: usize,
    pub wanted: u64,
    pub classes: u64,
    pub stocks: Vec<Stock>,
    /// Whether groups are tried for it. That begins when its sources have first run dry.
    pub is_searched: bool,
    /// Infinite if its job cannot run.
    pub proof_seconds: f64,
}

/// How far the sets of a source have been used.
pub(super) struct Stock {
    pub source: Source,
    pub used: u64,
    pub sets: u64,
}

/// A set whose canonical form is being computed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct InHand {
    pub row: Parameters,
    /// `None` if a worker found it.
    pub source: Option<Source>,
}

/// Work that is too slow for the reactor. Each chore is answered by one call of the scheduler.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Chore {
    /// Read which rows lack sets, for `note_lacking`. The constructions are looked up only after a request.
    Read { with_constructions: bool },
    /// Make the set of a source that has this number, and classify it, for `note_set`.
    Make { row: Parameters, source: Source, number: u64, seed: u64 },
    /// Prepare the job with no group of a row, for `begin_turn`.
    Prove(Parameters),
}

/// A fraction of a second of a worker's time, for trying `groups`, or for drawing new ones if there are none.
#[derive(Clone)]
pub(crate) struct Errand {
    pub run: Run,
    pub ticket: Fence,
    pub lane: Lane,
    pub groups: Vec<u64>,
    /// With their positions.
    pub rows: Vec<(usize, Parameters)>,
    /// False if the sets of all rows might not fit a report.
    pub has_all_rows: bool,
    pub most_sets: usize,
    pub seed: u64,
    pub seconds: f64,
    pub(super) since: Instant,
}

/// Where a find is in its round of proofs.
#[derive(Clone, Copy)]
pub(super) enum Proof {
    Resting { until: Instant },
    Preparing,
    Turn { row: Parameters, job: JobId, since: Instant, until: Instant },
}

/// A find that is running.
pub(super) struct Find {
    pub run: Run,
    pub record: FindRecord,
    /// When its time was last counted, and how much it had had when that was last stored.
    pub counted: Instant,
    pub stored_seconds: f64,
    /// The rows that lacked sets at the last reading.
    pub rows: BTreeMap<Parameters, Row>,
    /// When the next reading is due. `None` during one.
    pub next_reading: Option<Instant>,
    /// What has come since the last reading began. A result is a set, or the end of a turn.
    pub has_new_request: bool,
    pub has_new_result: bool,
    pub in_hand: Vec<InHand>,
    pub shares: Shares,
    /// The errands that workers have, and the ticket of the latest.
    pub out: HashMap<Fence, Errand>,
    pub last_ticket: Fence,
    pub proof: Proof,
}

#[derive(Default)]
pub(crate) struct Finds {
    pub(super) running: BTreeMap<Dimensions, Find>,
    pub(super) stopped: BTreeMap<Dimensions, FindRecord>,
    pub(super) chores: Vec<(Run, Chore)>,
    /// The jobs whose turns have ended, and when their leases become void.
    pub(super) handing_back: Vec<(JobId, Instant)>,
}

impl Finds {
    /// `None` if the run is over.
    pub(super) fn of(&mut self, run: &Run) -> Option<&mut Find> {
        self.running.get_mut(&run.space.dimensions()).filter(|find| find.run.fence == run.fence)
    }

    /// Whether this run goes on.
    pub fn has(&mut self, run: &Run) -> bool {
        self.of(run).is_some()
    }

    pub fn are_running(&self) -> bool {
        !self.running.is_empty()
    }

    /// They are to begin once the changes so far are stored.
    pub fn take_chores(&mut self) -> Vec<(Run, Chore)> {
        std::mem::take(&mut self.chores)
    }
}

impl Row {
    pub fn missing(&self) -> u64 {
        self.wanted.saturating_sub(self.classes)
    }
}

impl Find {
    /// The rows that groups are tried for.
    pub fn searched(&self) -> impl Iterator<Item = (Parameters, &Row)> {
        self.rows.iter().filter(|(_, row)| row.is_searched && row.missing() > 0).map(|(&key, row)| (key, row))
    }

    pub fn has_time(&self) -> bool {
        self.record.seconds_left > 0.0
    }

    /// A seed that no earlier run has had. A worker counts its draws up from it, so the low bits are left to that.
    pub fn new_seed(&mut self) -> u64 {
        self.record.errands += 1;
        self.record.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(self.record.errands << 24)
    }
}
