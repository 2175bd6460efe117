//! Signatures for degree 4, where the unit points lie on the arc.
//!
//! The row of b₀ holds three more points s of the arc, and the column of each s three unit points u.
//! For given s and u, one look-up for each line through u serves all three choices of b₀.

use multiversion::multiversion;

use super::super::arc::MaximalArc;
use super::chart::{Affine, Chart, Signatures, Slopes};
use super::on_arc_terms::{ARC_AT_INFINITY, EXTERNAL_COLUMN, PER_DOUBLY_EXTERNAL, Terms};
use super::palette::{Crossing, Palette};

/// A number for each line through a point, by the logarithm of its slope. The last is unused.
type BySlope<const Q: usize> = [u16; Q];

pub(super) struct UnitsOnArc<const Q: usize> {
    terms: Terms,
    slopes: Slopes<Q>,
    /// At i and t, whether row i + zᵗ is external. Each list goes round twice.
    external_rows: Vec<[[u16; Q]; 2]>,
    /// At j and t, whether column j + z⁻ᵗ is external.
    external_columns: Vec<[[u16; Q]; 2]>,
}

impl<const Q: usize> UnitsOnArc<Q> {
    pub fn new(arc: &MaximalArc, palette: &Palette) -> Self {
        let (slopes, lists) = (Slopes::new(arc.space.field()), vec![[[0; Q]; 2]; Q]);
        Self { terms: Terms::new(palette), slopes, external_rows: lists.clone(), external_columns: lists }
    }

    #[inline(always)]
    fn list_external_lines(&mut self, chart: &Chart) {
        let kinds = [
            (&chart.rows, &chart.external_rows, &mut self.external_rows, false),
            (&chart.columns, &chart.external_columns, &mut self.external_columns, true),
        ];
        for (lines, external, lists, is_reversed) in kinds {
            for secant in (0..Q).filter(|&line| !lines[line].is_empty()) {
                let list = lists[secant].as_flattened_mut();
                list.fill(0);
                for line in external {
                    let log = self.slopes.log(line ^ secant);
                    let t = if is_reversed && log > 0 { Q - 1 - log } else { log };
                    list[t] = 1;
                    list[t + Q - 1] = 1;
                }
            }
        }
    }

    /// Whether each line through u meets another column in an external row.
    #[inline(always)]
    fn in_column(&self, u: Affine, column: usize) -> &[u16] {
        &self.external_rows[u.row].as_flattened()[self.slopes.log(column ^ u.column)..][..Q]
    }

    /// The features of the lines through u that do not depend on b₀.
    #[inline(always)]
    fn own_features(&self, chart: &Chart, u: Affine) -> BySlope<Q> {
        let mut features = [0u16; Q];
        for &column in &chart.external_columns {
            add(&mut features, self.in_column(u, column), PER_DOUBLY_EXTERNAL);
        }
        for &slope in &chart.slopes {
            features[slope] += ARC_AT_INFINITY;
        }
        features
    }

    /// The sums of the terms, with each of the `apexes` as b₀. They lie in one row.
    #[inline(always)]
    fn sums(&self, chart: &Chart, u: Affine, mut features: BySlope<Q>, apexes: [Affine; 3]) -> [u32; 4] {
        let start = Q - 1 - self.slopes.log(apexes[0].row ^ u.row);
        add(&mut features, &self.external_columns[u.column].as_flattened()[start..][..Q], EXTERNAL_COLUMN);
        for (place, apex) in apexes.iter().enumerate() {
            add(&mut features, self.in_column(u, apex.column), Crossing::External.feature(place));
        }
        let mut own_row = 0;
        for (place, apex) in apexes.iter().enumerate() {
            for other in &chart.columns[apex.column] {
                if other.row == u.row {
                    own_row |= 1 << place;
                    continue;
                }
                let slope = self.slopes.of(other.row ^ u.row, apex.column ^ u.column);
                let crossing = if other.row == apex.row { Crossing::Apex } else { Crossing::Arc };
                features[slope] = features[slope].wrapping_add(crossing.feature(place));
            }
        }
        self.terms.sum(own_row, &features[..Q - 1])
    }
}

#[inline(always)]
fn add<const Q: usize>(features: &mut BySlope<Q>, flags: &[u16], feature: u16) {
    for slope in 0..Q {
        features[slope] = features[slope].wrapping_add(flags[slope].wrapping_mul(feature));
    }
}

impl<const Q: usize> Signatures for UnitsOnArc<Q> {
    fn scan(&mut self, chart: &Chart, report: &mut impl FnMut(u32, u32, u32)) {
        signatures(self, chart, report);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn signatures<const Q: usize, F: FnMut(u32, u32, u32)>(
    scan: &mut UnitsOnArc<Q>,
    chart: &Chart,
    report: &mut F,
) {
    scan.list_external_lines(chart);
    for column in &chart.columns {
        for &u in column {
            let features = scan.own_features(chart, u);
            for s in column.iter().filter(|s| s.point != u.point) {
                let row = &chart.rows[s.row];
                let apexes = [0, 1, 2].map(|place| row[place + usize::from(row[place].point >= s.point)]);
                let sums = scan.sums(chart, u, features, apexes);
                for (apex, sum) in apexes.iter().zip(sums) {
                    report(apex.point, u.point, sum);
                }
            }
        }
    }
}
