//! Threads. The store and the coordinator are asynchronous, and this hides that from callers.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::runtime::{Builder, Handle, Runtime};

use crate::error::{Error, Result};

/// The most search threads of one process.
const MOST_THREADS: u16 = 4096;

/// A login node may have hundreds of cores, and the async work needs few.
const MOST_ASYNC_THREADS: usize = 8;

/// The cores that this process may use. Slurm's binding and cgroups count.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS.into())
}

/// The threads that a caller asks for, or one for each core.
pub fn thread_count(asked: Option<usize>) -> Result<usize> {
    match asked.unwrap_or_else(cores) {
        threads if (1..=MOST_THREADS.into()).contains(&threads) => Ok(threads),
        threads => Err(Error::Invalid(format!("threads must be from 1 to {MOST_THREADS}, not {threads}"))),
    }
}

/// The threads for the parallel work of one call. Rayon's global pool is never used: it takes every core, and its
/// threads would be missing in a process that was forked.
pub fn thread_pool(asked: Option<usize>) -> Result<ThreadPool> {
    /// That of a main thread.
    const STACK_BYTES: usize = 8 << 20;
    let pool = ThreadPoolBuilder::new().num_threads(thread_count(asked)?).stack_size(STACK_BYTES);
    Ok(pool.build().map_err(std::io::Error::other)?)
}

/// The runtime, with the process that started it. Threads do not survive a fork, so a child starts its own.
fn started() -> MutexGuard<'static, Option<(u32, &'static Runtime)>> {
    static STARTED: Mutex<Option<(u32, &'static Runtime)>> = Mutex::new(None);
    let mut started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
    started.take_if(|(process, _)| *process != std::process::id());
    started
}

/// Closes this process's connections to databases. Call it before a fork, while no other thread is inside a call. The Python
/// package does so by itself.
///
/// Every [`Database`](crate::Database) and [`Classification`](crate::Classification) then goes on working, in the parent and
/// in the child.
pub fn before_fork() {
    let is_started = started().is_some();
    if is_started {
        _ = block_on(|| async {
            segre_coordinator::Database::before_fork().await;
            Ok::<_, Error>(())
        });
    }
}

/// The runtime of this process, which is started on first use.
pub fn runtime() -> Result<&'static Runtime> {
    let mut started = started();
    if let Some((_, runtime)) = *started {
        return Ok(runtime);
    }
    let runtime = Builder::new_multi_thread()
        .worker_threads(cores().min(MOST_ASYNC_THREADS))
        // Each search thread is one of these, and so is each thread that classifies.
        .max_blocking_threads(2 * usize::from(MOST_THREADS))
        .enable_all()
        .build()?;
    let runtime = Box::leak(Box::new(runtime));
    *started = Some((std::process::id(), runtime));
    Ok(runtime)
}

/// Starts a future and waits for it.
pub(crate) fn block_on<T, E, F>(start: impl FnOnce() -> F + Send) -> Result<T>
where
    F: Future<Output = Result<T, E>>,
    T: Send,
    Error: From<E>,
{
    let run = || Ok(runtime()?.block_on(async { start().await })?);
    if Handle::try_current().is_err() {
        return run();
    }
    // The caller is inside a runtime of its own, whose threads tokio does not let us block in.
    std::thread::scope(|scope| {
        scope.spawn(run).join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
