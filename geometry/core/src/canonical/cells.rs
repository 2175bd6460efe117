//! The cells of a colouring, and the choice of one among the points that may come next.
//!
//! Cells are ordered by their size in the whole space, and then by their colour.

use multiversion::multiversion;

/// The number of points that [`least_singletons`] expects to look at. In PG(5,3), where one point in
/// eleven can be the unit point, that is enough for 19 frames in 20.
const SAMPLE: u64 = 44;

/// A sample that is this large comes from a colouring with large cells.
const LARGEST_SAMPLE: usize = 96;

/// The sizes of the cells, from a list of parts: single points, or orbits that each have one colour.
#[derive(Clone)]
pub(super) struct Cells {
    /// For each part, the size of its cell.
    pub sizes: Vec<u32>,
    pub count: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    colour: u32,
    size: u32,
}

impl Cells {
    /// Counts in a hash table. Each part has a colour and a number of points.
    pub fn of(parts: impl ExactSizeIterator<Item = (u32, u32)>) -> Self {
        let mask = (3 * parts.len()).next_power_of_two() - 1;
        let mut table = vec![Slot { colour: 0, size: 0 }; mask + 1];
        let mut count = 0;
        let enter = |(colour, size): (u32, u32)| {
            let mut at = colour as usize & mask;
            // The product is zero for a free slot and for this colour's. Which it is cannot be predicted.
            while u64::from(table[at].size) * u64::from(table[at].colour ^ colour) != 0 {
                at = (at + 1) & mask;
            }
            count += usize::from(table[at].size == 0);
            table[at] = Slot { colour, size: table[at].size + size };
            at as u32
        };
        let mut sizes: Vec<u32> = parts.map(enter).collect();
        for entry in &mut sizes {
            *entry = table[*entry as usize].size;
        }
        Self { sizes, count }
    }
}

/// The size and colour of the first cell with a part that is not barred. A part is barred by a flag with all
/// bits set, and `flip` has all bits set to reverse the order.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn first_cell(sizes: &[u32], colours: &[u32], barred: &[i8], flip: u32) -> (u32, u32) {
    let (sizes, colours) = (&sizes[..barred.len()], &colours[..barred.len()]);
    let mut size = u32::MAX;
    for x in 0..barred.len() {
        size = size.min((sizes[x] ^ flip) | barred[x] as u32);
    }
    let mut colour = u32::MAX;
    for x in 0..barred.len() {
        let is_other = u32::from(sizes[x] ^ flip != size).wrapping_neg();
        colour = colour.min((colours[x] ^ flip) | barred[x] as u32 | is_other);
    }
    (size ^ flip, colour ^ flip)
}

/// The points of a cell that are not barred.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn points_of(colours: &[u32], barred: &[i8], (size, colour): (u32, u32)) -> Vec<u32> {
    let mut points = Vec::with_capacity(size as usize);
    let mut add = |first: usize, chunk: &[u32]| {
        let mut members = 0u32;
        for (bit, &other) in chunk.iter().enumerate() {
            members |= u32::from(other == colour) << bit;
        }
        while members != 0 {
            let point = first + members.trailing_zeros() as usize;
            if barred[point] == 0 {
                points.push(point as u32);
            }
            members &= members - 1;
        }
    };
    let (chunks, rest) = colours.as_chunks::<32>();
    for (index, chunk) in chunks.iter().enumerate() {
        add(32 * index, chunk);
    }
    add(32 * chunks.len(), rest);
    points
}

/// The first few cells of one point, in order. Colours are hashes, so they lie among those below a bound,
/// and the other cells need not be counted.
pub(super) fn least_singletons(colours: &[u32]) -> Vec<u32> {
    let bound = u32::try_from((SAMPLE << u32::BITS) / colours.len() as u64).unwrap_or(u32::MAX);
    let (mut sample, mut count) = ([0u64; LARGEST_SAMPLE.next_power_of_two()], 0);
    for (point, &colour) in colours.iter().enumerate() {
        // Each point is written, and only some are kept: a branch could not be predicted.
        sample[count % sample.len()] = u64::from(colour) << u32::BITS | point as u64;
        count += usize::from(colour <= bound);
    }
    if count > LARGEST_SAMPLE {
        return Vec::new();
    }
    let sample = &mut sample[..count];
    sample.sort_unstable();
    let colour_at = |place: usize| sample.get(place).map(|entry| entry >> u32::BITS);
    let (mut points, mut kept) = ([0; LARGEST_SAMPLE], 0);
    for (place, &entry) in sample.iter().enumerate() {
        let colour = colour_at(place);
        points[kept] = entry as u32;
        kept += usize::from((colour != colour_at(place.wrapping_sub(1))) & (colour != colour_at(place + 1)));
    }
    points[..kept].to_vec()
}
