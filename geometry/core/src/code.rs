//! Linear codes, seen as multisets of points.

use std::collections::BTreeMap;

use crate::{Canonical, Error, Field, Matrix, Multiset, Parameters, PointSet, Space};

/// The row space of a generator matrix. Rows and columns are counted from 0.
#[derive(Debug)]
pub struct Code {
    space: Space,
    length: usize,
    multiplicities: Vec<u32>,
    flaws: Vec<Flaw>,
}

/// A way in which a matrix falls short of a basis of a projective code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// The row is a combination of the rows above it, and is left out.
    DependentRow(usize),
    /// The column is no point.
    ZeroColumn(usize),
    /// The column is a multiple of an earlier one.
    RepeatedColumn {
        /// The one that repeats.
        column: usize,
        /// The first column that is the same point.
        earlier: usize,
    },
}

/// A multiset of points is the code that has them as its columns.
impl Multiset {
    /// The number of codewords of each nonzero weight.
    pub fn weight_distribution(&self, space: &Space) -> BTreeMap<u32, u64> {
        let (n, mut distribution) = (self.size() as u32, BTreeMap::new());
        for h in space.hyperplane_sums(&self.to_dense(space.point_count())) {
            *distribution.entry(n - h).or_default() += space.q() as u64 - 1;
        }
        distribution
    }

    /// The k×n matrix that has each point as a column, as often as it is taken.
    pub fn generator_matrix(&self, space: &Space) -> Matrix {
        let repeated = |(point, times)| std::iter::repeat_n(space.coordinates(point), times as usize);
        let columns: Vec<_> = self.points().flat_map(repeated).collect();
        Matrix::from_fn(space.k(), columns.len(), |i, j| columns[j][i])
    }
}

impl Code {
    /// Fails if the rank is below 3, or gives a space past the limits.
    pub fn new(field: &Field, matrix: &Matrix) -> Result<Self, Error> {
        Self::in_space(Space::new, field, matrix)
    }

    /// The same, but the rank may also be 1 or 2.
    pub fn of_any_dimension(field: &Field, matrix: &Matrix) -> Result<Self, Error> {
        Self::in_space(Space::of_any_dimension, field, matrix)
    }

    fn in_space(
        space_of: fn(u64, u64) -> Result<Space, Error>,
        field: &Field,
        matrix: &Matrix,
    ) -> Result<Self, Error> {
        let basis = matrix.independent_rows(field);
        let space = space_of(field.order() as u64, basis.len() as u64)?;
        let dependent = (0..matrix.row_count()).filter(|row| !basis.contains(row));
        let mut flaws: Vec<_> = dependent.map(Flaw::DependentRow).collect();
        let mut multiplicities = vec![0; space.point_count()];
        let mut first_column = vec![None; space.point_count()];
        for column in 0..matrix.column_count() {
            let vector: Vec<_> = basis.iter().map(|&row| matrix.row(row)[column]).collect();
            let Some(point) = space.point(&vector) else {
                flaws.push(Flaw::ZeroColumn(column));
                continue;
            };
            multiplicities[point.index()] += 1;
            let earlier = *first_column[point.index()].get_or_insert(column);
            flaws.extend((earlier != column).then_some(Flaw::RepeatedColumn { column, earlier }));
        }
        Ok(Self { space, length: matrix.column_count(), multiplicities, flaws })
    }

    /// The space of the columns. Its k is the rank of the matrix.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// n, the number of columns.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Dependent rows first, then the columns in order.
    pub fn flaws(&self) -> &[Flaw] {
        &self.flaws
    }

    /// Whether the columns are distinct points.
    pub fn is_projective(&self) -> bool {
        self.flaws.iter().all(|flaw| matches!(flaw, Flaw::DependentRow(_)))
    }

    /// The number of codewords of each nonzero weight.
    pub fn weight_distribution(&self) -> BTreeMap<u32, u64> {
        Multiset::new(self.multiplicities.iter().copied().enumerate()).weight_distribution(&self.space)
    }

    /// The parameters of the columns, if the code is projective and has two weights.
    pub fn parameters(&self) -> Option<Parameters> {
        self.points().parameters(&self.space).filter(|_| self.is_projective() && self.space.k() >= 3)
    }

    /// n, with the least and the greatest number of columns in a hyperplane. A catalogue files the code under these.
    pub fn window(&self) -> Parameters {
        let (n, weights) = (self.length as u32, self.weight_distribution());
        let intersection = |weight: Option<&u32>| n - weight.unwrap_or(&0);
        Parameters {
            n,
            h1: intersection(weights.keys().next_back()),
            h2: intersection(weights.keys().next()),
        }
    }

    /// The points that the nonzero columns span, each once.
    pub fn points(&self) -> PointSet {
        PointSet::of_each(&self.multiplicities, |&multiplicity| multiplicity > 0)
    }

    /// The canonical form of the nonzero columns, with their multiplicities.
    pub fn canonical(&self) -> Canonical<'_> {
        Canonical::of_multiset(&self.space, self.multiplicities.clone())
    }
}
