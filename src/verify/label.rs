//! A job's label is printed as its group, so a label that names a group must name the one that was searched.

use segre_coordinator::FIND_LABEL;
use segre_geometry::{Case, Collineation, Orbits, Space, subgroups_of_prime_order};

use super::findings::{Faults, Findings};
use crate::error::{Error, Result};
use crate::problem::Group;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let (space, mut faults) = (case.orbits.space(), Faults::default());
    let (mut generators, mut unknown) = (Vec::new(), Vec::new());
    for name in case.label.split(" + ") {
        match generators_of(space, name) {
            Some(Ok(named)) => generators.extend(named),
            Some(Err(cause)) => {
                faults.add(format_args!("the label {name} names no group of {space}: {cause}"))
            }
            None => unknown.push(name),
        }
    }
    if !unknown.is_empty() {
        findings.skip(format_args!(
            "that the label {} describes the stored generators: it is a file's name, or free text",
            unknown.join(" + ")
        ));
    }
    if unknown.len() == case.label.split(" + ").count() {
        return;
    }

    let orbit_of = |point| case.orbits.orbit_of(point);
    let keeps_orbits =
        |map: &Collineation| space.points().all(|p| orbit_of(map.image(space, p)) == orbit_of(p));
    // Orbits that lie inside the stored ones, and are as many, are the stored ones.
    let is_true = generators.iter().all(keeps_orbits)
        && (!unknown.is_empty()
            || Orbits::or_points(space.clone(), generators)
                .is_ok_and(|named| named.count() == case.orbits.count()));
    if faults.is_empty() && !is_true {
        faults.add(format_args!("the label says {}, but that group has other orbits", case.label));
    }
    findings.conclude("the groups that the label names, against the stored orbits", faults);
}

/// `None` if this is not the name of a group, as `--group` or a prime order gives it.
fn generators_of(space: &Space, name: &str) -> Option<Result<Vec<Collineation>>> {
    if let Some(rest) = name.strip_prefix("prime:") {
        let (prime, description) = rest.strip_suffix(')')?.split_once(" (")?;
        return Some(subgroup_generators(space, prime.parse().ok()?, description));
    }
    let group = if name == FIND_LABEL { Group::Trivial } else { name.parse().ok()? };
    Some(group.generators(space))
}

fn subgroup_generators(space: &Space, prime: u64, description: &str) -> Result<Vec<Collineation>> {
    let subgroup =
        subgroups_of_prime_order(space, prime)?.into_iter().find(|group| group.description == description);
    Ok(vec![
        subgroup.ok_or_else(|| Error::invalid("no subgroup of that order has this description"))?.generator,
    ])
}
