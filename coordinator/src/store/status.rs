//! The state, progress and tables of jobs, all from one snapshot.

use std::collections::{BTreeMap, HashMap};

use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list, row_under};
use super::database::Database;
use super::merged::{self, ReadJob};
use super::{coverage, job_coverage};
use crate::error::{Error, Result};
use crate::ids::{JobId, SubproblemId};
use crate::scheduler::Mode;
use crate::status::{
    JobState, JobStatus, Overview, SearchProgress, SetAside, SizeStatus, StatusOptions, Tally,
};

impl Database {
    /// All but what only a running coordinator knows: its workers, its times and its classifying.
    pub async fn read_overview(&self, request: &StatusOptions) -> Result<Overview> {
        let mut snapshot = self.pool.begin().await?;
        let jobs = jobs(&mut snapshot, &request.jobs).await?;
        if let Some(&missing) = request.jobs.iter().find(|id| !jobs.contains_key(id)) {
            return Err(Error::NoSuchJob(JobId::from(missing)));
        }
        let mut status = Overview::default();
        if request.surveys {
            status.surveys = merged::surveys(&mut snapshot, &jobs, request.jobs.is_empty()).await?;
        }
        if request.catalogues {
            status.catalogues = merged::catalogues(&mut snapshot, &jobs).await?;
        }
        snapshot.rollback().await?;
        status.jobs = jobs.into_values().map(|job| job.status).collect();
        Ok(status)
    }
}

/// The wanted jobs by id, or all jobs if none is named. Nothing is read of the others.
async fn jobs(connection: &mut SqliteConnection, wanted: &[u64]) -> Result<BTreeMap<u64, ReadJob>> {
    let ids = if wanted.is_empty() {
        sqlx::query_scalar("SELECT json_group_array(id) FROM jobs").fetch_one(&mut *connection).await?
    } else {
        json_list(wanted)
    };
    let mut coverages = job_coverage::of_jobs(connection, &ids).await?;

    let mut stabilisers = HashMap::<u64, BTreeMap<_, _>>::new();
    let query = "SELECT * FROM stabilisers
                 WHERE size IN (SELECT id FROM sizes WHERE job IN (SELECT value FROM json_each(?)))";
    for row in sqlx::query(query).bind(&ids).fetch_all(&mut *connection).await? {
        stabilisers
            .entry(row.count("size")?)
            .or_default()
            .insert(row.big("stabiliser")?, row.count("classes")?);
    }

    let mut sizes = HashMap::<u64, Vec<_>>::new();
    let query =
        "SELECT *, coalesce(leased, 0) AS held, coalesce(aside, 0) AS set_aside FROM sizes LEFT JOIN (
                     SELECT size, sum(state = 'leased') AS leased, sum(state = 'set aside') AS aside
                     FROM subproblems INDEXED BY open_subproblems WHERE state <> 'finished' GROUP BY size
                 ) ON size = id WHERE job IN (SELECT value FROM json_each(?)) ORDER BY job, n, h1, h2";
    for row in sqlx::query(query).bind(&ids).fetch_all(&mut *connection).await? {
        let stabilisers = stabilisers.remove(&row.count("id")?).unwrap_or_default();
        let job = row.count("job")?;
        let conditions = &coverages.get(&job).ok_or(Error::NoSuchJob(job.into()))?.conditions;
        sizes.entry(job).or_default().push(SizeStatus {
            tally: Tally { row: row_under(conditions, &row)?, classes: row.count("classes")?, stabilisers },
            sets: row.big("sets")?,
            progress: progress(&row)?,
            is_complete: is_complete(&row)?,
        });
    }

    let mut jobs = BTreeMap::new();
    let query = "SELECT id, label, orbits, symmetry_order, mode, version FROM jobs
                 WHERE id IN (SELECT value FROM json_each(?))";
    for row in sqlx::query(query).bind(&ids).fetch_all(&mut *connection).await? {
        let id = row.count("id")?;
        let sizes = sizes.remove(&id).unwrap_or_default();
        let progress: SearchProgress = sizes.iter().map(|size| size.progress).sum();
        let state = match row.mode()? {
            Mode::Stopped => JobState::Stopped,
            _ if sizes.iter().all(|size| size.is_complete) => JobState::Complete,
            Mode::Paused => JobState::Paused,
            Mode::Cancelled => JobState::Cancelled,
            Mode::Running if progress.waiting + progress.leased == 0 => JobState::Stuck,
            Mode::Running => JobState::Running,
        };
        let coverage = coverages.remove(&id).ok_or(Error::NoSuchJob(id.into()))?;
        let status = JobStatus {
            id: id.into(),
            space: coverage.space,
            conditions: coverage.conditions.clone(),
            group: row.try_get("label")?,
            orbits: row.small("orbits")?,
            symmetry_order: row.big("symmetry_order")?,
            version: row.try_get("version")?,
            state,
            sizes,
            sizes_left_out: coverage::up_to_half(coverage.space, &coverage.coverage.other_sizes),
            set_aside: if progress.set_aside == 0 {
                Vec::new()
            } else {
                set_aside(connection, id.into()).await?
            },
            classifying: None,
        };
        jobs.insert(id, ReadJob { status, coverage });
    }
    Ok(jobs)
}

