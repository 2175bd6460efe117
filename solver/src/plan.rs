//! The integers that define a search tree.

use multiversion::multiversion;
use segre_geometry::Parameters;

use crate::lattice::Coset;
use crate::symmetry::is_permutation;
use crate::system::System;
use crate::vector::{Vector, integer_bytes, narrowed, widened};
use crate::{Path, PlanError};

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
    /// `None` if the equations and congruences have no solution. Then the tree is empty.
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

/// No entry of a plan reaches this, so that sums of their products with an orbit matrix fit 64 bits.
const LARGEST_ENTRY: u32 = 1 << 20;

impl Plan {
    /// The plan of a coset that has one point, or none.
    pub(crate) fn without_levels(parameters: Parameters, orbit_count: usize, point: Option<&Vector>) -> Self {
        let (order, origin) = ((0..orbit_count as u16).collect(), point.map(narrowed));
        Self { parameters, order, inclusion_levels: 0, basis: Vec::new(), origin, tuning: Tuning::default() }
    }

    pub(crate) fn has_small_entries(&self) -> bool {
        self.basis.iter().chain(&self.origin).flatten().all(|entry| entry.unsigned_abs() < LARGEST_ENTRY)
    }

    pub(crate) fn check_shape(&self, system: &System) -> Result<(), PlanError> {
        let count = system.orbit_count();
        let fits = is_permutation(&self.order, count)
            && self.basis.len() < count.max(1)
            && self.inclusion_levels <= self.basis.len()
            && self.basis.iter().chain(&self.origin).all(|x| x.len() == count)
            && self.has_small_entries()
            && self.tuning.tilt <= 100;
        if fits { Ok(()) } else { Err(PlanError::Misshapen) }
    }

    /// Proves, in integers, that the leaves of the tree are all the points of the system's coset.
    pub(crate) fn check_in(&self, system: &System, coset: Option<&Coset>) -> Result<(), PlanError> {
        self.check_shape(system)?;
        match (&self.origin, coset) {
            (None, None) => Ok(()),
            (Some(origin), Some(coset)) if system.is_in_coset(&widened(origin)) => {
                coset.has_basis(system, self.deepest_first()).then_some(()).ok_or(PlanError::WrongLattice)
            }
            // The system has no solution, so no tree can miss one.
            (Some(origin), None) if system.is_in_coset(&widened(origin)) => Ok(()),
            _ => Err(PlanError::WrongOrigin),
        }
    }

    /// The basis in the order of a reduced one, whose first and shortest vector is the deepest level.
    pub(crate) fn deepest_first(&self) -> Vec<Vector> {
        self.basis.iter().rev().map(|x| widened(x)).collect()
    }

    /// What the plan takes in a message, or a little more.
    pub(crate) fn bytes(&self) -> usize {
        let entries = self.basis.iter().chain(&self.origin).map(|x| integer_bytes(x));
        entries.sum::<usize>() + 2 * self.order.len()
    }

    /// Writes the point at a leaf. The sums may wrap, which leaves a solution, whose entries are 0 and 1, as it is.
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
