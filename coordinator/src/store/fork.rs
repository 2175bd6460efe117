//! Readers in a process that forks, as Python's `multiprocessing` and Sage's `@parallel` make it do.
//!
//! A connection must not cross a fork, for three reasons.
//!
//! - sqlx serves it from a thread, which the child does not have.
//! - That thread may be inside one of SQLite's mutexes, which the child would then find locked for ever.
//! - SQLite remembers which locks the process holds on each file, and in WAL mode even an idle connection holds some. The
//!   child inherits that memory and not the locks, so it would trust locks that end with its parent.
//!
//! The child can mend none of this. So the parent closes its connections beforehand. A pool with none is plain data, and
//! connects again in whichever process uses it.

use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use sqlx::SqlitePool;
use tokio::runtime::Handle;

/// A page is read in milliseconds. Only a thread that reads without a pause keeps its connection for this long.
const PATIENCE: Duration = Duration::from_secs(2);
const BETWEEN_LOOKS: Duration = Duration::from_millis(1);

/// The pools that may have connections.
static POOLS: Mutex<Vec<Weak<SqlitePool>>> = Mutex::new(Vec::new());

/// Keeps a pool within the reach of [`close_connections`], until this is dropped and the pool has closed.
pub(super) struct Watched {
    pool: Arc<SqlitePool>,
    process: u32,
    runtime: Handle,
}

impl Watched {
    pub fn new(pool: &SqlitePool) -> Self {
        let (pool, mut pools) =
            (Arc::new(pool.clone()), POOLS.lock().unwrap_or_else(PoisonError::into_inner));
        pools.retain(|pool| pool.strong_count() > 0);
        pools.push(Arc::downgrade(&pool));
        Self { pool, process: std::process::id(), runtime: Handle::current() }
    }
}

impl Drop for Watched {
    /// Left to itself, each connection would close on its own thread, and nobody could wait for that.
    fn drop(&mut self) {
        if self.process == std::process::id() {
            let pool = self.pool.clone();
            self.runtime.spawn(async move { pool.close().await });
        }
    }
}

/// Closes the connections of every reader, each as soon as it is idle.
pub(super) async fn close_connections() {
    let pools =
        Vec::from_iter(POOLS.lock().unwrap_or_else(PoisonError::into_inner).iter().filter_map(Weak::upgrade));
    let close_all = async {
        for pool in pools {
            while pool.size() > 0 {
                match pool.try_acquire() {
                    Some(connection) => _ = connection.close().await,
                    None => tokio::time::sleep(BETWEEN_LOOKS).await,
                }
            }
        }
    };
    _ = tokio::time::timeout(PATIENCE, close_all).await;
}
