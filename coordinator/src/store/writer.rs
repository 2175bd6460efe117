//! The one writer of a database, and its transactions. What it writes is in the modules beside this.

use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::{Connection, SqliteConnection};
use tokio_util::sync::CancellationToken;

use super::journal::{self, Journal};
use super::lock::WriteLock;
use super::{faults, file};
use crate::SubproblemId;
use crate::error::Result;

/// How long a closing store waits for readers to finish, so that it can end the WAL.
const LAST_READERS: Duration = Duration::from_millis(200);

/// The one writer of a database.
pub(crate) struct Store {
    pub(super) connection: SqliteConnection,
    pub path: PathBuf,
    journal: Journal,
    /// Finished subproblems that have not yet been merged with their neighbours.
    pub(super) newly_finished: Vec<SubproblemId>,
    _lock: WriteLock,
}

impl Store {
    pub async fn open(path: &Path) -> Result<Self> {
        let path = file::resolve(path)?;
        let journal = Journal::choose(&path)?;
        let lock = WriteLock::take(&path)?;
        let mut connection = file::connect(&path, true).await?;
        journal.set(&mut connection).await.map_err(faults::of_opening(&path))?;
        let mut store = Self { connection, journal, path, newly_finished: Vec::new(), _lock: lock };
        store.run("PRAGMA cache_size = -32000").await?;
        Ok(store)
    }

    pub(super) async fn run(&mut self, script: &'static str) -> Result<()> {
        sqlx::raw_sql(script).execute(&mut self.connection).await?;
        Ok(())
    }

    pub async fn begin(&mut self) -> Result<()> {
        self.run("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await
    }

    /// Begins a transaction that a power cut may undo, whole. With WAL that spares a wait for the disk.
    pub async fn begin_dispensable(&mut self) -> Result<()> {
        if self.journal == Journal::Wal {
            self.run("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await
        } else {
            self.begin().await
        }
    }

    /// Returns false if it was told to stop while readers held it up. Nothing has been committed then.
    pub async fn commit(&mut self, stop: &CancellationToken) -> Result<bool> {
        match self.journal {
            Journal::Wal => self.run("COMMIT").await.map(|()| true),
            Journal::Rollback => Ok(journal::run_when_free(&mut self.connection, "COMMIT", stop).await?),
        }
    }

    /// Undoes the open transaction, if there is one.
    pub async fn roll_back(&mut self) {
        _ = self.run("ROLLBACK").await;
    }

    pub async fn last_subproblem(&mut self) -> Result<SubproblemId> {
        let last = sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM subproblems");
        Ok(SubproblemId(last.fetch_one(&mut self.connection).await?))
    }

    /// Leaves a single file that any file system can hold. Should a reader prevent that, the WAL stays, which is safe.
    pub async fn close(mut self) {
        journal::settle(&mut self.connection, LAST_READERS).await;
        if let Err(error) = self.connection.close().await {
            tracing::debug!(%error, "the database was not closed cleanly");
        }
    }
}
