//! Signatures when the unit points are those in an external row and an external column.
//!
//! The d points of the arc in a row are its *apexes*. The features of a line through the unit point are
//! the same whichever apex is b₀, except for how it crosses the column of b₀. So the terms are looked up once
//! for a row, and then corrected for each apex, at the d + q/d lines that do not cross its column plainly.

use multiversion::multiversion;

use super::super::arc::MaximalArc;
use super::chart::{Chart, Signatures, Slopes};
use super::palette::{Crossing, Kind, Line, Palette, off_arc, on_arc};

/// What one of each feature adds to the index of a line. One point of the arc in an apex's column adds 1.
#[derive(Clone, Copy)]
struct Strides {
    /// A point in an external row and an apex's column.
    external_crossing: u16,
    /// A point in an external row and an external column.
    doubly_external: u16,
    /// Once for meeting the row of b₀ in an external column, and twice for meeting it in an apex.
    in_row: u16,
    /// Once for being a secant, and twice for meeting the arc at infinity.
    secant: u16,
}

/// The term of a line that crosses the column of b₀ off the arc in a secant row, and its corrections.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Term {
    plain: u32,
    if_external: u32,
    if_on_arc: u32,
    /// On top of `if_on_arc`.
    if_b0: u32,
}

pub(super) struct ExternalUnits<const Q: usize> {
    slopes: Slopes<Q>,
    strides: Strides,
    terms: Vec<Term>,
    /// For each column, what its points add to the lines through the unit point, by slope.
    by_column: Vec<[u16; Q]>,
    /// For each column, the slopes to its points in external rows, and then to its points on the arc.
    special_slopes: Vec<[u8; Q]>,
    /// The terms for one row. Any byte is an index.
    by_slope: [Term; 256],
}

impl<const Q: usize> ExternalUnits<Q> {
    pub fn new(arc: &MaximalArc, palette: &Palette) -> Self {
        let (degree, externals) = (arc.degree as u16, (Q / arc.degree) as u16);
        let doubly_external = (degree + 1) * externals;
        let in_row = doubly_external * externals;
        let strides = Strides { external_crossing: degree + 1, doubly_external, in_row, secant: 3 * in_row };
        let term = |index| {
            let [plain, external, on_arc, b0] =
                Crossing::ALL.map(|crossing| palette.term(strides.counts(index, palette.q, crossing)));
            Term {
                plain,
                if_external: external.wrapping_sub(plain),
                if_on_arc: on_arc.wrapping_sub(plain),
                if_b0: b0.wrapping_sub(on_arc),
            }
        };
        Self {
            slopes: Slopes::new(arc.space.field()),
            strides,
            terms: (0..3 * strides.secant).map(term).collect(),
            by_column: vec![[0; Q]; Q],
            special_slopes: vec![[0; Q]; Q],
            by_slope: [Term::default(); 256],
        }
    }
}

impl Strides {
    /// The points of a line with this index that crosses the column of b₀ so, without the unit point.
    fn counts(self, index: u16, q: i32, crossing: Crossing) -> Vec<(Kind, i32)> {
        let digit = |above: u16, stride: u16| i32::from(index % above / stride);
        let arc_crossings = digit(self.external_crossing, 1);
        let external_crossings = digit(self.doubly_external, self.external_crossing);
        let doubly_external = digit(self.in_row, self.doubly_external);
        let [in_external_column, at_apex] =
            [1, 2].map(|case| i32::from(digit(self.secant, self.in_row) == case));
        let (is_secant, at_infinity) = (index >= self.secant, index >= 2 * self.secant);
        let degree = i32::from(self.external_crossing) - 1;
        let other_externals = q / degree - 1 - doubly_external;
        vec![
            (Kind::AtInfinity { on_arc: at_infinity }, 1),
            (Crossing::Apex.kind(Line::BesideB0), at_apex),
            (Crossing::Arc.kind(Line::BesideB0), arc_crossings - at_apex),
            (Crossing::External.kind(Line::BesideB0), external_crossings),
            (Crossing::Secant.kind(Line::BesideB0), degree - arc_crossings - external_crossings),
            // One of those columns is that of b₀.
            (crossing.kind(Line::BesideB0), -1),
            (crossing.kind(Line::ThroughB0), 1),
            (off_arc(Line::ThroughB0, Line::External), in_external_column),
            (off_arc(Line::ThroughB0, Line::Secant), 1 - in_external_column - at_apex),
            (
                on_arc(Line::Secant, Line::Secant),
                i32::from(is_secant) * degree - i32::from(at_infinity) - arc_crossings,
            ),
            (off_arc(Line::External, Line::External), doubly_external),
            (off_arc(Line::External, Line::Secant), other_externals - external_crossings),
            (off_arc(Line::Secant, Line::External), other_externals - in_external_column),
        ]
    }
}

