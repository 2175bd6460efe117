//! What release 0.1.0 computed from the messages of a find. The coordinator's `FindStatus` does that now.

use std::collections::BTreeSet;

use crate::v1;

impl v1::FindRow {
    /// Whether it has fewer classes than are wanted, and may have more.
    pub fn lacks_sets(&self) -> bool {
        self.classes < self.wanted && self.existence() != v1::Existence::Impossible && !self.classified
    }
}

impl v1::Existence {
    /// The word on the command line and in JSON.
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Exists => "exists",
            Self::Impossible => "impossible",
        }
    }
}

impl v1::FindStatus {
    /// The number of rows of which this is known.
    pub fn count(&self, existence: v1::Existence) -> usize {
        self.rows.iter().filter(|row| row.existence() == existence).count()
    }

    /// Whether the latest request has time left.
    pub fn is_running(&self) -> bool {
        self.seconds_left > 0.0
    }

    /// The sizes of its rows, each once.
    pub fn sizes(&self) -> BTreeSet<u32> {
        self.rows.iter().map(|row| row.row().n).collect()
    }
}
