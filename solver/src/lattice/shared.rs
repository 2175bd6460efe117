//! The cosets of all sizes with one d. They share their lattice and its normal form, so each costs one substitution.

use super::{Basis, Congruences, Vector, add_multiple};
use crate::system::System;
use crate::{PlanError, Watch};

pub(crate) struct SharedLattice {
    /// A basis of the vectors of size zero.
    kernel: Basis,
    /// A vector of the least size there is.
    pivot: Vector,
    congruences: Congruences,
}

impl SharedLattice {
    /// From the system of any whole size with that d.
    pub fn new(system: &System, watch: &Watch) -> Result<Self, PlanError> {
        let count = system.orbit_count();
        let units = (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect();
        let mut kernel = Basis::new(units, &system.point_sizes, watch);
        let pivot = kernel.split_off(|x| system.equations[0].left_side(x))?.ok_or(PlanError::Misshapen)?;
        let images: Vec<_> = kernel.vectors.iter().map(|x| system.intersections(x)).collect();
        let congruences = Congruences::new(&images, system.least.len(), system.step, watch)?;
        Ok(Self { kernel, pivot, congruences })
    }

    fn combined(&self, mut x: Vector, coefficients: &[i64]) -> Vector {
        for (&z, vector) in coefficients.iter().zip(&self.kernel.vectors).filter(|(z, _)| **z != 0) {
            add_multiple(&mut x, z, vector);
        }
        x
    }

    /// A basis of the lattice. It is not reduced.
    pub fn basis(&self) -> Basis {
        let mut basis = self.kernel.clone();
        let vector = |z: &Vector| self.combined(vec![0; self.pivot.len()], z);
        basis.vectors = self.congruences.basis().iter().rev().map(vector).collect();
        basis
    }

    /// A point of one size's coset. If there is none, that size has no solution.
    pub fn point(&self, system: &System) -> Option<Vector> {
        let stride = system.equations[0].left_side(&self.pivot);
        if system.size() % stride != 0 {
            return None;
        }
        let x: Vector = self.pivot.iter().map(|entry| entry * (system.size() / stride)).collect();
        let counts = system.intersections(&x);
        let missing: Vec<_> = system.least.iter().zip(counts).map(|(least, count)| least - count).collect();
        Some(self.combined(x, &self.congruences.solution(&missing)?))
    }
}
