//! Searches each complete size again from the start: in a random basis, with plans from another seed, and on the dual
//! problem where that is no dearer. Where a group looks the same in every basis, the seed moves the anchored flats instead.
//! A job with conditions keeps its basis, and has no dual. The seed gives it other plans, and other projections to lift.
//! The solver's code is shared with the first search, and so are the conclusions of its propagation.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_coordinator::StoredJob;
use segre_coordinator::status::JobStatus;
use segre_geometry::{CodeType, Matrix, Multiset, Orbits, Parameters, Rebased};
use segre_solver::{PLANNING_ALLOWANCE, Piece, Pieces, PlanError, Planning, Traversal};

use super::findings::{Faults, Findings};
use super::options::Rerun;
use super::rerun::StoredSearch;
use crate::control::Control;
use crate::error::Result;
use crate::view::list;

/// Each side is estimated in this share of the first search's time, but in no less than the least.
const ESTIMATING_SHARE: f64 = 0.1;
const LEAST_ESTIMATING_SECONDS: f64 = 0.5;

/// Estimates of equally dear searches differ by this factor, so the dual counts as no dearer up to it.
const NOISE_OF_ESTIMATES: f64 = 1.5;

/// One way to pose a size.
struct Posed {
    /// `None` in the job's own basis.
    rebased: Option<Rebased>,
    pieces: Pieces,
    code_type: CodeType,
    is_dual: bool,
}

impl Posed {
    fn as_it_is(orbits: &Orbits, code_type: &CodeType) -> Self {
        Self { rebased: None, pieces: Pieces::new(orbits), code_type: code_type.clone(), is_dual: false }
    }

    fn rebased(rebased: Rebased, row: Parameters, is_dual: bool) -> Self {
        Self { pieces: Pieces::new(&rebased.orbits), rebased: Some(rebased), code_type: row.into(), is_dual }
    }

    /// The solution of the job that one of this problem stands for.
    fn original(&self, orbits: Multiset) -> Multiset {
        match (&self.rebased, orbits.to_orbit_set()) {
            (Some(rebased), Some(set)) => (&rebased.original(&set)).into(),
            _ => orbits,
        }
    }
}

pub(super) fn check(
    job: &StoredJob,
    status: &JobStatus,
    sizes: &[StoredSearch],
    Rerun { share, seed }: Rerun,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    // Seed 0 made the stored plans.
    let mut random = ChaCha8Rng::seed_from_u64(seed.into());
    let mut traversal = Traversal::new(Planning::within(PLANNING_ALLOWANCE));
    (traversal.planning.seed, traversal.planning.watch) = (random.random_range(1..u64::MAX), control.watch());
    (traversal.share, traversal.threads) = (share, rayon::current_num_threads());

    let (mut faults, mut done, mut on_the_dual, mut incomplete) =
        (Faults::default(), 0, Vec::new(), Vec::new());
    for (searched, claimed) in sizes.iter().zip(&status.sizes) {
        let row = searched.size.parameters;
        if !claimed.is_complete {
            incomplete.push(row.n);
            continue;
        }
        control.report(
            done as f64 / sizes.len() as f64,
            format!("job {}: searching {row} with other plans", job.id),
        );
        let seconds = claimed.progress.core_seconds;
        let posed = if job.conditions.is_two_weight() {
            pose(&job.case.orbits, row, seconds, &traversal.planning, &mut random)
        } else {
            Ok(Posed::as_it_is(&job.case.orbits, &searched.size.code_type))
        };
        let outcome = posed.and_then(|posed| {
            if posed.is_dual {
                on_the_dual.push(row.n);
            }
            search(job, searched, &claimed.sets, &posed, &traversal)
        });
        control.check()?;
        for fault in outcome.unwrap_or_else(|error| vec![error.to_string()]) {
            faults.at(row, fault);
        }
        done += 1;
    }

    let dual = if on_the_dual.is_empty() {
        String::new()
    } else {
        format!(", n = {} on the dual problem", list(on_the_dual, ", "))
    };
    let basis = if job.conditions.is_two_weight() { " in another basis" } else { "" };
    let how = format!(
        "{done} of {} sizes, searched again with other plans{basis}{dual} (--seed {seed})",
        sizes.len()
    );
    if share < 1.0 {
        findings.conclude(
            format_args!(
                "that a random {}% of the new trees holds no set that is not stored, for {how}",
                100.0 * share
            ),
            faults,
        );
        findings.skip("the rest of the new trees: a missing class is found with at least that chance, and `sets` is not compared");
    } else if done > 0 {
        findings.conclude(format_args!("the same `sets` and class ids for {how}"), faults);
    }
    if !incomplete.is_empty() {
        findings.skip(format_args!(
            "a search with other plans of n = {}, which is not complete",
            list(incomplete, ", ")
        ));
    }
    Ok(())
}

