//! Reading the coverage of stored jobs. For a job from format 1 it is computed from the group.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use segre_geometry::{Dimensions, Sizes};
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list, space_under};
use super::coverage::{Coverage, JobCoverage, merged, point_count};
use super::database::Database;
use super::jobs::{self, StoredJob};
use crate::error::{Error, Result};
use crate::ids::JobId;

/// The coverage of the jobs in a JSON list, by id.
pub(super) async fn of_jobs(
    connection: &mut SqliteConnection,
    ids: &str,
) -> Result<HashMap<u64, JobCoverage>> {
    let query =
        "SELECT id, q, k, conditions, orbits, orbit_partition, other_sizes FROM jobs LEFT JOIN coverage ON job = id
                 WHERE id IN (SELECT value FROM json_each(?))";
    let mut found = HashMap::new();
    for row in sqlx::query(query).bind(ids).fetch_all(&mut *connection).await? {
        let (id, conditions) = (row.count("id")?, row.conditions()?);
        let coverage = match row.try_get::<Option<&str>, _>("other_sizes")? {
            Some(list) => Coverage {
                orbit_partition: row.try_get("orbit_partition")?,
                other_sizes: serde_json::from_str(list)
                    .map_err(|error| Error::Damaged(format!("job {id}: its sizes left out: {error}")))?,
            },
            None => Coverage::of(&jobs::read(connection, id.into()).await?.case, &conditions),
        };
        let (space, orbits) = (space_under(&conditions, &row)?, row.small("orbits")?);
        found.insert(id, JobCoverage { id: id.into(), space, conditions, orbits, coverage });
    }
    Ok(found)
}

/// The sizes that some jobs leave out for at least one of their groups. They have one space and the same conditions.
pub(super) async fn uncovered(
    connection: &mut SqliteConnection,
    jobs: &[&JobCoverage],
) -> Result<BTreeSet<u32>> {
    let Some(&JobCoverage { space, conditions, .. }) = jobs.first().as_ref() else {
        return Ok(BTreeSet::new());
    };
    if conditions.is_two_weight() {
        return Ok(merged(*space, jobs.iter().copied()));
    }
    let mut sizes = Vec::new();
    for job in jobs {
        let own = sqlx::query_scalar("SELECT n FROM sizes WHERE job = ?").bind(job.id.0);
        sizes.push(BTreeSet::<u32>::from_iter(own.fetch_all(&mut *connection).await?));
    }
    let mut open = BTreeSet::new();
    for job in jobs {
        let mut lacking: BTreeSet<_> = sizes.iter().flatten().copied().collect();
        for (other, sizes) in jobs.iter().zip(&sizes) {
            if other.coverage.orbit_partition == job.coverage.orbit_partition
                || other.orbits == point_count(*space)
            {
                lacking.retain(|n| !sizes.contains(n));
            }
        }
        if !lacking.is_empty() {
            let orbits = jobs::read(connection, job.id).await?.case.orbits;
            let is_feasible = |&n: &u32| {
                orbits.rows(conditions, &Sizes::Only(vec![n.into()])).map_or(true, |rows| !rows.is_empty())
            };
            open.extend(lacking.into_iter().filter(is_feasible));
        }
    }
    Ok(open)
}

impl Database {
    /// For each space of these jobs, the feasible sizes that they leave out for one of their groups, above half of it too.
    /// No job makes up for one with other conditions.
    pub async fn uncovered_sizes(&self, jobs: &[JobId]) -> Result<BTreeMap<Dimensions, BTreeSet<u32>>> {
        let mut connection = self.pool.acquire().await?;
        let jobs = of_jobs(&mut connection, &json_list(jobs)).await?;
        let mut by_problem = BTreeMap::<_, Vec<_>>::new();
        for job in jobs.values() {
            by_problem.entry((job.space, job.conditions.to_string())).or_default().push(job);
        }
        let mut by_space = BTreeMap::<_, BTreeSet<_>>::new();
        for ((space, _), jobs) in by_problem {
            by_space.entry(space).or_default().extend(uncovered(&mut connection, &jobs).await?);
        }
        Ok(by_space)
    }

    /// Whether what is stored of the sizes that a job leaves out follows from its group and its rows.
    pub async fn has_true_coverage(&self, job: &StoredJob) -> Result<bool> {
        let stored = of_jobs(&mut *self.pool.acquire().await?, &json_list([job.id])).await?;
        Ok(stored
            .get(&job.id.into())
            .is_some_and(|stored| stored.coverage == Coverage::of(&job.case, &job.conditions)))
    }
}
