//! How long a job's sets take to classify: from microseconds each, to seconds for some sets of planes.

use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use crate::status::Classifying;

/// A report should take about this long to classify, since nothing of it is stored until all of it is done.
/// It is well below the five seconds of search that `solve` may lose.
const SECONDS_FOR_A_REPORT: f64 = 2.0;

/// Sets in a report before any was timed: enough for a mean, and no great loss if each takes seconds.
const SETS_IN_A_FIRST_REPORT: u32 = 16;

#[derive(Default)]
pub(super) struct Pace(Mutex<Record>);

#[derive(Default)]
struct Record {
    in_hand: Vec<Batch>,
    sets_done: u64,
    seconds_done: f64,
}

/// The sets of one report.
#[derive(Clone, Copy, PartialEq)]
struct Batch {
    sets: u64,
    since: Instant,
}

/// Ends a batch however its work ends.
struct InHand<'a>(&'a Pace, Batch);

impl Drop for InHand<'_> {
    fn drop(&mut self) {
        let (mut record, batch) = (self.0.record(), self.1);
        if let Some(place) = record.in_hand.iter().position(|&other| other == batch) {
            record.in_hand.swap_remove(place);
        }
        record.sets_done += batch.sets;
        record.seconds_done += batch.since.elapsed().as_secs_f64();
    }
}

impl Pace {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().expect("nothing panics while it holds the record")
    }

    /// Runs the work of classifying so many sets.
    pub fn time<T>(&self, sets: usize, work: impl FnOnce() -> T) -> T {
        if sets == 0 {
            return work();
        }
        let batch = Batch { sets: sets as u64, since: Instant::now() };
        self.record().in_hand.push(batch);
        let _in_hand = InHand(self, batch);
        work()
    }

    pub fn sets_in_a_report(&self) -> u32 {
        let record = self.record();
        if record.sets_done == 0 {
            return SETS_IN_A_FIRST_REPORT;
        }
        ((SECONDS_FOR_A_REPORT * record.sets_done as f64 / record.seconds_done) as u32).max(1)
    }

    pub fn status(&self) -> Classifying {
        let record = self.record();
        let ages = || record.in_hand.iter().map(|batch| batch.since.elapsed().as_secs_f64());
        Classifying {
            sets: record.in_hand.iter().map(|batch| batch.sets).sum(),
            seconds_in_hand: ages().fold(0.0, f64::max),
            seconds: ages().fold(record.seconds_done, |sum, age| sum + age),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_in_hand_only_while_they_are_classified() {
        let pace = Pace::default();
        assert_eq!(pace.time(3, || pace.time(4, || pace.status().sets)), 7);
        assert_eq!((pace.status().sets, pace.record().sets_done), (0, 7));
    }

    #[test]
    fn slow_forms_make_small_reports() {
        let after = |sets_done, seconds_done| {
            Pace(Mutex::new(Record { in_hand: Vec::new(), sets_done, seconds_done })).sets_in_a_report()
        };
        assert_eq!([after(0, 0.0), after(16, 160.0), after(16, 4.0), after(16, 0.0)], [16, 1, 8, u32::MAX]);
    }
}
