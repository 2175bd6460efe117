//! The integers that define the search tree of one size.

use multiversion::multiversion;
use segre_geometry::{OrbitMatrix, Parameters};

use crate::lattice::{Basis, Coset, Vector};
use crate::system::System;
use crate::{Path, Watch};

/// The tree lists the points `origin + Σ zⱼ·basis[j]`, choosing zⱼ at level j.
///
/// A plan is made once and stored, so that every worker, on any processor, covers the same tree.
/// The plan of a [piece](crate::Piece) speaks only of the orbits that are open in it, numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plan {
    /// The size and type of the sets.
    pub parameters: Parameters,
    /// All orbits, in the order in which sets are compared.
    pub order: Vec<u16>,
    /// The first levels, each of which includes or excludes an orbit.
    pub inclusion_levels: usize,
    /// One vector for each level, from the top.
    pub basis: Vec<Vec<i32>>,
    /// `None` if the congruences have no solution of this size. Then the tree is empty.
    pub origin: Option<Vec<i32>>,
    /// The tests that the search applies.
    pub tuning: Tuning,
}

/// Choices that change the time of a search, and never its result.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tuning {
    /// The depths at which the linear relaxation is tested.
    pub relaxed_depths: std::ops::Range<usize>,
    /// The share of the all-ones direction that Hölder's test leaves out, in hundredths.
    pub tilt: u32,
}

/// Why a plan cannot be searched or trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// It has the wrong number of orbits or levels, or an entry out of range.
    #[error("the plan does not fit its orbit matrix")]
    Misshapen,
    /// Not even f64 meets the error bound.
    #[error("the plan's basis is too ill-conditioned for a proven search")]
    IllConditioned,
    /// Its tree would miss points of the coset, or hold others.
    #[error("the plan's basis is not a basis of the lattice")]
    WrongLattice,
    /// The origin lies outside the coset, or is missing though the coset has points.
    #[error("the plan's origin does not match the congruences")]
    WrongOrigin,
    /// The bytes are no piece or no split of this job, or the split does not apply to the piece.
    #[error("the piece or its split does not fit the job")]
    WrongPiece,
    /// A piece's plan would not fit a message, and the piece cannot be split.
    #[error("the plan is too large to be sent")]
    TooLarge,
    /// A [`Watch`] asked for it.
    #[error("the work was interrupted")]
    Interrupted,
}

pub(crate) fn widen(x: &[i32]) -> Vector {
    x.iter().map(|&x| x.into()).collect()
}

pub(crate) fn is_permutation(images: &[u16], degree: usize) -> bool {
    let mut sorted = images.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().map(usize::from).eq(0..degree)
}

/// No entry of a plan reaches this, so that sums of their products with an orbit matrix fit 64 bits.
const LARGEST_ENTRY: u32 = 1 << 20;

/// The system of a whole size, if the parameters can be those of a set.
pub(crate) fn whole_system(matrix: &OrbitMatrix, parameters: Parameters) -> Result<System, PlanError> {
    let Parameters { n, h1, h2 } = parameters;
    let fits = h1 < h2 && h2 < n && n < matrix.point_count() && h2 - h1 < 1 << 16;
    if fits { Ok(System::whole(matrix, parameters)) } else { Err(PlanError::Misshapen) }
}

impl Plan {
    /// What stands for the plan of a size that is searched in pieces. It has no tree, and passes no check.
    pub fn empty(parameters: Parameters) -> Self {
        let (order, basis) = (Vec::new(), Vec::new());
        Self { parameters, order, inclusion_levels: 0, basis, origin: None, tuning: Tuning::default() }
    }

    /// Whether this is such a plan.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty() && self.origin.is_none()
    }

    pub(crate) fn check_shape(&self, system: &System) -> Result<(), PlanError> {
        let count = system.orbit_count();
        let is_small =
            |x: &Vec<i32>| x.len() == count && x.iter().all(|entry| entry.unsigned_abs() < LARGEST_ENTRY);
        let fits = is_permutation(&self.order, count)
            && self.basis.len() < count.max(1)
            && self.inclusion_levels <= self.basis.len()
            && self.basis.iter().chain(&self.origin).all(is_small)
            && self.tuning.tilt <= 100;
        if fits { Ok(()) } else { Err(PlanError::Misshapen) }
    }

    /// Proves, in integers, that the leaves of the tree are all the points of the coset.
    pub fn check(&self, matrix: &OrbitMatrix) -> Result<(), PlanError> {
        let system = whole_system(matrix, self.parameters)?;
        self.check_in(&system, &Coset::new(&system, &Watch::default())?)
    }

    pub(crate) fn check_in(&self, system: &System, coset: &Coset) -> Result<(), PlanError> {
        self.check_shape(system)?;
        // `share` is 1 for a point of the coset, and 0 for a difference of two.
        let satisfies = |x: &Vector, share: i64| {
            let mut counts = system.intersections(x).into_iter().zip(&system.least);
            system.equations.iter().all(|equation| equation.left_side(x) == share * equation.value)
                && counts.all(|(count, least)| (count - share * least) % i64::from(system.step) == 0)
        };
        let Some(origin) = &self.origin else {
            return if coset.point.is_none() { Ok(()) } else { Err(PlanError::WrongOrigin) };
        };
        if !satisfies(&widen(origin), 1) {
            return Err(PlanError::WrongOrigin);
        }
        let vectors = self.basis.iter().rev().map(|x| widen(x)).collect();
        let mut basis = Basis::new(vectors, &system.point_sizes, &coset.basis.watch);
        let is_basis = basis.rank() == coset.basis.rank()
            && basis.vectors.iter().all(|x| satisfies(x, 0))
            && basis.spans(&coset.basis.vectors);
        if is_basis { Ok(()) } else { Err(PlanError::WrongLattice) }
    }

    /// Writes the point at a leaf.
    pub(crate) fn point_at(&self, path: &Path, x: &mut Vec<i32>) {
        x.clear();
        x.extend_from_slice(self.origin.as_deref().unwrap_or_default());
        add_combination(x, &path.0, &self.basis);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_combination(x: &mut [i32], coefficients: &[i32], basis: &[Vec<i32>]) {
    for (&z, vector) in coefficients.iter().zip(basis).filter(|(z, _)| **z != 0) {
        x.iter_mut().zip(vector).for_each(|(x, &b)| *x = x.wrapping_add(z.wrapping_mul(b)));
    }
}
