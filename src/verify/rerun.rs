//! Searches a random share of the finished subproblems again, in f64 and on the portable kernel.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use segre_coordinator::{StoredJob, StoredSize, StoredSubproblem};
use segre_geometry::{ClassId, OrbitKey, OrbitSet};
use segre_solver::{Arithmetic, Search, Sink};

use super::Findings;
use crate::view::Meter;

/// What the database holds of one size.
pub(super) struct Record<'a> {
    pub size: &'a StoredSize,
    pub subproblems: Vec<StoredSubproblem>,
    pub orbits: HashSet<(ClassId, OrbitKey)>,
}

struct Solutions(Vec<OrbitSet>);

impl Sink for Solutions {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.0.push(set);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

pub(super) fn check(
    job: &StoredJob,
    records: &[Record],
    share: f64,
    seed: u32,
    meter: &Meter,
    findings: &mut Findings,
) {
    let all = records
        .iter()
        .flat_map(|record| record.subproblems.iter().map(move |subproblem| (record, subproblem)));
    let finished: Vec<_> = all.filter(|(_, subproblem)| subproblem.is_finished).collect();
    let count = (share * finished.len() as f64).ceil() as usize;
    let chosen: Vec<_> =
        finished.choose_multiple(&mut ChaCha8Rng::seed_from_u64(seed.into()), count).collect();
    let done = AtomicUsize::new(0);
    let faults = chosen.par_iter().with_max_len(1).filter_map(|(record, subproblem)| {
        let fault = search_again(job, record, subproblem).err();
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        meter.set(
            done as f64 / count as f64,
            format!("job {}: {done} of {count} subproblems searched again", job.id),
        );
        fault.map(|fault| (record.size.parameters, format!("subproblem {}: {fault}", subproblem.id)))
    });
    faults.collect::<Vec<_>>().into_iter().for_each(|(row, fault)| findings.fault(row, fault));
    findings.checked.push(format!(
        "{count} of {} finished subproblems, searched again in f64 (--seed {seed})",
        finished.len()
    ));
    findings.not_checked.extend(
        (count < finished.len()).then(|| format!("the other {} subproblems", finished.len() - count)),
    );
}

fn search_again(job: &StoredJob, record: &Record, subproblem: &StoredSubproblem) -> Result<(), String> {
    let orbits = &job.case.orbits;
    let search = Search::new(
        orbits.matrix().clone(),
        &job.symmetry.permutations(),
        record.size.plan.clone(),
        Arithmetic::Double,
    );
    let mut found = Solutions(Vec::new());
    search.map_err(|error| error.to_string())?.run(&subproblem.range, 1, &mut found);
    let mut classes = found.0.iter().map(|set| orbits.classify(set, &job.symmetry_order));
    if let Some(class) = classes.find(|class| !record.orbits.contains(&(class.id, class.orbit_key))) {
        return Err(format!("it holds a set of class {} that is not stored", class.id));
    }
    if found.0.len() as u64 != subproblem.solutions {
        return Err(format!(
            "it holds {} solutions, but {} were reported",
            found.0.len(),
            subproblem.solutions
        ));
    }
    Ok(())
}
