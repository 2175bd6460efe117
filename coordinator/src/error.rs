//! Why a database or a coordinator cannot go on.

use std::io;
use std::path::PathBuf;

use segre_proto::AccessError;

use crate::ids::JobId;

/// Why a database or a coordinator cannot go on. Each displays as a sentence for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is something else, and is left as it is.
    #[error("{} is not a segre database", .0.display())]
    NotADatabase(PathBuf),
    /// A later release has written the database.
    #[error("{} has format {found}, but this segre reads up to {known}: install a newer one", path.display())]
    NewerFormat {
        /// The database.
        path: PathBuf,
        /// Its format.
        found: i64,
        /// The latest format of this release.
        known: usize,
    },
    /// A database has one writer at a time.
    #[error("another segre is already writing to {}: use `segre status` to watch it", .0.display())]
    InUse(PathBuf),
    /// Another writer has started on the database, past its locks. Nothing is written after that.
    #[error(
        "another segre ({by}) has taken over {}, so this one stops, and its unsaved work is dropped. \
         Use `segre status` to see where the other stands",
        path.display()
    )]
    Replaced {
        /// The database.
        path: PathBuf,
        /// The other writer's process and machine.
        by: String,
    },
    /// A file cannot be opened, copied or made.
    #[error("cannot use {}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is in the way.
        cause: io::Error,
    },
    /// A record cannot be what segre wrote.
    #[error("the database is damaged: {0}")]
    Damaged(String),
    /// Any other failure of SQLite.
    #[error("database error: {0}")]
    Sqlite(sqlx::Error),
    /// A transaction has failed. All before it is safe.
    #[error("cannot write to {}: {cause}", path.display())]
    WriteFailed {
        /// The database.
        path: PathBuf,
        /// It ends with what to do about it.
        cause: String,
    },
    /// A variable of the environment has a value that it cannot have.
    #[error("{0}")]
    BadSetting(String),
    /// The database has no job with this number.
    #[error("there is no job {0}")]
    NoSuchJob(JobId),
    /// A class that repeats a point was asked for as a set.
    #[error("class {0} has repeated columns, so it is no set of points")]
    NotProjective(segre_geometry::ClassId),
    /// The access file cannot be used.
    #[error(transparent)]
    Access(#[from] AccessError),
    /// The address cannot be served.
    #[error("cannot listen on {address}: {cause}")]
    Listen {
        /// HOST:PORT.
        address: String,
        /// What the system said.
        cause: String,
    },
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl From<prost::DecodeError> for Error {
    fn from(error: prost::DecodeError) -> Self {
        Self::Damaged(error.to_string())
    }
}
