//! The lattice whose coset holds all solutions.
//!
//! Σ (h − h1)(h − h2) = 0 over all hyperplanes, for any set of size n. If every h is h1 modulo d, no
//! term is negative, so all are zero. The solutions are therefore the 0/1 vectors x with xM ≡ h1
//! (mod d) and Σ sᵢxᵢ = n: points of a coset of a lattice that depends on d alone.

mod basis;
mod bkz;
mod congruences;

pub(crate) use basis::{Basis, orthonormalise};
use congruences::Congruences;
use segre_geometry::{OrbitMatrix, Parameters};

pub(crate) type Vector = Vec<i64>;

/// The x with xM ≡ 0 (mod d) and Σ sᵢxᵢ = 0.
pub(crate) struct Lattice<'a> {
    matrix: &'a OrbitMatrix,
    congruences: Congruences,
    /// Satisfies the congruences, and has the least nonzero size.
    size_step: Vector,
    pub basis: Basis,
}

impl<'a> Lattice<'a> {
    pub fn new(matrix: &'a OrbitMatrix, modulus: u32) -> Self {
        let congruences = Congruences::new(matrix, modulus);
        let mut basis = Basis::new(congruences.basis(), matrix.point_sizes());
        basis.vectors.reverse();
        basis.lll();
        let size_step = basis.split_off(|x| size(matrix, x)).expect("d times an orbit has a size");
        basis.lll();
        Self { matrix, congruences, size_step, basis }
    }

    /// A point of the coset. If there is none, no set has these parameters.
    pub fn coset_point(&self, parameters: Parameters) -> Option<Vector> {
        let mut x = self.congruences.solution(parameters.h1)?;
        let missing = i64::from(parameters.n) - size(self.matrix, &x);
        let step = size(self.matrix, &self.size_step);
        add_multiple(&mut x, missing / step, &self.size_step);
        (missing % step == 0).then_some(x)
    }
}

/// Σ sᵢxᵢ.
pub(crate) fn size(matrix: &OrbitMatrix, x: &Vector) -> i64 {
    x.iter().zip(matrix.point_sizes()).map(|(x, &s)| x * i64::from(s)).sum()
}

/// xM.
pub(crate) fn intersections(matrix: &OrbitMatrix, x: &Vector) -> Vector {
    let mut sums = vec![0; x.len()];
    for (orbit, &times) in x.iter().enumerate().filter(|(_, times)| **times != 0) {
        sums.iter_mut().zip(matrix.row(orbit)).for_each(|(sum, &entry)| *sum += times * i64::from(entry));
    }
    sums
}

/// Adds `multiple · term` to `sum`, exactly.
pub(crate) fn add_multiple(sum: &mut Vector, multiple: i64, term: &Vector) {
    // Entries stay within 32 bits, so nothing here can wrap unseen.
    let multiple = i64::from(i32::try_from(multiple).expect("a lattice multiple fits 32 bits"));
    let mut spread = 0;
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += multiple * term;
        spread |= (*sum + (1 << 31)) as u64;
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
