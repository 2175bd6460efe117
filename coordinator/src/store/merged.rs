//! Tables over several jobs, in which each class counts once.

use std::collections::BTreeSet;

use segre_geometry::Dimensions;
use segre_proto::v1;
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list};
use super::status::tally;
use crate::error::{Error, Result};

/// The surveys that have no job outside `wanted`, or all of them if that is empty.
pub(super) async fn surveys(
    connection: &mut SqliteConnection,
    all_jobs: &[v1::JobStatus],
    wanted: &[u64],
) -> Result<Vec<v1::MergedTable>> {
    let mut tables = Vec::new();
    for row in sqlx::query("SELECT * FROM surveys ORDER BY id").fetch_all(&mut *connection).await? {
        let damaged = |error: serde_json::Error| Error::Damaged(format!("a survey's list: {error}"));
        let ids: Vec<u64> = serde_json::from_str(row.try_get("jobs")?).map_err(damaged)?;
        if !wanted.is_empty() && !ids.iter().all(|id| wanted.contains(id)) {
            continue;
        }
        let jobs: Vec<_> = all_jobs.iter().filter(|job| ids.contains(&job.id)).collect();
        let mut table = merge(connection, row.dimensions()?, &jobs).await?;
        table.not_searched = serde_json::from_str(row.try_get("not_searched")?).map_err(damaged)?;
        table.complete &= table.not_searched.is_empty() && jobs.len() == ids.len();
        tables.push(v1::MergedTable {
            prime: Some(row.count("prime")?),
            survey: Some(row.count("id")?),
            ..table
        });
    }
    Ok(tables)
}

pub(super) async fn catalogues(
    connection: &mut SqliteConnection,
    jobs: &[v1::JobStatus],
) -> Result<Vec<v1::MergedTable>> {
    let space_of = |job: &v1::JobStatus| Dimensions { q: job.q, k: job.k };
    let mut tables = Vec::new();
    for space in jobs.iter().map(space_of).collect::<BTreeSet<_>>() {
        let jobs: Vec<_> = jobs.iter().filter(|job| space_of(job) == space).collect();
        tables.push(merge(connection, space, &jobs).await?);
    }
    Ok(tables)
}

async fn merge(
    connection: &mut SqliteConnection,
    space: Dimensions,
    jobs: &[&v1::JobStatus],
) -> Result<v1::MergedTable> {
    let ids: Vec<_> = jobs.iter().map(|job| job.id).collect();
    let query = "WITH wanted AS (SELECT * FROM sizes WHERE job IN (SELECT value FROM json_each(?)))
                 SELECT n, h1, h2, stabiliser, count(*) AS classes FROM classes
                 WHERE id IN (SELECT class FROM solutions WHERE size IN (SELECT id FROM wanted)) GROUP BY 1, 2, 3, 4
                 UNION SELECT n, h1, h2, '0', 0 FROM wanted ORDER BY 1, 2, 3";
    let rows = sqlx::query(query).bind(json_list(&ids)).fetch_all(connection).await?;
    let of_size = |rows: &[SqliteRow]| {
        let counts = rows.iter().map(|row| Ok((row.big("stabiliser")?, row.count("classes")?)));
        let mut counts = counts.collect::<Result<Vec<_>>>()?;
        counts.retain(|&(_, classes)| classes > 0);
        tally(&rows[0], counts)
    };
    Ok(v1::MergedTable {
        q: space.q,
        k: space.k,
        jobs: ids,
        complete: jobs.iter().all(|job| job.state() == v1::JobState::Complete),
        sizes: rows
            .chunk_by(|a, b| a.parameters().ok() == b.parameters().ok())
            .map(of_size)
            .collect::<Result<_>>()?,
        ..Default::default()
    })
}
