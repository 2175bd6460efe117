//! What the command line shares with the library, for the commands that talk to a cluster.
//! It is no part of the library's face, and may change in any release.

use tokio_util::sync::CancellationToken;

pub use crate::classify::{narrowed, submit_request};
pub use crate::codes::explanations;
use crate::control::Control;
pub use crate::find::{fetch_find, find_request};
pub use crate::runtime::{MOST_THREADS, cores, runtime};
pub use crate::view::{JobExt, Scope, Table, counted, duration, existence, json, list, summary, text};

/// A control that is cancelled when the token is.
pub fn control_of(token: CancellationToken) -> Control {
    Control::of_token(token)
}
