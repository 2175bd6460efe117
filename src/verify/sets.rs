//! The stored solutions of one size, their classes, and the counts that rest on them.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;
use num_bigint::BigUint;
use rayon::prelude::*;
use segre_coordinator::{Database, StoredJob, StoredSize, StoredSolution};
use segre_geometry::{ClassId, Classified, OrbitKey, OrbitSet, Parameters};
use segre_proto::v1;

use super::Findings;

const PAGE: u32 = 4096;

/// Returns the orbits of H that are stored.
pub(super) async fn check(
    database: &Database,
    job: &StoredJob,
    size: &StoredSize,
    claimed: &v1::SizeStatus,
    findings: &mut Findings,
) -> Result<HashSet<(ClassId, OrbitKey)>> {
    let row = size.parameters;
    let (mut orbits, mut classes, mut sets) = (HashSet::new(), HashSet::new(), BigUint::ZERO);
    let mut stabilisers = BTreeMap::<BigUint, u64>::new();
    let mut page = database.solutions(size.id, None, PAGE).await?;
    while !page.is_empty() {
        for outcome in page.par_iter().map(|solution| recompute(job, row, solution)).collect::<Vec<_>>() {
            match outcome {
                Err(fault) => findings.fault(row, fault),
                Ok(class) if !orbits.insert((class.id, class.orbit_key)) => {
                    findings.fault(row, format!("class {}: an orbit of H is stored twice", class.id));
                }
                Ok(class) => {
                    sets += class.orbit_length;
                    *stabilisers.entry(class.stabiliser).or_default() += u64::from(classes.insert(class.id));
                }
            }
        }
        page = database.solutions(size.id, page.last(), PAGE).await?;
    }

    let tally = claimed.tally.clone().unwrap_or_default();
    if sets.to_string() != claimed.sets {
        findings.fault(
            row,
            format!(
                "the orbit lengths of the sound solutions add up to {sets}, but `sets` is {}",
                claimed.sets
            ),
        );
    }
    if classes.len() as u64 != tally.classes {
        findings.fault(
            row,
            format!(
                "the sound solutions lie in {} classes, but the table says {}",
                classes.len(),
                tally.classes
            ),
        );
    }
    let recomputed = stabilisers
        .into_iter()
        .map(|(order, classes)| v1::StabiliserCount { order: order.to_string(), classes });
    if recomputed.ne(tally.stabilisers) {
        findings.fault(row, "the table's stabiliser orders are not those of the classes");
    }
    Ok(orbits)
}

fn recompute(job: &StoredJob, row: Parameters, stored: &StoredSolution) -> Result<Classified, String> {
    let (orbits, space) = (&job.case.orbits, job.case.orbits.space());
    let has_type = |set: &segre_geometry::PointSet| {
        set.size() == row.n as usize && set.intersection_numbers(space) == [row.h1, row.h2]
    };
    let set = OrbitSet::from_bytes(&stored.orbits, orbits.count()).filter(|set| has_type(&orbits.union(set)));
    let name = stored
        .class
        .as_ref()
        .map_or_else(|| format!("in row {}", stored.class_row), |class| class.id.to_string());
    let set = set.ok_or_else(|| format!("class {name}: its solution is not a set of this size and type"))?;

    let found = orbits.classify(&set, &job.symmetry_order);
    let class =
        stored.class.as_ref().ok_or_else(|| format!("class {} is missing from the catalogue", found.id))?;
    let checks = [
        (class.id == found.id, "its id"),
        (class.form(space).is_ok_and(|form| form == found.form && has_type(&form)), "its canonical form"),
        (class.space == space.dimensions() && class.parameters == row, "its parameters"),
        (class.stabiliser == found.stabiliser, "its stabiliser order"),
        (stored.orbit_key == found.orbit_key, "the orbit of its solution"),
        (stored.orbit_length == found.orbit_length, "the orbit length of its solution"),
    ];
    match checks.into_iter().find(|(holds, _)| !holds) {
        Some((_, what)) => Err(format!("class {name}: recomputing does not give {what}")),
        None => Ok(found),
    }
}
