//! The worker of segre. Each thread leases a subproblem, searches it for a slice of time, and reports
//! what it found and what is left. A report is kept until a coordinator has answered it.

#![deny(missing_docs)]

mod compat;
mod errand;
mod error;
mod heartbeat;
mod held;
mod link;
mod piece;
mod slice;
mod state;
mod thread;

use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use error::Error;
use held::Held;
use link::Link;
pub use link::Source;
use segre_proto::{PROTOCOL_VERSION, v1};
pub use state::Options;
use state::Worker;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

/// How long a stopping worker tries to hand back its work, and then to say that it is leaving.
/// Together they stay within five seconds.
const HANDING_BACK: Duration = Duration::from_millis(3500);
const LEAVING: Duration = Duration::from_millis(1000);

/// Works until `stop` is cancelled, and then hands back the unexplored rest.
pub async fn run(source: Source, options: Options, stop: CancellationToken) -> Result<(), Error> {
    let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
    let name = format!("{host}:{}:{:04x}", std::process::id(), rand::random::<u16>());
    let identity = v1::Worker { name, host, threads: options.threads as u32, protocol: PROTOCOL_VERSION };
    tracing::debug!(name = identity.name, threads = identity.threads, "the worker starts");
    let link = Link::new(source, options.give_up_after);
    let worker = Arc::new(Worker {
        identity,
        options,
        link,
        held: Held::default(),
        last_job: Mutex::default(),
        stop: stop.child_token(),
    });

    let mut threads: JoinSet<_> = (0..worker.options.threads).map(|_| thread::run(worker.clone())).collect();
    let mut heartbeat = Box::pin(heartbeat::run(&worker));
    let outcome = tokio::select! {
        biased;
        () = worker.stop.cancelled() => Ok(()),
        error = &mut heartbeat => Err(error),
        Some(ended) = threads.join_next() => ended.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic())),
    };
    drop(heartbeat);
    worker.stop.cancel();
    worker.held.stop_all();
    outcome?;

    if tokio::time::timeout(HANDING_BACK, threads.join_all()).await.is_err() {
        tracing::warn!("some work was not handed back in time, and will be searched again");
    }
    _ = tokio::time::timeout(LEAVING, heartbeat::leave(&worker)).await;
    Ok(())
}
