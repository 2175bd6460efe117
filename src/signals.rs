//! The first Ctrl-C or SIGTERM drains, and a second Ctrl-C stops at once. Either way the database stays whole.

use anyhow::Result;
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;

use crate::{Exit, output};

/// A token that the first signal cancels.
pub fn stop_token() -> Result<CancellationToken> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // A write past `ulimit -f` then fails as on a full disk, where it would have killed the process.
    drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
    let token = CancellationToken::new();
    let stop = token.clone();
    tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => output::note("Stopping. Press Ctrl-C again to stop at once."),
            // Slurm may send this twice, and that is no call for haste.
            _ = terminate.recv() => tracing::info!("stopping on SIGTERM"),
        }
        stop.cancel();
        interrupt.recv().await;
        std::process::exit(Exit::Incomplete as i32);
    });
    Ok(token)
}
