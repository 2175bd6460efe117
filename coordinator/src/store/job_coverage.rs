//! Reading the coverage of stored jobs. For a job from format 1 it is computed from the group.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use segre_geometry::Dimensions;
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list};
use super::coverage::{Coverage, JobCoverage, merged};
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
        "SELECT id, q, k, orbits, orbit_partition, other_sizes FROM jobs LEFT JOIN coverage ON job = id
                 WHERE id IN (SELECT value FROM json_each(?))";
    let mut found = HashMap::new();
    for row in sqlx::query(query).bind(ids).fetch_all(&mut *connection).await? {
        let id = row.count("id")?;
        let coverage = match row.try_get::<Option<&str>, _>("other_sizes")? {
            Some(list) => Coverage {
                orbit_partition: row.try_get("orbit_partition")?,
                other_sizes: serde_json::from_str(list)
                    .map_err(|error| Error::Damaged(format!("job {id}: its sizes left out: {error}")))?,
            },
            None => Coverage::of(&jobs::read(connection, id.into()).await?.case),
        };
        found.insert(id, JobCoverage { space: row.dimensions()?, orbits: row.small("orbits")?, coverage });
    }
    Ok(found)
}

impl Database {
    /// For each space of these jobs, the feasible sizes that they leave out for one of their groups, above half of it too.
    pub async fn uncovered_sizes(&self, jobs: &[JobId]) -> Result<BTreeMap<Dimensions, BTreeSet<u32>>> {
        let mut by_space = BTreeMap::<_, Vec<_>>::new();
        for job in of_jobs(&mut *self.pool.acquire().await?, &json_list(jobs)).await?.into_values() {
            by_space.entry(job.space).or_default().push(job);
        }
        Ok(by_space.iter().map(|(&space, jobs)| (space, merged(space, jobs))).collect())
    }

    /// Whether what is stored of the sizes that a job leaves out follows from its group and its rows.
    pub async fn has_true_coverage(&self, job: &StoredJob) -> Result<bool> {
        let stored = of_jobs(&mut *self.pool.acquire().await?, &json_list([job.id])).await?;
        Ok(stored.get(&job.id.into()).is_some_and(|stored| stored.coverage == Coverage::of(&job.case)))
    }
}
