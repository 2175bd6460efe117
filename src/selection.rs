//! The part of a database that a command reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use num_bigint::BigUint;
use segre_coordinator::{ClassFilter, Cursor, Database, StoredClass};
use segre_geometry::{Dimensions, Space};
use segre_proto::v1;

use crate::view::{JobExt, Scope, list, rows_of, text};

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

/// Which classes are wanted. An empty list filters nothing.
#[derive(Debug, Clone, Default)]
pub struct Criteria {
    pub jobs: Vec<u64>,
    pub sizes: Vec<u32>,
    pub stabilisers: Vec<BigUint>,
    pub min_stabiliser: Option<BigUint>,
}

pub struct Selection {
    pub database: Database,
    /// As they stood before any class was read. So a job that is complete here has all its classes listed.
    pub jobs: Vec<v1::JobStatus>,
    pub spaces: BTreeMap<Dimensions, Space>,
    /// Lets rayon's threads read the database.
    pub runtime: tokio::runtime::Handle,
    /// The sizes that the selection covers in each space.
    pub scopes: BTreeMap<Dimensions, Scope>,
    /// Subgroups of a prime order that were asked for, but have no job.
    not_searched: Vec<String>,
    /// Jobs that are not among `jobs`, since they leave out the sizes that are wanted.
    passed_over: Vec<u64>,
    criteria: Criteria,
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
        let Self { database, sizes, stabilisers, min_stabiliser } = self.clone();
        Selection::open(&database.db, Criteria { jobs: database.jobs, sizes, stabilisers, min_stabiliser })
            .await
    }
}

impl Selection {
    pub async fn open(path: &Path, criteria: Criteria) -> Result<Self> {
        let database = Database::open(path).await?;
        // Jobs that are named stand for themselves, and not for a prime order.
        let request = v1::StatusRequest {
            jobs: criteria.jobs.clone(),
            surveys: criteria.jobs.is_empty(),
            ..Default::default()
        };
        let v1::Status { jobs, surveys, .. } = database.status(&request).await?;
        let sizes = &criteria.sizes;
        let has_size = |job: &v1::JobStatus, n: u32| rows_of(job).any(|tally| tally.row().n == n);
        // An empty answer would read as "there is no such set".
        if let Some(n) = sizes.iter().find(|&&n| !jobs.iter().any(|job| has_size(job, n))) {
            bail!("--size {n}: no job searched that size; `segre status` lists those that were");
        }
        let (jobs, mut others): (Vec<_>, Vec<_>) =
            jobs.into_iter().partition(|job| sizes.is_empty() || sizes.iter().any(|&n| has_size(job, n)));
        ensure!(!jobs.is_empty(), "{} holds no job", path.display());

        let ids: Vec<_> = jobs.iter().map(|job| job.id.into()).collect();
        let (mut spaces, mut scopes) = (BTreeMap::new(), BTreeMap::new());
        for (space, left_out) in database.sizes_left_out(&ids).await? {
            let rows = jobs.iter().filter(|job| job.space() == space).flat_map(rows_of);
            let scope = Scope::new(space, rows.map(|tally| tally.row().n), &left_out);
            scopes.insert(space, scope.filtered(|n| sizes.is_empty() || sizes.contains(&n)));
            spaces.insert(space, Space::new(space.q.into(), space.k.into())?);
        }
        others.retain(|job| {
            spaces.contains_key(&job.space()) && sizes.iter().any(|n| job.sizes_left_out.contains(n))
        });
        let surveys = surveys
            .into_iter()
            .filter(|survey| spaces.contains_key(&Dimensions { q: survey.q, k: survey.k }));
        let not_searched: BTreeSet<_> = surveys.flat_map(|survey| survey.not_searched).collect();
        Ok(Self {
            database,
            jobs,
            spaces,
            runtime: tokio::runtime::Handle::current(),
            scopes,
            not_searched: not_searched.into_iter().collect(),
            passed_over: others.iter().map(|job| job.id).collect(),
            filter: ClassFilter {
                jobs: ids,
                sizes: sizes.clone(),
                stabilisers: criteria.stabilisers.clone(),
            },
            criteria,
        })
    }

    pub fn admits_size(&self, n: u32) -> bool {
        self.criteria.sizes.is_empty() || self.criteria.sizes.contains(&n)
    }

    pub fn admits_stabiliser(&self, order: &BigUint) -> bool {
        let Criteria { stabilisers, min_stabiliser, .. } = &self.criteria;
        (stabilisers.is_empty() || stabilisers.contains(order))
            && min_stabiliser.as_ref().is_none_or(|least| order >= least)
    }

    /// The filters in words, if there are any.
    pub fn restriction(&self) -> Option<String> {
        let Criteria { sizes, stabilisers, min_stabiliser, .. } = &self.criteria;
        let sizes = (!sizes.is_empty()).then(|| format!("size {}", list(sizes, " or ")));
        let orders =
            (!stabilisers.is_empty()).then(|| format!("a stabiliser of order {}", list(stabilisers, " or ")));
        let least = min_stabiliser.as_ref().map(|least| format!("a stabiliser of order at least {least}"));
        let parts: Vec<_> = [sizes, orders, least].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("Only sets with {}.", parts.join(" and ")))
    }

    /// Why the selection is no classification even of the sizes that it covers, if it is none.
    pub fn partial(&self) -> Option<String> {
        let unfinished = self.jobs.iter().filter(|job| !job.is_complete());
        let mut causes: Vec<_> =
            unfinished.map(|job| format!("job {} is {}", job.id, job.state().word())).collect();
        if !self.not_searched.is_empty() {
            causes.push("not every subgroup of a prime order was searched".to_owned());
        }
        (!causes.is_empty()).then(|| format!("PARTIAL: {}, so classes may be missing.", causes.join(", ")))
    }

    /// The sizes that the selection shows of one job.
    pub fn scope_of(&self, job: &v1::JobStatus) -> Scope {
        Scope::of_job(job).filtered(|n| self.admits_size(n))
    }

    /// Every way in which the selection falls short of a classification for its groups, a line for each.
    pub fn caveats(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.partial());
        lines.extend(self.not_searched.iter().map(text::not_searched));
        lines.extend(self.restriction());
        for (space, scope) in &self.scopes {
            if !scope.is_whole() {
                lines.push(format!("In {space} this covers {}. {}", scope.phrase(), scope.gaps().join(" ")));
            }
        }
        for job in &self.passed_over {
            lines.push(format!("Job {job} did not search these sizes, so its group is not covered."));
        }
        lines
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
