//! Matrices laid out for vector registers.

use super::numbers::{Block, LANES, Real};

/// Rounding leaves such traces where the exact entry is zero. They would become subnormal numbers, which
/// many processors take a hundred times longer over. Dropping them is far within the error bound's `setup`.
const NEGLIGIBLE: f64 = 1e-24;

const CACHE_LINE: usize = 64;

/// Rows of whole blocks, aligned so that no register's slot straddles two cache lines.
pub(crate) struct Rows<R> {
    numbers: Vec<R>,
    start: usize,
    /// Numbers in a row.
    width: usize,
}

impl<R: Copy + Default> Rows<R> {
    pub fn new(rows: usize, blocks: usize) -> Self {
        let spare = CACHE_LINE / size_of::<R>();
        let numbers = vec![R::default(); rows * blocks * LANES + spare];
        let start = numbers.as_ptr().align_offset(CACHE_LINE).min(spare);
        Self { numbers, start, width: blocks * LANES }
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[Block<R>] {
        self.numbers[self.start + i * self.width..][..self.width].as_chunks().0
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [Block<R>] {
        self.numbers[self.start + i * self.width..][..self.width].as_chunks_mut().0
    }

    /// All rows, one after another.
    #[inline(always)]
    pub fn blocks(&self) -> &[Block<R>] {
        self.numbers[self.start..].as_chunks().0
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [Block<R>] {
        self.numbers[self.start..].as_chunks_mut().0
    }

    /// The rows from one on.
    #[inline(always)]
    pub fn from(&self, first: usize) -> impl Iterator<Item = &[Block<R>]> {
        self.blocks()[first * (self.width / LANES)..].chunks_exact(self.width / LANES)
    }
}

impl<R: Real> Rows<R> {
    /// Writes numbers into a row, from the given block on.
    pub fn fill(&mut self, i: usize, block: usize, numbers: impl IntoIterator<Item = f64>) {
        self.row_mut(i)[block..]
            .as_flattened_mut()
            .iter_mut()
            .zip(numbers)
            .for_each(|(to, x)| *to = R::of(if x.abs() < NEGLIGIBLE { 0.0 } else { x }));
    }
}
