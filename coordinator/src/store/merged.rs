//! Tables over several jobs, in which each class counts once.

use std::collections::{BTreeMap, BTreeSet};

use segre_geometry::{Dimensions, Sizes, Space};
use sqlx::{Row, SqliteConnection};

use super::columns::Columns;
use super::counts::ClassCounts;
use super::coverage::{self, JobCoverage};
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
        let (survey, space) = (row.count("id")?, row.dimensions()?);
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
        let counts = ClassCounts::of_survey(connection, survey).await?;
        let mut table =
            merge(space, &members, counts.tallies(members.iter().flat_map(|job| job.status.rows())));
        table.not_searched =
            serde_json::from_str(row.try_get("not_searched")?).map_err(|error| damaged(&error))?;
        if !table.not_searched.is_empty() {
            table.is_complete = false;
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

/// One table for each space. Only a choice of several jobs, but not all, has to read their classes.
pub(super) async fn catalogues(
    connection: &mut SqliteConnection,
    jobs: &BTreeMap<u64, ReadJob>,
) -> Result<Vec<MergedTable>> {
    let mut by_space = BTreeMap::<Dimensions, Vec<_>>::new();
    for job in jobs.values() {
        by_space.entry(job.coverage.space).or_default().push(job);
    }
    let mut tables = Vec::new();
    for (space, members) in by_space {
        // The classes of a find are in the catalogue too, but belong to no table of jobs.
        let in_space = sqlx::query_scalar(
            "SELECT count(*) + (SELECT count(*) FROM finds WHERE q = ?1 AND k = ?2) FROM jobs WHERE q = ?1 AND k = ?2",
        );
        let in_space: i64 = in_space.bind(space.q).bind(space.k).fetch_one(&mut *connection).await?;
        let rows: BTreeSet<_> = members.iter().flat_map(|job| job.status.rows()).collect();
        let tallies = if in_space == members.len() as i64 {
            ClassCounts::of_catalogue(connection, space).await?.tallies(rows)
        } else if let [only] = members[..] {
            only.status.tallies().cloned().collect()
        } else {
            let ids: Vec<_> = members.iter().map(|job| job.status.id).collect();
            ClassCounts::of_jobs(connection, &ids).await?.tallies(rows)
        };
        tables.push(merge(space, &members, tallies));
    }
    Ok(tables)
}

fn merge(space: Dimensions, jobs: &[&ReadJob], tallies: Vec<Tally>) -> MergedTable {
    let open = coverage::merged(space, jobs.iter().map(|job| &job.coverage));
    let listed: BTreeSet<u32> = tallies.iter().map(|tally| tally.row.n).collect();
    MergedTable {
        space,
        prime: None,
        survey: None,
        jobs: jobs.iter().map(|job| job.status.id).collect(),
        not_searched: Vec::new(),
        is_complete: jobs.iter().all(|job| job.status.is_complete()),
        tallies,
        sizes_left_out: coverage::up_to_half(space, &open),
        sizes_in_part: listed.intersection(&open).copied().collect(),
    }
}
