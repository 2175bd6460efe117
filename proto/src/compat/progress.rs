//! The fields of a progress message that follow from its others.

use crate::v1::Progress;

impl Progress {
    /// Fills in the share done and the time left. The share is 1 only when no subproblem is open.
    pub fn derived(self) -> Self {
        let Self { core_seconds: spent, core_seconds_left: left, waiting, leased, set_aside, .. } = self;
        let is_done = [waiting, leased, set_aside] == [0; 3];
        let share_done = if is_done { 1.0 } else { (spent / (spent + left + 1e-9)).min(0.999) };
        Self {
            share_done,
            seconds_left: (leased > 0 && self.is_known()).then(|| left / leased as f64),
            ..self
        }
    }

    /// Whether anything bounds the work that is left. Otherwise it is infinite, and the share done is 0.
    pub fn is_known(&self) -> bool {
        self.core_seconds_left.is_finite()
    }

    /// The progress of several sizes or jobs together.
    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut total = Self::default();
        for part in parts {
            total.core_seconds_left += part.core_seconds_left;
            total.nodes_per_second += part.nodes_per_second;
            total.nodes = total.nodes.saturating_add(part.nodes);
            total.core_seconds += part.core_seconds;
            total.waiting += part.waiting;
            total.leased += part.leased;
            total.finished += part.finished;
            total.set_aside += part.set_aside;
        }
        total.derived()
    }
}
