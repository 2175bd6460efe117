//! Arithmetic on vectors. Integer vectors are exact: an entry that would pass 32 bits is an error, and never wraps.

use multiversion::multiversion;

use crate::PlanError;

/// Each entry fits 32 bits, so its product with another, or with a row of an orbit matrix, fits 64.
pub(crate) type Vector = Vec<i64>;

/// Adds `multiple · term` to `sum`. After an error `sum` means nothing.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_multiple(sum: &mut [i64], multiple: i64, term: &[i64]) -> Result<(), PlanError> {
    let multiple = i64::from(i32::try_from(multiple).map_err(|_| PlanError::IllConditioned)?);
    // An entry fits if adding 2³¹ leaves its upper half clear. Collecting those halves needs no branch.
    let mut shifted = 0;
    for (sum, &term) in sum.iter_mut().zip(term) {
        *sum = sum.wrapping_add(multiple.wrapping_mul(i64::from(term as i32)));
        shifted |= sum.wrapping_add(1 << 31) as u64;
    }
    if shifted >> 32 == 0 { Ok(()) } else { Err(PlanError::IllConditioned) }
}

pub(crate) fn widened(x: &[i32]) -> Vector {
    x.iter().map(|&entry| entry.into()).collect()
}

pub(crate) fn narrowed(x: &Vector) -> Vec<i32> {
    x.iter().map(|&entry| entry as i32).collect()
}

/// What a list of integers takes in a message, or a little more: a header, a byte for each, and one more for each factor of 64.
pub(crate) fn integer_bytes(x: &[i32]) -> usize {
    const HEADER: usize = 8;
    HEADER
        + x.iter().map(|entry| 1 + entry.unsigned_abs().checked_ilog(64).unwrap_or(0) as usize).sum::<usize>()
}

/// Adds a row of an orbit matrix. No sum of different rows exceeds the number of points.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_row(sums: &mut [u32], row: &[u32]) {
    for (sum, &entry) in sums.iter_mut().zip(row) {
        *sum = sum.wrapping_add(entry);
    }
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
