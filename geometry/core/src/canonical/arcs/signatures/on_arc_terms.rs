//! What each line through a unit point u on an arc of degree 4 adds to a signature.
//!
//! Three apexes lie outside the column of u, and one of them is b₀. A line through u holds three more points
//! of the arc, and meets q/4 external rows and as many external columns. So its number of points of each
//! kind follows from these features, which are added up to one index:
//!
//! - how it crosses the column of each apex;
//! - whether it meets the row of b₀ in an external column;
//! - whether its point at infinity lies on the arc;
//! - how many of its points lie in an external row and an external column.

use super::palette::{Crossing, Kind, Line, Palette, off_arc, on_arc};

pub(super) const EXTERNAL_COLUMN: u16 = 1 << 6;
pub(super) const ARC_AT_INFINITY: u16 = 1 << 7;
pub(super) const PER_DOUBLY_EXTERNAL: u16 = 1 << 8;

/// A power of two above every index for q up to 128, so that a look-up needs no check.
const INDEX_COUNT: usize = 1 << 14;

impl Crossing {
    /// Two bits for each of the three apexes.
    #[inline(always)]
    pub fn feature(self, apex: usize) -> u16 {
        (self as u16) << (2 * apex)
    }
}

/// Each entry holds the term with each apex as b₀, and a fourth number to fill a vector register.
pub(super) struct Terms {
    by_features: Box<[[u32; 4]; INDEX_COUNT]>,
    /// For the row of u, by a bit for each apex whose column it meets on the arc.
    own_row: [[u32; 4]; 8],
}

impl Terms {
    pub fn new(palette: &Palette) -> Self {
        let mut by_features = vec![[0; 4]; INDEX_COUNT];
        let used = (palette.q as usize / 4 + 1) * usize::from(PER_DOUBLY_EXTERNAL);
        for (features, entry) in (0..).zip(&mut by_features[..used]) {
            *entry = [0, 1, 2, 0].map(|b0| sloping_line(palette, features, b0));
        }
        let own_row = std::array::from_fn(|bits| [0, 1, 2, 0].map(|b0| own_row(palette, bits, b0)));
        Self { by_features: by_features.try_into().expect("it has that length"), own_row }
    }

    /// The terms of all lines through u but its column, which always adds the same.
    #[inline(always)]
    pub fn sum(&self, own_row: usize, sloping_lines: &[u16]) -> [u32; 4] {
        let mut sums = self.own_row[own_row];
        for &features in sloping_lines {
            let terms = &self.by_features[usize::from(features) % INDEX_COUNT];
            for lane in 0..4 {
                sums[lane] = sums[lane].wrapping_add(terms[lane]);
            }
        }
        sums
    }
}

fn sloping_line(palette: &Palette, features: u16, b0: usize) -> u32 {
    let crossings = [0, 1, 2].map(|apex| Crossing::ALL[usize::from(features >> (2 * apex) & 3)]);
    let count = |wanted| crossings.iter().filter(|&&crossing| crossing == wanted).count() as i32;
    let at_infinity = features & ARC_AT_INFINITY != 0;
    let in_external_column = i32::from(features & EXTERNAL_COLUMN != 0);
    let doubly_external = i32::from(features / PER_DOUBLY_EXTERNAL);
    let on_arc_elsewhere = 3 - i32::from(at_infinity) - count(Crossing::Arc) - count(Crossing::Apex);
    let counts = [
        (Kind::AtInfinity { on_arc: at_infinity }, 1),
        (off_arc(Line::ThroughB0, Line::External), in_external_column),
        (off_arc(Line::ThroughB0, Line::Secant), 1 - in_external_column - count(Crossing::Apex)),
        (on_arc(Line::Secant, Line::Secant), on_arc_elsewhere),
        (off_arc(Line::External, Line::External), doubly_external),
        (off_arc(Line::External, Line::Secant), palette.q / 4 - doubly_external - count(Crossing::External)),
        (off_arc(Line::Secant, Line::External), palette.q / 4 - doubly_external - in_external_column),
    ];
    term(palette, &counts, crossings, b0)
}

fn own_row(palette: &Palette, bits: usize, b0: usize) -> u32 {
    let crossings =
        [0, 1, 2].map(|apex| if bits >> apex & 1 == 1 { Crossing::Arc } else { Crossing::Secant });
    let counts = [
        (Kind::B1, 1),
        (on_arc(Line::Secant, Line::Secant), 3 - bits.count_ones() as i32),
        (off_arc(Line::Secant, Line::External), palette.q / 4),
    ];
    term(palette, &counts, crossings, b0)
}

fn term(palette: &Palette, counts: &[(Kind, i32)], crossings: [Crossing; 3], b0: usize) -> u32 {
    let mut counts = counts.to_vec();
    for (apex, crossing) in crossings.into_iter().enumerate() {
        counts.push((crossing.kind(if apex == b0 { Line::ThroughB0 } else { Line::BesideB0 }), 1));
    }
    palette.term(counts)
}
