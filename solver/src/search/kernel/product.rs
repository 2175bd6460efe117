//! A matrix product, tiled to stay in registers.

use super::lanes::Lanes;
use crate::search::rows::Rows;

/// The rows of a tile. Callers keep room for a whole number of tiles.
pub(super) const TILE: usize = 4;

/// The first `width` slots of the first `rows` rows of a·b, over the first `inner` rows of b.
#[inline(always)]
pub(super) fn multiply<V: Lanes>(
    out: &mut Rows<V::Real>,
    a: &Rows<V::Real>,
    b: &Rows<V::Real>,
    [rows, inner, width]: [usize; 3],
) {
    let mut column = 0;
    while column < width {
        // Two tiles of two keep more registers busy than one of three and one of one.
        column += match width - column {
            1 => strip::<V, 1>(out, a, b, [rows, inner, column]),
            2 | 4 => strip::<V, 2>(out, a, b, [rows, inner, column]),
            _ => strip::<V, 3>(out, a, b, [rows, inner, column]),
        };
    }
}

#[inline(always)]
fn strip<V: Lanes, const WIDTH: usize>(
    out: &mut Rows<V::Real>,
    a: &Rows<V::Real>,
    b: &Rows<V::Real>,
    [rows, inner, column]: [usize; 3],
) -> usize {
    for top in (0..rows).step_by(TILE) {
        let row = |i: usize| &a.row(top + i).as_flattened()[..inner];
        let factors = row(0).iter().zip(row(1)).zip(row(2).iter().zip(row(3)));
        let mut sums = [[V::constant(0.0); WIDTH]; TILE];
        for (((&a0, &a1), (&a2, &a3)), b) in factors.zip(b.iter()) {
            let b = &V::slots(b)[column..column + WIDTH];
            for (sums, a) in sums.iter_mut().zip([a0, a1, a2, a3]) {
                for j in 0..WIDTH {
                    sums[j] = V::load(&b[j]).mul_add(V::splat(a), sums[j]);
                }
            }
        }
        for (i, sums) in sums.iter().enumerate() {
            for (out, sum) in V::slots_mut(out.row_mut(top + i))[column..column + WIDTH].iter_mut().zip(sums)
            {
                *out = sum.slot();
            }
        }
    }
    WIDTH
}
