//! Reading a database, whether or not a coordinator is writing it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};

use super::file;
use super::reader::{self, Readable};
use crate::Scratch;
use crate::error::Result;

pub(crate) const READERS: u32 = 4;

/// A copy is kept for this many times as long as it took to make, so that a watcher rarely holds up a writer.
const LIFE_OF_A_COPY: u32 = 10;

/// A handle for reading.
#[derive(Clone)]
pub struct Database {
    pub(super) pool: SqlitePool,
    copy: Option<Arc<PrivateCopy>>,
}

struct PrivateCopy {
    original: PathBuf,
    stale_from: Instant,
    _file: Scratch,
}

impl Database {
    /// Needs no right to write. A database of an older format is migrated if it is the user's own and nobody is
    /// writing it. Otherwise the handle reads a migrated copy, which only [`refreshed`](Self::refreshed) renews.
    pub async fn open(path: &Path) -> Result<Self> {
        let (path, start) = (file::resolve(path)?, Instant::now());
        Ok(match reader::prepare(&path).await? {
            Readable::AsOwner => Self::of_checked(&path),
            Readable::AsGuest => Self::with(file::options(&path).read_only(true)),
            Readable::Copy(file) => Self::of_copy(file, path, start),
        })
    }

    fn of_copy(file: Scratch, original: PathBuf, begun: Instant) -> Self {
        let database = Self::of_checked(file.path());
        let stale_from = Instant::now() + begun.elapsed() * LIFE_OF_A_COPY;
        Self { copy: Some(Arc::new(PrivateCopy { original, stale_from, _file: file })), ..database }
    }

    /// A handle that no writer can change between reads. It reads a private copy, which goes with its last clone.
    pub async fn frozen(self) -> Result<Self> {
        if self.copy.is_some() {
            return Ok(self);
        }
        let (path, start) = (self.pool.connect_options().get_filename().to_owned(), Instant::now());
        let file = reader::snapshot(&mut *self.pool.acquire().await?, &path).await?;
        Ok(Self::of_copy(file, path, start))
    }

    pub(crate) fn of_checked(path: &Path) -> Self {
        Self::with(file::options(path))
    }

    fn with(options: SqliteConnectOptions) -> Self {
        let pool = SqlitePoolOptions::new()
            .max_connections(READERS)
            .test_before_acquire(false)
            .acquire_timeout(file::PATIENCE)
            .acquire_slow_threshold(file::PATIENCE)
            // While a guest has a connection, the owner's WAL files stay, so the guest never comes to create them.
            .idle_timeout(None)
            .max_lifetime(None);
        Self { pool: pool.connect_lazy_with(options.row_buffer_size(1024)), copy: None }
    }

    /// For those who watch a database: a handle that sees recent changes, even if this one reads a copy.
    pub async fn refreshed(self) -> Result<Self> {
        match &self.copy {
            Some(copy) if Instant::now() >= copy.stale_from => Self::open(&copy.original).await,
            _ => Ok(self),
        }
    }

    /// Closes the connections of this handle and of all its clones.
    pub async fn close(&self) {
        self.pool.close().await;
    }

    /// Writes a consistent copy to a file that must not exist. The file appears only when it is whole.
    pub async fn backup(&self, destination: &Path) -> Result<()> {
        let fault = file::file_error(destination);
        let resolved = file::resolve(destination)?;
        if resolved.exists() {
            return Err(fault(std::io::Error::new(std::io::ErrorKind::AlreadyExists, "it exists already")));
        }
        let partial = Scratch::beside(&resolved).map_err(&fault)?;
        reader::copy_into(&mut *self.pool.acquire().await?, &partial).await.map_err(&fault)?;
        std::fs::rename(partial.path(), &resolved).map_err(fault)
    }
}
