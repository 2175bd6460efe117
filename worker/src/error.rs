//! The worker's one error.

use segre_proto::AccessError;

/// Why a worker has given up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its access file cannot be used.
    #[error(transparent)]
    Access(#[from] AccessError),
    /// A wrong token, an incompatible version, or a report that cannot be right.
    #[error("the coordinator refuses this worker: {0}")]
    Refused(String),
    /// The coordinator does not have the certificate in the access file.
    #[error("{0}")]
    OtherSecrets(String),
    /// [`give_up_after`](crate::Options::give_up_after) has passed.
    #[error("no coordinator has answered for {seconds} s: {cause}")]
    Unreachable {
        /// How long it has tried.
        seconds: u64,
        /// Why the last attempt failed.
        cause: String,
    },
}
