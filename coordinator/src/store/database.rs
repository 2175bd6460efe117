//! Reading a database, whether or not a coordinator is writing it. A reader never changes the format.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{ConnectOptions, Connection, SqlitePool};

use super::file::{self, FORMAT};
use super::fork::{self, Watched};
use super::reader::{self, Readable, cannot_copy};
use super::{compat, lock};
use crate::error::{Error, Result};
use crate::scratch::Scratch;

pub(crate) const READERS: u32 = 4;

/// A copy is kept for this many times as long as it took to make, so that a watcher rarely holds up a writer.
const LIFE_OF_A_COPY: u32 = 10;

/// A handle for reading.
#[derive(Clone)]
pub struct Database {
    /// It reads the present format.
    pub(super) pool: SqlitePool,
    files: Arc<Files>,
    _watched: Arc<Watched>,
}

/// What a handle reads.
struct Files {
    path: PathBuf,
    /// The database in its own format.
    readable: Readable,
    /// Of an older format, the tables that were migrated.
    migrated: Option<Scratch>,
    /// `None` if nothing was copied.
    stale_from: Option<Instant>,
}

impl Database {
    /// Needs no right to write. The handle may read a private copy, of some tables if the format is an older one.
    /// Only [`refreshed`](Self::refreshed) renews that.
    pub async fn open(path: &Path) -> Result<Self> {
        let (path, begun) = (file::resolve(path)?, Instant::now());
        Self::of(reader::prepare(&path).await?, path, begun).await
    }

    async fn of(readable: Readable, path: PathBuf, begun: Instant) -> Result<Self> {
        let mut migrated = None;
        if readable.format < FORMAT {
            let copy = Scratch::private().map_err(|error| cannot_copy(&path, error))?;
            let made = async {
                let mut connection = options_of_copy(&copy).connect().await?;
                let format =
                    compat::copy::copy_small_tables(&mut connection, readable.options.get_filename()).await?;
                let mut migration = connection.begin().await?;
                file::migrate(&mut migration, format).await?;
                migration.commit().await?;
                connection.close().await
            };
            made.await.map_err(|error| cannot_copy(&path, Error::from(error)))?;
            migrated = Some(copy);
        }
        let is_copied = migrated.is_some() || readable.copy.is_some();
        let stale_from = is_copied.then(|| Instant::now() + begun.elapsed() * LIFE_OF_A_COPY);
        Ok(Self::reading(Files { path, readable, migrated, stale_from }))
    }

    /// For the writer's own file.
    pub(crate) fn of_checked(path: &Path) -> Self {
        let readable = Readable { options: file::options(path), format: FORMAT, copy: None };
        Self::reading(Files { path: path.to_owned(), readable, migrated: None, stale_from: None })
    }

    fn reading(files: Files) -> Self {
        let pool = files.pool();
        Self { _watched: Arc::new(Watched::new(&pool)), pool, files: Arc::new(files) }
    }

    /// A handle that no writer can change between reads. It reads a private copy, which goes with its last clone.
    pub async fn frozen(self) -> Result<Self> {
        let Files { path, readable, .. } = &*self.files;
        if readable.copy.is_some() {
            return Ok(self);
        }
        let begun = Instant::now();
        Self::of(readable.snapshot(path).await?, path.clone(), begun).await
    }

    /// For those who watch a database: a handle that sees recent changes, even if this one reads a copy.
    pub async fn refreshed(self) -> Result<Self> {
        match self.files.stale_from {
            Some(stale_from) if Instant::now() >= stale_from => Self::open(&self.files.path).await,
            _ => Ok(self),
        }
    }

    /// Whether a coordinator or a search is running on the database now.
    pub fn has_writer(&self) -> bool {
        lock::is_held(&self.files.path)
    }

    /// What a query gives on the file itself, in whichever format that has.
    pub(super) async fn texts_of_the_file(&self, query: &'static str) -> Result<Vec<String>> {
        let mut connection = self.files.readable.options.connect().await?;
        let texts = sqlx::query_scalar(query).fetch_all(&mut connection).await;
        connection.close().await?;
        Ok(texts?)
    }

    /// Closes the connections of this handle and of all its clones.
    pub async fn close(&self) {
        self.pool.close().await;
    }

    /// Closes the connections of every handle of this process, which is about to fork. The handles go on working, in the
    /// parent and in the child.
    pub async fn before_fork() {
        fork::close_connections().await;
    }

    /// Writes a consistent copy, in the same format, to a file that must not exist. It appears only when it is whole.
    pub async fn backup(&self, destination: &Path) -> Result<()> {
        self.files.readable.back_up(destination).await
    }

    /// The [`backup`](Self::backup) of a database that is not open. An older format needs no room but for the backup.
    pub async fn backup_of(path: &Path, destination: &Path) -> Result<()> {
        reader::prepare(&file::resolve(path)?).await?.back_up(destination).await
    }
}

/// The migrated tables refer to classes that their file does not hold.
fn options_of_copy(copy: &Scratch) -> SqliteConnectOptions {
    file::options(copy.path()).foreign_keys(false)
}

impl Files {
    /// It connects on first use.
    fn pool(&self) -> SqlitePool {
        let pool = SqlitePoolOptions::new()
            .max_connections(READERS)
            .test_before_acquire(false)
            .acquire_timeout(file::PATIENCE)
            .acquire_slow_threshold(file::PATIENCE)
            // While a guest has a connection, the owner's WAL files stay, so the guest never comes to create them.
            .idle_timeout(None)
            .max_lifetime(None);
        let buffered = |options: SqliteConnectOptions| options.row_buffer_size(1024);
        let Some(copy) = &self.migrated else {
            return pool.connect_lazy_with(buffered(self.readable.options.clone()));
        };
        let original = self.readable.options.get_filename().to_owned();
        let pool = pool.after_connect(move |connection, _| {
            let original = original.clone();
            // A pool would answer a failure here by trying for ever. As it is, the query that needs the original fails.
            Box::pin(async move {
                if let Err(error) = compat::copy::attach(connection, &original).await {
                    tracing::warn!(%error, "{} cannot be read any more", original.display());
                }
                Ok(())
            })
        });
        pool.connect_lazy_with(buffered(options_of_copy(copy)))
    }
}
