//! Which feasible sizes a job, or a table over several jobs, does not cover.
//!
//! A size is covered if it is among the rows, or if no union of the group's orbits can have it. A row above
//! half the space does not stand in for the size of its complements, since those are not listed.
//!
//! With conditions there is no list of all sizes. A job then claims only the sizes that it lists, and leaves none out.
//! A table over several such jobs may still list a size that one of its groups was not searched for.

use std::collections::{BTreeSet, HashMap};

use segre_geometry::{Case, Conditions, Dimensions, Sizes};
use sha2::{Digest, Sha256};
use sqlx::SqliteConnection;

use super::columns::json_list;
use crate::error::Result;
use crate::ids::JobId;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Coverage {
    pub orbit_partition: Vec<u8>,
    /// Feasible for the group, but not in the job. Sizes above half the space are among them.
    pub other_sizes: BTreeSet<u32>,
}

impl Coverage {
    pub fn of(case: &Case, conditions: &Conditions) -> Self {
        let (orbits, space) = (&case.orbits, case.orbits.space());
        let mut hash = Sha256::new();
        for point in space.points() {
            hash.update((orbits.orbit_of(point) as u32).to_le_bytes());
        }
        let sizes =
            if conditions.is_two_weight() { (1..space.point_count() as u64).collect() } else { Vec::new() };
        let feasible = orbits.feasible(&Sizes::Only(sizes));
        let other_rows = feasible.iter().filter(|row| !case.rows.contains(row));
        Self { orbit_partition: hash.finalize().to_vec(), other_sizes: other_rows.map(|row| row.n).collect() }
    }
}

pub(super) fn point_count(Dimensions { q, k }: Dimensions) -> u32 {
    (q.pow(k) - 1) / (q - 1)
}

/// Those of the sizes that are at most half the space.
pub(super) fn up_to_half(space: Dimensions, sizes: &BTreeSet<u32>) -> Vec<u32> {
    sizes.range(..=point_count(space) / 2).copied().collect()
}

/// The sizes that the jobs of one space leave out for at least one of their groups.
///
/// Jobs with the same orbits make up for each other, and a job with no group makes up for any.
pub(super) fn merged<'a>(
    space: Dimensions,
    jobs: impl IntoIterator<Item = &'a JobCoverage>,
) -> BTreeSet<u32> {
    let mut by_group = HashMap::<&[u8], BTreeSet<u32>>::new();
    let mut trivial_group = None;
    for JobCoverage { coverage, orbits, .. } in jobs {
        let open = by_group.entry(&coverage.orbit_partition).or_insert_with(|| coverage.other_sizes.clone());
        open.retain(|size| coverage.other_sizes.contains(size));
        if *orbits == point_count(space) {
            trivial_group = Some(&coverage.orbit_partition[..]);
        }
    }
    let mut open: BTreeSet<u32> = by_group.values().flatten().copied().collect();
    if let Some(group) = trivial_group {
        open.retain(|size| by_group[group].contains(size));
    }
    open
}

pub(super) struct JobCoverage {
    pub id: JobId,
    pub space: Dimensions,
    pub conditions: Conditions,
    pub orbits: u32,
    pub coverage: Coverage,
}

/// Stores a job's coverage, unless it is there already.
pub(super) async fn store(
    connection: &mut SqliteConnection,
    job: JobId,
    case: &Case,
    conditions: &Conditions,
) -> Result<()> {
    let stored = sqlx::query("SELECT 1 FROM coverage WHERE job = ?").bind(job.0);
    if stored.fetch_optional(&mut *connection).await?.is_none() {
        let Coverage { orbit_partition, other_sizes } = Coverage::of(case, conditions);
        let insert = sqlx::query("INSERT INTO coverage VALUES (?, ?, ?)");
        insert.bind(job.0).bind(orbit_partition).bind(json_list(other_sizes)).execute(connection).await?;
    }
    Ok(())
}
