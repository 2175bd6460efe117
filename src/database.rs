//! Reading a file of results.

use std::path::{Path, PathBuf};

use segre_coordinator::status::StatusOptions;
use segre_geometry::Canonical;

use crate::classification::Classification;
use crate::codes::{Holdings, Inspection};
use crate::error::Result;
use crate::find::ExistenceTable;
use crate::report;
use crate::runtime::block_on;
use crate::selection::{Filter, Selection};
use crate::status::Status;

/// A database, open for reading. A search may be writing it meanwhile.
#[derive(Clone)]
#[non_exhaustive]
pub struct Database {
    pub(crate) store: segre_coordinator::Database,
    pub(crate) path: PathBuf,
}

impl Database {
    /// Needs no right to write. A file of an older format is read too, and stays as it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self { store: block_on(|| segre_coordinator::Database::open(path))?, path: path.to_owned() })
    }

    /// Copies a database to a file that must not exist, even while a search is writing it. The copy keeps the format,
    /// and appears only when it is whole.
    pub fn backup(path: impl AsRef<Path>, destination: impl AsRef<Path>) -> Result<()> {
        let (path, destination) = (path.as_ref(), destination.as_ref());
        block_on(|| segre_coordinator::Database::backup_of(path, destination))
    }

    /// For those who watch a database: a handle that sees recent changes. This one may not, if it had to read a private
    /// copy, as it does of an older format.
    pub fn refreshed(self) -> Result<Self> {
        Ok(Self { store: block_on(|| self.store.refreshed())?, path: self.path })
    }

    /// Where its jobs and finds stand.
    pub fn status(&self, options: &StatusOptions) -> Result<Status> {
        let overview = block_on(|| self.store.read_overview(options))?;
        Ok(Status::new(overview, block_on(|| self.store.find_statuses())?, options))
    }

    /// The classes that pass the filter. A size that no job searched is an error, since an empty answer would
    /// read as "there is no such set".
    pub fn select(&self, filter: &Filter) -> Result<Classification> {
        block_on(|| Selection::open(self.store.clone(), &self.path, filter.clone())).map(Classification::new)
    }

    /// The table of each space in which [`find`](crate::find()) has looked, with every row that it was ever asked for.
    pub fn existence(&self) -> Result<Vec<ExistenceTable>> {
        let table = |find: segre_coordinator::status::FindStatus| {
            let filter = Filter::of_find(find.space);
            Ok(ExistenceTable::new(
                find,
                block_on(|| Selection::open(self.store.clone(), &self.path, filter))?,
            ))
        };
        block_on(|| self.store.find_statuses())?.into_iter().map(table).collect()
    }

    /// Whether the database holds a code's class. For a projective two-weight code, also whether it holds that of the
    /// complement. It holds no code with a zero column.
    pub fn look_up(&self, inspection: &Inspection) -> Result<Holdings> {
        let (space, row) = (inspection.code.space(), inspection.code.window());
        let jobs_with = |row, id| -> Result<_> {
            let jobs = block_on(|| self.store.jobs_with_class(space.dimensions(), row, id))?;
            Ok(jobs.map(|jobs| jobs.into_iter().map(u64::from).collect()))
        };
        let mut holdings = Holdings { class: jobs_with(row, inspection.id)?, complement: None };
        if inspection.code.parameters().is_some() {
            let complement = Canonical::of_set(space, &inspection.form.complement(space)).id();
            holdings.complement = jobs_with(row.complement(space), complement)?;
        }
        Ok(holdings)
    }

    /// One self-contained HTML page on these jobs, or on all if none is given.
    pub fn report(&self, jobs: &[u64]) -> Result<String> {
        block_on(|| report::page(&self.store, jobs))
    }
}

impl std::fmt::Debug for Database {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Database").field(&self.path).finish()
    }
}