/// The size in a random basis, or its dual if that is no dearer. The first search took so many seconds.
fn pose(
    orbits: &Orbits,
    row: Parameters,
    seconds: f64,
    planning: &Planning,
    random: &mut ChaCha8Rng,
) -> Result<Posed, PlanError> {
    let (space, field) = (orbits.space(), orbits.space().field());
    let elements: Vec<_> = field.elements().collect();
    let (change, rebased) = loop {
        let change =
            Matrix::from_fn(space.k(), space.k(), |_, _| elements[random.random_range(0..elements.len())]);
        if let Some(rebased) = orbits.rebased(&change) {
            break (change, rebased);
        }
    };
    let primal = Posed::rebased(rebased, row, false);
    let dual = row.dual(space.dimensions()).filter(|&dual| space.is_feasible(dual));
    let dual = dual.and_then(|row| Some(Posed::rebased(orbits.dualised(&change, row)?, row, true)));
    let Some(dual) = dual else { return Ok(primal) };

    let mut planning = planning.clone();
    let allowance = Duration::try_from_secs_f64((ESTIMATING_SHARE * seconds).max(LEAST_ESTIMATING_SECONDS));
    planning.allowance = allowance.map_or(PLANNING_ALLOWANCE, |allowance| allowance.min(PLANNING_ALLOWANCE));
    let of_dual = dual.pieces.estimate(dual.code_type.window(), &planning)?.core_seconds;
    if !of_dual.is_known() {
        return Ok(primal);
    }
    let of_primal = primal.pieces.estimate(row, &planning)?.core_seconds;
    let to_match = if of_primal.is_known() { of_primal.likely } else { seconds };
    Ok(if of_dual.likely <= NOISE_OF_ESTIMATES * to_match { dual } else { primal })
}

/// Returns the faults.
fn search(
    job: &StoredJob,
    searched: &StoredSearch,
    sets: &BigUint,
    posed: &Posed,
    traversal: &Traversal,
) -> Result<Vec<String>, PlanError> {
    let orbits = &job.case.orbits;
    let (found, wrong) = (Mutex::new(HashSet::new()), Mutex::new(None));
    let record = |set: Multiset| {
        let set = posed.original(set);
        if orbits.is_solution(&searched.size.code_type, &set) {
            let class = orbits.classify_multiset(&set, &job.symmetry_order);
            found.lock().expect("no thread panics here").insert((class.id, class.orbit_key));
        } else {
            *wrong.lock().expect("no thread panics here") =
                Some("the new search gave a set that is no solution".to_owned());
        }
    };
    let traversed =
        traversal.run_any(&posed.pieces, Piece::root(posed.code_type.clone(), orbits.count()), &record)?;

    let found = found.into_inner().expect("no thread panicked");
    let mut faults = Vec::from_iter(wrong.into_inner().expect("no thread panicked"));
    if let Some((id, _)) = found.difference(&searched.orbits).min() {
        faults.push(format!("the new search finds a set of class {id} that is not stored"));
    }
    if let Some(counted) = traversed.sets {
        if counted != sets.clone().into() {
            faults.push(format!("the new search counts {counted} sets, not {sets}"));
        }
        if let Some((id, _)) = searched.orbits.difference(&found).min() {
            faults.push(format!("the new search does not find a stored set of class {id}"));
        }
    }
    Ok(faults)
}
