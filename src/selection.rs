//! The part of a database that a caller reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use num_bigint::BigUint;
use segre_coordinator::status::FindStatus;
use segre_coordinator::status::{JobStatus, Overview, StatusOptions};
use segre_coordinator::{ClassFilter, Cursor, Database, Scratch, StoredClass};
use segre_geometry::{Conditions, Dimensions, Sizes, Space};

use crate::error::{Error, Result};
use crate::runtime::{block_on, runtime};
use crate::view::{Scope, existence, list, text};

/// Classes in one read. A read this short holds up no writer.
const PAGE: u32 = 1000;

/// Which classes are wanted. An empty list filters nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Only the classes of these jobs.
    pub jobs: Vec<u64>,
    /// Only the classes of this space.
    pub space: Option<Dimensions>,
    /// Only the jobs with exactly these conditions. The default conditions choose the two-weight jobs, and the finds.
    pub conditions: Option<Conditions>,
    /// Only sets of these sizes.
    pub sizes: Vec<u32>,
    /// Only classes whose stabiliser has one of these orders.
    pub stabilisers: Vec<BigUint>,
    /// Only classes whose stabiliser has at least this order.
    pub min_stabiliser: Option<BigUint>,
}

impl Filter {
    /// The two-intersection sets of a space.
    pub(crate) fn of_find(space: Dimensions) -> Self {
        Self { space: Some(space), conditions: Some(Conditions::default()), ..Self::default() }
    }
}

pub struct Selection {
    pub database: Database,
    /// The file of the database, if it is to go with this selection.
    pub temporary: Option<Scratch>,
    /// As it stood before any class was read. So a job that is complete here has all its classes listed.
    pub status: Overview,
    /// Unless jobs are named, the finds of its spaces, with the rows that are selected. All their sets belong to it.
    pub finds: Vec<FindStatus>,
    pub spaces: BTreeMap<Dimensions, Space>,
    /// The sizes that the selection covers in each space, under each of its jobs' conditions as they display.
    pub scopes: BTreeMap<(Dimensions, String), Scope>,
    criteria: Filter,
    filter: ClassFilter,
}

/// A place in the listing. By default the next page is read while the caller works on the last.
#[derive(Default)]
pub struct Pages {
    waits_to_be_asked: bool,
    cursor: Cursor,
    next: Option<tokio::task::JoinHandle<Result<Vec<StoredClass>, segre_coordinator::Error>>>,
}

impl Pages {
    /// For a place that a caller keeps between calls. It may fork meanwhile, and no read may then be under way.
    pub fn on_demand() -> Self {
        Self { waits_to_be_asked: true, ..Self::default() }
    }
}

fn scope_key(job: &JobStatus) -> (Dimensions, String) {
    (job.space, job.conditions.to_string())
}

impl Selection {
    /// `path` is for messages.
    pub async fn open(database: Database, path: &Path, criteria: Filter) -> Result<Self> {
        // Jobs that are named stand for themselves, and not for a prime order.
        let options =
            StatusOptions::of_jobs(criteria.jobs.clone()).with_tables(criteria.jobs.is_empty(), false);
        let mut finds = if criteria.jobs.is_empty() { database.find_statuses().await? } else { Vec::new() };
        let mut status = database.read_overview(&options).await?;
        let is_in_space = |space| criteria.space.is_none_or(|wanted| wanted == space);
        let is_under =
            |conditions: &Conditions| criteria.conditions.as_ref().is_none_or(|wanted| wanted == conditions);
        finds.retain(|find| is_in_space(find.space) && is_under(&Conditions::default()));
        status.surveys.retain(|survey| is_under(&survey.conditions));
        status.jobs.retain(|job| {
            is_in_space(job.space) && is_under(&job.conditions) && !existence::is_attempt(job, &finds)
        });
        if let (Some(conditions), [], []) = (&criteria.conditions, &status.jobs[..], &finds[..]) {
            return Err(Error::Invalid(format!(
                "{} holds no such job of {}",
                path.display(),
                conditions.describe()
            )));
        }
        if status.jobs.is_empty()
            && finds.is_empty()
            && let Some(space) = criteria.space
        {
            return Err(Error::Invalid(format!("{} holds no job or find in {space}", path.display())));
        }
        let sizes = criteria.sizes.clone();
        let has_size = |job: &JobStatus, n: u32| job.rows().any(|row| row.n == n);
        let is_searched = |n: u32| {
            status.jobs.iter().any(|job| has_size(job, n))
                || finds.iter().any(|find| find.sizes().contains(&n))
        };
        // An empty answer would read as "there is no such set".
        if let Some(n) = sizes.iter().find(|&&n| !is_searched(n)) {
            return Err(Error::Invalid(format!(
                "--size {n}: no job searched that size; `segre status` lists those that were"
            )));
        }
        let is_wanted = |job: &JobStatus| sizes.is_empty() || sizes.iter().any(|&n| has_size(job, n));
        let others: Vec<_> = status.jobs.extract_if(.., |job| !is_wanted(job)).collect();
        if !sizes.is_empty() {
            finds.retain_mut(|find| {
                find.rows.retain(|row| sizes.contains(&row.parameters.n));
                !find.rows.is_empty()
            });
        }
        if status.jobs.is_empty() && finds.is_empty() {
            return Err(Error::Invalid(format!("{} holds no job", path.display())));
        }
        let spaces: BTreeSet<_> = status.jobs.iter().map(|job| job.space).collect();
        status.surveys.retain(|survey| spaces.contains(&survey.space));

        let mut selection = Self::of_jobs(database, status, &others, criteria).await?;
        for find in finds {
            selection.add_find(find)?;
        }
        Ok(selection)
    }

