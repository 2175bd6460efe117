//! The stored solutions of one size, their classes, and the counts that rest on them.

use std::collections::{BTreeMap, HashSet};

use num_bigint::BigUint;
use rayon::prelude::*;
use segre_coordinator::status::SizeStatus;
use segre_coordinator::{Database, StoredJob, StoredSize, StoredSolution};
use segre_geometry::{ClassId, Classified, CodeType, Multiset, OrbitKey, Parameters};

use super::findings::Faults;
use crate::error::Result;

/// Solutions in one read: enough to keep every core busy between reads.
const PAGE: u32 = 4096;

/// What the solutions of a size that passed their checks add up to.
#[derive(Default)]
pub(super) struct Sound {
    /// The orbits of H.
    pub orbits: HashSet<(ClassId, OrbitKey)>,
    pub sets: BigUint,
    /// The number of classes with each order of stabiliser.
    stabilisers: BTreeMap<BigUint, u64>,
}

pub(super) async fn check(
    database: &Database,
    job: &StoredJob,
    size: &StoredSize,
    faults: &mut Faults,
) -> Result<Sound> {
    let (row, mut sound, mut classes) = (size.parameters, Sound::default(), HashSet::new());
    let mut page = database.solutions(size.id, None, PAGE).await?;
    while !page.is_empty() {
        for outcome in
            page.par_iter().map(|solution| recompute(job, &size.code_type, solution)).collect::<Vec<_>>()
        {
            match outcome {
                Err(fault) => faults.at(row, fault),
                Ok(class) if !sound.orbits.insert((class.id, class.orbit_key)) => {
                    faults.at(row, format_args!("class {}: an orbit of H is stored twice", class.id));
                }
                Ok(class) => {
                    sound.sets += class.orbit_length;
                    *sound.stabilisers.entry(class.stabiliser).or_default() +=
                        u64::from(classes.insert(class.id));
                }
            }
        }
        page = database.solutions(size.id, page.last(), PAGE).await?;
    }
    Ok(sound)
}

pub(super) fn check_counts(row: Parameters, sound: &Sound, claimed: &SizeStatus, faults: &mut Faults) {
    let (tally, sets) = (&claimed.tally, &sound.sets);
    if *sets != claimed.sets {
        let claimed = &claimed.sets;
        faults.at(
            row,
            format_args!(
                "the orbit lengths of the sound solutions add up to {sets}, but `sets` is {claimed}"
            ),
        );
    }
    let classes: u64 = sound.stabilisers.values().sum();
    if classes != tally.classes {
        let claimed = tally.classes;
        faults.at(
            row,
            format_args!("the sound solutions lie in {classes} classes, but the table says {claimed}"),
        );
    }
    if sound.stabilisers != tally.stabilisers {
        faults.at(row, "the table's stabiliser orders are not those of the classes");
    }
}

fn recompute(job: &StoredJob, code_type: &CodeType, stored: &StoredSolution) -> Result<Classified, String> {
    let (orbits, space, n) = (&job.case.orbits, job.case.orbits.space(), code_type.n());
    // From the points themselves, and not from the orbit matrix that the search has used.
    let has_type = |points: &Multiset| {
        points.size() == u64::from(n)
            && points.greatest_multiplicity() <= code_type.multiplicity()
            && points.weight_distribution(space).keys().all(|weight| code_type.allows(n - weight))
    };
    let set =
        Multiset::from_bytes(&stored.orbits, orbits.count()).filter(|set| has_type(&orbits.points_of(set)));
    let name = stored
        .class
        .as_ref()
        .map_or_else(|| format!("in row {}", stored.class_row), |class| class.id.to_string());
    let set = set.ok_or_else(|| format!("class {name}: its solution is not a set of this size and type"))?;

    let found = orbits.classify_multiset(&set, &job.symmetry_order);
    let class =
        stored.class.as_ref().ok_or_else(|| format!("class {} is missing from the catalogue", found.id))?;
    let checks = [
        (class.id == found.id, "its id"),
        (
            class.multiset(space).is_ok_and(|form| form == found.multiset() && has_type(&form)),
            "its canonical form",
        ),
        (class.space == space.dimensions() && class.parameters == found.parameters, "its parameters"),
        (class.stabiliser == found.stabiliser, "its stabiliser order"),
        (stored.orbit_key == found.orbit_key, "the orbit of its solution"),
        (stored.orbit_length == found.orbit_length, "the orbit length of its solution"),
    ];
    match checks.into_iter().find(|(holds, _)| !holds) {
        Some((_, what)) => Err(format!("class {name}: recomputing does not give {what}")),
        None => Ok(found),
    }
}
