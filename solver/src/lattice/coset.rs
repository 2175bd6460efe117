//! From a system to its coset: first the equations are solved over the integers, and then the congruences within those.

use super::basis::{Basis, is_long};
use super::bound::refutes;
use super::congruences::Congruences;
use crate::system::System;
use crate::vector::{Vector, add_multiple};
use crate::{PlanError, Watch};

/// A basis with no larger entries than this gains little from reduction before the congruences are applied.
const SHORT_ENTRY: i64 = 8;

/// The integer vectors that satisfy a system's equations and congruences.
#[derive(Clone)]
pub(crate) struct Coset {
    /// A basis of their differences. It is not reduced.
    pub basis: Basis,
    /// One of them.
    pub point: Vector,
}

impl Coset {
    /// `None` if it is proved, in integers, that the system has no solution.
    pub fn new(system: &System, watch: &Watch) -> Result<Option<Self>, PlanError> {
        let Some(mut coset) = Self::of_equations(system, watch)? else { return Ok(None) };
        if system.step > 1 {
            let sublattice = Sublattice::new(system, coset.basis)?;
            let Some(point) = sublattice.point(system, coset.point)? else { return Ok(None) };
            coset = Self { basis: sublattice.basis()?, point };
        }
        let is_in_boxes =
            coset.point.iter().zip(&system.most).all(|(x, &most)| (0..=most.into()).contains(x));
        Ok((coset.basis.rank() > 0 || is_in_boxes).then_some(coset))
    }

    /// Takes one equation at a time. Euclid's algorithm on the basis leaves one vector, the pivot, that changes the
    /// equation's left side. The point moves along the pivot until the equation holds, and the pivot is dropped.
    fn of_equations(system: &System, watch: &Watch) -> Result<Option<Self>, PlanError> {
        let (mut basis, mut point) =
            (Basis::of_all_vectors(&system.point_sizes, watch), vec![0; system.orbit_count()]);
        // The shortest equations first, which keeps the vectors sparse for longest.
        let mut equations: Vec<_> = system.equations.iter().collect();
        equations.sort_by_cached_key(|equation| equation.coefficients.iter().filter(|&&c| c != 0).count());
        let mut has_tried_a_bound = false;
        for equation in equations {
            watch.check()?;
            let missing = equation.value - equation.left_side(&point);
            match basis.split_off(|x| equation.left_side(x))? {
                Some(pivot) if missing % equation.left_side(&pivot) == 0 => {
                    add_multiple(&mut point, missing / equation.left_side(&pivot), &pivot)?;
                }
                None if missing == 0 => {}
                _ => return Ok(None),
            }
            if is_long(&point) {
                basis.lll()?;
                let axes = basis.refresh();
                basis.move_near(&axes, &mut point, 0.5)?;
                // A point that stays long suggests that the coset passes far from the boxes.
                if is_long(&point) && !std::mem::replace(&mut has_tried_a_bound, true) && refutes(system) {
                    return Ok(None);
                }
            }
        }
        if system.equations.len() > 1 && basis.vectors.iter().flatten().any(|entry| entry.abs() > SHORT_ENTRY)
        {
            basis.lll()?;
        }
        Ok(Some(Self { basis, point }))
    }

    /// Whether these vectors are a basis of the lattice. A yes is exact: they lie in the lattice, they generate a known
    /// basis of it, and there are no more of them than its rank.
    pub fn has_basis(&self, system: &System, vectors: Vec<Vector>) -> bool {
        let mut other = Basis::new(vectors, &system.point_sizes, &self.basis.watch);
        other.rank() == self.basis.rank()
            && other.vectors.iter().all(|x| system.is_in_lattice(x))
            && other.spans(&self.basis.vectors)
    }
}

/// The vectors of a lattice that change every open hyperplane's count by a multiple of the step.
struct Sublattice {
    outer: Basis,
    /// On the coefficients of `outer`.
    congruences: Congruences,
}

impl Sublattice {
    fn new(system: &System, outer: Basis) -> Result<Self, PlanError> {
        let images: Vec<_> = outer.vectors.iter().map(|x| system.intersections(x)).collect();
        let congruences = Congruences::new(&images, system.least.len(), system.step, &outer.watch)?;
        Ok(Self { outer, congruences })
    }

    fn moved(&self, mut x: Vector, coefficients: &[i64]) -> Result<Vector, PlanError> {
        for (&z, vector) in coefficients.iter().zip(&self.outer.vectors).filter(|(z, _)| **z != 0) {
            add_multiple(&mut x, z, vector)?;
        }
        Ok(x)
    }

    fn basis(&self) -> Result<Basis, PlanError> {
        let vector = |z: &Vector| self.moved(vec![0; self.outer.vectors[0].len()], z);
        let vectors = self.congruences.basis().iter().rev().map(vector).collect::<Result<_, _>>()?;
        Ok(self.outer.with_vectors(vectors))
    }

    /// Moves x along the outer lattice until it satisfies the congruences, if it can.
    fn point(&self, system: &System, x: Vector) -> Result<Option<Vector>, PlanError> {
        let counts = system.intersections(&x);
        let missing: Vec<_> = system.least.iter().zip(counts).map(|(least, count)| least - count).collect();
        self.congruences.solution(&missing).map(|z| self.moved(x, &z)).transpose()
    }
}

/// The cosets of all whole sizes with one d. They share their lattice and its normal form, so each costs one substitution.
pub(crate) struct SharedLattice {
    /// A vector of the least size there is.
    pivot: Vector,
    /// Within the vectors of size zero.
    sublattice: Sublattice,
}

impl SharedLattice {
    /// From the system of any whole size with that d.
    pub fn new(system: &System, watch: &Watch) -> Result<Self, PlanError> {
        let mut basis = Basis::of_all_vectors(&system.point_sizes, watch);
        let pivot = basis.split_off(|x| system.equations[0].left_side(x))?.ok_or(PlanError::Misshapen)?;
        Ok(Self { pivot, sublattice: Sublattice::new(system, basis)? })
    }

    /// It is not reduced.
    pub fn basis(&self) -> Result<Basis, PlanError> {
        self.sublattice.basis()
    }

    /// A point of one size's coset. If there is none, that size has no solution.
    pub fn point(&self, system: &System) -> Result<Option<Vector>, PlanError> {
        let (least_size, mut x) = (system.equations[0].left_side(&self.pivot), vec![0; self.pivot.len()]);
        if system.size() % least_size != 0 {
            return Ok(None);
        }
        add_multiple(&mut x, system.size() / least_size, &self.pivot)?;
        self.sublattice.point(system, x)
    }
}
