//! How a command ends.

use crate::output::{self, LogFormat};

/// Ends a command that a signal has stopped. It tells the user what became of the work.
#[derive(Debug)]
pub struct Interrupted(pub &'static str);

impl std::fmt::Display for Interrupted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for Interrupted {}

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// Success, or "yes".
    Yes = 0,
    /// "No", or a failed check.
    No = 1,
    /// Any error that keeps a command from giving its answer, but for a failed write of a search.
    Error = 2,
    /// The search has ended before it was complete.
    Incomplete = 3,
}

impl Exit {
    pub fn answer(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }

    pub fn of_error(error: &anyhow::Error) -> Self {
        if output::is_closed_pipe(error) {
            return Self::Yes;
        }
        if let Some(Interrupted(consequence)) = error.downcast_ref() {
            output::note(consequence);
            return Self::Incomplete;
        }
        match output::log_format() {
            LogFormat::Text => output::note(format_args!("error: {error:#}")),
            LogFormat::Json => tracing::error!("{error:#}"),
        }
        if error.downcast_ref().is_some_and(segre::Error::is_failed_write) {
            Self::Incomplete
        } else {
            Self::Error
        }
    }
}
