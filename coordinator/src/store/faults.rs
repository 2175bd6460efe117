//! What an error of SQLite means to the user, and what to do about it.

use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use libsqlite3_sys::{
    SQLITE_BUSY, SQLITE_CANTOPEN, SQLITE_CORRUPT, SQLITE_FULL, SQLITE_IOERR, SQLITE_NOTADB, SQLITE_READONLY,
};
use rustix::fs::{Access, access};
use rustix::process::{Resource, geteuid, getrlimit};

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
    matches!(error, sqlx::Error::PoolTimedOut) || matches!(code(error), Some(SQLITE_BUSY | SQLITE_CANTOPEN))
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

pub(crate) fn of_writing(path: &Path, error: &sqlx::Error) -> Error {
    let cause = words(error);
    if matches!(code(error), Some(SQLITE_CORRUPT | SQLITE_NOTADB)) {
        return Error::Damaged(format!("{}: {cause}", path.display()));
    }
    let remedy = if lacks_room(path, error) { "make room" } else { "mend that" };
    let hint = permission_hint(path, error).unwrap_or_default();
    let cause =
        format!("{cause}{hint}. All work recorded so far is safe: {remedy}, and run the same command again");
    Error::WriteFailed { path: path.to_owned(), cause }
}

/// SQLite reports a full quota, and the limit on a file's size, as it does a failing disk. A write of our own tells them apart.
fn lacks_room(path: &Path, error: &sqlx::Error) -> bool {
    if code(error) != Some(SQLITE_IOERR) {
        return code(error) == Some(SQLITE_FULL);
    }
    let probe = || {
        let scratch = Scratch::beside(path)?;
        let mut file = std::fs::File::create(scratch.path())?;
        file.write_all(&[1; PAGE_BYTES])?;
        file.sync_all()
    };
    let is_full =
        |error: io::Error| matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
    // The write that failed has been undone, so no file need still be at the limit.
    getrlimit(Resource::Fsize).current.is_some() || probe().is_err_and(is_full)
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
