//! The integers that define the search tree of one size.

use multiversion::multiversion;
use segre_geometry::{OrbitMatrix, OrbitSet, Parameters};

use crate::Path;
use crate::lattice::{self, Basis, Lattice, Vector};

/// The tree lists the points `origin + Σ zⱼ·basis[j]`, choosing zⱼ at level j.
///
/// A plan is made once and stored, so that every worker, on any processor, covers the same tree.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plan {
    pub parameters: Parameters,
    /// All orbits, in the order in which sets are compared.
    pub order: Vec<u16>,
    /// The first levels, each of which includes or excludes an orbit.
    pub inclusion_levels: usize,
    pub basis: Vec<Vec<i32>>,
    /// `None` if the congruences have no solution of this size. Then the tree is empty.
    pub origin: Option<Vec<i32>>,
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
    #[error("the plan does not fit its orbit matrix")]
    Misshapen,
    #[error("the plan's basis is too ill-conditioned for a proven search")]
    IllConditioned,
    #[error("the plan's basis is not a basis of the lattice")]
    WrongLattice,
    #[error("the plan's origin does not match the congruences")]
    WrongOrigin,
}

pub(crate) fn widen(x: &[i32]) -> Vector {
    x.iter().map(|&x| x.into()).collect()
}

pub(crate) fn is_permutation(images: &[u16], degree: usize) -> bool {
    let mut sorted = images.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().map(usize::from).eq(0..degree)
}

impl Plan {
    pub(crate) fn check_shape(&self, matrix: &OrbitMatrix) -> Result<(), PlanError> {
        let (count, Parameters { n, h1, h2 }) = (matrix.orbit_count(), self.parameters);
        let is_small =
            |x: &Vec<i32>| x.len() == count && x.iter().all(|entry| entry.unsigned_abs() < 1 << 20);
        let fits = is_permutation(&self.order, count)
            && self.basis.len() + 1 == count
            && self.inclusion_levels < count
            && self.basis.iter().chain(&self.origin).all(is_small)
            && h1 < h2
            && h2 < n
            && n < matrix.point_count()
            && h2 - h1 < 1 << 16
            && self.tuning.tilt <= 100;
        if fits { Ok(()) } else { Err(PlanError::Misshapen) }
    }

    /// Proves, in integers, that the leaves of the tree are all the points of the coset.
    pub fn check(&self, matrix: &OrbitMatrix) -> Result<(), PlanError> {
        self.check_shape(matrix)?;
        let modulus = self.parameters.difference();
        let satisfies = |x: &Vector, size: u32, residue: u32| {
            let is_congruent = |h: &i64| (h - i64::from(residue)) % i64::from(modulus) == 0;
            lattice::size(matrix, x) == size.into()
                && lattice::intersections(matrix, x).iter().all(is_congruent)
        };
        let lattice = Lattice::new(matrix, modulus);
        let origin_is_right = match &self.origin {
            Some(origin) => satisfies(&widen(origin), self.parameters.n, self.parameters.h1),
            None => lattice.coset_point(self.parameters).is_none(),
        };
        if !origin_is_right {
            return Err(PlanError::WrongOrigin);
        }
        let mut basis = Basis::new(self.basis.iter().rev().map(|x| widen(x)).collect(), matrix.point_sizes());
        let inside = basis.vectors.iter().all(|x| satisfies(x, 0, 0));
        if inside && basis.spans(&lattice.basis.vectors) { Ok(()) } else { Err(PlanError::WrongLattice) }
    }

    /// The point at a leaf, if its entries are all 0 or 1.
    pub(crate) fn set_at(&self, path: &Path) -> Option<OrbitSet> {
        let origin = self.origin.as_ref()?;
        let mut x = [0i32; segre_geometry::limits::MAX_ORBITS];
        let x = &mut x[..origin.len()];
        x.copy_from_slice(origin);
        add_combination(x, &path.0, &self.basis);
        x.iter().all(|&x| x == 0 || x == 1).then(|| (0..x.len()).filter(|&orbit| x[orbit] == 1).collect())
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_combination(x: &mut [i32], coefficients: &[i32], basis: &[Vec<i32>]) {
    for (&z, vector) in coefficients.iter().zip(basis).filter(|(z, _)| **z != 0) {
        x.iter_mut().zip(vector).for_each(|(x, &b)| *x = x.wrapping_add(z.wrapping_mul(b)));
    }
}
