//! Tables over several jobs, in which each class counts once. The jobs of a table have the same conditions.

use std::collections::{BTreeMap, BTreeSet};

use segre_geometry::{Conditions, Dimensions, Sizes, Space};
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, space_under};
use super::counts::ClassCounts;
use super::coverage::{self, JobCoverage};
use super::job_coverage;
use crate::error::{Error, Result};
use crate::status::{JobStatus, MergedTable, Tally};

/// A job's status, with what a merged table needs besides.
pub(super) struct ReadJob {
    pub status: JobStatus,
    pub coverage: JobCoverage,
}

/// The surveys. If `jobs` are only some of the database's, then the surveys that have no other job.
pub(super) async fn surveys(
    connection: &mut SqliteConnection,
    jobs: &BTreeMap<u64, ReadJob>,
    has_all_jobs: bool,
) -> Result<Vec<MergedTable>> {
    let mut tables = Vec::new();
    for row in sqlx::query("SELECT * FROM surveys ORDER BY id").fetch_all(&mut *connection).await? {
        let survey = row.count("id")?;
        let damaged = |cause: &dyn std::fmt::Display| Error::Damaged(format!("survey {survey}: {cause}"));
        let ids: BTreeSet<u64> =
            serde_json::from_str(row.try_get("jobs")?).map_err(|error| damaged(&error))?;
        if let Some(missing) = ids.iter().find(|id| !jobs.contains_key(id)) {
            if has_all_jobs {
                return Err(damaged(&format_args!("its job {missing} is missing")));
            }
            continue;
        }
        let members: Vec<_> = ids.iter().map(|id| &jobs[id]).collect();
        let conditions = conditions_of(&members);
        if members.iter().any(|job| job.status.conditions != conditions) {
            return Err(damaged(&"its jobs have different conditions"));
        }
        let space = space_under(&conditions, &row)?;
        let counts = ClassCounts::of_survey(connection, survey).await?;
        let tallies = counts.tallies(members.iter().flat_map(|job| job.status.rows()));
        let mut table = merge(connection, space, &members, tallies).await?;
        table.not_searched =
            serde_json::from_str(row.try_get("not_searched")?).map_err(|error| damaged(&error))?;
        table.is_complete &= table.not_searched.is_empty();
        if !table.not_searched.is_empty() && conditions.is_two_weight() {
            // A subgroup that has no job may admit sizes that the others do not.
            let space = Space::new(space.q.into(), space.k.into()).map_err(|error| damaged(&error))?;
            let mut left_out = BTreeSet::from_iter(space.feasible(&Sizes::All).iter().map(|row| row.n));
            left_out.retain(|&n| table.tallies.iter().all(|tally| tally.row.n != n));
            left_out.extend(&table.sizes_left_out);
            table.sizes_left_out = left_out.into_iter().collect();
        }
        table.prime = Some(row.count("prime")?);
        table.survey = Some(survey);
        tables.push(table);
    }
    Ok(tables)
}

/// One table for each space and choice of conditions. Only a choice of several jobs, but not all, has to read their classes.
pub(super) async fn catalogues(
    connection: &mut SqliteConnection,
    jobs: &BTreeMap<u64, ReadJob>,
) -> Result<Vec<MergedTable>> {
    let mut by_problem = BTreeMap::<_, Vec<_>>::new();
    for job in jobs.values() {
        by_problem.entry((job.status.space, job.status.conditions.to_string())).or_default().push(job);
    }
    let mut tables = Vec::new();
    for ((space, _), members) in by_problem {
        // The classes of a find are in the catalogue too, but belong to no table of jobs.
        let in_space = sqlx::query_scalar(
            "SELECT count(*) + (SELECT count(*) FROM finds WHERE q = ?1 AND k = ?2) FROM jobs WHERE q = ?1 AND k = ?2",
        );
        let in_space: i64 = in_space.bind(space.q).bind(space.k).fetch_one(&mut *connection).await?;
        let rows: BTreeSet<_> = members.iter().flat_map(|job| job.status.rows()).collect();
        let tallies = if in_space == members.len() as i64 && conditions_of(&members).is_two_weight() {
            ClassCounts::of_catalogue(connection, space).await?.tallies(rows)
        } else if let [only] = members[..] {
            only.status.tallies().cloned().collect()
        } else {
            let ids: Vec<_> = members.iter().map(|job| job.status.id).collect();
            ClassCounts::of_jobs(connection, &ids).await?.tallies(rows)
        };
        tables.push(merge(connection, space, &members, tallies).await?);
    }
    Ok(tables)
}

fn conditions_of(jobs: &[&ReadJob]) -> Conditions {
    jobs.first().map(|job| job.status.conditions.clone()).unwrap_or_default()
}

async fn merge(
    connection: &mut SqliteConnection,
    space: Dimensions,
    jobs: &[&ReadJob],
    tallies: Vec<Tally>,
) -> Result<MergedTable> {
    let open =
        job_coverage::uncovered(connection, &Vec::from_iter(jobs.iter().map(|job| &job.coverage))).await?;
    let listed: BTreeSet<u32> = tallies.iter().map(|tally| tally.row.n).collect();
    let conditions = conditions_of(jobs);
    let sizes_left_out = if conditions.is_two_weight() {
        coverage::up_to_half(space, &open)
    } else {
        open.iter().copied().collect()
    };
    Ok(MergedTable {
        space,
        conditions,
        prime: None,
        survey: None,
        jobs: jobs.iter().map(|job| job.status.id).collect(),
        not_searched: Vec::new(),
        is_complete: jobs.iter().all(|job| job.status.is_complete()),
        tallies,
        sizes_left_out,
        sizes_in_part: listed.intersection(&open).copied().collect(),
    })
}
