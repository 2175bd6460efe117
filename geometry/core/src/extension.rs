//! GF(qʳ) as a vector space over GF(q), with the basis 1, ω, …, ω^(r−1) of its Conway root.

use crate::conway::Quotient;
use crate::{Element, Field, Matrix};

/// The matrix of multiplication by ω: the companion matrix of its minimal polynomial over GF(q).
pub(crate) fn singer_matrix(field: &Field, r: usize) -> Matrix {
    let q = field.order() as u64;
    let big = Quotient::conway(field.characteristic() as u32, (field.degree() * r) as u32);

    // Π (x − ω^(qⁱ)), the constant first.
    let mut minimal = vec![big.constant(1)];
    let mut conjugate = big.root();
    for _ in 0..r {
        minimal.insert(0, big.constant(0));
        for i in 0..minimal.len() - 1 {
            minimal[i] = big.sub(&minimal[i], &big.mul(&conjugate, &minimal[i + 1]));
        }
        conjugate = big.pow(&conjugate, q);
    }

    // Conway polynomials are compatible: the norm of ω is the root z of the small field.
    let z = big.pow(&big.root(), big.unit_count() / (q - 1));
    let powers: Vec<_> = (0..q - 1).map(|log| big.pow(&z, log)).collect();
    let in_field = |c| powers.iter().position(|power| power == c).map_or(Element::ZERO, |log| field.exp(log));
    Matrix::from_fn(r, r, |i, j| {
        if i == r - 1 { field.neg(in_field(&minimal[j])) } else { field.integer((j == i + 1).into()) }
    })
}
