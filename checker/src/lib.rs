//! A second count of all invariant two-intersection sets. It uses integers alone, no symmetry, and no
//! code of the solver, so the two are unlikely to share a fault.

#![deny(missing_docs)]

mod meet;
mod syndromes;

use std::collections::BTreeMap;

use segre_geometry::{OrbitMatrix, Parameters};

/// The work doubles with every two orbits, and takes a few minutes here.
const MOST_ORBITS: usize = 62;

/// Why a row is not counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutOfReach {
    /// The group has this many orbits, which would take too long.
    #[error("{0} orbits are too many: the second solver takes at most {MOST_ORBITS}")]
    TooManyOrbits(usize),
    /// The candidates would take too long to list.
    #[error("too many unions of orbits satisfy the congruences for the second solver to list them")]
    TooManySets,
}

/// The number of invariant sets for each row.
pub fn recount(matrix: &OrbitMatrix, rows: &[Parameters]) -> Vec<Result<u64, OutOfReach>> {
    let mut by_difference = BTreeMap::new();
    let count = |row: &Parameters| {
        if matrix.orbit_count() > MOST_ORBITS {
            return Err(OutOfReach::TooManyOrbits(matrix.orbit_count()));
        }
        let alike: Vec<_> =
            rows.iter().copied().filter(|other| other.difference() == row.difference()).collect();
        let counts = by_difference.entry(row.difference()).or_insert_with(|| meet::count(matrix, &alike));
        Ok(counts.as_ref().ok_or(OutOfReach::TooManySets)?
            [alike.iter().take_while(|&other| other != row).count()])
    };
    rows.iter().map(count).collect()
}
