//! The first colouring of a union of orbits, from a table.
//!
//! The colour of a point depends only on how many lines through it hold 0, 1, …, q other points of the set.
//! The counts on those lines are sums over the orbits of the set. So the table has each orbit's counts on
//! the lines through one point of every orbit, a few bits for each, and a set adds up its rows.

use multiversion::multiversion;

use crate::Space;
use crate::colouring::{Colouring, mix, mix_short};
use crate::partition::Partition;

/// A table of this many words stays in the second-level cache of current processors, or near it.
const MOST_WORDS: usize = 1 << 17;

/// Four words fill a vector register.
type Block = [u64; 4];

#[derive(Debug)]
pub(crate) struct LineCounts {
    q: usize,
    line_count: u32,
    /// The width of a count.
    bits: usize,
    blocks_per_point: usize,
    /// By orbit of the set, then by the orbit of the point, and then by line.
    table: Vec<Block>,
}

impl LineCounts {
    /// There is no table if it would be large, or if the first colouring does not look at lines.
    pub fn new(space: &Space, orbits: &Partition) -> Option<Self> {
        let (q, v, n) = (space.q(), space.point_count(), orbits.cell_count());
        let (line_count, bits) = ((v - 1) / q, q.ilog2() as usize + 1);
        let per_word = 64 / bits;
        let blocks_per_point = line_count.div_ceil(4 * per_word);
        if !Colouring::lines_tell_more(space) || 4 * blocks_per_point * n * n > MOST_WORDS {
            return None;
        }
        let mut table = vec![[0; 4]; blocks_per_point * n * n];
        for (centre, &leader) in orbits.leaders.iter().enumerate() {
            for (line, offsets) in space.tables().pencil.chunks(q).enumerate() {
                for offset in offsets {
                    let orbit = orbits.cell_of[(leader + offset) as usize % v] as usize;
                    let words = table[(orbit * n + centre) * blocks_per_point..].as_flattened_mut();
                    words[line / per_word] += 1 << (bits * (line % per_word));
                }
            }
        }
        Some(Self { q, line_count: line_count as u32, bits, blocks_per_point, table })
    }

    /// The colouring by multiplicities, refined by lines. Each orbit has multiplicity 0 or 1.
    pub fn colouring(&self, orbits: &Partition, multiplicities: &[u32]) -> Colouring {
        let colours = colours_of_orbits(self, &orbits.sizes, multiplicities);
        Colouring(orbits.cell_of.iter().map(|&orbit| colours[orbit as usize]).collect())
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn colours_of_orbits(lines: &LineCounts, sizes: &[u32], multiplicities: &[u32]) -> Vec<u32> {
    let row_length = lines.blocks_per_point * multiplicities.len();
    // Each row is listed, and only some are kept: a branch could not be predicted.
    let (mut rows, mut kept, mut size) = (multiplicities.to_vec(), 0, 0);
    for (orbit, (&multiplicity, &points)) in (0..).zip(multiplicities.iter().zip(sizes)) {
        rows[kept] = orbit;
        kept += multiplicity as usize;
        size += multiplicity * points;
    }
    let row = |orbit: u32| lines.table[orbit as usize * row_length..][..row_length].as_flattened();
    let mut counts = vec![0u64; 4 * row_length];
    let (fours, rest) = rows[..kept].as_chunks::<4>();
    for four in fours {
        let [a, b, c, d] = four.map(|orbit| &row(orbit)[..counts.len()]);
        for i in 0..counts.len() {
            counts[i] = counts[i].wrapping_add(a[i].wrapping_add(b[i])).wrapping_add(c[i].wrapping_add(d[i]));
        }
    }
    for &orbit in rest {
        for (count, &more) in counts.iter_mut().zip(row(orbit)) {
            *count = count.wrapping_add(more);
        }
    }

    // The hash of a line with so many other points in the set.
    let [outside, inside] = [mix(0, 0), mix(0, 1)];
    let hash = |count: usize| {
        let sum =
            inside.wrapping_mul(count as u32).wrapping_add(outside.wrapping_mul((lines.q - count) as u32));
        u32::from(mix_short(sum as u16))
    };
    // If no line held two points, the numbers of lines would follow from the size. Each that does corrects that.
    let (empty, step) = (hash(0).wrapping_mul(lines.line_count), hash(1).wrapping_sub(hash(0)));
    let mut sums: Vec<u32> = multiplicities
        .iter()
        .map(|&multiplicity| empty.wrapping_add(step.wrapping_mul(size - multiplicity)))
        .collect();
    let ones = (0..64 / lines.bits).fold(0u64, |ones, place| ones | 1 << (lines.bits * place));
    let tops = ones << (lines.bits - 1);
    let lows = tops - ones;
    for count in 2..=lines.q {
        let correction = hash(count).wrapping_sub(hash(0)).wrapping_sub(step.wrapping_mul(count as u32));
        let pattern = ones * count as u64;
        for (sum, blocks) in
            sums.iter_mut().zip(counts.as_chunks::<4>().0.chunks_exact(lines.blocks_per_point))
        {
            let mut matches = 0u32;
            for block in blocks {
                for word in block {
                    // The top bit of a count that differs from the pattern is set, or gets a carry.
                    let difference = word ^ pattern;
                    let differs = (difference & lows).wrapping_add(lows) | difference;
                    matches = matches.wrapping_add((!differs & tops).count_ones());
                }
            }
            *sum = sum.wrapping_add(correction.wrapping_mul(matches));
        }
    }
    for (sum, &multiplicity) in sums.iter_mut().zip(multiplicities) {
        *sum = mix(mix(0, multiplicity), *sum & u32::from(u16::MAX));
    }
    sums
}
