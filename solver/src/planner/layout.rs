//! A basis with inclusion levels on top and a reduced basis below. Sizes with the same d share it.

use rand::Rng;
use rand::seq::SliceRandom;
use segre_geometry::{OrbitMatrix, Parameters};

use crate::lattice::{Basis, Vector};
use crate::symmetry::Chain;
use crate::{Plan, Tuning};

/// How hard to reduce a basis.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reduction {
    pub block_size: usize,
    pub tours: usize,
}

#[derive(Clone)]
pub(super) struct Layout {
    order: Vec<u16>,
    /// H, with its points renamed to that order.
    pub h: Chain,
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
        lattice: &Basis,
        inclusion_orbits: &[u16],
        h: &Chain,
        reduction: Reduction,
        rng: &mut impl Rng,
    ) -> Self {
        let mut lower = lattice.clone();
        lower.steps = 0;
        let mut split_off = |&orbit: &u16| {
            let vector = lower.split_off(|x| x[usize::from(orbit)])?;
            // Including the orbit comes first, which is where the greatest sets lie.
            let sign = -vector[usize::from(orbit)].signum();
            Some(vector.into_iter().map(|x| sign * x).collect())
        };
        let upper = inclusion_orbits.iter().filter_map(&mut split_off).collect();
        let others = (0..h.degree() as u16).filter(|orbit| !inclusion_orbits.contains(orbit));
        let order: Vec<_> = inclusion_orbits.iter().copied().chain(others).collect();
        Self { h: h.renamed(&order, rng), order, upper, whole: lower.clone(), lower, axes: Vec::new() }
            .reduced(reduction)
    }

    /// The same inclusion levels over another reduced basis. Equally short bases give trees of very different sizes.
    pub fn varied(&self, reduction: Reduction, rng: &mut impl Rng) -> Self {
        let mut other = self.clone();
        other.lower.steps = 0;
        if rng.random() {
            other.lower.vectors.shuffle(rng);
        }
        other.reduced(reduction)
    }

    fn reduced(mut self, Reduction { block_size, tours }: Reduction) -> Self {
        self.lower.bkz(block_size, tours);
        self.whole = self.lower.clone();
        self.whole.extend_reduced(self.upper.iter().rev().cloned());
        self.whole.balance(0..self.whole.rank());
        self.axes = self.whole.refresh();
        self
    }

    /// A model of the time that making this layout took.
    pub fn seconds_spent(&self) -> f64 {
        self.whole.steps as f64 * 1e-9 * (13.0 + 0.8 * self.order.len() as f64)
    }

    pub fn plan(&self, matrix: &OrbitMatrix, parameters: Parameters, coset_point: Option<Vector>) -> Plan {
        let narrow = |x: &Vector| x.iter().map(|&x| x as i32).collect();
        let origin = coset_point.map(|mut x| {
            self.whole.move_near(
                &self.axes,
                &mut x,
                f64::from(parameters.n) / f64::from(matrix.point_count()),
            );
            narrow(&x)
        });
        Plan {
            parameters,
            order: self.order.clone(),
            inclusion_levels: self.upper.len(),
            basis: self.whole.vectors.iter().rev().map(narrow).collect(),
            origin,
            tuning: Tuning::default(),
        }
    }
}
