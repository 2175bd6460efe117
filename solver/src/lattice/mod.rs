//! The lattice whose coset holds all solutions.
//!
//! Σ (h − h1)(h − h2) = 0 over all hyperplanes, for any set of size n. If every h is h1 modulo d, no
//! term is negative, so all are zero. The solutions are therefore the 0/1 vectors x with xM ≡ h1
//! (mod d) and Σ sᵢxᵢ = n: points of a coset of a lattice that depends on d alone. Each decision of a
//! piece adds an equation, and so lowers the rank.

mod basis;
mod beam;
mod bkz;
mod congruences;
mod shared;

pub(crate) use basis::{Basis, orthonormalise};
pub(crate) use beam::Beam;
use congruences::Congruences;
use multiversion::multiversion;
pub(crate) use shared::SharedLattice;

use crate::system::System;
use crate::{PlanError, Watch};

pub(crate) type Vector = Vec<i64>;

/// The integer vectors that satisfy a system's equations and congruences.
#[derive(Clone)]
pub(crate) struct Coset {
    /// A basis of their differences. It is not reduced.
    pub basis: Basis,
    /// One of them. If there is none, the system has no solution.
    pub point: Option<Vector>,
}

impl Coset {
    pub fn new(system: &System, watch: &Watch) -> Result<Self, PlanError> {
        let Self { basis: mut kernel, point } = Self::of_equations(system, watch)?;
        if system.step == 1 {
            return Ok(Self { basis: kernel, point });
        }
        let images: Vec<_> = kernel.vectors.iter().map(|x| system.intersections(x)).collect();
        let congruences = Congruences::new(&images, system.least.len(), system.step, watch)?;
        let combine = |mut x: Vector, coefficients: &Vector| {
            for (&z, vector) in coefficients.iter().zip(&kernel.vectors).filter(|(z, _)| **z != 0) {
                add_multiple(&mut x, z, vector);
            }
            x
        };
        let point = point.and_then(|x| {
            let counts = system.intersections(&x);
            let missing: Vec<_> =
                system.least.iter().zip(counts).map(|(least, count)| least - count).collect();
            Some(combine(x, &congruences.solution(&missing)?))
        });
        let zero = || vec![0; system.orbit_count()];
        kernel.vectors = congruences.basis().iter().rev().map(|z| combine(zero(), z)).collect();
        Ok(Self { basis: kernel, point })
    }

    fn of_equations(system: &System, watch: &Watch) -> Result<Self, PlanError> {
        let count = system.orbit_count();
        let units = (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect();
        let mut basis = Basis::new(units, &system.point_sizes, watch);
        let mut point = Some(vec![0; count]);
        // The shortest equations first, which keeps the vectors sparse for longest.
        let mut equations: Vec<_> = system.equations.iter().collect();
        equations.sort_by_cached_key(|equation| equation.coefficients.iter().filter(|&&c| c != 0).count());
        for equation in equations {
            watch.check()?;
            let pivot = basis.split_off(|x| equation.left_side(x))?;
            point = point.and_then(|mut x| {
                let missing = equation.value - equation.left_side(&x);
                let Some(pivot) = &pivot else { return (missing == 0).then_some(x) };
                let stride = equation.left_side(pivot);
                add_multiple(&mut x, missing / stride, pivot);
                (missing % stride == 0).then_some(x)
            });
            if let Some(x) = point.as_mut().filter(|x| is_long(x)) {
                basis.lll()?;
                let axes = basis.refresh();
                basis.move_near(&axes, x, 0.5);
                // What stays long is far from every 0/1 vector, and would overflow in the end.
                if basis.is_out_of_reach(&axes, x) {
                    point = None;
                }
            }
        }
        if system.equations.len() > 1 && basis.vectors.iter().flatten().any(|entry| entry.abs() > SHORT_ENTRY)
        {
            basis.lll()?;
        }
        Ok(Self { basis, point })
    }
}

/// Vectors with larger entries than this are reduced before they are used further. Products of three of them and an
/// entry of an orbit matrix then stay far from overflow.
const LONG_ENTRY: i64 = 1 << 8;

/// A basis with no larger entries than this gains little from reduction before the congruences are applied.
const SHORT_ENTRY: i64 = 8;

fn is_long(x: &Vector) -> bool {
    x.iter().any(|entry| entry.abs() > LONG_ENTRY)
}

/// Adds `multiple · term` to `sum`, exactly.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_multiple(sum: &mut [i64], multiple: i64, term: &[i64]) {
    // Entries stay within 32 bits, so nothing here can wrap unseen.
    let multiple = i64::from(i32::try_from(multiple).expect("a lattice multiple fits 32 bits"));
    let mut spread = 0;
    for (sum, &term) in sum.iter_mut().zip(term) {
        *sum = sum.wrapping_add(multiple.wrapping_mul(i64::from(term as i32)));
        spread |= sum.wrapping_add(1 << 31) as u64;
    }
    assert!(spread >> 32 == 0, "a lattice entry fits 32 bits");
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
