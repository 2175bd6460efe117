//! A maximal arc in affine coordinates, with two points b₁ and b₂ of a secant at infinity.
//!
//! The lines through b₁ are the *rows* and those through b₂ the *columns*. Both are numbered by field
//! elements, whose sum is the exclusive or of their numbers.

use super::super::arc::MaximalArc;
use crate::{Element, Field, Point};

/// A point off the line at infinity.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Affine {
    pub point: u32,
    pub row: usize,
    pub column: usize,
}

pub(super) struct Chart<'a> {
    arc: &'a MaximalArc<'a>,
    /// The linear forms for the row, for the column, and for the line at infinity.
    forms: [[Element; 3]; 3],
    /// The points of the arc in each row, in increasing order: d or none.
    pub rows: Vec<Vec<Affine>>,
    pub columns: Vec<Vec<Affine>>,
    pub external_rows: Vec<usize>,
    pub external_columns: Vec<usize>,
    /// The logarithms of the slopes, rows by columns, of the points of the arc at infinity.
    pub slopes: Vec<usize>,
}

impl<'a> Chart<'a> {
    /// A chart that is not yet centred.
    pub fn new(arc: &'a MaximalArc) -> Self {
        let lines = vec![Vec::new(); arc.space.q()];
        Self {
            arc,
            forms: [[Element::ZERO; 3]; 3],
            rows: lines.clone(),
            columns: lines,
            external_rows: Vec::new(),
            external_columns: Vec::new(),
            slopes: Vec::new(),
        }
    }

    pub fn centre(&mut self, b1: u32, b2: u32) {
        let (arc, field) = (self.arc, self.arc.space.field());
        let is_affine = |&&point: &&u32| arc.line(b1, point) != arc.line(b1, b2);
        let origin = *arc.points.iter().find(is_affine).expect("an arc spans the plane");
        let [b1, b2, origin] = [b1, b2, origin].map(|point| arc.space.vector(Point(point)));
        self.forms = [join(field, b1, origin), join(field, b2, origin), join(field, b1, b2)];

        for line in self.rows.iter_mut().chain(&mut self.columns) {
            line.clear();
        }
        self.slopes.clear();
        for &point in &arc.points {
            if let Some(affine) = self.locate(point) {
                self.rows[affine.row].push(affine);
                self.columns[affine.column].push(affine);
            } else {
                let [row, column, _] = self.homogeneous(point);
                self.slopes
                    .extend(field.inverse(column).and_then(|inverse| field.log(field.mul(row, inverse))));
            }
        }
        let empty = |lines: &[Vec<Affine>]| (0..lines.len()).filter(|&line| lines[line].is_empty()).collect();
        (self.external_rows, self.external_columns) = (empty(&self.rows), empty(&self.columns));
    }

    /// The point in which a row meets a column.
    pub fn point_at(&self, row: usize, column: usize) -> u32 {
        let field = self.arc.space.field();
        let [row, column] = [(row, 0), (column, 1)].map(|(number, form)| {
            let mut line = self.forms[form];
            field.add_multiple(&mut line, field.element(number).expect("it is below q"), &self.forms[2]);
            line
        });
        self.arc.space.point(&join(field, &row, &column)).expect("two lines meet in a point").0
    }

    /// Where a point lies, unless that is at infinity.
    pub fn locate(&self, point: u32) -> Option<Affine> {
        let field = self.arc.space.field();
        let [row, column, scale] = self.homogeneous(point);
        let inverse = field.inverse(scale)?;
        Some(Affine {
            point,
            row: field.mul(row, inverse).number(),
            column: field.mul(column, inverse).number(),
        })
    }

    fn homogeneous(&self, point: u32) -> [Element; 3] {
        let (field, x) = (self.arc.space.field(), self.arc.space.vector(Point(point)));
        self.forms.map(|form| field.dot(&form, &x[..3]))
    }
}

/// A way to compute all signatures of depth 4 in a chart, up to a constant.
pub(super) trait Signatures {
    /// Reports each b₀ and unit point, with the sum of their terms.
    fn scan(&mut self, chart: &Chart, report: &mut impl FnMut(u32, u32, u32));
}

/// The logarithms of slopes.
pub(super) struct Slopes<const Q: usize>([u8; Q]);

impl<const Q: usize> Slopes<Q> {
    pub fn new(field: &Field) -> Self {
        Self(std::array::from_fn(|x| field.element(x).and_then(|x| field.log(x)).unwrap_or(0) as u8))
    }

    /// The logarithm of a nonzero element.
    #[inline(always)]
    pub fn log(&self, number: usize) -> usize {
        self.0[number % Q].into()
    }

    /// The logarithm of a nonzero difference of rows, divided by one of columns.
    #[inline(always)]
    pub fn of(&self, rows: usize, columns: usize) -> usize {
        let log = self.log(rows) + Q - 1 - self.log(columns);
        log.min(log.wrapping_sub(Q - 1)) % Q
    }
}

/// The form that vanishes on two vectors: their cross product.
fn join(field: &Field, a: &[Element], b: &[Element]) -> [Element; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| field.sub(field.mul(a[i], b[j]), field.mul(a[j], b[i])))
}
