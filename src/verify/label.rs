//! A job's label is printed as its group, so a label that names a group must name the one that was searched.

use segre_coordinator::FIND_LABEL;
use segre_geometry::{Case, Collineation, Orbits, Space, subgroups_of_prime_order};

use super::findings::{Faults, Findings};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let (space, mut faults) = (case.orbits.space(), Faults::default());
    let (mut generators, mut unknown) = (Vec::new(), Vec::new());
    for name in case.label.split(" + ") {
        match generator_of(space, name) {
            Some(Ok(generator)) => generators.push(generator),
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
    if generators.is_empty() && faults.is_empty() {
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
fn generator_of(space: &Space, name: &str) -> Option<Result<Collineation, String>> {
    let generator = match name.split_once(':') {
        None if name == "trivial" || name == FIND_LABEL => Collineation::singer(space, 1),
        None if name == "tau" => Collineation::tau(space),
        Some(("singer", order)) => Collineation::singer(space, order.parse().ok()?),
        Some(("frobenius", order)) => Collineation::field_automorphism(space, order.parse().ok()?),
        Some(("prime", rest)) => {
            let (prime, description) = rest.strip_suffix(')')?.split_once(" (")?;
            return Some(subgroup_generator(space, prime.parse().ok()?, description));
        }
        _ => return None,
    };
    Some(generator.map_err(|error| error.to_string()))
}

fn subgroup_generator(space: &Space, prime: u64, description: &str) -> Result<Collineation, String> {
    let subgroups = subgroups_of_prime_order(space, prime).map_err(|error| error.to_string())?;
    let subgroup = subgroups.into_iter().find(|subgroup| subgroup.description == description);
    Ok(subgroup.ok_or("no subgroup of that order has this description")?.generator)
}
