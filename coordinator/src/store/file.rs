//! The database as a file: recognising it, migrating it, locking it, and choosing its journal.

use std::fs::{File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

use crate::error::{Error, Result};

/// "SEGR", in the header of the file.
const APPLICATION_ID: i64 = 0x5345_4752;

/// Migration i takes a database from format i to format i + 1. A released one never changes.
const MIGRATIONS: &[&str] = &[
    include_str!("../../migrations/0001_initial.sql"),
    concat!(
        include_str!("../../migrations/0002/merged_tables.sql"),
        include_str!("../../migrations/0002/subproblems.sql"),
        include_str!("../../migrations/0002/pieces.sql"),
    ),
];

const SQLITE_NOTADB: &str = "26";

pub(super) fn file_error(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::File { path: path.to_owned(), cause }
}

/// The one name of a file, through any symbolic links. The file need not exist, but its folder must.
pub(super) fn resolve(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path).map_err(file_error(path))?;
    if absolute.is_dir() {
        return Err(file_error(path)(std::io::ErrorKind::IsADirectory.into()));
    }
    let in_folder = |missing| match (absolute.parent(), absolute.file_name()) {
        (Some(folder), Some(name)) => Ok(folder.canonicalize()?.join(name)),
        _ => Err(missing),
    };
    absolute.canonicalize().or_else(in_folder).map_err(file_error(path))
}

pub(super) fn options(path: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new()
        .filename(path)
        // Anything less can lose a commit that was acknowledged.
        .synchronous(SqliteSynchronous::Full)
        // Without WAL, a reader holds up the writer. That is a delay, and no reason to stop.
        .busy_timeout(Duration::from_secs(3600))
        .disable_statement_logging()
}

/// Opens a database and brings it to the present format. Any other file is left as it is.
///
/// The file is read only through SQLite: closing any other handle to it would drop this process's locks.
pub(super) async fn connect(path: &Path, may_create: bool) -> Result<SqliteConnection> {
    let classify = |error: sqlx::Error| match error.as_database_error().and_then(|error| error.code()) {
        Some(code) if code == SQLITE_NOTADB => Error::NotADatabase(path.to_owned()),
        _ => file_error(path)(std::io::Error::other(error.to_string())),
    };
    if !may_create {
        path.metadata().map_err(file_error(path))?;
    }
    let mut connection = options(path).create_if_missing(may_create).connect().await.map_err(classify)?;
    let header = "SELECT application_id, user_version FROM pragma_application_id, pragma_user_version";
    let (application, found): (i64, i64) =
        sqlx::query_as(header).fetch_one(&mut connection).await.map_err(classify)?;
    let is_new = may_create && path.metadata().map_err(file_error(path))?.len() == 0;
    if application != APPLICATION_ID && !is_new {
        connection.close().await?;
        return Err(Error::NotADatabase(path.to_owned()));
    }
    let known = MIGRATIONS.len();
    let missing = usize::try_from(found).ok().and_then(|found| MIGRATIONS.get(found..));
    let missing = missing.ok_or(Error::NewerFormat { path: path.to_owned(), found, known })?;
    if !missing.is_empty() {
        let script = format!(
            "BEGIN IMMEDIATE; {} PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {known}; COMMIT;",
            missing.concat()
        );
        sqlx::raw_sql(AssertSqlSafe(script)).execute(&mut connection).await.map_err(classify)?;
    }
    Ok(connection)
}

/// Whether WAL is safe here. It needs shared memory, which network file systems do not have, so
/// every file system that is not known to be local gets the rollback journal.
#[cfg(target_os = "linux")]
pub(super) fn is_local(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|system| is_local_kind(system.f_type as u32))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn is_local(path: &Path) -> bool {
    const MNT_LOCAL: u64 = 0x1000;
    rustix::fs::statfs(path).is_ok_and(|system| system.f_flags as u64 & MNT_LOCAL != 0)
}

#[cfg(target_os = "linux")]
fn is_local_kind(magic: u32) -> bool {
    const EXT: u32 = 0xef53;
    const XFS: u32 = 0x5846_5342;
    const BTRFS: u32 = 0x9123_683e;
    const ZFS: u32 = 0x2fc1_2fc1;
    const F2FS: u32 = 0xf2f5_2010;
    const TMPFS: u32 = 0x0102_1994;
    const OVERLAY: u32 = 0x794c_7630;
    [EXT, XFS, BTRFS, ZFS, F2FS, TMPFS, OVERLAY].contains(&magic)
}

/// The right to write a database. It ends with the process, however that ends.
pub(super) struct WriteLock {
    path: PathBuf,
    _file: File,
}

impl WriteLock {
    pub fn take(database: &Path) -> Result<Self> {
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

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn network_and_unknown_file_systems_are_not_local() {
        let [nfs, lustre, gpfs, beegfs, cifs, fuse] =
            [0x6969, 0x0bd0_0bd0, 0x4750_4653, 0x1983_0326, 0xff53_4d42, 0x6573_5546];
        assert!(![nfs, lustre, gpfs, beegfs, cifs, fuse].into_iter().any(is_local_kind));
        assert!(is_local_kind(0xef53));
        assert!(!is_local(Path::new("/proc")));
    }
}
