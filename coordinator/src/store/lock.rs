//! The locks that refuse a second writer of a database. They only spare it the trouble: what keeps two writers from
//! mixing their work is the token that [`Store`](super::writer::Store) checks in each transaction.
//!
//! A writer holds two locks, each on a file of its own, since NFS and macOS let the two kinds clash on one file.
//!
//! | File | Kind | Excludes |
//! |---|---|---|
//! | `FILE.lock` | `flock` | Writers of earlier releases, which take only this lock |
//! | `FILE.writer` | `fcntl` | Writers on other nodes. On GPFS, `flock` holds on one node only |
//!
//! A process loses its `fcntl` locks on a file when it closes any handle of that file. So the process keeps a list
//! of the databases that it writes, and never opens `FILE.writer` again for those.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::fs::{Access, FlockOperation, access, fcntl_lock, flock};
use rustix::io::Errno;
use rustix::process::{Flock, FlockType, fcntl_getlk};

use super::file::file_error;
use crate::error::{Error, Result};

/// A database, with the id of the process that writes it: a forked child inherits the list, but no `fcntl` lock.
type Written = (u32, PathBuf);

fn written_here() -> MutexGuard<'static, BTreeSet<Written>> {
    static LIST: Mutex<BTreeSet<Written>> = Mutex::new(BTreeSet::new());
    LIST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An entry of that list, until it is dropped.
struct ListEntry(Written);

impl Drop for ListEntry {
    fn drop(&mut self) {
        written_here().remove(&self.0);
    }
}

/// Whether some process holds the right to write a database.
pub(super) fn is_held(database: &Path) -> bool {
    let list = written_here();
    if list.contains(&(std::process::id(), database.to_owned())) {
        return true;
    }
    let open = |extension| File::open(database.with_added_extension(extension));
    match open("writer") {
        Ok(file) => {
            fcntl_getlk(&file, &Flock::from(FlockType::WriteLock)).is_ok_and(|holder| holder.is_some())
        }
        // The lock of an earlier release can be tested only by taking it, for a moment.
        Err(_) => open("lock").is_ok_and(|file| flock(&file, FlockOperation::NonBlockingLockShared).is_err()),
    }
}

/// The right to write a database. It ends with the process, however that ends.
pub(super) struct WriteLock {
    // Fields are dropped in this order, so the files are closed before the database leaves the list.
    across_nodes: LockedFile,
    on_this_node: LockedFile,
    _listed: ListEntry,
}

impl WriteLock {
    pub fn take(database: &Path) -> Result<Self> {
        // SQLite would open it for reading instead, and might leave files that lock its owner out.
        if database.exists() {
            access(database, Access::WRITE_OK).map_err(|cause| file_error(database)(cause.into()))?;
        }
        let entry = (std::process::id(), database.to_owned());
        if !written_here().insert(entry.clone()) {
            return Err(Error::InUse(database.to_owned()));
        }
        let listed = ListEntry(entry);
        const AT_ONCE: FlockOperation = FlockOperation::NonBlockingLockExclusive;
        let on_this_node = LockedFile::take(database, "lock", |file| flock(file, AT_ONCE))?;
        let across_nodes = LockedFile::take(database, "writer", |file| fcntl_lock(file, AT_ONCE))?;
        Ok(Self { across_nodes, on_this_node, _listed: listed })
    }

    /// Refuses a database that an earlier release may be writing from another node, where its `flock` cannot be seen.
    ///
    /// Such a writer knows no token, so it would go on after a migration. All that shows of it is `FILE.lock` without
    /// `FILE.writer`. A kill leaves the same, and only the user can tell which it is.
    pub fn exclude_unseen_writer(&mut self, database: &Path) -> Result<()> {
        const GPFS: u32 = 0x4750_4653;
        let is_on_gpfs = rustix::fs::statfs(database).is_ok_and(|system| system.f_type as u32 == GPFS);
        if is_on_gpfs { self.refuse_lone_file(database) } else { Ok(()) }
    }

    fn refuse_lone_file(&mut self, database: &Path) -> Result<()> {
        if !self.on_this_node.was_there || self.across_nodes.was_there {
            return Ok(());
        }
        self.on_this_node.stays = true;
        Err(file_error(database)(io::Error::other(format!(
            "an earlier segre may be writing it from another node. Stop that, or if there is none, delete {}",
            self.on_this_node.path.display()
        ))))
    }
}

/// A file beside the database, which is there to be locked.
struct LockedFile {
    path: PathBuf,
    file: File,
    was_there: bool,
    /// Otherwise it is removed on drop.
    stays: bool,
}

impl LockedFile {
    fn take(database: &Path, extension: &str, lock: fn(&File) -> rustix::io::Result<()>) -> Result<Self> {
        let path = database.with_added_extension(extension);
        loop {
            let was_there = path.exists();
            let file = File::options().append(true).create(true).open(&path).map_err(file_error(database))?;
            lock(&file).map_err(|cause| match cause {
                Errno::AGAIN | Errno::ACCESS => Error::InUse(database.to_owned()),
                cause => file_error(&path)(cause.into()),
            })?;
            // The last holder may have removed the file between our opening and locking it.
            if names(&path, &file).map_err(file_error(&path))? {
                return Ok(Self { path, file, was_there, stays: false });
            }
        }
    }
}

fn names(path: &Path, file: &File) -> io::Result<bool> {
    let inode = file.metadata()?.ino();
    Ok(path.metadata().is_ok_and(|named| named.ino() == inode))
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        // If someone has deleted the file, its name may now be another writer's. One that stays behind does no harm.
        if !self.stays && names(&self.path, &self.file).unwrap_or(false) {
            _ = std::fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_sees_its_own_writer_and_that_of_an_earlier_release() {
        let folder = tempfile::tempdir().unwrap();
        let database = folder.path().join("x.db");
        let lock = WriteLock::take(&database).unwrap();
        assert!(matches!(WriteLock::take(&database), Err(Error::InUse(_))));
        assert!(is_held(&database));
        drop(lock);
        let old = File::create(folder.path().join("x.db.lock")).unwrap();
        assert!(!is_held(&database));
        old.lock().unwrap();
        assert!(is_held(&database));
    }

    #[test]
    fn the_lone_file_of_an_earlier_release_is_refused_until_it_is_deleted() {
        let folder = tempfile::tempdir().unwrap();
        let (database, left) = (folder.path().join("x.db"), folder.path().join("x.db.lock"));
        let attempt = || WriteLock::take(&database).unwrap().refuse_lone_file(&database);
        File::create(&left).unwrap();
        for _ in 0..2 {
            assert!(attempt().unwrap_err().to_string().ends_with("x.db.lock"));
        }
        std::fs::remove_file(&left).unwrap();
        attempt().unwrap();
        // A kill of this release leaves both files.
        File::create(&left).unwrap();
        File::create(folder.path().join("x.db.writer")).unwrap();
        attempt().unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
