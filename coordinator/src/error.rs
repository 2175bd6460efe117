//! Why a database or a coordinator cannot go on.

use std::io;
use std::path::PathBuf;

use segre_proto::AccessError;

use crate::JobId;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{} is not a segre database", .0.display())]
    NotADatabase(PathBuf),
    #[error("{} has format {found}, but this segre reads up to {known}: install a newer one", path.display())]
    NewerFormat { path: PathBuf, found: i64, known: usize },
    #[error("another segre is already writing to {}: use `segre status` to watch it", .0.display())]
    InUse(PathBuf),
    #[error("cannot use {}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("the database is damaged: {0}")]
    Damaged(String),
    #[error("database error: {0}")]
    Sqlite(sqlx::Error),
    /// The cause ends with what to do about it.
    #[error("cannot write to {}: {cause}", path.display())]
    WriteFailed { path: PathBuf, cause: String },
    /// A variable of the environment has a value that it cannot have.
    #[error("{0}")]
    BadSetting(String),
    #[error("there is no job {0}")]
    NoSuchJob(JobId),
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error("cannot listen on {address}: {cause}")]
    Listen { address: String, cause: String },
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