/// An estimate that the work has outrun by this factor, and by more than a busy machine explains, has failed.
const MOST_OVERRUN: f64 = 20.0;
const SECONDS_OF_NOISE: f64 = 5.0;

fn is_searched(size: &SqliteRow) -> Result<bool> {
    Ok(size.count("finished")? == size.count("subproblems")?
        && size.try_get::<Option<i64>, _>("size")?.is_none())
}

/// Whether a size was searched to the end, and its two counts of the sets differ.
fn is_miscounted(size: &SqliteRow) -> Result<bool> {
    Ok(size.try_get("is_counted_twice")?
        && is_searched(size)?
        && size.try_get::<Option<&str>, _>("mass")? != Some(size.try_get("sets")?))
}

fn is_complete(size: &SqliteRow) -> Result<bool> {
    Ok(is_searched(size)? && !is_miscounted(size)?)
}

/// The planner's estimate for the marks still ahead, scaled by how it has fared on those behind.
fn progress(size: &SqliteRow) -> Result<SearchProgress> {
    let (estimate, spent): (f64, f64) = (size.try_get("estimated_seconds")?, size.try_get("seconds")?);
    let marks = size.count("marks")?.max(1) as f64;
    let behind = (size.count("marks_passed")? as f64).min(marks - 0.5) / marks;
    let is_unknown = size.count("unknowns")? > 0
        || spent > MOST_OVERRUN * estimate + SECONDS_OF_NOISE
        || is_miscounted(size)?;
    let left =
        if is_unknown { f64::INFINITY } else { (1.0 - behind) * (spent + 0.05 * estimate) / (behind + 0.05) };
    let (finished, leased, set_aside) =
        (size.count("finished")?, size.count("held")?, size.count("set_aside")?);
    let nodes = size.count("nodes")?;
    Ok(SearchProgress {
        core_seconds_left: if is_complete(size)? { 0.0 } else { left },
        nodes_per_second: if spent > 0.0 { nodes as f64 / spent * leased as f64 } else { 0.0 },
        nodes,
        core_seconds: spent,
        examining_seconds: size.try_get("examining_seconds")?,
        pieces_made: size.count("pieces_made")?,
        pieces_examined: size.count("pieces_examined")?,
        waiting: size.count("subproblems")?.saturating_sub(finished + leased + set_aside),
        leased,
        finished,
        set_aside: set_aside + u64::from(is_miscounted(size)?),
    })
}

async fn set_aside(connection: &mut SqliteConnection, job: JobId) -> Result<Vec<SetAside>> {
    let query = "SELECT subproblems.id, n, h1, h2, coalesce(error, '') AS error
                 FROM sizes JOIN subproblems INDEXED BY open_subproblems ON size = sizes.id
                 WHERE job = ? AND state <> 'finished' AND state = 'set aside' ORDER BY 1 LIMIT 100";
    let read = |row: &SqliteRow| {
        let subproblem = row.try_get::<Option<i64>, _>("id")?.map(SubproblemId);
        Ok(SetAside { subproblem, row: row.window()?, error: row.try_get("error")? })
    };
    let mut rows = sqlx::query(query).bind(job.0).fetch_all(&mut *connection).await?;
    let miscounted = "SELECT NULL AS id, n, h1, h2, 'the classes hold ' || sets || ' sets, but the masses of the pieces give '
                          || coalesce(mass, 'no number') || '. This is a fault in segre or damage to the file: please report it, and search this size again in a new database' AS error
                      FROM sizes WHERE job = ? AND is_counted_twice AND finished = subproblems AND mass IS NOT sets";
    rows.extend(sqlx::query(miscounted).bind(job.0).fetch_all(connection).await?);
    rows.iter().map(read).collect()
}
