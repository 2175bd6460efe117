//! A product of matrices of 16-bit integers, tiled to stay in registers. It is exact.

use std::ops::Range;

use super::lanes::Lanes;
use crate::search::numbers::{Block, Pair};
use crate::search::rows::Rows;

/// The rows of a tile. Callers keep room for a whole number of tiles.
pub(super) const TILE: usize = 4;

/// Late steps of the relaxation have few rows, so the last tile is only this high if that is enough.
const LOW_TILE: usize = 2;

/// A product a·b. Row i of b holds rows 2i and 2i + 1 of its matrix, entry by entry.
pub(super) struct Product<'a> {
    pub a: &'a Rows<i16>,
    pub b: &'a Rows<Pair>,
    /// The rows of a that are wanted.
    pub rows: usize,
    /// The rows of b that are not zero.
    pub inner: &'a [Range<usize>],
}

impl Product<'_> {
    /// Writes these slots of each row of the product.
    #[inline(always)]
    pub fn write<V: Lanes>(&self, out: &mut Rows<V::Real>, slots: Range<usize>) {
        let mut slot = slots.start;
        while slot < slots.end {
            // The totals of a strip must fit the registers: AVX2 has 16, and AVX-512 has 32.
            slot += match (slots.end - slot, V::BLOCKS) {
                (1, _) => self.strip::<V, 1>(out, slot),
                (2, _) | (_, 1) => self.strip::<V, 2>(out, slot),
                (3, _) => self.strip::<V, 3>(out, slot),
                (5, _) => self.strip::<V, 5>(out, slot),
                (6, _) => self.strip::<V, 6>(out, slot),
                _ => self.strip::<V, 4>(out, slot),
            };
        }
    }

    #[inline(always)]
    fn strip<V: Lanes, const WIDTH: usize>(&self, out: &mut Rows<V::Real>, first: usize) -> usize {
        for top in (0..self.rows).step_by(TILE) {
            if self.rows - top > LOW_TILE {
                self.tile::<V, WIDTH, TILE>(out, top, first);
            } else {
                self.tile::<V, WIDTH, LOW_TILE>(out, top, first);
            }
        }
        WIDTH
    }

    #[inline(always)]
    fn tile<V: Lanes, const WIDTH: usize, const HEIGHT: usize>(
        &self,
        out: &mut Rows<V::Real>,
        top: usize,
        first: usize,
    ) {
        let mut totals = [[V::no_totals(); WIDTH]; HEIGHT];
        for inner in self.inner {
            // Slices of one known length spare the inner loop its checks of bounds.
            let mut factors: [&[Pair]; HEIGHT] = [&[]; HEIGHT];
            for (i, factors) in factors.iter_mut().enumerate() {
                *factors = &self.a.row(top + i).as_flattened().as_chunks().0[inner.start..][..inner.len()];
            }
            for (k, b) in (0..inner.len()).zip(self.b.from(inner.start)) {
                let b: &[Block<Pair>] = &b[first * V::BLOCKS..][..WIDTH * V::BLOCKS];
                for i in 0..HEIGHT {
                    for j in 0..WIDTH {
                        totals[i][j] = V::add_products(totals[i][j], factors[i][k], &b[j * V::BLOCKS..]);
                    }
                }
            }
        }
        for (i, totals) in totals.iter().enumerate() {
            let out = &mut V::slots_mut(out.row_mut(top + i))[first..first + WIDTH];
            for j in 0..WIDTH {
                out[j] = V::of_totals(totals[j]).slot();
            }
        }
    }
}
