//! PG(k−1,q), numbered along a Singer cycle (Singer, 1938).
//!
//! Point i is ωⁱ, where ω is the Conway root of GF(qᵏ). The last coordinate vanishes on a difference
//! set D, and hyperplane j holds the points i with i + j in D. So lines and hyperplanes are
//! translates of those through one point, and no table has v² entries.

use std::fmt;
use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::extension::singer_matrix;
use crate::limits::MAX_POINTS;
use crate::tables::Tables;
use crate::{Element, Error, Field, Matrix, Point};

/// The projective space PG(k−1,q).
pub struct Space {
    field: Field,
    k: usize,
    singer: Matrix,
    /// The coordinates of ω⁰, ω¹, …, running k powers past the last point.
    powers: Vec<Element>,
    by_rank: Vec<Point>,
    difference_set: Vec<u32>,
    coordinates: OnceLock<Vec<Element>>,
    tables: OnceLock<Tables>,
}

impl Space {
    /// Refuses a space past the limits before it builds any table of it.
    pub fn new(q: u64, k: u64) -> Result<Self, Error> {
        Self::from_dimension(3, q, k)
    }

    /// The same, but it may also be a line or a point. Those hold codes, but no two-intersection sets.
    pub fn of_any_dimension(q: u64, k: u64) -> Result<Self, Error> {
        Self::from_dimension(1, q, k)
    }

    fn from_dimension(least: u64, q: u64, k: u64) -> Result<Self, Error> {
        let field = Field::new(q)?;
        if k < least {
            return Err(Error::DimensionTooSmall(k));
        }
        let grow = |v: usize, _| Some(v * q as usize + 1).filter(|&v| v <= MAX_POINTS);
        let v = (0..k).try_fold(0, grow).ok_or(Error::TooManyPoints { q, k })?;
        let k = k as usize;

        let singer = singer_matrix(&field, k);
        let one = Matrix::identity(k).row(0).to_vec();
        let orbit = std::iter::successors(Some(one), |x| Some(singer.apply(&field, x)));
        let powers: Vec<_> = orbit.take(v + k).flatten().collect();
        let mut by_rank = vec![Point(0); v];
        let mut difference_set = Vec::new();
        for (i, vector) in (0..v as u32).zip(powers.chunks(k)) {
            by_rank[rank(&field, vector).expect("no power of ω is zero")] = Point(i);
            difference_set.extend((vector[k - 1] == Element::ZERO).then_some(i));
        }
        Ok(Self {
            field,
            k,
            singer,
            powers,
            by_rank,
            difference_set,
            coordinates: OnceLock::new(),
            tables: OnceLock::new(),
        })
    }

    /// GF(q).
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The order of the field.
    pub fn q(&self) -> usize {
        self.field.order()
    }

    /// The dimension of the vector space.
    pub fn k(&self) -> usize {
        self.k
    }

    /// v, which is also the number of hyperplanes.
    pub fn point_count(&self) -> usize {
        self.by_rank.len()
    }

    /// The number of points on a hyperplane.
    pub(crate) fn hyperplane_size(&self) -> usize {
        self.difference_set.len()
    }

    /// qᵏ.
    pub fn vector_count(&self) -> usize {
        self.point_count() * (self.q() - 1) + 1
    }

    /// All points, by increasing index.
    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        (0..self.point_count() as u32).map(Point)
    }

    /// The point ω^exponent.
    pub fn power_of_omega(&self, exponent: u64) -> Point {
        Point((exponent % self.point_count() as u64) as u32)
    }

    /// The coordinates of ωⁱ, not scaled.
    pub(crate) fn vector(&self, point: Point) -> &[Element] {
        &self.powers[point.index() * self.k..][..self.k]
    }

    /// Homogeneous coordinates, with the first nonzero one equal to 1.
    pub fn coordinates(&self, point: Point) -> &[Element] {
        let scaled = |point| {
            let vector = self.vector(point);
            let scale = vector.iter().find_map(|&x| self.field.inverse(x)).unwrap_or(Element::ONE);
            vector.iter().map(move |&x| self.field.mul(x, scale))
        };
        &self.coordinates.get_or_init(|| self.points().flat_map(scaled).collect())[point.index() * self.k..]
            [..self.k]
    }

    /// The point that a vector of length k spans, unless it is zero.
    pub fn point(&self, vector: &[Element]) -> Option<Point> {
        rank(&self.field, vector).map(|rank| self.by_rank[rank])
    }

    /// The points in the order of their coordinates. See [`rank`].
    pub(crate) fn points_by_rank(&self) -> &[Point] {
        &self.by_rank
    }

    /// The vector u with x·u = 0 exactly for the x on hyperplane j.
    pub(crate) fn hyperplane_vector(&self, j: usize) -> Vec<Element> {
        (0..self.k).map(|i| self.powers[(i + j + 1) * self.k - 1]).collect()
    }

    /// The points of hyperplane j.
    pub(crate) fn hyperplane(&self, j: usize) -> impl Iterator<Item = Point> {
        let (j, v) = (j as u32, self.point_count() as u32);
        self.difference_set.iter().map(move |&d| Point(if d >= j { d - j } else { d + v - j }))
    }

    pub(crate) fn difference_set(&self) -> &[u32] {
        &self.difference_set
    }

    pub(crate) fn singer_matrix(&self) -> &Matrix {
        &self.singer
    }

    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(&self.field, self.k, &self.powers, &self.by_rank))
    }

    /// The order of PΓL(k,q).
    pub fn collineation_count(&self) -> BigUint {
        let (q, all) = (self.q(), self.vector_count());
        let bases: BigUint = (0..self.k as u32).map(|i| BigUint::from(all - q.pow(i))).product();
        bases / (q - 1) * self.field.degree()
    }
}

/// Scales the last nonzero coordinate, at j, to 1. The rank is the number of points with a smaller j,
/// plus the coordinates before j read in base q. So the points of ⟨e₀,…,eⱼ⟩ always come first.
fn rank(field: &Field, vector: &[Element]) -> Option<usize> {
    let last = vector.iter().rposition(|&x| x != Element::ZERO)?;
    let scale = field.inverse(vector[last])?;
    let digits = vector[..last].iter().rev().map(|&x| field.mul(x, scale).number());
    Some(digits.fold(0, |rank, digit| rank * field.order() + digit + 1))
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PG({},{})", self.k - 1, self.q())
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
