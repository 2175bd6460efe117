//! The one writer of a database, and its transactions. What it writes is in the modules beside this.
//!
//! Locks can fail, or their files be deleted, so safety does not rest on them. A writer first stores a random token,
//! and only then reads its state. Each later transaction begins by reading the token back. SQLite lets one transaction
//! write at a time, so if the token is still there, no other writer has committed anything since, and what this one
//! holds in memory is true. If it is not there, this writer stops, and the database belongs to the later one.

use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::{ConnectOptions, Connection, Executor, SqliteConnection};
use tokio_util::sync::CancellationToken;

use super::faults;
use super::file::{self, FORMAT};
use super::journal::{self, Journal};
use super::lock::WriteLock;
use crate::error::{Error, Result};
use crate::ids::SubproblemId;

/// How long a closing store waits for readers to finish, so that it can end the WAL.
const LAST_READERS: Duration = Duration::from_millis(200);

/// The one writer of a database.
pub(crate) struct Store {
    pub(super) connection: SqliteConnection,
    pub path: PathBuf,
    journal: Journal,
    /// Finished subproblems that have not yet been merged with their neighbours.
    pub(super) newly_finished: Vec<SubproblemId>,
    /// What the user should know, if this writer has migrated the file.
    pub migration: Option<String>,
    token: i64,
    lock: WriteLock,
}

impl Store {
    pub async fn open(path: &Path) -> Result<Self> {
        let path = file::resolve(path)?;
        let journal = Journal::choose(&path)?;
        let lock = WriteLock::take(&path)?;
        let options = file::options(&path).create_if_missing(true);
        let connection = options.connect().await.map_err(faults::of_opening(&path))?;
        let (token, newly_finished) = (rand::random(), Vec::new());
        let mut store = Self { connection, journal, path, newly_finished, migration: None, token, lock };
        match store.take_over().await {
            Ok(()) => Ok(store),
            Err(error) => {
                _ = store.connection.close().await;
                Err(error)
            }
        }
    }

    /// Brings the file to the present format, and stores this writer's token. Any other file is left as it is.
    async fn take_over(&mut self) -> Result<()> {
        let path = &self.path.clone();
        file::format_of(&mut self.connection, path, true).await?;
        let begun = self.connection.execute("PRAGMA cache_size = -32000; BEGIN IMMEDIATE").await;
        begun.map_err(faults::of_opening(path))?;
        // Where locks fail, another writer may have migrated it meanwhile.
        let found = file::format_of(&mut self.connection, path, true).await?;
        if (1..FORMAT).contains(&found) {
            self.lock.exclude_unseen_writer(path)?;
            let notice = format!(
                "{} is migrated from format {found} to format {FORMAT}, which earlier releases of segre cannot open",
                path.display()
            );
            tracing::warn!("{notice}");
            self.migration = Some(notice);
        }
        let stored = async {
            file::migrate(&mut self.connection, found).await?;
            let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
            let claim = sqlx::query("INSERT OR REPLACE INTO writer (rowid, token, name) VALUES (1, ?, ?)");
            let name = format!("process {} on {host}", std::process::id());
            claim.bind(self.token).bind(name).execute(&mut self.connection).await?;
            journal::run_when_free(&mut self.connection, "COMMIT", &CancellationToken::new()).await?;
            self.journal.set(&mut self.connection).await
        };
        stored.await.map_err(faults::of_opening(path))
    }

    /// Fails if another writer has taken the database over. In a transaction that writes, none can until it ends.
    async fn check_token(&mut self) -> Result<()> {
        let writer = sqlx::query_as("SELECT token, name FROM writer").fetch_optional(&mut self.connection);
        let writer: Option<(i64, String)> = writer.await?;
        match writer.ok_or_else(|| Error::Damaged("it names no writer".to_owned()))? {
            (token, _) if self.token == token => Ok(()),
            (_, by) => Err(Error::Replaced { path: self.path.clone(), by }),
        }
    }

    /// Ends the open transaction, and says what a failure means. A writer that was replaced may fail in any way first,
    /// since it reads what the other has changed.
    pub async fn explain(&mut self, failure: Error) -> Error {
        self.roll_back().await;
        match self.check_token().await {
            Err(replaced @ Error::Replaced { .. }) => replaced,
            _ => faults::of_writer(&self.path, failure),
        }
    }

    pub(super) async fn run(&mut self, script: &'static str) -> Result<()> {
        sqlx::raw_sql(script).execute(&mut self.connection).await?;
        Ok(())
    }

    pub async fn begin(&mut self) -> Result<()> {
        self.run("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await?;
        self.check_token().await
    }

    /// Begins a transaction that a power cut may undo, whole. With WAL that spares a wait for the disk.
    pub async fn begin_dispensable(&mut self) -> Result<()> {
        if self.journal == Journal::Wal {
            self.run("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await?;
            self.check_token().await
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
