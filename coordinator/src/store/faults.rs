//! What an error of SQLite means to the user, and what to do about it.

use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use libsqlite3_sys::{
    SQLITE_BUSY, SQLITE_CANTOPEN, SQLITE_CORRUPT, SQLITE_FULL, SQLITE_IOERR, SQLITE_NOTADB, SQLITE_READONLY,
};
use rustix::fs::{Access, access};
use rustix::process::{Resource, geteuid, getrlimit};
use segre_proto::AccessError;

use crate::error::Error;
use crate::scratch::{COMPANIONS, Scratch, companion};

/// The largest page that SQLite may have failed to write.
const PAGE_BYTES: usize = 1 << 16;

/// Without the extended part.
fn code(error: &sqlx::Error) -> Option<i32> {
    let extended: i32 = error.as_database_error()?.code()?.parse().ok()?;
    Some(extended & 0xff)
}

pub(super) fn is_busy(error: &sqlx::Error) -> bool {
    code(error) == Some(SQLITE_BUSY)
}

/// Whether the same read may well succeed later.
fn is_passing(error: &sqlx::Error) -> bool {
    matches!(error, sqlx::Error::PoolTimedOut)
        || matches!(code(error), Some(SQLITE_BUSY | SQLITE_CANTOPEN | SQLITE_FULL))
}

fn words(error: &sqlx::Error) -> String {
    error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().to_owned())
}

pub(super) fn of_opening(path: &Path) -> impl Fn(sqlx::Error) -> Error {
    move |error| {
        if code(&error) == Some(SQLITE_NOTADB) {
            return Error::NotADatabase(path.to_owned());
        }
        if lacks_room(path, &error) {
            return of_writing(path, &error);
        }
        let cause = format!("{}{}", words(&error), permission_hint(path, &error).unwrap_or_default());
        Error::File { path: path.to_owned(), cause: io::Error::other(cause) }
    }
}

/// Any error of a writer, in its final words. A lack of room is always [`Error::WriteFailed`], whichever file met it,
/// since that tells a script to start the same command again.
pub(crate) fn of_writer(database: &Path, error: Error) -> Error {
    match error {
        Error::Sqlite(cause) => of_writing(database, &cause),
        // SQLite does not say why it cannot make a file.
        Error::File { path, cause }
            if is_full(&cause) || (cause.kind() == ErrorKind::Other && is_disk_full(&path)) =>
        {
            write_failed(&path, cause, MAKE_ROOM)
        }
        Error::Access(AccessError::Io { path, cause }) if is_full(&cause) => {
            write_failed(&path, cause, MAKE_ROOM)
        }
        other => other,
    }
}

fn of_writing(path: &Path, error: &sqlx::Error) -> Error {
    let cause = words(error);
    if matches!(code(error), Some(SQLITE_CORRUPT | SQLITE_NOTADB)) {
        return Error::Damaged(format!("{}: {cause}", path.display()));
    }
    let is_full = lacks_room(path, error) || (code(error) == Some(SQLITE_CANTOPEN) && is_disk_full(path));
    let hint = permission_hint(path, error).unwrap_or_default();
    write_failed(path, cause + &hint, if is_full { MAKE_ROOM } else { "mend that" })
}

const MAKE_ROOM: &str = "make room";

fn write_failed(path: &Path, cause: impl std::fmt::Display, remedy: &str) -> Error {
    let cause =
        format!("{cause}. All work recorded so far is safe: {remedy}, and run the same command again");
    Error::WriteFailed { path: path.to_owned(), cause }
}

/// SQLite reports a full quota, and the limit on a file's size, as it does a failing disk.
fn lacks_room(path: &Path, error: &sqlx::Error) -> bool {
    match code(error) {
        // The write that failed has been undone, so no file need still be at the limit.
        Some(SQLITE_IOERR) => getrlimit(Resource::Fsize).current.is_some() || is_disk_full(path),
        code => code == Some(SQLITE_FULL),
    }
}

/// Tries a write of our own beside this file.
fn is_disk_full(path: &Path) -> bool {
    let probe = || {
        let scratch = Scratch::beside(path)?;
        let mut file = std::fs::File::create(scratch.path())?;
        file.write_all(&[1; PAGE_BYTES])?;
        file.sync_all()
    };
    probe().is_err_and(|error| is_full(&error))
}

fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)
}

/// Names the file or folder that is in the way.
fn permission_hint(path: &Path, error: &sqlx::Error) -> Option<String> {
    if !matches!(code(error), Some(SQLITE_READONLY | SQLITE_CANTOPEN)) {
        return None;
    }
    let is_barred = |path: &Path| path.exists() && access(path, Access::READ_OK | Access::WRITE_OK).is_err();
    if let Some(barred) = [path, path.parent()?].into_iter().find(|path| is_barred(path)) {
        return Some(format!(" (you lack permission for {})", barred.display()));
    }
    let barred = COMPANIONS.map(|suffix| companion(path, suffix)).into_iter().find(|path| is_barred(path))?;
    if barred.metadata().ok()?.uid() == geteuid().as_raw() {
        return Some(format!(" (you lack permission for {})", barred.display()));
    }
    Some(format!(
        " ({} belongs to another user: once they have closed the database, replace it by a copy of your own)",
        barred.display()
    ))
}

impl From<Error> for tonic::Status {
    fn from(error: Error) -> Self {
        match error {
            Error::NoSuchJob(_) => Self::not_found(error.to_string()),
            Error::Sqlite(ref cause) if is_passing(cause) => Self::unavailable(error.to_string()),
            _ => Self::internal(error.to_string()),
        }
    }
}
