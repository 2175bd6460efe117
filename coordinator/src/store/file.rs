//! The database as a file: finding it, recognising it and migrating it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, SqliteConnection};

use super::compat::roots::fill_in_roots;
use super::compat::start_keys::fill_in_start_keys;
use super::faults;
use crate::error::{Error, Result};

/// "SEGR", in the header of the file.
const APPLICATION_ID: i64 = 0x5345_4752;

/// Migration i takes a database from format i to format i + 1. A released one never changes.
/// None may change the tables `classes` and `solutions`, which readers of an older format read where they are.
const MIGRATIONS: &[&str] = &[
    include_str!("../../migrations/0001_initial.sql"),
    concat!(
        include_str!("../../migrations/0002/merged_tables.sql"),
        include_str!("../../migrations/0002/subproblems.sql"),
        include_str!("../../migrations/0002/pieces.sql"),
        include_str!("../../migrations/0002/find.sql"),
    ),
    concat!(
        // One file for each topic.
        include_str!("../../migrations/0003/writer.sql"),
        include_str!("../../migrations/0003/roots.sql"),
        include_str!("../../migrations/0003/find.sql"),
        include_str!("../../migrations/0003/conditions.sql"),
    ),
];

/// The format of the databases that this release writes. It reads every earlier one too.
pub const FORMAT: usize = MIGRATIONS.len();

/// Without WAL, readers and the writer hold each other up. That is a delay, and never a reason to stop,
/// so this is the longest wait that SQLite can be given: 24 days.
pub(super) const PATIENCE: Duration = Duration::from_millis(i32::MAX as u64);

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
        .busy_timeout(PATIENCE)
        .disable_statement_logging()
}

/// Returns the format of a database, which is 0 if it is new, or refuses a file that is none.
///
/// The file is read only through SQLite: closing any other handle to it would drop this process's locks.
pub(super) async fn format_of(
    connection: &mut SqliteConnection,
    path: &Path,
    may_be_new: bool,
) -> Result<usize> {
    let header = "SELECT application_id, user_version FROM pragma_application_id, pragma_user_version";
    let (application, found): (i64, i64) =
        sqlx::query_as(header).fetch_one(connection).await.map_err(faults::of_opening(path))?;
    let is_new = may_be_new && path.metadata().map_err(file_error(path))?.len() == 0;
    if application != APPLICATION_ID && !is_new {
        return Err(Error::NotADatabase(path.to_owned()));
    }
    let format = usize::try_from(found).ok().filter(|&format| format <= FORMAT);
    format.ok_or(Error::NewerFormat { path: path.to_owned(), found, known: FORMAT })
}

/// Brings a database from this format to the present one. The caller has begun a transaction, so an interruption
/// leaves the old format whole.
pub(super) async fn migrate(connection: &mut SqliteConnection, format: usize) -> sqlx::Result<()> {
    for (from, &script) in MIGRATIONS.iter().enumerate().skip(format) {
        sqlx::raw_sql(AssertSqlSafe(script)).execute(&mut *connection).await?;
        // What SQL cannot do follows the script of its format.
        match from {
            1 => fill_in_start_keys(connection).await?,
            2 => fill_in_roots(connection).await?,
            _ => {}
        }
    }
    let script = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}");
    sqlx::raw_sql(AssertSqlSafe(script)).execute(connection).await.map(drop)
}
