//! Searches a random share of the finished subproblems again, in f64 and on the portable kernel.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use segre_coordinator::{Database, StoredJob, StoredSize, StoredSubproblem};
use segre_geometry::{ClassId, OrbitKey, OrbitSet};
use segre_solver::{Arithmetic, Plan, Search, Sink};

use super::findings::{Faults, Findings};
use super::options::Rerun;
use crate::control::Control;
use crate::error::Result;

/// Chosen ranges are searched once there are this many. It bounds memory, and is many for each core.
const RANGES_IN_A_BATCH: usize = 8192;

/// The tree of one piece of a size, with the orbits of H that are stored for the size.
pub(super) struct Tree<'a> {
    pub size: &'a StoredSize,
    pub piece: u32,
    pub plan: &'a Plan,
    /// How many finished ranges it has.
    pub ranges: u64,
    pub orbits: HashSet<(ClassId, OrbitKey)>,
}

/// Chooses `wanted` of the `left` items of a stream, with every choice equally likely.
struct Sampler {
    wanted: u64,
    left: u64,
    random: ChaCha8Rng,
}

impl Sampler {
    fn takes_next(&mut self) -> bool {
        let takes = self.wanted > 0 && self.random.random_range(0..self.left) < self.wanted;
        self.wanted -= u64::from(takes);
        self.left = self.left.saturating_sub(1);
        takes
    }
}

struct Solutions<'a> {
    sets: Vec<OrbitSet>,
    control: &'a Control,
}

impl Sink for Solutions<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.sets.push(set);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        if self.control.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

pub(super) async fn check(
    database: &Database,
    job: &StoredJob,
    trees: &[Tree<'_>],
    Rerun { share, seed }: Rerun,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    let finished: u64 = trees.iter().map(|tree| tree.ranges).sum();
    let count = ((share * finished as f64).ceil() as u64).min(finished);
    let mut sampler =
        Sampler { wanted: count, left: finished, random: ChaCha8Rng::seed_from_u64(seed.into()) };
    let (done, mut faults) = (AtomicU64::new(0), Faults::default());
    let mut search_all = |batch: Vec<(&Tree, StoredSubproblem)>| {
        let outcomes = batch.par_iter().with_max_len(1).map(|(tree, subproblem)| {
            let outcome = search_again(job, tree, subproblem, control);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            control.report(
                done as f64 / count as f64,
                format!("job {}: {done} of {count} subproblems searched again", job.id),
            );
            outcome
        });
        for (outcome, (tree, subproblem)) in outcomes.collect::<Vec<_>>().into_iter().zip(&batch) {
            if let Err(fault) = outcome {
                faults.at(tree.size.parameters, format_args!("subproblem {}: {fault}", subproblem.id));
            }
        }
    };

    let mut batch = Vec::new();
    for tree in trees {
        let mut page = database.subproblem_page(tree.size.id, tree.piece, None).await?;
        while !page.is_empty() {
            for subproblem in &page {
                if subproblem.is_finished && sampler.takes_next() {
                    batch.push((tree, subproblem.clone()));
                }
            }
            if batch.len() >= RANGES_IN_A_BATCH {
                search_all(std::mem::take(&mut batch));
            }
            page = database.subproblem_page(tree.size.id, tree.piece, page.last()).await?;
        }
    }
    search_all(batch);

    let done = done.into_inner();
    findings.conclude(
        format_args!("{done} of {finished} finished subproblems, searched again in f64 (--seed {seed})"),
        faults,
    );
    if done < finished {
        findings.skip(format_args!("the other {} subproblems", finished - done));
    }
    Ok(())
}

fn search_again(
    job: &StoredJob,
    tree: &Tree,
    subproblem: &StoredSubproblem,
    control: &Control,
) -> Result<(), String> {
    control.check().map_err(|error| error.to_string())?;
    let orbits = &job.case.orbits;
    let search = Search::new(
        orbits.matrix().clone(),
        &job.symmetry.permutations(),
        tree.plan.clone(),
        Arithmetic::Double,
    );
    let mut found = Solutions { sets: Vec::new(), control };
    search.map_err(|error| error.to_string())?.run(&subproblem.range, 1, &mut found);
    let mut classes = found.sets.iter().map(|set| orbits.classify(set, &job.symmetry_order));
    if let Some(class) = classes.find(|class| !tree.orbits.contains(&(class.id, class.orbit_key))) {
        return Err(format!("it holds a set of class {} that is not stored", class.id));
    }
    if found.sets.len() as u64 != subproblem.solutions {
        return Err(format!(
            "it holds {} solutions, but {} were reported",
            found.sets.len(),
            subproblem.solutions
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sampler_takes_the_number_wanted_from_all_over_the_stream() {
        let mut times_taken = [0; 10];
        for seed in 0..1000 {
            let mut sampler = Sampler { wanted: 3, left: 10, random: ChaCha8Rng::seed_from_u64(seed) };
            let taken: Vec<_> = (0..12).filter(|_| sampler.takes_next()).collect();
            assert_eq!(taken.len(), 3);
            for place in taken {
                times_taken[place] += 1;
            }
        }
        assert!(times_taken.iter().all(|times| (250..350).contains(times)), "{times_taken:?}");
    }
}
