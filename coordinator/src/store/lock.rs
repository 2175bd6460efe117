//! The lock that lets only one process write a database.

use std::fs::{File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

use super::file::file_error;
use crate::error::{Error, Result};

/// The right to write a database. It ends with the process, however that ends.
pub(super) struct WriteLock {
    path: PathBuf,
    _file: File,
}

impl WriteLock {
    pub fn take(database: &Path) -> Result<Self> {
        // SQLite would open it for reading instead, and might leave files that lock its owner out.
        if database.exists() {
            access(database, Access::WRITE_OK).map_err(|cause| file_error(database)(cause.into()))?;
        }
        let path = database.with_added_extension("lock");
        loop {
            let file = File::options().append(true).create(true).open(&path).map_err(file_error(database))?;
            file.try_lock().map_err(|error| match error {
                TryLockError::WouldBlock => Error::InUse(database.to_owned()),
                TryLockError::Error(cause) => file_error(&path)(cause),
            })?;
            // The last holder may have removed the file between our opening and locking it.
            let locked = file.metadata().map_err(file_error(&path))?;
            if path.metadata().is_ok_and(|named| named.ino() == locked.ino()) {
                return Ok(Self { path, _file: file });
            }
        }
    }
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        // A lock file that stays behind does no harm.
        let _ = std::fs::remove_file(&self.path);
    }
}