    fn add_find(&mut self, find: FindStatus) -> Result<()> {
        let space = Space::new(find.space.q.into(), find.space.k.into())?;
        let key = (find.space, String::new());
        let in_space = self.status.jobs.iter().filter(|job| scope_key(job) == key);
        let mut listed = find.sizes();
        listed.extend(in_space.flat_map(JobStatus::rows).map(|row| row.n).filter(|&n| self.admits_size(n)));
        let feasible = space.feasible(&Sizes::All).into_iter().map(|row| row.n);
        let mut left_out: Vec<_> = feasible.filter(|n| !listed.contains(n)).collect();
        if let Some(of_jobs) = self.scopes.get(&key) {
            left_out.extend(of_jobs.sizes_in_part());
        }
        self.scopes.insert(key, Scope::new(find.space, listed, &left_out));
        self.spaces.insert(find.space, space);
        // To the store, a filter with no jobs means all classes.
        self.filter.jobs.clear();
        self.finds.push(find);
        Ok(())
    }

    /// The classes of the jobs in a status, which may have none.
    ///
    /// The `others` have none of the sizes that are wanted. They add no class, but their groups count for what is covered.
    pub async fn of_jobs(
        database: Database,
        status: Overview,
        others: &[JobStatus],
        criteria: Filter,
    ) -> Result<Self> {
        let sizes = &criteria.sizes;
        let ids: Vec<_> = status.jobs.iter().map(|job| job.id).collect();
        let (mut spaces, mut scopes) = (BTreeMap::new(), BTreeMap::new());
        for job in &status.jobs {
            let (key, space) = (scope_key(job), job.space);
            if scopes.contains_key(&key) {
                continue;
            }
            let alike: Vec<_> =
                status.jobs.iter().chain(others).filter(|other| scope_key(other) == key).collect();
            let uncovered = database.uncovered_sizes(&Vec::from_iter(alike.iter().map(|job| job.id))).await?;
            let listed = alike.iter().flat_map(|job| job.rows()).map(|row| row.n);
            let scope = Scope::under(
                &job.conditions,
                space,
                listed,
                &Vec::from_iter(uncovered.into_values().flatten()),
            );
            scopes.insert(key, scope.filtered(|n| sizes.is_empty() || sizes.contains(&n)));
            spaces.insert(space, Space::of_any_dimension(space.q.into(), space.k.into())?);
        }
        Ok(Self {
            database,
            temporary: None,
            status,
            finds: Vec::new(),
            spaces,
            scopes,
            filter: ClassFilter {
                jobs: ids,
                sizes: sizes.clone(),
                stabilisers: criteria.stabilisers.clone(),
            },
            criteria,
        })
    }

