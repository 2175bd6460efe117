//! One quick trial of one group on many rows, for those who want an example and not a classification.
//!
//! A row meets the cheapest test first: counting, then the congruences, then a beam that looks for a set, and last the
//! exhaustive search, if its tree looks small. Only the beam proves nothing. There is no race for a good plan, and H is
//! not used: either would cost more than the trial.
//!
//! The numbers were chosen by the rows that they settle in a given time, in PG(7,3) and PG(11,2).

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{OrbitMatrix, OrbitSet, Parameters};

use crate::counts::{Counts, Decision};
use crate::lattice::{Basis, Beam, Coset, SharedLattice};
use crate::planner::{Layout, Reduction};
use crate::symmetry::Chain;
use crate::system::System;
use crate::{Arithmetic, PlanError, Range, Search, Sink, Watch};

/// The nodes a level of the first pass. Eight times as many find about half as many sets again.
const NARROW_BEAM: usize = 256;

/// A row gets a wide pass only if the narrow one ended within this share of the levels.
const PROMISING_SHORTFALL: f64 = 0.35;

/// Beyond this, more effort only means another basis. It bounds a beam to 16,384 nodes a level.
const GREATEST_EFFORT: u32 = 3;

/// The nodes after which a first trial gives up an exhaustive search: a few milliseconds.
const FIRST_NODES: usize = 30_000;

/// The orbits up to which a first trial attempts it even if the beam was thinned, and how many more each effort adds.
const FEW_ORBITS: usize = 40;
const MORE_ORBITS: usize = 16;

/// The block sizes of the reduction, at first and later.
const FIRST_BLOCKS: usize = 20;
const LATER_BLOCKS: usize = 30;

/// How to try a group.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// 0 for a first look. Each step up takes about four times as long.
    pub effort: u32,
    /// The most sets to return for a row. It must be at least 1.
    pub most_sets: usize,
    /// Chooses the basis of a later trial.
    pub seed: u64,
    /// It may stop the work.
    pub watch: Watch,
}

/// What a trial made of one row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tried {
    /// The size and type that were tried.
    pub row: Parameters,
    /// Checked in integers.
    pub sets: Vec<OrbitSet>,
    /// Whether it is proved that the group has no other sets of this row.
    pub is_exhausted: bool,
    /// How far the beam stayed from a set, from 0 to 1. It guides which groups are tried again.
    pub shortfall: f64,
}

/// What the rows with one d share. Each part is made when the first row needs it.
#[derive(Default)]
struct Shared {
    lattice: Option<SharedLattice>,
    reduced: Option<(Basis, Beam)>,
    layout: Option<Layout>,
}

impl Trial {
    /// A first look, for one set of each row.
    pub fn first(watch: Watch) -> Self {
        Self { effort: 0, most_sets: 1, seed: 0, watch }
    }

    /// Tries each row. The results come by increasing d.
    pub fn run(&self, matrix: &OrbitMatrix, rows: &[Parameters]) -> Result<Vec<Tried>, PlanError> {
        let mut results = Vec::new();
        for difference in rows.iter().map(|row| row.difference()).collect::<BTreeSet<_>>() {
            let mut shared = Shared::default();
            for &row in rows.iter().filter(|row| row.difference() == difference) {
                results.push(match self.try_row(matrix, row, &mut shared) {
                    Err(PlanError::IllConditioned) => {
                        Tried { row, sets: Vec::new(), is_exhausted: false, shortfall: 1.0 }
                    }
                    tried => tried?,
                });
            }
        }
        Ok(results)
    }

