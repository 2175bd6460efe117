//! Invariant colourings of the points.
//!
//! A colour is a hash. Two cells that collide merge, which is still invariant and only costs time.
//! Stored canonical forms depend on every constant and formula here: none may change.

use multiversion::multiversion;

use crate::Space;
use crate::partition::Partition;

#[derive(Clone)]
pub(super) struct Colouring(pub Vec<u32>);

fn mix(colour: u32, news: u32) -> u32 {
    let x = (colour.rotate_left(13) ^ news).wrapping_add(0x9e37_79b9).wrapping_mul(0x85eb_ca6b);
    let x = (x ^ x >> 15).wrapping_mul(0xc2b2_ae35);
    x ^ x >> 14
}

#[inline(always)]
fn mix_short(sum: u16) -> u16 {
    let x = (sum ^ sum >> 7).wrapping_mul(0x88b5);
    x ^ x >> 8
}

impl Colouring {
    pub fn of_weights(weights: &[u32]) -> Self {
        Self(weights.iter().map(|&weight| mix(0, weight)).collect())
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
        let v = space.point_count() as u32;
        let translate = |&offset: &u32| (centre + offset).min((centre + offset).wrapping_sub(v)) as usize;
        let mut news = vec![1; self.0.len()];
        for line in space.tables().pencil.chunks_exact(space.q()) {
            let sum = line.iter().map(translate).fold(0u32, |sum, x| sum.wrapping_add(self.0[x]));
            line.iter().map(translate).for_each(|x| news[x] = sum);
        }
        absorb(&mut self.0, &news);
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
    pub fn refine_by_hyperplanes(&mut self, space: &Space, own_colours: Option<&[u32]>) {
        let mut hyperplanes = own_colours.map_or_else(|| vec![0; self.0.len()], <[u32]>::to_vec);
        absorb(&mut hyperplanes, &space.hyperplane_sums(&self.0));
        absorb(&mut self.0, &space.hyperplane_sums(&hyperplanes));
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

    pub fn cells(&self) -> Cells {
        let mask = (2 * self.0.len()).next_power_of_two() - 1;
        let mut table = vec![Slot { colour: 0, size: 0 }; mask + 1];
        let mut count = 0;
        let mut enter = |&colour: &u32| {
            let mut at = colour as usize & mask;
            while (table[at].size != 0) & (table[at].colour != colour) {
                at = (at + 1) & mask;
            }
            count += usize::from(table[at].size == 0);
            table[at] = Slot { colour, size: table[at].size + 1 };
            at as u32
        };
        let slots: Vec<u32> = self.0.iter().map(&mut enter).collect();
        let key = |&at: &u32| u64::from(table[at as usize].size) << 32 | u64::from(table[at as usize].colour);
        Cells { keys: slots.iter().map(key).collect(), count }
    }
}

#[derive(Clone, Copy)]
struct Slot {
    colour: u32,
    size: u32,
}

/// The cells of a colouring.
#[derive(Clone)]
pub(super) struct Cells {
    /// For each point, a key that orders cells by size and then by colour.
    pub keys: Vec<u64>,
    pub count: usize,
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(super) fn places_of_least(keys: &[u64]) -> Vec<u32> {
    let least = keys.iter().fold(u64::MAX, |least, &key| least.min(key));
    let mut places = Vec::new();
    for (chunk, first) in keys.chunks(16).zip((0..).step_by(16)) {
        if chunk.iter().fold(false, |has_least, &key| has_least | (key == least)) {
            places.extend((first..).zip(chunk).filter(|&(_, &key)| key == least).map(|(place, _)| place));
        }
    }
    places
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn absorb(colours: &mut [u32], news: &[u32]) {
    colours.iter_mut().zip(news).for_each(|(colour, &news)| *colour = mix(*colour, news));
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
