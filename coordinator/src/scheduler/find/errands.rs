//! Which threads get errands, and what goes into one.

use std::time::{Duration, Instant};

use segre_proto::bytes::sets_in_a_report;

use crate::ids::Fence;
use crate::scheduler::find_state::{Errand, Proof};
use crate::scheduler::lanes::Lane;
use crate::scheduler::state::Scheduler;

/// Short, so that a row that gets its set is soon dropped from all trials.
const SHORTEST_ERRAND: f64 = 0.2;

/// Errands grow so that all threads together send no more than about this many reports a second.
const REPORTS_PER_SECOND: f64 = 50.0;

/// Only time limits what an older worker draws. In this many seconds no space was seen to fill a tenth of a report.
const LONGEST_DRAWING: f64 = 1.0;

/// An errand that is out this long is taken to be lost, and its groups wait again. No trial takes a tenth of it.
const LOST: Duration = Duration::from_secs(600);

/// An errand that has overrun by this many seconds no longer counts as a busy thread.
const OVERDUE: f64 = 5.0;

/// The most sets of one row from one trial. Many are equivalent, and each costs a canonical form.
const MOST_SETS: u64 = 16;

/// An errand that lacks its groups. They wait in the store, since there can be millions.
pub(crate) struct Draft {
    pub errand: Errand,
    /// Where to look for them, in this order, and how many to take. If none waits there, the errand is to draw.
    pub lanes: Vec<(Lane, u32)>,
    /// The groups that other errands have.
    pub taken: Vec<u64>,
}

impl Scheduler {
    /// The next errand, unless no find has one or the thread is needed for a job. Finds take turns.
    pub fn draft_errand(&mut self, now: Instant) -> Option<Draft> {
        if !self.finds.are_running() || (!self.is_idle() && self.errands_have_their_threads(now)) {
            return None;
        }
        let seconds = SHORTEST_ERRAND.max(self.roster.cores() as f64 / REPORTS_PER_SECOND);
        let ticket = self.new_fence();
        let ready = self.finds.running.values_mut();
        let ready = ready.filter(|find| find.has_time() && find.searched().next().is_some());
        let find = ready.min_by_key(|find| find.last_ticket)?;
        find.last_ticket = ticket;
        find.out.retain(|_, errand| now - errand.since < LOST);

        // The report must fit a message even if each group has as many sets of each row as it may have. So the rows,
        // the sets of a row and the groups are limited in this order. Rows that do not fit come first next time.
        let room = sets_in_a_report(find.run.space.point_count());
        let mut rows: Vec<_> = find.searched().map(|(parameters, row)| (row.position, parameters)).collect();
        let has_all_rows = rows.len() <= room;
        if !has_all_rows {
            let first = find.record.errands as usize % rows.len() * room % rows.len();
            rows.rotate_left(first);
            rows.truncate(room);
        }
        let missing = find.searched().map(|(_, row)| row.missing()).max()?;
        let most_sets = ((2 * missing - 1).min(MOST_SETS) as usize).min(room / rows.len());
        let most_groups = (room / (rows.len() * most_sets)) as u32;

        let ahead_of_drawing = find.shares.order().into_iter().take_while(|&lane| lane != Lane::DRAWING);
        let lanes =
            ahead_of_drawing.map(|lane| (lane, find.shares.batch(lane, seconds).min(most_groups))).collect();
        let taken = find.out.values().flat_map(|errand| &errand.groups).copied().collect();
        let errand = Errand {
            run: find.run.clone(),
            ticket,
            lane: Lane::DRAWING,
            groups: Vec::new(),
            rows,
            has_all_rows,
            most_sets,
            seed: find.new_seed(),
            seconds,
            since: now,
        };
        Some(Draft { errand, lanes, taken })
    }

    /// Jobs that have work get half the threads. An odd one goes to a proof during its turn, and else to the errands.
    fn errands_have_their_threads(&self, now: Instant) -> bool {
        let finds = || self.finds.running.values();
        let is_busy = |errand: &&Errand| (now - errand.since).as_secs_f64() < errand.seconds + OVERDUE;
        let busy = finds().flat_map(|find| find.out.values()).filter(is_busy).count() as u64;
        let is_proving = finds().any(|find| matches!(find.proof, Proof::Turn { .. }));
        busy >= if is_proving { self.roster.cores() / 2 } else { self.roster.cores().div_ceil(2) }
    }

    /// Notes that a worker gets this errand, which has its lane and its groups by now.
    pub fn hand_out(&mut self, errand: &mut Errand) {
        let Some(find) = self.finds.of(&errand.run) else { return };
        if errand.lane == Lane::DRAWING {
            errand.seconds = errand.seconds.min(LONGEST_DRAWING);
        }
        find.shares.hand_out(errand.lane, errand.seconds);
        find.out.insert(errand.ticket, errand.clone());
    }

    /// The errand with this ticket, if it is still out.
    pub fn errand(&self, ticket: Fence) -> Option<&Errand> {
        self.finds.running.values().find_map(|find| find.out.get(&ticket))
    }

    /// Ends an errand that has taken so many seconds, for so many trials.
    pub fn settle_errand(&mut self, errand: &Errand, seconds: f64, trials: usize) {
        if let Some(find) = self.finds.of(&errand.run)
            && find.out.remove(&errand.ticket).is_some()
        {
            find.shares.settle(errand.lane, errand.seconds, seconds, trials);
        }
    }
}
