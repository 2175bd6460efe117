//! Complete searches with no group, which can show that a row is impossible.
//!
//! Each is an ordinary job of one size, which the find owns. One at a time has a turn, and the others are cancelled,
//! which keeps their work. A row's turns grow with the time that it has had, so even a long step is taken in the end.
//! A user may take a job over at any time. No find then runs it or stops it again.

use std::time::{Duration, Instant};

use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{Parameters, Sizes};

use crate::ids::JobId;
use crate::scheduler::find_state::{Chore, Find, Proof, Run};
use crate::scheduler::jobs::Mode;
use crate::scheduler::state::Scheduler;
use crate::status::Action;

/// By then the groups have settled most rows that they will ever settle, in a space of a few hundred points.
pub(super) const FIRST_REST: Duration = Duration::from_secs(1);

/// The bounds of a turn, in seconds.
const SHORTEST_TURN: f64 = 2.0;
const LONGEST_TURN: f64 = 120.0;

/// Up to this many points, complete searches often end. The rest after a turn is then this short a share of its length,
/// and else this long.
const FEW_POINTS: usize = 512;
const SHORT_REST: f64 = 0.25;
const LONG_REST: f64 = 3.0;

/// After a turn, its slices in hand have this long to be reported.
const HANDING_BACK: Duration = Duration::from_millis(200);

impl Scheduler {
    /// Ends the turn, or has the next one prepared, if it is time.
    pub(super) fn take_turns(&mut self, find: &mut Find, now: Instant) {
        match find.proof {
            // The reading in hand may show that the last turn has settled further rows.
            Proof::Resting { until } if until <= now && find.has_time() && find.next_reading.is_some() => {
                if let Some(row) = next_row(find) {
                    self.finds.chores.push((find.run.clone(), Chore::Prove(row)));
                    find.proof = Proof::Preparing;
                }
            }
            Proof::Turn { row, job, until, .. } => {
                let is_wanted = find.searched().any(|(parameters, _)| parameters == row);
                if until <= now || !is_wanted || !self.is_of_a_find(job) || !self.has_work(job) {
                    self.end_turn(find, now);
                }
            }
            _ => {}
        }
    }

    /// Starts the turn of a row. With no job, as when a user owns it, the row gets no more turns.
    pub fn begin_turn(&mut self, run: &Run, parameters: Parameters, job: Option<JobId>, now: Instant) {
        let Some(find) = self.finds.of(run) else { return };
        let row = find.rows.get_mut(&parameters);
        let Some(job) = job else {
            row.into_iter().for_each(|row| row.proof_seconds = f64::INFINITY);
            find.proof = Proof::Resting { until: now };
            return;
        };
        // If the row has got its sets meanwhile, this turn ends at the next step.
        let (seconds, missing) = row.map_or((0.0, 0), |row| (row.proof_seconds, row.missing()));
        let length = Duration::from_secs_f64((seconds / 2.0).clamp(SHORTEST_TURN, LONGEST_TURN));
        find.proof = Proof::Turn { row: parameters, job, since: now, until: now + length };
        // With two rows of one size, the classes of one must not stop the search of the other.
        let is_alone = run.space.feasible(&Sizes::Only(vec![parameters.n.into()])).len() == 1;
        let stop_after = is_alone.then(|| self.jobs[&job].classes + missing.max(1));
        self.control(job, Action::Resume, stop_after);
    }

    pub(super) fn end_turn(&mut self, find: &mut Find, now: Instant) {
        let Proof::Turn { row, job, since, .. } = find.proof else { return };
        let rest = if find.run.space.point_count() <= FEW_POINTS { SHORT_REST } else { LONG_REST };
        find.proof = Proof::Resting { until: now + (now - since).mul_f64(rest) };
        find.has_new_result = true;
        let mode = self.jobs[&job].mode;
        let is_complete_or_stuck = mode == Mode::Running && !self.has_work(job);
        let may_go_on = self.is_of_a_find(job) && !is_complete_or_stuck;
        if let Some(row) = find.rows.get_mut(&row) {
            row.proof_seconds += if may_go_on { (now - since).as_secs_f64() } else { f64::INFINITY };
        }
        if may_go_on && mode != Mode::Stopped {
            // Its leases stay good for now. They are cut short, as those of any job that is not running.
            self.change_job(job, |job| job.mode = Mode::Cancelled);
            self.finds.handing_back.push((job, now + HANDING_BACK));
        }
    }

    /// Returns whether there were jobs whose time for handing back is over.
    pub(super) fn void_leases_not_handed_back(&mut self, now: Instant) -> bool {
        let due: Vec<_> = self.finds.handing_back.extract_if(.., |&mut (_, then)| then <= now).collect();
        for &(job, _) in &due {
            if self.is_of_a_find(job) && self.jobs[&job].mode == Mode::Cancelled {
                self.control(job, Action::Cancel, None);
            }
        }
        !due.is_empty()
    }

    fn is_of_a_find(&self, job: JobId) -> bool {
        self.jobs.get(&job).is_some_and(|job| job.find.is_some())
    }

    /// Makes a job the user's. Returns whether it was a find's.
    pub fn take_over(&mut self, job: JobId) -> bool {
        let was_of_a_find = self.is_of_a_find(job);
        if was_of_a_find {
            self.change_job(job, |job| job.find = None);
        }
        was_of_a_find
    }
}

/// Small sizes have the smallest trees, so the i-th smallest gets 1/i² of the time of the first.
fn next_row(find: &Find) -> Option<Parameters> {
    let points = Some(find.run.space.point_count()).filter(|&points| points <= MAX_ORBITS)? as u32;
    let mut rows: Vec<_> = find.searched().collect();
    rows.sort_by_key(|(row, _)| row.n.min(points - row.n));
    let claims =
        (1..).zip(rows).map(|(i, (key, row))| ((row.proof_seconds + SHORTEST_TURN) * f64::from(i * i), key));
    claims.filter(|(time, _)| time.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row)
}
