//! `segre-worker`.

use std::time::Duration;

use segre_worker::*;
use tokio_util::sync::CancellationToken;

fn functions() {
    let _ = async |source: Source| -> Result<(), Error> {
        run(source, Options::default(), CancellationToken::new()).await
    };
}

fn types() {
    literal!(Options { threads: usize, exit_when_idle: bool, give_up_after: Option<Duration> });
    let _ = |value: Error| {
        matches!(value, Error::Access(_) | Error::Refused(_) | Error::Unreachable { seconds: _, cause: _ })
    };
    let _ = |value: Source| match value {
        Source::InProcess(_) | Source::AccessFile { path: _, address: _ } => {}
    };
}
