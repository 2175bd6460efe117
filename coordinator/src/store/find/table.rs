//! The table of a find. No verdict is stored: a row exists if the catalogue has a class of it, and is impossible only
//! if it has an obstruction, or a job with no group is complete and empty.

use std::collections::BTreeMap;

use segre_geometry::{ClassId, Dimensions, Parameters};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::requests::record;
use crate::error::Result;
use crate::ids::JobId;
use crate::status::{Existence, ExistenceRow, FindState, FindStatus, JobStatus, StatusOptions};
use crate::store::columns::Columns;
use crate::store::database::Database;

/// A row that a job with no group has searched to the end.
struct CompleteSearch {
    job: JobId,
    classes: u64,
}

impl Database {
    /// The find of each space that has one, by q and k.
    pub async fn find_statuses(&self) -> Result<Vec<FindStatus>> {
        let mut finds = Vec::new();
        for row in sqlx::query("SELECT q, k FROM finds ORDER BY q, k").fetch_all(&self.pool).await? {
            finds.push(self.find_status(row.dimensions()?).await?);
        }
        Ok(finds)
    }

    /// The find of a space that has one.
    pub async fn find_status(&self, space: Dimensions) -> Result<FindStatus> {
        // In this order, whatever is read later holds all the results that made the earlier read final.
        let had_writer = self.has_writer();
        let find = sqlx::query("SELECT * FROM finds WHERE q = ? AND k = ?").bind(space.q).bind(space.k);
        let find = find.fetch_one(&self.pool).await?;
        let record = record(&find)?;
        let is_interrupted = record.state == FindState::Running && !had_writer && !self.has_writer();
        let jobs = sqlx::query_scalar("SELECT id FROM jobs WHERE find = ?").bind(record.id.0);
        let jobs = jobs.fetch_all(&self.pool).await?.into_iter().map(JobId).collect();
        let classified = classified_rows(&self.statuses_with_no_group(space).await?);
        let rows = sqlx::query(
            "SELECT r.*, digest, stabiliser, origin,
                 (SELECT coalesce(sum(classes), 0) FROM catalogue_counts
                     WHERE (q, k, n, h1, h2) = (?1, ?2, r.n, r.h1, r.h2)) AS classes,
                 (SELECT min(job) FROM solutions CROSS JOIN sizes ON sizes.id = size WHERE solutions.class = c.id) AS job
             FROM find_rows r
                 LEFT JOIN classes c ON c.id = (SELECT id FROM classes
                     WHERE (q, k, n, h1, h2) = (?1, ?2, r.n, r.h1, r.h2) ORDER BY digest LIMIT 1)
                 LEFT JOIN find_sets ON find_sets.class = c.id
             WHERE r.find = ?3 ORDER BY r.n, r.h1, r.h2",
        );
        let rows = rows.bind(space.q).bind(space.k).bind(record.id.0).fetch_all(&self.pool).await?;
        Ok(FindStatus {
            space,
            state: if is_interrupted { FindState::Interrupted } else { record.state },
            rows: rows.iter().map(|row| judge(row, space, &classified)).collect::<Result<_>>()?,
            groups_tried: find.count("groups_tried")?,
            seconds: record.seconds,
            seconds_left: record.seconds_left,
            jobs,
            feasible: Default::default(),
        })
    }

    /// The two-weight jobs of a space in which every point is an orbit.
    pub async fn statuses_with_no_group(&self, space: Dimensions) -> Result<Vec<JobStatus>> {
        let points = (space.q.pow(space.k) - 1) / (space.q - 1);
        let jobs = sqlx::query_scalar(
            "SELECT id FROM jobs WHERE q = ? AND k = ? AND orbits = ? AND conditions = ''",
        );
        let jobs: Vec<i64> = jobs.bind(space.q).bind(space.k).bind(points).fetch_all(&self.pool).await?;
        if jobs.is_empty() {
            return Ok(Vec::new());
        }
        Ok(self.read_overview(&StatusOptions::of_jobs(jobs.into_iter().map(JobId))).await?.jobs)
    }
}

fn classified_rows(jobs: &[JobStatus]) -> BTreeMap<Parameters, CompleteSearch> {
    let mut rows = BTreeMap::new();
    for job in jobs {
        for tally in job.classified() {
            rows.entry(tally.row).or_insert(CompleteSearch { job: job.id, classes: tally.classes });
        }
    }
    rows
}

fn judge(
    stored: &SqliteRow,
    space: Dimensions,
    classified: &BTreeMap<Parameters, CompleteSearch>,
) -> Result<ExistenceRow> {
    let (parameters, groups) = (stored.parameters()?, stored.count("groups_without")?);
    let mut row = ExistenceRow {
        parameters,
        existence: Existence::Open,
        reason: format!("undecided; none with {groups} {}", if groups == 1 { "group" } else { "groups" }),
        classes: stored.count("classes")?,
        is_classified: classified.contains_key(&parameters),
        wanted: stored.count("wanted")?,
        id: None,
        stabiliser: None,
        groups_without: groups,
    };
    if stored.try_get::<Option<&[u8]>, _>("digest")?.is_some() {
        row.existence = Existence::Exists;
        row.id = Some(ClassId(stored.hash("digest")?));
        row.stabiliser = Some(stored.big("stabiliser")?);
        row.reason = match stored.try_get("origin")? {
            Some(origin) => origin,
            None => format!("found by job {}", stored.try_get::<Option<i64>, _>("job")?.unwrap_or_default()),
        };
    } else if let Some(proof) = empty_search(parameters, space, classified).or(stored.try_get("obstruction")?)
    {
        (row.existence, row.reason) = (Existence::Impossible, proof);
    }
    Ok(row)
}

/// The complete search that shows that a row has no set, or that a related row has none.
fn empty_search(
    row: Parameters,
    space: Dimensions,
    classified: &BTreeMap<Parameters, CompleteSearch>,
) -> Option<String> {
    let proof = |row| {
        let search = classified.get(&row).filter(|search| search.classes == 0)?;
        Some(format!("complete search with no group: job {}", search.job))
    };
    let by_relative = |(relation, other)| Some(format!("impossible {relation}, {other}; {}", proof(other)?));
    proof(row).or_else(|| row.relatives(space).into_iter().find_map(by_relative))
}
