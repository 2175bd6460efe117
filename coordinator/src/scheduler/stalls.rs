//! Threads that are stuck while their worker's heartbeat goes on.
//!
//! A lease must end in a report, or show progress, within its slice and a lease's time more. Otherwise it is void.
//! That time doubles whenever it happens to one subproblem, so a step that is only slow gets done in the end.

use std::time::{Duration, Instant};

use super::state::Scheduler;
use super::subproblem::{Holder, Lease, State, Subproblem};

/// With the default times, ten doublings make more than a day.
const MOST_DOUBLINGS: u32 = 10;

/// Well above the reactor's longest sleep.
const ORDINARY_TURN: Duration = Duration::from_millis(250);

impl Scheduler {
    fn holder(&mut self, lease: Lease) -> Option<&mut Holder> {
        match self.open.get_mut(&lease.subproblem)? {
            Subproblem { state: State::Leased(holder), fence, .. } if *fence == Some(lease.fence) => {
                Some(holder)
            }
            _ => None,
        }
    }

    /// Any change of a lease's count of steps is a sign of life.
    pub fn note_progress(&mut self, lease: Lease, steps: u64, now: Instant) {
        if let Some(holder) = self.holder(lease)
            && holder.steps != steps
        {
            (holder.steps, holder.advanced) = (steps, now);
        }
    }

    /// The lease's report has come, and its sets are being classified. The holder now waits for the coordinator.
    pub fn note_report(&mut self, lease: Lease) {
        if let Some(holder) = self.holder(lease) {
            holder.has_reported = true;
        }
    }

    /// A turn of the reactor that was held up, as by a reader, heard nobody. That must not count against any lease.
    pub fn excuse(&mut self, turn: Duration, now: Instant) {
        // Heartbeats come four times in a lease's time or more, so they make up for a shorter gap themselves.
        let Some(deafness) = turn.checked_sub(ORDINARY_TURN.max(self.timing.lease / 4)) else { return };
        for subproblem in self.open.values_mut() {
            if let State::Leased(holder) = &mut subproblem.state {
                holder.renewed = now.min(holder.renewed + deafness);
                holder.advanced = now.min(holder.advanced + deafness);
            }
        }
    }

    pub(super) fn take_back_stalled(&mut self, now: Instant) {
        let mut stalled = Vec::new();
        for (id, subproblem, holder) in self.held() {
            let allowed = holder.slice.unwrap_or(self.timing.longest_slice).saturating_add(self.timing.lease);
            let allowed = allowed.saturating_mul(1 << subproblem.stalls.min(MOST_DOUBLINGS));
            let still = now - holder.advanced;
            if still > allowed && !holder.has_reported {
                stalled.push((id, holder.worker.clone(), still));
            }
        }
        for (id, worker, still) in stalled {
            tracing::warn!(
                worker = &*worker,
                subproblem = id.0,
                "a thread of this worker is stuck: it has made no progress for {:.1} s, so its subproblem goes to another",
                still.as_secs_f64()
            );
            self.roster.note_stuck(&worker);
            // Without its fence, the next heartbeat cannot take the lease up again.
            self.update(id, |subproblem| {
                (subproblem.state, subproblem.fence) = (State::Waiting, None);
                subproblem.stalls += 1;
            });
        }
    }
}
