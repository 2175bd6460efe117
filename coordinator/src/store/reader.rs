//! Opening a database for reading, without harm to its owner or to a coordinator that is writing it.
//!
//! The owner tidies up after a coordinator that was killed.
//! Anyone else is a guest, and never writes or creates a file beside the database: it would be the guest's, and
//! lock the owner out. What cannot be read in place under these rules is read from a private copy.

use std::collections::btree_map::{BTreeMap, Entry};
use std::fs::File;
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rustix::fs::{Access, access};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};

use super::file::{self, file_error};
use super::{faults, journal};
use crate::error::{Error, Result};
use crate::scratch::{Scratch, companion};

/// In SQLite's header, the byte at this offset has this value if the database is in WAL mode.
const MODE_OFFSET: u64 = 19;
const WAL_MODE: u8 = 2;

/// A writer that starts during one copy lets the next attempt read in place, unless its files are closed to guests.
const MOST_ATTEMPTS: usize = 3;

/// How a database can be read, in the format that it has.
pub(super) struct Readable {
    pub options: SqliteConnectOptions,
    pub format: usize,
    /// The file that the options name, if it is a private copy.
    pub copy: Option<Scratch>,
}

impl Readable {
    /// Errors name `path`, since the user knows nothing of a copy. With the right to write, a WAL is ended.
    async fn new(options: SqliteConnectOptions, may_write: bool, path: &Path) -> Result<Self> {
        let options = options.read_only(!may_write);
        let mut connection = options.connect().await.map_err(faults::of_opening(path))?;
        let format = file::format_of(&mut connection, path, false).await;
        if may_write && format.is_ok() {
            journal::settle(&mut connection, Duration::ZERO).await;
        }
        connection.close().await?;
        Ok(Self { options, format: format?, copy: None })
    }

    async fn of_copy(copy: Scratch, path: &Path) -> Result<Self> {
        let readable = Self::new(file::options(copy.path()), true, path).await?;
        Ok(Self { copy: Some(copy), ..readable })
    }

    /// A private copy of the database at `path`.
    pub async fn snapshot(&self, path: &Path) -> Result<Self> {
        let copy = Scratch::private().map_err(|error| cannot_copy(path, error))?;
        self.copy_into(&copy).await.map_err(|error| cannot_copy(path, error))?;
        Self::of_copy(copy, path).await
    }

    pub async fn back_up(&self, destination: &Path) -> Result<()> {
        let fault = file_error(destination);
        let resolved = file::resolve(destination)?;
        if resolved.exists() {
            return Err(fault(io::Error::new(io::ErrorKind::AlreadyExists, "it exists already")));
        }
        let partial = Scratch::beside(&resolved).map_err(&fault)?;
        self.copy_into(&partial).await.map_err(&fault)?;
        std::fs::rename(partial.path(), &resolved).map_err(fault)
    }

    /// A consistent copy through SQLite, which any writer may go on beside.
    async fn copy_into(&self, copy: &Scratch) -> io::Result<()> {
        let name = copy.path().to_str().ok_or(io::ErrorKind::InvalidFilename)?;
        let copied = async {
            let mut connection = self.options.connect().await?;
            sqlx::query("VACUUM INTO ?").bind(name).execute(&mut connection).await?;
            connection.close().await
        };
        copied.await.map_err(|error| io::Error::other(Error::from(error)))
    }
}

pub(super) async fn prepare(path: &Path) -> Result<Readable> {
    let owner = path.metadata().map_err(file_error(path))?.uid();
    let user = rustix::process::geteuid();
    let may_write = |path: &Path| access(path, Access::WRITE_OK).is_ok();
    if (user.as_raw() == owner || user.is_root()) && may_write(path) && path.parent().is_some_and(may_write) {
        Readable::new(file::options(path), true, path).await
    } else {
        as_guest(path).await
    }
}

async fn as_guest(path: &Path) -> Result<Readable> {
    for _ in 0..MOST_ATTEMPTS {
        let handle = lasting_handle(path).map_err(file_error(path))?;
        let mut mode = [0];
        let is_wal = handle.read_exact_at(&mut mode, MODE_OFFSET).is_ok() && mode == [WAL_MODE];
        let would_create_files =
            is_wal && !["-wal", "-shm"].iter().all(|suffix| companion(path, suffix).exists());
        if !would_create_files {
            match Readable::new(file::options(path), false, path).await {
                // A commit that was cut short must be rolled back first, which takes the right to write.
                Err(Error::File { cause, .. }) => {
                    tracing::debug!(%cause, "the database cannot be read in place")
                }
                other => return other,
            }
        }
        if let Some(copy) = copy_files(path, &handle)? {
            return Readable::of_copy(copy, path).await;
        }
    }
    Err(cannot_copy(path, "it keeps changing. Ask its owner to let you read its -wal and -shm files too"))
}

/// A handle that is never closed, because that would drop the locks of SQLite's connections in this process.
fn lasting_handle(path: &Path) -> io::Result<Arc<File>> {
    static BY_DEVICE_AND_INODE: Mutex<BTreeMap<(u64, u64), Arc<File>>> = Mutex::new(BTreeMap::new());
    let metadata = path.metadata()?;
    let mut handles = BY_DEVICE_AND_INODE.lock().unwrap_or_else(PoisonError::into_inner);
    Ok(match handles.entry((metadata.dev(), metadata.ino())) {
        Entry::Occupied(entry) => entry.get().clone(),
        Entry::Vacant(entry) => entry.insert(Arc::new(File::open(path)?)).clone(),
    })
}

pub(super) fn cannot_copy(path: &Path, cause: impl std::fmt::Display) -> Error {
    let folder = std::env::temp_dir();
    file_error(path)(io::Error::other(format!(
        "it can be read only from a copy, and none could be made in {} (TMPDIR chooses the folder): {cause}",
        folder.display()
    )))
}

/// Copies the bytes of a database and its journal. `None` if a writer changed them meanwhile.
fn copy_files(path: &Path, handle: &File) -> Result<Option<Scratch>> {
    let stamp =
        |suffix| companion(path, suffix).metadata().ok().map(|file| (file.len(), file.modified().ok()));
    let stamps = || ["", "-wal", "-journal"].map(stamp);
    let before = stamps();
    let copy = Scratch::private().map_err(|error| cannot_copy(path, error))?;
    for suffix in ["-wal", "-journal"] {
        let journal = companion(path, suffix);
        match File::open(&journal) {
            Ok(file) => copy_bytes(&file, &companion(copy.path(), suffix))
                .map_err(|error| cannot_copy(path, error))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(file_error(&journal)(error)),
        }
    }
    copy_bytes(handle, copy.path()).map_err(|error| cannot_copy(path, error))?;
    Ok((stamps() == before).then_some(copy))
}

/// It reads by offsets, since threads may share the handle.
fn copy_bytes(from: &File, to: &Path) -> io::Result<()> {
    let to = File::options().write(true).create(true).truncate(true).mode(0o600).open(to)?;
    let (mut buffer, mut offset) = (vec![0; 1 << 20], 0);
    loop {
        let length = from.read_at(&mut buffer, offset)?;
        if length == 0 {
            return Ok(());
        }
        to.write_all_at(&buffer[..length], offset)?;
        offset += length as u64;
    }
}