    /// The feasible sizes up to half the space that are not covered in at least one of the spaces.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        Vec::from_iter(BTreeSet::from_iter(self.scopes.values().flat_map(Scope::sizes_left_out)))
    }

    /// The first job that may have other classes than projective two-weight codes.
    pub fn job_with_conditions(&self) -> Option<&JobStatus> {
        self.status.jobs.iter().find(|job| !job.conditions.is_two_weight())
    }

    /// Refuses a selection with such a job. `what` is the subject of "… only for projective two-weight codes".
    pub fn require_two_weights(&self, what: &str) -> Result<()> {
        let Some(job) = self.job_with_conditions() else { return Ok(()) };
        Err(Error::Invalid(format!(
            "{what} only for projective two-weight codes, but job {} lists {}. --two-weight or --job chooses others",
            job.id,
            job.conditions.describe()
        )))
    }

    /// A line for each job, that names its problem.
    pub fn titles(&self) -> Vec<String> {
        self.status
            .jobs
            .iter()
            .map(|job| format!("Job {}: {}", job.id, self.scope_of(job).title(job)))
            .collect()
    }

    /// Subgroups of a prime order that were asked for, but have no job.
    fn not_searched(&self) -> BTreeSet<&String> {
        self.status.surveys.iter().flat_map(|survey| &survey.not_searched).collect()
    }

    pub fn admits_size(&self, n: u32) -> bool {
        self.criteria.sizes.is_empty() || self.criteria.sizes.contains(&n)
    }

    pub fn admits_stabiliser(&self, order: &BigUint) -> bool {
        let Filter { stabilisers, min_stabiliser, .. } = &self.criteria;
        (stabilisers.is_empty() || stabilisers.contains(order))
            && min_stabiliser.as_ref().is_none_or(|least| order >= least)
    }

    /// The filters in words, if there are any.
    pub fn restriction(&self) -> Option<String> {
        let Filter { sizes, stabilisers, min_stabiliser, .. } = &self.criteria;
        let sizes = (!sizes.is_empty()).then(|| format!("size {}", list(sizes, " or ")));
        let orders =
            (!stabilisers.is_empty()).then(|| format!("a stabiliser of order {}", list(stabilisers, " or ")));
        let least = min_stabiliser.as_ref().map(|least| format!("a stabiliser of order at least {least}"));
        let parts: Vec<_> = [sizes, orders, least].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("Only sets with {}.", parts.join(" and ")))
    }

    /// Why the selection is no classification even of the sizes that it lists, if it is none.
    pub fn partial(&self) -> Option<String> {
        let unfinished = self.status.jobs.iter().filter(|job| !job.is_complete());
        let mut causes: Vec<_> = unfinished.map(|job| format!("job {} is {}", job.id, job.state)).collect();
        if !self.not_searched().is_empty() {
            causes.push("not every subgroup of a prime order was searched".to_owned());
        }
        if self.scopes.values().any(|scope| !scope.sizes_in_part().is_empty()) {
            causes.push("not every size was searched for every group".to_owned());
        }
        if !self.finds.is_empty() {
            causes.push("`segre find` looks only for examples".to_owned());
        }
        (!causes.is_empty()).then(|| format!("PARTIAL: {}, so classes may be missing.", causes.join(", ")))
    }

    /// The sizes that the selection shows of one job.
    pub fn scope_of(&self, job: &JobStatus) -> Scope {
        Scope::of_job(job).filtered(|n| self.admits_size(n))
    }

    /// Every way in which the selection falls short of a classification for its groups, a line for each.
    pub fn caveats(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.partial());
        lines.extend(self.not_searched().iter().map(text::not_searched));
        lines.extend(self.restriction());
        for ((space, _), scope) in &self.scopes {
            let gaps = scope.gaps();
            if !gaps.is_empty() {
                lines.push(format!("In {space} this covers {}. {}", scope.phrase(), gaps.join(" ")));
            }
        }
        lines
    }

    /// The next classes, by space, size and id. `None` after the last.
    pub fn page(&self, pages: &mut Pages) -> Result<Option<Vec<StoredClass>>> {
        // To the store, a filter with no jobs means all of them.
        if self.filter.jobs.is_empty() && self.finds.is_empty() {
            return Ok(None);
        }
        let runtime = runtime()?;
        let read = |cursor| {
            let (database, filter) = (self.database.clone(), self.filter.clone());
            runtime.spawn(async move { database.classes(&filter, cursor, PAGE).await })
        };
        let reading = pages.next.take().unwrap_or_else(|| read(pages.cursor));
        let mut classes = block_on(|| async { reading.await.map_err(Error::failed) })??;
        let Some(last) = classes.last() else { return Ok(None) };
        pages.cursor = last.cursor();
        pages.next = (!pages.waits_to_be_asked).then(|| read(pages.cursor));
        classes.retain(|class| self.admits_stabiliser(&class.stabiliser));
        if !self.finds.is_empty() {
            let has_conditions = self.job_with_conditions().is_some();
            classes.retain(|class| {
                self.spaces
                    .get(&class.space)
                    .is_some_and(|space| has_conditions || space.is_feasible(class.parameters))
            });
        }
        Ok(Some(classes))
    }

    pub fn space_of(&self, class: &StoredClass) -> Result<&Space> {
        let missing = || {
            segre_coordinator::Error::Damaged(format!("class {} is not in the space of its job", class.id))
        };
        Ok(self.spaces.get(&class.space).ok_or_else(missing)?)
    }
}
