//! The part of a database that a command reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use num_bigint::BigUint;
use segre_coordinator::{ClassFilter, Cursor, Database, StoredClass};
use segre_geometry::{Dimensions, Space};
use segre_proto::v1;

use crate::view::{JobExt, rows_of};

const PAGE: u32 = 1000;

#[derive(Debug, Clone, clap::Args)]
pub struct DatabaseArgs {
    #[arg(long, value_name = "FILE", help = "The database")]
    pub db: PathBuf,
    /// Only this job. May be repeated
    #[arg(long = "job", value_name = "ID")]
    pub jobs: Vec<u64>,
}

#[derive(Debug, Clone, clap::Args)]
pub struct SelectionArgs {
    #[command(flatten)]
    database: DatabaseArgs,
    /// Only sets of this size. May be repeated
    #[arg(long = "size", value_name = "N", num_args = 1.., value_delimiter = ',')]
    sizes: Vec<u32>,
    /// Only classes whose stabiliser has this order. May be repeated
    #[arg(long = "stabiliser", alias = "stabilizer", value_name = "ORDER")]
    stabilisers: Vec<BigUint>,
    /// Only classes whose stabiliser has at least this order
    #[arg(long, alias = "min-stabilizer", value_name = "ORDER")]
    min_stabiliser: Option<BigUint>,
}

pub struct Selection {
    pub database: Database,
    /// As they stood before any class was read. So a job that is complete here has all its classes listed.
    pub jobs: Vec<v1::JobStatus>,
    pub spaces: BTreeMap<Dimensions, Space>,
    /// Lets rayon's threads read the database.
    pub runtime: tokio::runtime::Handle,
    args: SelectionArgs,
    filter: ClassFilter,
}

/// A place in the listing. The next page is read while the caller works on the last.
#[derive(Default)]
pub struct Pages {
    cursor: Cursor,
    next: Option<tokio::task::JoinHandle<Result<Vec<StoredClass>, segre_coordinator::Error>>>,
}

impl SelectionArgs {
    pub async fn open(&self) -> Result<Selection> {
        let database = Database::open(&self.database.db).await?;
        let request = v1::StatusRequest { jobs: self.database.jobs.clone(), ..Default::default() };
        let mut jobs = database.status(&request).await?.jobs;
        let has_size = |job: &v1::JobStatus, n: u32| rows_of(job).any(|tally| tally.row().n == n);
        // An empty answer would read as "there is no such set".
        if let Some(n) = self.sizes.iter().find(|&&n| !jobs.iter().any(|job| has_size(job, n))) {
            bail!("--size {n}: no job searched that size; `segre status` lists those that were");
        }
        jobs.retain(|job| self.sizes.is_empty() || self.sizes.iter().any(|&n| has_size(job, n)));
        ensure!(!jobs.is_empty(), "{} holds no job", self.database.db.display());

        let spaces: BTreeSet<_> = jobs.iter().map(JobExt::space).collect();
        let space =
            |dimensions: Dimensions| Ok((dimensions, Space::new(dimensions.q.into(), dimensions.k.into())?));
        let spaces = spaces.into_iter().map(space).collect::<Result<_>>()?;
        let ids = jobs.iter().map(|job| job.id.into()).collect();
        let filter =
            ClassFilter { jobs: ids, sizes: self.sizes.clone(), stabilisers: self.stabilisers.clone() };
        Ok(Selection {
            database,
            jobs,
            spaces,
            runtime: tokio::runtime::Handle::current(),
            args: self.clone(),
            filter,
        })
    }
}

impl Selection {
    pub fn admits_size(&self, n: u32) -> bool {
        self.args.sizes.is_empty() || self.args.sizes.contains(&n)
    }

    pub fn admits_stabiliser(&self, order: &BigUint) -> bool {
        let SelectionArgs { stabilisers, min_stabiliser, .. } = &self.args;
        (stabilisers.is_empty() || stabilisers.contains(order))
            && min_stabiliser.as_ref().is_none_or(|least| order >= least)
    }

    /// The filters in words, if there are any.
    pub fn restriction(&self) -> Option<String> {
        let SelectionArgs { sizes, stabilisers, min_stabiliser, .. } = &self.args;
        let sizes = (!sizes.is_empty()).then(|| format!("size {}", crate::view::list(sizes, " or ")));
        let orders = (!stabilisers.is_empty())
            .then(|| format!("a stabiliser of order {}", crate::view::list(stabilisers, " or ")));
        let least = min_stabiliser.as_ref().map(|least| format!("a stabiliser of order at least {least}"));
        let parts: Vec<_> = [sizes, orders, least].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("Only sets with {}.", parts.join(" and ")))
    }

    /// Why the selection is no classification, if it is none.
    pub fn partial(&self) -> Option<String> {
        let unfinished = self.jobs.iter().filter(|job| !job.is_complete());
        let states: Vec<_> =
            unfinished.map(|job| format!("job {} is {}", job.id, job.state().word())).collect();
        (!states.is_empty()).then(|| format!("PARTIAL: {}, so classes may be missing.", states.join(", ")))
    }

    /// The next classes, by space, size and id. `None` after the last.
    pub async fn page(&self, pages: &mut Pages) -> Result<Option<Vec<StoredClass>>> {
        let read = |cursor| {
            let (database, filter) = (self.database.clone(), self.filter.clone());
            self.runtime.spawn(async move { database.classes(&filter, cursor, PAGE).await })
        };
        let mut classes = pages.next.take().unwrap_or_else(|| read(pages.cursor)).await??;
        let Some(last) = classes.last() else { return Ok(None) };
        *pages = Pages { cursor: last.cursor(), next: Some(read(last.cursor())) };
        classes.retain(|class| self.admits_stabiliser(&class.stabiliser));
        Ok(Some(classes))
    }

    pub fn space_of(&self, class: &StoredClass) -> Result<&Space> {
        let missing = || {
            segre_coordinator::Error::Damaged(format!("class {} is not in the space of its job", class.id))
        };
        Ok(self.spaces.get(&class.space).ok_or_else(missing)?)
    }
}
