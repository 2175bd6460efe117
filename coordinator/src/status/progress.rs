//! How far a search has come, and what its time goes to.

use std::iter::Sum;

/// The progress of a size, or of several together.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct SearchProgress {
    /// The nodes visited so far.
    pub nodes: u64,
    /// The time so far, added up over threads.
    pub core_seconds: f64,
    /// The part of that time in which pieces were examined: split or planned, but not searched.
    pub examining_seconds: f64,
    /// An estimate of the search that is left, for one core. It is infinite where nothing bounds it.
    pub core_seconds_left: f64,
    /// The measured speed of a core, times the cores at work.
    pub nodes_per_second: f64,
    /// The pieces so far. A coordinator of an earlier release gives 0 for these and for the time on them.
    pub pieces_made: u64,
    /// Those of them that have been examined.
    pub pieces_examined: u64,
    /// Subproblems that wait for a worker.
    pub waiting: u64,
    /// Subproblems that workers hold.
    pub leased: u64,
    /// Subproblems that have been searched.
    pub finished: u64,
    /// Subproblems that kept failing. A size whose two counts differ counts as one.
    pub set_aside: u64,
}

impl SearchProgress {
    /// The subproblems that are not finished.
    pub fn open(&self) -> u64 {
        self.waiting + self.leased + self.set_aside
    }

    /// Whether anything bounds the work that is left.
    pub fn is_known(&self) -> bool {
        self.core_seconds_left.is_finite()
    }

    /// An estimate, but 1 only when no subproblem is open, and 0 where the work left is not known.
    pub fn share_done(&self) -> f64 {
        /// The largest share that is not rounded to 100.0%.
        const NEARLY_ALL: f64 = 0.999;
        let whole = (self.core_seconds + self.core_seconds_left).max(f64::MIN_POSITIVE);
        if self.open() == 0 { 1.0 } else { (self.core_seconds / whole).min(NEARLY_ALL) }
    }

    /// The estimated time left for the cores that are at work. `None` if none is, or if it is not known.
    pub fn seconds_left(&self) -> Option<f64> {
        (self.leased > 0 && self.is_known()).then(|| self.core_seconds_left / self.leased as f64)
    }
}

impl Sum for SearchProgress {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |total, part| Self {
            nodes: total.nodes.saturating_add(part.nodes),
            core_seconds: total.core_seconds + part.core_seconds,
            core_seconds_left: total.core_seconds_left + part.core_seconds_left,
            nodes_per_second: total.nodes_per_second + part.nodes_per_second,
            examining_seconds: total.examining_seconds + part.examining_seconds,
            pieces_made: total.pieces_made + part.pieces_made,
            pieces_examined: total.pieces_examined + part.pieces_examined,
            waiting: total.waiting + part.waiting,
            leased: total.leased + part.leased,
            finished: total.finished + part.finished,
            set_aside: total.set_aside + part.set_aside,
        })
    }
}

/// A coordinator's work on the canonical forms of a job's sets. The estimates of time leave it out.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Classifying {
    /// Sets in the reports that are being classified now.
    pub sets: u64,
    /// How long the oldest of those reports has taken so far.
    pub seconds_in_hand: f64,
    /// The time for all reports since the coordinator took up the job, added up over threads.
    pub seconds: f64,
}

/// Seconds spent since a coordinator started, added up over threads.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Times {
    /// In planning jobs.
    pub planning: f64,
    /// In the workers' searches.
    pub search: f64,
    /// In checking sets, and in their canonical forms.
    pub classification: f64,
    /// In writing the database.
    pub storage: f64,
}
