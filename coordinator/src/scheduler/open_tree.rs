//! How far the search of one tree has come.

use segre_solver::{Path, Range};

pub(super) const MARKS_IN_A_SECOND: f64 = 1000.0;

/// No tree counts for more than 30 years, so that the sum over millions of them fits 63 bits.
const MOST_MARKS: f64 = 1e12;

/// A plan's tree, as far as progress needs it.
#[derive(Debug, Clone, Default)]
pub(crate) struct OpenTree {
    /// Paths that cut it into parts of about equal work.
    pub paths: Vec<Path>,
    /// What the whole of it counts for in the marks of its size.
    pub marks: u64,
    pub is_unknown: bool,
    /// Whether it is a root's, and on all orbits.
    pub is_whole: bool,
    /// Its subproblems that are not finished.
    pub open: u64,
}

impl OpenTree {
    /// The tree of a piece that is estimated at so many seconds.
    pub fn new(paths: Vec<Path>, seconds: f64, is_unknown: bool) -> Self {
        Self { paths, marks: marks_of(seconds), is_unknown, is_whole: false, open: 0 }
    }

    /// The marks in a range. Those of ranges that tile the tree add up to all of them.
    pub(super) fn marks_in(&self, range: &Range) -> u64 {
        let before = |path: &Path| {
            let passed = self.paths.partition_point(|mark| mark < path) as u128;
            (u128::from(self.marks) * passed / self.paths.len().max(1) as u128) as u64
        };
        range.end.as_ref().map_or(self.marks, before) - before(&range.start)
    }
}

pub(super) fn marks_of(seconds: f64) -> u64 {
    (seconds * MARKS_IN_A_SECOND).clamp(1.0, MOST_MARKS) as u64
}
