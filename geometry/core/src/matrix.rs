//! Matrices over GF(q). They act on row vectors.

use crate::integers::power;
use crate::{Element, Field};

/// A dense matrix. It does not know its field.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<Element>,
}

impl Matrix {
    /// Calls `entry` with each row and column, from 0, row by row.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Element) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        (0..rows).for_each(|i| entries.extend((0..columns).map(|j| entry(i, j))));
        Self { rows, columns, entries }
    }

    /// The k×k identity, over any field.
    pub fn identity(k: usize) -> Self {
        Self::from_fn(k, k, |i, j| if i == j { Element::ONE } else { Element::ZERO })
    }

    /// Square blocks along the diagonal.
    pub(crate) fn block_diagonal(blocks: &[Self]) -> Self {
        let k = blocks.iter().map(Self::row_count).sum();
        let mut whole = Self::from_fn(k, k, |_, _| Element::ZERO);
        let mut corner = 0;
        for block in blocks {
            for (i, row) in block.rows().enumerate() {
                whole.row_mut(corner + i)[corner..][..row.len()].copy_from_slice(row);
            }
            corner += block.rows;
        }
        whole
    }

    /// The height.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// The width.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// Row i, from 0. It panics past the last.
    #[inline]
    pub fn row(&self, i: usize) -> &[Element] {
        &self.entries[i * self.columns..][..self.columns]
    }

    fn row_mut(&mut self, i: usize) -> &mut [Element] {
        &mut self.entries[i * self.columns..][..self.columns]
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl Iterator<Item = &[Element]> {
        (0..self.rows).map(|i| self.row(i))
    }

    /// The matrix whose rows are these columns.
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self.row(j)[i])
    }

    /// The matrix of the images of the entries.
    pub fn map(&self, f: impl Fn(Element) -> Element) -> Self {
        Self::from_fn(self.rows, self.columns, |i, j| f(self.row(i)[j]))
    }

    /// The row vector `x` times this matrix.
    pub(crate) fn apply(&self, field: &Field, x: &[Element]) -> Vec<Element> {
        let mut image = vec![Element::ZERO; self.columns];
        for (&factor, row) in x.iter().zip(self.rows()) {
            field.add_multiple(&mut image, factor, row);
        }
        image
    }

    /// The product, with this matrix on the left.
    pub fn times(&self, field: &Field, other: &Self) -> Self {
        let entries = self.rows().flat_map(|row| other.apply(field, row)).collect();
        Self { rows: self.rows, columns: other.columns, entries }
    }

    pub(crate) fn pow(&self, field: &Field, exponent: u64) -> Self {
        power(Self::identity(self.rows), self, exponent, |a, b| a.times(field, b))
    }

    /// The rows that are not combinations of the rows above them.
    pub fn independent_rows(&self, field: &Field) -> Vec<usize> {
        let pivots = self.clone().eliminate(field, self.columns);
        (0..self.rows).filter(|&i| pivots[i].is_some()).collect()
    }

    /// The dimension of the row space.
    pub fn rank(&self, field: &Field) -> usize {
        self.independent_rows(field).len()
    }

    /// The inverse of a square matrix, unless it is singular.
    pub(crate) fn inverse(&self, field: &Field) -> Option<Self> {
        let k = self.rows;
        let one = Self::identity(k);
        let mut both = Self::from_fn(k, 2 * k, |i, j| if j < k { self.row(i)[j] } else { one.row(i)[j - k] });
        let pivots = both.eliminate(field, k);
        let mut inverse = one;
        for (row, pivot) in both.rows().zip(pivots) {
            inverse.row_mut(pivot?).copy_from_slice(&row[k..]);
        }
        Some(inverse)
    }

    /// Gauss–Jordan elimination on the first `width` columns, with no swaps. Returns each row's pivot.
    fn eliminate(&mut self, field: &Field, width: usize) -> Vec<Option<usize>> {
        let rows = 0..self.rows;
        let clear_with = |i: usize| {
            let pivot = self.row(i)[..width].iter().position(|&x| x != Element::ZERO)?;
            let scale = field.inverse(self.row(i)[pivot])?;
            let unit_row: Vec<_> = self.row(i).iter().map(|&x| field.mul(x, scale)).collect();
            for other in 0..self.rows {
                let factor = field.neg(self.row(other)[pivot]);
                field.add_multiple(self.row_mut(other), factor, &unit_row);
            }
            self.row_mut(i).copy_from_slice(&unit_row);
            Some(pivot)
        };
        rows.map(clear_with).collect()
    }
}