impl<const Q: usize> Signatures for ExternalUnits<Q> {
    fn scan(&mut self, chart: &Chart, report: &mut impl FnMut(u32, u32, u32)) {
        for &row in &chart.external_rows {
            for &column in &chart.external_columns {
                scan_unit(self, chart, (row, column), report);
            }
        }
    }
}

/// The row and the column of the unit point always add the same, and are left out.
#[multiversion(targets("x86_64+avx2"))]
fn scan_unit<const Q: usize, F: FnMut(u32, u32, u32)>(
    scan: &mut ExternalUnits<Q>,
    chart: &Chart,
    (unit_row, unit_column): (usize, usize),
    report: &mut F,
) {
    let ExternalUnits { slopes, strides, terms, by_column, special_slopes, by_slope } = scan;
    let slope = |row: usize, column: usize| slopes.of(row ^ unit_row, column ^ unit_column);
    let other_rows: Vec<_> = chart.external_rows.iter().copied().filter(|&row| row != unit_row).collect();
    let other_columns: Vec<_> =
        chart.external_columns.iter().copied().filter(|&j| j != unit_column).collect();

    let mut own = [0u16; Q];
    for (column, points) in chart.columns.iter().enumerate().filter(|(_, points)| !points.is_empty()) {
        let (features, special) = (&mut by_column[column], &mut special_slopes[column]);
        *features = [0; Q];
        for (place, &row) in other_rows.iter().enumerate() {
            let slope = slope(row, column);
            (features[slope], special[place]) = (strides.external_crossing, slope as u8);
        }
        for (place, point) in (other_rows.len()..).zip(points) {
            let slope = slope(point.row, column);
            (features[slope], special[place], own[slope]) = (1, slope as u8, strides.secant);
        }
    }
    for &slope in &chart.slopes {
        own[slope] += strides.secant;
    }
    for &row in &other_rows {
        for &column in &other_columns {
            own[slope(row, column)] += strides.doubly_external;
        }
    }

    let unit = chart.point_at(unit_row, unit_column);
    for (row, apexes) in chart.rows.iter().enumerate().filter(|(_, apexes)| !apexes.is_empty()) {
        let mut features = own;
        for apex in apexes {
            add(&mut features, &by_column[apex.column]);
        }
        for apex in apexes {
            features[slope(row, apex.column)] += 2 * strides.in_row;
        }
        for &column in &other_columns {
            features[slope(row, column)] += strides.in_row;
        }
        let mut plain = 0u32;
        for (term, &index) in by_slope.iter_mut().zip(&features[..Q - 1]) {
            *term = terms[usize::from(index)];
            plain = plain.wrapping_add(term.plain);
        }
        for apex in apexes {
            let (to_external, to_arc) = special_slopes[apex.column].split_at(other_rows.len());
            let mut sum = plain.wrapping_add(by_slope[slope(row, apex.column)].if_b0);
            for &slope in to_external {
                sum = sum.wrapping_add(by_slope[usize::from(slope)].if_external);
            }
            // The degree is a multiple of 4, and fixed loops are unrolled.
            for four in to_arc[..apexes.len()].as_chunks::<4>().0 {
                for &slope in four {
                    sum = sum.wrapping_add(by_slope[usize::from(slope)].if_on_arc);
                }
            }
            report(apex.point, unit, sum);
        }
    }
}

/// Where this is inlined, the compiler keeps each feature apart and does not vectorise.
#[inline(never)]
fn add<const Q: usize>(features: &mut [u16; Q], more: &[u16; Q]) {
    for (feature, &more) in features.iter_mut().zip(more) {
        *feature = feature.wrapping_add(more);
    }
}