    fn try_row(
        &self,
        matrix: &OrbitMatrix,
        row: Parameters,
        shared: &mut Shared,
    ) -> Result<Tried, PlanError> {
        let refuted = Tried { row, sets: Vec::new(), is_exhausted: true, shortfall: 1.0 };
        let system = System::whole(matrix, row)?;
        let count = matrix.orbit_count();
        if Counts::of_type(count, &row.into())
            .propagate_fully(matrix, &mut vec![Decision::Open; count])
            .is_err()
        {
            return Ok(refuted);
        }
        let lattice = made(&mut shared.lattice, || SharedLattice::new(&system, &self.watch))?;
        let Some(point) = lattice.point(&system)? else { return Ok(refuted) };
        let (basis, beam) = made(&mut shared.reduced, || self.reduce(&system, lattice.basis()?))?;

        let effort = self.effort.min(GREATEST_EFFORT);
        let pass_of = |width| beam.pass(&system, &point, width, self.most_sets, &self.watch);
        let mut pass = pass_of(NARROW_BEAM)?;
        if effort > 0
            && pass.is_thinned
            && pass.sets.len() < self.most_sets
            && pass.shortfall < PROMISING_SHORTFALL
        {
            pass = pass_of(NARROW_BEAM << (2 * effort))?;
        }
        let looks_small =
            !pass.is_thinned || matrix.orbit_count() <= FEW_ORBITS + MORE_ORBITS * effort as usize;
        let tried = Tried { sets: pass.sets, is_exhausted: false, shortfall: pass.shortfall, ..refuted };
        if !looks_small || tried.sets.len() == self.most_sets {
            return Ok(tried);
        }
        let layout = made(&mut shared.layout, || {
            let reduction = Reduction { block_size: FIRST_BLOCKS, tours: usize::from(effort > 0) };
            let no_symmetry = Chain::new(matrix.orbit_count(), &[]);
            Layout::new(
                basis.clone(),
                &[],
                &no_symmetry,
                reduction,
                &mut ChaCha8Rng::seed_from_u64(self.seed),
            )
        })?;
        self.exhaust(system, layout, &Coset { basis: basis.clone(), point }, tried)
    }

    fn reduce(&self, system: &System, mut basis: Basis) -> Result<(Basis, Beam), PlanError> {
        basis.lll()?;
        let mut varied = basis.clone();
        if self.effort > 0 {
            varied.vectors.shuffle(&mut ChaCha8Rng::seed_from_u64(self.seed));
        }
        let beam = Beam::new(system, &varied, if self.effort == 0 { FIRST_BLOCKS } else { LATER_BLOCKS })?;
        Ok((basis, beam))
    }

    /// The search that classifies, with a limit on its nodes.
    fn exhaust(
        &self,
        system: System,
        layout: &Layout,
        coset: &Coset,
        tried: Tried,
    ) -> Result<Tried, PlanError> {
        let search = layout.plan(&system, tried.row, coset.point.clone()).and_then(|plan| {
            plan.check_in(&system, Some(coset))?;
            Search::of_system(system, &layout.h, plan, Arithmetic::Fastest, None)
        });
        let mut search = match search {
            Err(PlanError::IllConditioned) => return Ok(tried),
            other => other?,
        };
        let nodes_left = FIRST_NODES << (2 * self.effort.min(GREATEST_EFFORT));
        let mut sink = Limited { trial: self, sets: tried.sets, nodes_left, has_stopped: false };
        let rest = search.run(&Range::default(), 1, &mut sink);
        self.watch.check()?;
        Ok(Tried { is_exhausted: rest.is_empty() && !sink.has_stopped, sets: sink.sets, ..tried })
    }
}

fn made<T>(slot: &mut Option<T>, make: impl FnOnce() -> Result<T, PlanError>) -> Result<&T, PlanError> {
    match slot {
        Some(value) => Ok(value),
        None => Ok(slot.insert(make()?)),
    }
}

struct Limited<'a> {
    trial: &'a Trial,
    sets: Vec<OrbitSet>,
    nodes_left: usize,
    has_stopped: bool,
}

impl Limited<'_> {
    fn stop_if(&mut self, is_over: bool) -> ControlFlow<()> {
        self.has_stopped |= is_over;
        if self.has_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Sink for Limited<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        if self.sets.len() < self.trial.most_sets && !self.sets.contains(&set) {
            self.sets.push(set);
        }
        self.stop_if(self.sets.len() == self.trial.most_sets)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.nodes_left = self.nodes_left.saturating_sub(nodes);
        self.stop_if(self.nodes_left == 0 || self.trial.watch.check().is_err())
    }
}
