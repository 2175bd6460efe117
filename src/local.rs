//! A search on this machine: a coordinator and a worker in one process, talking gRPC through memory.

use std::path::{Path, PathBuf};
use std::time::Duration;

use segre_coordinator::{Config, Coordinator, Scratch, Timing};
use segre_worker::Source;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::link::Link;

/// The one worker cannot fall silent, but a laptop can sleep. A lease that runs out then is taken up again.
const TIMING: Timing = Timing { lease: Duration::from_secs(60), longest_slice: Duration::from_secs(5) };

/// The file for a search: the caller's, or else a temporary one, which goes when the second value is dropped.
pub fn database_file(chosen: Option<&Path>) -> Result<(PathBuf, Option<Scratch>)> {
    if let Some(path) = chosen {
        return Ok((path.to_owned(), None));
    }
    let file = Scratch::private()?;
    Ok((file.path().to_owned(), Some(file)))
}

/// Runs a search with a coordinator of its own, which then closes the database.
pub async fn with_coordinator<T, F: Future<Output = Result<T>>>(
    path: &Path,
    threads: usize,
    control: &Control,
    search: impl FnOnce(Link) -> F,
) -> Result<T> {
    let coordinator =
        start(path, &Config { timing: TIMING, threads, serves_all_jobs: false }, control).await?;
    let searched = tokio::select! {
        searched = search(Link::in_process(coordinator.client())) => searched,
        () = coordinator.failed() => Err(Error::failed("the coordinator has stopped")),
    };
    coordinator.stop().await?;
    searched
}

/// A reader or a migration can hold up the start, so it can be cancelled.
pub async fn start(path: &Path, config: &Config, control: &Control) -> Result<Coordinator> {
    let coordinator = control.unless_cancelled(Coordinator::start(path, config)).await??;
    if let Some(notice) = coordinator.migration() {
        control.give_notice(notice);
    }
    Ok(coordinator)
}

/// Runs a worker until `watch` ends or the control is cancelled. The worker hands back its work before this returns.
pub async fn with_worker(
    link: &Link,
    threads: usize,
    control: &Control,
    watch: impl Future<Output = Result<()>>,
) -> Result<()> {
    let stop = control.child_token();
    // The search threads must also end if this future is dropped, since the process lives on.
    let _stops_on_drop = stop.clone().drop_guard();
    let source = Source::InProcess(Box::new(link.client.clone()));
    let options = segre_worker::Options { threads, ..Default::default() };
    let worker = tokio::spawn(segre_worker::run(source, options, stop.clone()));
    let watch = async {
        stop.run_until_cancelled(watch).await.transpose()?;
        stop.cancel();
        Ok(())
    };
    tokio::try_join!(async { worker.await.map_err(Error::failed)?.map_err(Error::failed) }, watch).map(drop)
}
