//! The points spanned by a growing list of independent vectors, in the order of their coordinates.

use super::tables::Log;
use crate::Space;

pub(super) struct Span<'a> {
    space: &'a Space,
    dimension: usize,
    /// The logarithm to base z of the nonzero scalars 1, 2, …, after the field automorphism.
    scalars: Vec<usize>,
    /// Σ xᵢbᵢ, at the number of x in base q. Entry 0 stands for the zero vector.
    vectors: Vec<Log>,
    /// The points so far, by rank.
    points: Vec<u32>,
}

impl<'a> Span<'a> {
    /// The point of coordinates x will be Σ xᵢ^(p^frobenius) bᵢ.
    fn new(space: &'a Space, frobenius: usize) -> Self {
        let field = space.field();
        let scalars = field.elements().filter_map(|x| field.log(field.frobenius(x, frobenius))).collect();
        let mut vectors = Vec::with_capacity(2 * space.vector_count() / space.q());
        vectors.push(0);
        Self { space, dimension: 0, scalars, vectors, points: Vec::with_capacity(space.point_count()) }
    }

    /// The points that a basis spans, by rank.
    pub fn points_of(space: &'a Space, frobenius: usize, basis: &[Log]) -> Vec<u32> {
        let mut span = Self::new(space, frobenius);
        for &vector in basis {
            span.push(vector);
        }
        span.points
    }

    fn push(&mut self, vector: Log) {
        let tables = self.space.tables();
        let size = self.vectors.len();
        self.dimension += 1;
        // Nothing is added to the multiples of the last vector.
        let needed = if self.dimension == self.space.k() { 1 } else { self.scalars.len() };
        self.vectors.resize(size * (needed + 1), 0);
        let (old, new) = self.vectors.split_at_mut(size);
        for (coset, &scalar) in new.chunks_exact_mut(size).zip(&self.scalars) {
            let multiple = tables.scale(vector, scalar);
            coset[0] = multiple;
            coset[1..].iter_mut().zip(&old[1..]).for_each(|(sum, &term)| *sum = tables.add(multiple, term));
        }
        self.points.extend(new[..size].iter().map(|&vector| tables.point(vector)));
    }
}
