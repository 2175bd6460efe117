//! Sets of points.

use crate::integers::ones;
use crate::{Matrix, Point, Space};

/// A set of points of one [`Space`], a bit for each.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PointSet(Vec<u8>);

impl PointSet {
    /// A point that is given twice counts once.
    pub fn new(space: &Space, points: impl IntoIterator<Item = Point>) -> Self {
        let mut bytes = vec![0; space.point_count().div_ceil(8)];
        for point in points {
            bytes[point.index() / 8] |= 1 << (point.index() % 8);
        }
        Self(bytes)
    }

    /// From one entry for each point. This is faster than filtering, whose branch cannot be predicted.
    pub(crate) fn of_each<T>(entries: &[T], is_member: impl Fn(&T) -> bool) -> Self {
        let byte = |entries: &[T]| {
            entries.iter().rev().fold(0, |byte, entry| byte << 1 | u8::from(is_member(entry)))
        };
        let (eights, rest) = entries.as_chunks::<8>();
        let mut bytes = Vec::with_capacity(eights.len() + 1);
        bytes.extend(eights.iter().map(|eight| byte(eight)));
        if !rest.is_empty() {
            bytes.push(byte(rest));
        }
        Self(bytes)
    }

    /// Reads what [`as_bytes`](Self::as_bytes) wrote, or refuses bytes that are no set of this space.
    pub fn from_bytes(space: &Space, bytes: &[u8]) -> Option<Self> {
        let set = Self(bytes.to_vec());
        let v = space.point_count();
        (bytes.len() == v.div_ceil(8) && !(v..8 * bytes.len()).any(|i| set.contains(Point(i as u32))))
            .then_some(set)
    }

    /// Point i is bit i mod 8 of byte i div 8.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Whether the point is in the set.
    pub fn contains(&self, point: Point) -> bool {
        self.0[point.index() / 8] >> (point.index() % 8) & 1 == 1
    }

    /// n.
    pub fn size(&self) -> usize {
        self.0.iter().map(|byte| byte.count_ones() as usize).sum()
    }

    /// The points, by increasing index.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let bits = |(bytes, first): (&[u8], u32)| {
            let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            ones(word).map(move |bit| Point(first + bit))
        };
        self.0.chunks(8).zip((0..).step_by(64)).flat_map(bits)
    }

    /// The other points of the space.
    pub fn complement(&self, space: &Space) -> Self {
        Self::new(space, space.points().filter(|&point| !self.contains(point)))
    }

    /// 1 for each point of the set, and 0 for the others.
    pub(crate) fn indicator(&self, space: &Space) -> Vec<u32> {
        space.points().map(|point| self.contains(point).into()).collect()
    }

    /// The sizes in which the set meets the hyperplanes, in increasing order and each once.
    pub fn intersection_numbers(&self, space: &Space) -> Vec<u32> {
        let mut numbers = Vec::new();
        for h in space.hyperplane_sums(&self.indicator(space)) {
            if !numbers.contains(&h) {
                numbers.push(h);
            }
        }
        numbers.sort_unstable();
        numbers
    }

    /// The k×n matrix whose columns are the points.
    pub fn generator_matrix(&self, space: &Space) -> Matrix {
        let columns: Vec<_> = self.points().map(|point| space.coordinates(point)).collect();
        Matrix::from_fn(space.k(), columns.len(), |i, j| columns[j][i])
    }
}
