//! Why a call fails.

use segre_notation::ReadError;

/// The result of any function of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Each displays as one sentence that names the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field, space, group or sizes do not exist, or are past the limits.
    #[error(transparent)]
    Geometry(#[from] segre_geometry::Error),
    /// A text cannot be read in exactly one way.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// Any other argument that is refused.
    #[error("{0}")]
    Invalid(String),
    /// The database is missing, in use, damaged or cannot be written.
    #[error(transparent)]
    Database(#[from] segre_coordinator::Error),
    /// Output cannot be written, or the system refuses a resource.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The planner, the search or a program that segre runs has failed.
    #[error("{0}")]
    Failed(String),
    /// A coordinator gives no answer now, but may later.
    #[error("{0}")]
    Unreachable(String),
    /// [`Control::cancel`](crate::Control::cancel) ended the call before it had a result.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// Whether a search has stopped because it could not write, as on a full disk. All that it had recorded is safe,
    /// and the same call goes on from there.
    pub fn is_failed_write(&self) -> bool {
        matches!(self, Self::Database(segre_coordinator::Error::WriteFailed { .. }))
    }

    pub(crate) fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }

    pub(crate) fn failed(cause: impl ToString) -> Self {
        Self::Failed(cause.to_string())
    }
}
