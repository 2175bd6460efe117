//! What defines a job: its orbits, its rows and the group H.

use segre_coordinator::status::JobStatus;
use segre_coordinator::{Database, StoredJob};
use segre_geometry::Sizes;

use super::findings::{Faults, Findings};
use crate::error::Result;

/// Returns whether the job's search can be checked further.
pub(super) async fn check(
    database: &Database,
    job: &StoredJob,
    status: &JobStatus,
    findings: &mut Findings,
) -> Result<bool> {
    let faults = search_faults(job);
    let is_sound = faults.is_empty();
    findings.conclude("the orbits, the rows and the symmetry group H", faults);

    let mut faults = Faults::default();
    let orbits = job.case.orbits.count();
    if orbits != status.orbits as usize {
        faults.add(format_args!("the group has {orbits} orbits, but the heading says {}", status.orbits));
    }
    if !database.has_true_coverage(job).await? {
        faults.add("the sizes that the job is said to leave out are not those that it leaves out");
    }
    findings.conclude("the number of orbits, and which sizes the job covers", faults);
    Ok(is_sound)
}

fn search_faults(job: &StoredJob) -> Faults {
    let (orbits, mut faults) = (&job.case.orbits, Faults::default());
    if job.case.identity_under(&job.conditions)[..] != job.identity {
        faults.add("the group or the list of sizes is not the one that the job was made with, or its conditions are not");
    }
    let (symmetry, stored) = (orbits.symmetry(), job.symmetry.permutations());
    let order = |generators: &[Vec<u16>]| segre_solver::group_order(orbits.count(), generators).ok();
    // The search may prune with any subgroup of H, but with nothing outside it.
    if symmetry.order != job.symmetry_order
        || (stored != symmetry.generators
            && order(&[&symmetry.generators[..], &stored].concat()) != order(&symmetry.generators))
    {
        faults.add("the stored symmetry group is not the group H of the orbits");
    }
    let sizes = Sizes::Only(job.case.rows.iter().map(|row| row.n.into()).collect());
    let feasible = orbits.rows(&job.conditions, &sizes).unwrap_or_default();
    for &row in feasible.iter().filter(|row| !job.case.rows.contains(row)) {
        faults.at(row, "the job has another type of this size, but not this one");
    }
    for &row in job.case.rows.iter().filter(|row| !feasible.contains(row)) {
        faults.at(row, "the parameters are not feasible");
    }
    faults
}
