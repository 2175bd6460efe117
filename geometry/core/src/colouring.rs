//! Invariant colourings of the points.
//!
//! A colour is a hash. Two cells that collide merge, which is still invariant and only costs time.
//! Stored canonical forms depend on every constant and formula here: none may change.

use multiversion::multiversion;

use crate::Space;
use crate::partition::Partition;
use crate::tables::Tables;

#[derive(Clone)]
pub(crate) struct Colouring(pub Vec<u32>);

#[inline(always)]
pub(crate) fn mix(colour: u32, news: u32) -> u32 {
    let x = (colour.rotate_left(13) ^ news).wrapping_add(0x9e37_79b9).wrapping_mul(0x85eb_ca6b);
    let x = (x ^ x >> 15).wrapping_mul(0xc2b2_ae35);
    x ^ x >> 14
}

#[inline(always)]
pub(crate) fn mix_short(sum: u16) -> u16 {
    let x = (sum ^ sum >> 7).wrapping_mul(0x88b5);
    x ^ x >> 8
}

impl Colouring {
    pub fn of_multiplicities(multiplicities: &[u32]) -> Self {
        Self(multiplicities.iter().map(|&multiplicity| mix(0, multiplicity)).collect())
    }

    /// A summary of the cells and their sizes, which does not depend on where they lie.
    pub fn signature(&self) -> u32 {
        self.0.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
    }

    /// Recolours each listed point by its place in the list.
    pub fn number(&mut self, points: &[u32]) {
        for (place, &point) in (0..).zip(points) {
            self.0[point as usize] = mix(self.0[point as usize], place);
        }
    }

    /// Marks a point P, and recolours each X by the colours on the line PX.
    pub fn refine_by_pencil(&mut self, space: &Space, centre: u32) {
        refine_by_pencil(&mut self.0, space.tables(), centre as usize);
    }

    /// In binary spaces and in planes, lines say no more than hyperplanes do.
    pub fn lines_tell_more(space: &Space) -> bool {
        space.q() > 2 && space.k() > 3
    }

    /// Recolours each point by the colours on all lines through it. Where the known orbits of the
    /// automorphism group are long, one point of each is enough.
    pub fn refine_by_lines(&mut self, space: &Space, known_orbits: Option<&Partition>) {
        let (pencil, q, v) = (&space.tables().pencil, space.q(), space.point_count());
        let mut doubled: Vec<u16> = self.0.iter().map(|&colour| colour as u16).collect();
        doubled.extend_from_within(..);
        let news: Vec<u32> = match known_orbits {
            Some(orbits) if 32 * orbits.cell_count() < v => {
                let at = |&x: &u32| sum_over_lines::<1>(&doubled[x as usize..], pencil, q)[0];
                let sums: Vec<_> = orbits.leaders.iter().map(at).collect();
                orbits.cell_of.iter().map(|&orbit| sums[orbit as usize].into()).collect()
            }
            _ => {
                const WIDTH: usize = 64;
                doubled.resize(2 * v + WIDTH, 0);
                let from = |x| sum_over_lines::<WIDTH>(&doubled[x..], pencil, q);
                (0..v).step_by(WIDTH).flat_map(from).map(u32::from).collect()
            }
        };
        absorb(&mut self.0, &news);
    }

    /// Colours each hyperplane by its points, and recolours each point by its hyperplanes.
    pub fn refine_by_hyperplanes(&mut self, space: &Space) {
        let mut hyperplanes = vec![0; self.0.len()];
        absorb(&mut hyperplanes, &space.hyperplane_sums(&self.0));
        absorb(&mut self.0, &space.hyperplane_sums(&hyperplanes));
    }

    /// Recolours each point by the colours of the hyperplanes through it, or each hyperplane by its points.
    /// This uses 16 bits of each colour. Class ids do not depend on it.
    pub fn refine_by_dual(&mut self, space: &Space, dual: &Self) {
        let short: Vec<u16> = dual.0.iter().map(|&colour| colour as u16).collect();
        let sums: Vec<u32> = space.short_hyperplane_sums(&short).into_iter().map(u32::from).collect();
        absorb(&mut self.0, &sums);
    }

    /// Recolours each point by the colours in its cell of a partition.
    pub fn refine_by_cells(&mut self, partition: &Partition) {
        let mut sums = vec![0u32; partition.cell_count()];
        for (&colour, &cell) in self.0.iter().zip(&partition.cell_of) {
            sums[cell as usize] = sums[cell as usize].wrapping_add(colour);
        }
        let news: Vec<_> = partition.cell_of.iter().map(|&cell| sums[cell as usize]).collect();
        absorb(&mut self.0, &news);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn absorb(colours: &mut [u32], news: &[u32]) {
    colours.iter_mut().zip(news).for_each(|(colour, &news)| *colour = mix(*colour, news));
}

#[multiversion(targets("x86_64+avx2"))]
fn refine_by_pencil(colours: &mut [u32], tables: &Tables, centre: usize) {
    let (before, after) = colours.split_at_mut(centre);
    // Turned so that the centre is point 0.
    let mut turned = [&*after, &*before].concat();
    let q = tables.q();
    match q {
        2 => spread_line_sums(&mut turned, &tables.pencil, 2),
        3 => spread_line_sums(&mut turned, &tables.pencil, 3),
        4 => spread_line_sums(&mut turned, &tables.pencil, 4),
        _ => spread_line_sums(&mut turned, &tables.pencil, q),
    }
    turned[0] = 1;
    let (news_after, news_before) = turned.split_at(after.len());
    absorb(after, news_after);
    absorb(before, news_before);
}

/// Gives each point the sum over its line. The loops are unrolled where q is a constant.
#[inline(always)]
fn spread_line_sums(values: &mut [u32], pencil: &[u32], q: usize) {
    for line in pencil.chunks_exact(q) {
        let sum = line.iter().fold(0u32, |sum, &x| sum.wrapping_add(values[x as usize]));
        for &x in line {
            values[x as usize] = sum;
        }
    }
}

/// For WIDTH consecutive points, a hash of the lines through each. `colours` starts at the first of them.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn sum_over_lines<const WIDTH: usize>(colours: &[u16], pencil: &[u32], q: usize) -> [u16; WIDTH] {
    let mut total = [0u16; WIDTH];
    for line in pencil.chunks_exact(q) {
        let mut sum = [0u16; WIDTH];
        for &offset in line {
            let terms = &colours[offset as usize..][..WIDTH];
            for lane in 0..WIDTH {
                sum[lane] = sum[lane].wrapping_add(terms[lane]);
            }
        }
        for lane in 0..WIDTH {
            total[lane] = total[lane].wrapping_add(mix_short(sum[lane]));
        }
    }
    total
}
