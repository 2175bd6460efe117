//! Reading a database, whether or not a coordinator is writing it.

use std::path::Path;

use sqlx::sqlite::SqlitePoolOptions;
use sqlx::{Connection, SqlitePool};

use super::file;
use crate::error::{Error, Result};

/// A handle for reading.
#[derive(Clone)]
pub struct Database {
    pub(super) pool: SqlitePool,
}

impl Database {
    pub async fn open(path: &Path) -> Result<Self> {
        let path = file::resolve(path)?;
        file::connect(&path, false).await?.close().await?;
        Ok(Self::of_checked(&path))
    }

    pub(crate) fn of_checked(path: &Path) -> Self {
        let pool = SqlitePoolOptions::new().max_connections(4).test_before_acquire(false);
        Self { pool: pool.connect_lazy_with(file::options(path).row_buffer_size(1024)) }
    }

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
        let folder = tempfile::tempdir_in(resolved.parent().unwrap_or(Path::new("/"))).map_err(&fault)?;
        let partial = folder.path().join("partial.db");
        let name = partial.to_str().ok_or_else(|| fault(std::io::ErrorKind::InvalidFilename.into()))?;
        let copied = sqlx::query("VACUUM INTO ?").bind(name).execute(&self.pool).await;
        copied.map_err(|error| fault(std::io::Error::other(Error::from(error))))?;
        std::fs::rename(&partial, &resolved).map_err(fault)
    }
}
