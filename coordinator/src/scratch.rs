//! Temporary files that do not outlive the process, even when a signal ends it.

use std::fs::Permissions;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The suffixes of the files that SQLite keeps beside a database.
pub(crate) const COMPANIONS: [&str; 3] = ["-wal", "-shm", "-journal"];

pub(crate) fn companion(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Each file with the process that made it. A forked child inherits the list, and must leave its parent's files alone.
static LIVING: Mutex<Vec<(u32, PathBuf)>> = Mutex::new(Vec::new());

fn living() -> MutexGuard<'static, Vec<(u32, PathBuf)>> {
    LIVING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file, at first empty. It is removed on drop, with any files that SQLite has put beside it,
/// unless it was renamed. A program that ends on a signal calls [`remove_all`](Self::remove_all) first.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scratch {
    path: PathBuf,
}

impl Scratch {
    /// In the folder for temporary files, and for this user alone.
    pub fn private() -> io::Result<Self> {
        Self::new(&std::env::temp_dir(), 0o600)
    }

    /// In the folder of `destination`, and with the permissions of any new file, to be renamed to it.
    pub fn beside(destination: &Path) -> io::Result<Self> {
        Self::new(destination.parent().unwrap_or(Path::new("/")), 0o666)
    }

    fn new(folder: &Path, mode: u32) -> io::Result<Self> {
        let mut living = living();
        let file = tempfile::Builder::new()
            .prefix(".segre-")
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder);
        // The random name in the error would only confuse.
        let path = file.map_err(|error| io::Error::from(error.kind()))?.into_temp_path().keep()?;
        living.push((std::process::id(), path.clone()));
        Ok(Self { path })
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Removes every scratch file of this process, which should then exit.
    pub fn remove_all() {
        living().iter().for_each(remove_own);
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        living().extract_if(.., |(_, path)| *path == self.path).for_each(|entry| remove_own(&entry));
    }
}

fn remove_own((process, path): &(u32, PathBuf)) {
    if *process != std::process::id() {
        return;
    }
    _ = std::fs::remove_file(path);
    for suffix in COMPANIONS {
        _ = std::fs::remove_file(companion(path, suffix));
    }
}
