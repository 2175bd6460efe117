//! A basis with inclusion levels on top and a reduced basis below.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};
use segre_geometry::Parameters;

use super::tunables::Reduction;
use crate::lattice::Basis;
use crate::symmetry::Chain;
use crate::system::System;
use crate::time_model::reduction_seconds;
use crate::vector::{Vector, narrowed};
use crate::{Plan, PlanError, Tuning, Watch};

/// So many random elements of a group are all the identity at most one time in 256, unless there is no other.
const RANDOM_TRIES: usize = 8;

#[derive(Clone)]
pub(crate) struct Layout {
    order: Vec<u16>,
    /// The first so many of them are the list B.
    listed: usize,
    /// The length of the list before any [extension](Self::extended_list).
    core: usize,
    /// H, with its points renamed to that order.
    pub h: Arc<Chain>,
    /// The vectors of the inclusion levels, from the top. Each is zero on the orbits before its own.
    upper: Vec<Vector>,
    /// A basis of the vectors that are zero on all of B.
    lower: Basis,
    /// Both together, the deepest level first.
    whole: Basis,
    /// Its orthonormal basis.
    axes: Vec<Vec<f64>>,
}

impl Layout {
    pub fn new(
        mut lower: Basis,
        inclusion_orbits: &[u16],
        h: &Chain,
        reduction: Reduction,
        rng: &mut impl Rng,
    ) -> Result<Self, PlanError> {
        lower.steps = 0;
        let mut upper = Vec::new();
        for orbit in inclusion_orbits.iter().map(|&orbit| usize::from(orbit)) {
            // An orbit that the earlier ones decide needs no level.
            if let Some(vector) = lower.split_off(|x| x[orbit])? {
                // Including the orbit comes first, which is where the greatest sets lie.
                let sign = -vector[orbit].signum();
                upper.push(vector.into_iter().map(|x| sign * x).collect());
            }
        }
        let others = (0..h.degree() as u16).filter(|orbit| !inclusion_orbits.contains(orbit));
        let order: Vec<_> = inclusion_orbits.iter().copied().chain(others).collect();
        let h = Arc::new(h.renamed(&order, rng));
        Self {
            h,
            order,
            listed: inclusion_orbits.len(),
            core: inclusion_orbits.len(),
            upper,
            whole: lower.clone(),
            lower,
            axes: Vec::new(),
        }
        .reduced(reduction)
    }

    pub fn list(&self) -> &[u16] {
        &self.order[..self.listed]
    }

    pub fn core_list(&self) -> &[u16] {
        &self.order[..self.core]
    }

    pub fn with_core(self, length: usize) -> Self {
        Self { core: length.min(self.listed), ..self }
    }

    /// The list, and then one cycle of a random element that fixes all of it, unless only the identity does.
    /// Such elements gain nothing from the list itself.
    pub fn extended_list(&self, rng: &mut impl Rng) -> Option<Vec<u16>> {
        let element = (0..RANDOM_TRIES)
            .map(|_| self.h.random_element(self.listed, rng))
            .find(|element| !element.is_sorted())?;
        let moved = (0..element.len()).filter(|&place| usize::from(element[place]) != place);
        let first = moved.choose(rng)?;
        let cycle = std::iter::successors(Some(first), |&place| {
            Some(element[place].into()).filter(|&next| next != first)
        });
        Some(self.list().iter().copied().chain(cycle.map(|place| self.order[place])).collect())
    }

    /// The same inclusion levels over another reduced basis. Equally short bases give trees of very different sizes.
    pub fn varied(&self, reduction: Reduction, watch: &Watch, rng: &mut impl Rng) -> Result<Self, PlanError> {
        let mut other = self.clone();
        (other.lower.steps, other.lower.watch) = (0, watch.clone());
        if rng.random() {
            other.lower.vectors.shuffle(rng);
        }
        other.reduced(reduction)
    }

    fn reduced(mut self, Reduction { block_size, tours }: Reduction) -> Result<Self, PlanError> {
        self.lower.bkz(block_size, tours)?;
        self.whole = self.lower.clone();
        self.whole.extend_reduced(self.upper.iter().rev().cloned())?;
        self.whole.balance(0..self.whole.rank())?;
        self.axes = self.whole.refresh();
        Ok(self)
    }

    /// A model of the time that making this layout took.
    pub fn seconds_spent(&self) -> f64 {
        reduction_seconds(self.whole.steps, self.order.len())
    }

    /// The plan whose origin is the point of the coset nearest the middle of the solutions.
    pub fn plan(
        &self,
        system: &System,
        parameters: Parameters,
        mut coset_point: Vector,
    ) -> Result<Plan, PlanError> {
        let density = system.size() as f64 / f64::from(system.point_count());
        self.whole.move_near(&self.axes, &mut coset_point, density)?;
        let plan = Plan {
            parameters,
            order: self.order.clone(),
            inclusion_levels: self.upper.len(),
            basis: self.whole.vectors.iter().rev().map(narrowed).collect(),
            origin: Some(narrowed(&coset_point)),
            tuning: Tuning::default(),
        };
        if plan.has_small_entries() { Ok(plan) } else { Err(PlanError::IllConditioned) }
    }
}
