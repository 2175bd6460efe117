//! How long work shows that it is alive, and learns that it should hurry or stop.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::PlanError;

type Poll = dyn Fn() -> ControlFlow<()> + Send + Sync;

/// Looks on while the solver plans or splits. The default never interferes.
#[derive(Clone, Default)]
pub struct Watch {
    poll: Option<Arc<Poll>>,
    deadline: Option<Instant>,
}

impl Watch {
    /// `poll` is called many times a second. If it breaks, the work ends with [`PlanError::Interrupted`].
    pub fn new(poll: impl Fn() -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { poll: Some(Arc::new(poll)), deadline: None }
    }

    /// The same watch, which is late after this many seconds at the most.
    pub(crate) fn hurried_after(&self, seconds: f64) -> Self {
        let own =
            Duration::try_from_secs_f64(seconds.max(0.0)).ok().and_then(|d| Instant::now().checked_add(d));
        Self { poll: self.poll.clone(), deadline: own.into_iter().chain(self.deadline).min() }
    }

    /// The same watch, which is late so much later.
    pub(crate) fn with_grace(&self, grace: Duration) -> Self {
        Self {
            poll: self.poll.clone(),
            deadline: self.deadline.and_then(|deadline| deadline.checked_add(grace)),
        }
    }

    /// Whether work that only improves a result should be left out.
    pub(crate) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether it is late, or asks to stop.
    pub(crate) fn is_over(&self) -> bool {
        self.is_late() || self.check().is_err()
    }

    pub(crate) fn check(&self) -> Result<(), PlanError> {
        match &self.poll {
            Some(poll) if poll().is_break() => Err(PlanError::Interrupted),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
