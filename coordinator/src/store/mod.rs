//! The SQLite store. It is the truth: the scheduler's memory can always be rebuilt from it.

mod audit;
mod catalogue;
mod classes;
mod columns;
mod database;
mod file;
mod jobs;
mod merged;
mod status;
mod work;

use std::path::{Path, PathBuf};

pub use audit::{StoredSolution, StoredSubproblem};
pub(crate) use catalogue::Found;
pub use classes::{ClassFilter, Cursor, StoredClass};
pub use database::Database;
pub(crate) use jobs::NewJob;
pub use jobs::{StoredJob, StoredSize};
use sqlx::{Connection, SqliteConnection};

use crate::SubproblemId;
use crate::error::Result;

/// Rows in one statement. A statement for each row would spend its time crossing to SQLite's thread.
const ROWS_AT_ONCE: usize = 500;

/// The one writer of a database.
pub(crate) struct Store {
    connection: SqliteConnection,
    pub path: PathBuf,
    has_wal: bool,
    _lock: file::WriteLock,
}

impl Store {
    pub async fn open(path: &Path) -> Result<Self> {
        let path = file::resolve(path)?;
        let lock = file::WriteLock::take(&path)?;
        let connection = file::connect(&path, true).await?;
        let mut store = Self { connection, has_wal: file::is_local(&path), path, _lock: lock };
        if store.has_wal {
            store.run("PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 8000").await?;
        } else {
            tracing::info!("the database is not on a local file system, so it gets the rollback journal");
            store.run("PRAGMA journal_mode = TRUNCATE").await?;
        }
        store.run("PRAGMA cache_size = -32000").await?;
        Ok(store)
    }

    async fn run(&mut self, script: &'static str) -> Result<()> {
        sqlx::raw_sql(script).execute(&mut self.connection).await?;
        Ok(())
    }

    pub async fn begin(&mut self) -> Result<()> {
        self.run("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await
    }

    /// Begins a transaction that a power cut may undo, whole. With WAL that spares a wait for the disk.
    pub async fn begin_dispensable(&mut self) -> Result<()> {
        if self.has_wal {
            self.run("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await
        } else {
            self.begin().await
        }
    }

    pub async fn commit(&mut self) -> Result<()> {
        self.run("COMMIT").await
    }

    pub async fn last_subproblem(&mut self) -> Result<SubproblemId> {
        let last = sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM subproblems");
        Ok(SubproblemId(last.fetch_one(&mut self.connection).await?))
    }

    /// Leaves a single file that any file system can hold. Should a reader prevent that, the WAL stays, which is safe.
    pub async fn close(mut self) {
        if let Err(error) = self.run("PRAGMA busy_timeout = 200; PRAGMA journal_mode = DELETE").await {
            tracing::debug!(%error, "the journal stays");
        }
        if let Err(error) = self.connection.close().await {
            tracing::debug!(%error, "the database was not closed cleanly");
        }
    }
}
