//! Searches a random share of the finished subproblems again, in f64 and on the portable kernel.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use segre_coordinator::{Database, Fate, StoredJob, StoredPiece, StoredSize, StoredSubproblem, StoredTree};
use segre_geometry::{ClassId, Multiset, OrbitKey, OrbitSet};
use segre_solver::{Arithmetic, PLANNING_ALLOWANCE, Pieces, PlanError, Planning, Sink, Traversal};

use super::findings::{Faults, Findings};
use super::options::Rerun;
use crate::control::Control;
use crate::error::Result;

/// Chosen ranges are searched once there are this many. It bounds memory, and is many for each core.
const RANGES_IN_A_BATCH: usize = 2048;

/// A size, with the orbits of H that are stored for it.
pub(super) struct StoredSearch<'a> {
    pub size: &'a StoredSize,
    /// How many finished ranges it has, in all its trees.
    pub ranges: u64,
    pub orbits: HashSet<(ClassId, OrbitKey)>,
}

/// A piece that was searched. If its plan was not kept, it is planned anew.
struct SearchedPiece {
    piece: StoredPiece,
    tree: Option<StoredTree>,
}

/// A finished subproblem that is to be searched again.
struct Chosen<'a> {
    searched: &'a StoredSearch<'a>,
    of: Arc<SearchedPiece>,
    subproblem: StoredSubproblem,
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
    sets: Vec<Multiset>,
    control: &'a Control,
}

impl Sink for Solutions<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.multiset((&set).into())
    }

    fn multiset(&mut self, orbits: Multiset) -> ControlFlow<()> {
        self.sets.push(orbits);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        if self.control.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

pub(super) async fn check(
    database: &Database,
    job: &StoredJob,
    pieces: &Pieces,
    sizes: &[StoredSearch<'_>],
    Rerun { share, seed }: Rerun,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    let finished: u64 = sizes.iter().map(|searched| searched.ranges).sum();
    let count = ((share * finished as f64).ceil() as u64).min(finished);
    let sampler = Sampler { wanted: count, left: finished, random: ChaCha8Rng::seed_from_u64(seed.into()) };
    let (done, faults) = (AtomicU64::new(0), Faults::default());
    let mut run = Run { database, job, pieces, control, sampler, batch: Vec::new(), count, done, faults };
    for searched in sizes {
        let mut page = database.piece_page(searched.size.id, None).await?;
        while let Some(last) = page.last().map(|last| last.id) {
            for piece in page {
                let tree =
                    if piece.fate == Fate::Planned { database.piece_tree(piece.id).await? } else { None };
                // A plan that is missing has been named as a fault.
                if piece.fate == Fate::Searched || tree.is_some() {
                    run.choose_in(searched, SearchedPiece { piece, tree }).await?;
                }
            }
            page = database.piece_page(searched.size.id, Some(last)).await?;
        }
    }
    run.search_batch();

    let done = run.done.into_inner();
    findings.conclude(
        format_args!("{done} of {finished} finished subproblems, searched again in f64 (--seed {seed})"),
        run.faults,
    );
    if done < finished {
        findings.skip(format_args!("the other {} subproblems", finished - done));
    }
    Ok(())
}

struct Run<'a> {
    database: &'a Database,
    job: &'a StoredJob,
    pieces: &'a Pieces,
    control: &'a Control,
    sampler: Sampler,
    batch: Vec<Chosen<'a>>,
    /// How many are to be searched in all.
    count: u64,
    done: AtomicU64,
    faults: Faults,
}

impl<'a> Run<'a> {
    async fn choose_in(&mut self, searched: &'a StoredSearch<'a>, of: SearchedPiece) -> Result<()> {
        let (piece, of) = (of.piece.id, Arc::new(of));
        let mut page = self.database.subproblem_page(searched.size.id, piece, None).await?;
        while !page.is_empty() {
            for subproblem in &page {
                if subproblem.is_finished && self.sampler.takes_next() {
                    self.batch.push(Chosen { searched, of: of.clone(), subproblem: subproblem.clone() });
                }
            }
            if self.batch.len() >= RANGES_IN_A_BATCH {
                self.search_batch();
            }
            page = self.database.subproblem_page(searched.size.id, piece, page.last()).await?;
        }
        Ok(())
    }

    fn search_batch(&mut self) {
        let (batch, count) = (std::mem::take(&mut self.batch), self.count);
        let outcomes = batch.par_iter().with_max_len(1).map(|chosen| {
            let outcome = self.search_again(chosen);
            let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
            let text = format!("job {}: {done} of {count} subproblems searched again", self.job.id);
            self.control.report(done as f64 / count as f64, text);
            outcome
        });
        for (outcome, Chosen { searched, subproblem, .. }) in
            outcomes.collect::<Vec<_>>().into_iter().zip(&batch)
        {
            if let Err(fault) = outcome {
                self.faults
                    .at(searched.size.parameters, format_args!("subproblem {}: {fault}", subproblem.id));
            }
        }
    }

    fn search_again(&self, Chosen { searched, of, subproblem }: &Chosen) -> Result<(), String> {
        self.control.check().map_err(|error| error.to_string())?;
        let (sets, mismatch) = match &of.tree {
            None => self.search_piece(&of.piece),
            Some(tree) => self.search_range(searched.size, tree, subproblem),
        }
        .map_err(|error| error.to_string())?;
        let mut classes =
            sets.iter().map(|set| self.job.case.orbits.classify_multiset(set, &self.job.symmetry_order));
        if let Some(class) = classes.find(|class| !searched.orbits.contains(&(class.id, class.orbit_key))) {
            return Err(format!("it holds a set of class {} that is not stored", class.id));
        }
        mismatch.map_or(Ok(()), Err)
    }

    /// Returns the solutions, and what is wrong with their number.
    fn search_range(
        &self,
        size: &StoredSize,
        tree: &StoredTree,
        subproblem: &StoredSubproblem,
    ) -> Result<(Vec<Multiset>, Option<String>), PlanError> {
        let piece = self.pieces.read(&tree.decisions)?;
        let mut search =
            self.pieces.search(&piece, tree.plan.clone(), Arithmetic::Double, &self.control.watch())?;
        let mut found = Solutions { sets: Vec::new(), control: self.control };
        search.run(&subproblem.range, 1, &mut found);
        let (count, reported) = (found.sets.len() as u64, subproblem.solutions);
        // A search that counts no mass may also report some further sets of an orbit.
        let agrees = count == reported || (count < reported && !size.is_counted_twice);
        Ok((
            found.sets,
            (!agrees).then(|| format!("it holds {count} solutions, but {reported} were reported")),
        ))
    }

    /// Returns the solutions, and what is wrong with their mass. That is the same however the piece is searched.
    fn search_piece(&self, stored: &StoredPiece) -> Result<(Vec<Multiset>, Option<String>), PlanError> {
        let mut traversal = Traversal::new(Planning::within(PLANNING_ALLOWANCE));
        (traversal.arithmetic, traversal.planning.watch) = (Arithmetic::Double, self.control.watch());
        let sets = Mutex::new(Vec::new());
        let record = |set| sets.lock().expect("no thread panics here").push(set);
        let mass = traversal
            .run_any(self.pieces, self.pieces.read(&stored.decisions)?, &record)?
            .sets
            .unwrap_or_default();
        let mismatch = (mass != stored.mass)
            .then(|| format!("its solutions have the mass {mass}, but {} is stored", stored.mass));
        Ok((sets.into_inner().expect("no thread panicked"), mismatch))
    }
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
