//! The requests, the state and the clock of a find.

use std::sync::Arc;
use std::time::Instant;

use segre_geometry::{Dimensions, Space};

use super::proofs::FIRST_REST;
use crate::ids::FindId;
use crate::scheduler::find_state::{Find, FindRecord, Proof, Run};
use crate::scheduler::lanes::Shares;
use crate::scheduler::state::Scheduler;
use crate::status::FindState;

/// The seconds that are spent before the clock is stored: the most that a crash gives back.
const BETWEEN_STORES: f64 = 1.0;

/// How many seconds past its time a find waits for the canonical form of a set in hand. Some take minutes.
const GRACE: f64 = 10.0;

/// Why the state of a find cannot be changed.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("there is none")]
    NoFind,
    #[error("it is finished. A new request goes on with it")]
    Finished,
}

impl Scheduler {
    /// Learns of a stored find, which is not running.
    pub fn adopt_find(&mut self, space: Dimensions, record: FindRecord) {
        self.finds.stopped.insert(space, record);
    }

    /// `None` if the space has no find.
    pub fn find_state(&self, space: Dimensions) -> Option<FindState> {
        let running = self.finds.running.get(&space).map(|find| &find.record);
        running.or(self.finds.stopped.get(&space)).map(|record| record.state)
    }

    /// Takes up a request whose rows have been stored. Its time replaces what was left, be that more or less.
    pub fn request_find(&mut self, id: FindId, space: Arc<Space>, seed: u64, seconds: f64, now: Instant) {
        let (dimensions, state) = (space.dimensions(), FindState::Running);
        let mut find = self.finds.running.remove(&dimensions).unwrap_or_else(|| {
            let first = FindRecord { id, state, seed, errands: 0, seconds: 0.0, seconds_left: 0.0 };
            let record = self.finds.stopped.remove(&dimensions).unwrap_or(first);
            self.new_run(space, record, now)
        });
        (find.record.seed, find.record.seconds_left, find.has_new_request) = (seed, seconds, true);
        self.changes.finds.insert(id, find.record);
        self.finds.running.insert(dimensions, find);
    }

    /// Pauses, resumes, cancels or interrupts a find.
    pub fn control_find(&mut self, space: Arc<Space>, state: FindState, now: Instant) -> Result<(), Refusal> {
        let dimensions = space.dimensions();
        match self.find_state(dimensions).ok_or(Refusal::NoFind)? {
            FindState::Finished => return Err(Refusal::Finished),
            present if present == state => return Ok(()),
            _ => {}
        }
        if let Some(find) = self.finds.running.remove(&dimensions) {
            self.stop_find(find, state, now);
        } else if state == FindState::Running {
            let FindRecord { id, seed, seconds_left, .. } = self.finds.stopped[&dimensions];
            self.request_find(id, space, seed, seconds_left, now);
        } else {
            self.keep_stopped(dimensions, FindRecord { state, ..self.finds.stopped[&dimensions] });
        }
        Ok(())
    }

    fn new_run(&mut self, space: Arc<Space>, record: FindRecord, now: Instant) -> Find {
        let fence = self.new_fence();
        Find {
            run: Run { find: record.id, space, fence },
            record: FindRecord { state: FindState::Running, ..record },
            counted: now,
            stored_seconds: record.seconds,
            rows: Default::default(),
            next_reading: Some(now),
            has_new_request: true,
            has_new_result: false,
            in_hand: Vec::new(),
            shares: Shares::new(),
            out: Default::default(),
            last_ticket: fence,
            proof: Proof::Resting { until: now + FIRST_REST },
        }
    }

    /// Its errands become void, and their groups wait again. A set in hand is still stored when its form is ready.
    fn stop_find(&mut self, mut find: Find, state: FindState, now: Instant) {
        self.end_turn(&mut find, now);
        let record = if state == FindState::Finished || !find.has_time() {
            FindRecord { state: FindState::Finished, seconds_left: 0.0, ..find.record }
        } else {
            FindRecord { state, ..find.record }
        };
        self.keep_stopped(find.run.space.dimensions(), record);
    }

    fn keep_stopped(&mut self, space: Dimensions, record: FindRecord) {
        self.changes.finds.insert(record.id, record);
        self.finds.stopped.insert(space, record);
    }

    /// Moves each running find on to the present. Returns whether that has made leases void.
    pub fn advance_finds(&mut self, now: Instant) -> bool {
        for (space, mut find) in std::mem::take(&mut self.finds.running) {
            self.count_time(&mut find, now);
            self.use_sources(&mut find);
            if is_over(&find) {
                self.stop_find(find, FindState::Finished, now);
            } else {
                self.take_turns(&mut find, now);
                self.read_when_due(&mut find, now);
                self.finds.running.insert(space, find);
            }
        }
        self.void_leases_not_handed_back(now)
    }

    /// A find that waits in a cluster's queue for its workers keeps its time.
    fn count_time(&mut self, find: &mut Find, now: Instant) {
        let seconds = (now - std::mem::replace(&mut find.counted, now)).as_secs_f64();
        if self.roster.has_workers() {
            find.record.seconds += seconds;
            find.record.seconds_left -= seconds;
        }
        // Older clients take a find with no time left for finished, so only `stop_find` stores that.
        if find.record.seconds - find.stored_seconds >= BETWEEN_STORES && find.has_time() {
            find.stored_seconds = find.record.seconds;
            self.changes.finds.insert(find.record.id, find.record);
        }
    }
}

/// A find does not end on a stale table, since a new request may have added rows, and a new set gives its relatives.
fn is_over(find: &Find) -> bool {
    let is_current = find.next_reading.is_some() && !find.has_new_request && !find.has_new_result;
    let wants_more = find.has_time() && find.rows.values().any(|row| row.missing() > 0);
    (is_current && !wants_more && find.in_hand.is_empty()) || find.record.seconds_left <= -GRACE
}
