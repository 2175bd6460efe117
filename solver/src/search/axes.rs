//! The normalised directions of the levels, on both sides together, rounded to 16 bits for the relaxation.
//!
//! Each entry is multiplied by the square root of its orbit's share. That makes the directions orthonormal in the plain
//! sense, so one rounded matrix serves to find a vector's coordinates and to put its free part together.

use std::ops::Range;

use super::gram_schmidt::GramSchmidt;
use super::numbers::{LANES, Pair};
use super::rows::Rows;

/// The integer that stands for 1. The product of two vectors of length at most 1 then fits 32 bits.
pub(crate) const UNIT: f64 = 32_768.0;

/// The deepest level comes first, so that the free levels are a prefix.
pub(crate) struct ShortAxes {
    /// A row for each pair of orbits, with an entry for each level.
    pub by_orbit: Rows<Pair>,
    /// A row for each pair of levels, with an entry for each orbit.
    pub by_level: Rows<Pair>,
    /// By the number of free levels.
    pub prefixes: Vec<Prefix>,
}

/// What is known of the first so many axes.
#[derive(Clone)]
pub(crate) struct Prefix {
    /// The root of the sum of their squared rounding errors. No vector of length 1 is moved farther by those.
    pub error: f64,
    /// On each side, the places in a row outside which they are all zero. The orbits before are decided.
    pub live: [Range<usize>; 2],
}

impl ShortAxes {
    /// Makes only the axes that are free at the first relaxed depth.
    pub fn new(gram_schmidt: &GramSchmidt, side_blocks: usize, count: usize) -> Self {
        let starts = [0, side_blocks * LANES];
        let ends = [0, 1].map(|side| starts[side] + gram_schmidt.sides[side].shares.len());
        let mut prefix = Prefix { error: 0.0, live: ends.map(|end| end..end) };
        let mut axes = Self {
            by_orbit: Rows::new(if count == 0 { 0 } else { side_blocks * LANES }, side_blocks),
            by_level: Rows::new(count.div_ceil(2), 2 * side_blocks),
            prefixes: vec![prefix.clone()],
        };
        let roots = [0, 1]
            .map(|side| Vec::from_iter(gram_schmidt.sides[side].shares.iter().map(|share| share.sqrt())));
        for (axis, level) in (0..gram_schmidt.levels()).rev().take(count).enumerate() {
            let scale = UNIT / (gram_schmidt.lengths[level] * gram_schmidt.joint_stretch());
            let mut squared_error = 0.0;
            for (side, live) in prefix.live.iter_mut().enumerate() {
                let entries = gram_schmidt.sides[side].directions[level].iter().zip(&roots[side]);
                for (place, (entry, root)) in (starts[side]..).zip(entries) {
                    let exact = entry * root * scale;
                    let rounded = (exact + 0.5_f64.copysign(exact)) as i16;
                    squared_error += (f64::from(rounded) - exact).powi(2);
                    axes.by_orbit.row_mut(place / 2).as_flattened_mut()[axis][place % 2] = rounded;
                    axes.by_level.row_mut(axis / 2).as_flattened_mut()[place][axis % 2] = rounded;
                    if rounded != 0 {
                        live.start = live.start.min(place);
                    }
                }
            }
            prefix.error = prefix.error.hypot(squared_error.sqrt() / UNIT);
            axes.prefixes.push(prefix.clone());
        }
        axes
    }
}
