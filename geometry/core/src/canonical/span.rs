//! The points that independent vectors span, in the order of their coordinates.

use crate::Space;
use crate::tables::Log;

/// The points Σ xᵢ^(p^frobenius)·bᵢ, by the rank of x.
pub(super) fn spanned_points(space: &Space, frobenius: usize, basis: &[Log]) -> Vec<u32> {
    let (field, tables) = (space.field(), space.tables());
    let scalars: Vec<_> = field.elements().filter_map(|x| field.log(field.frobenius(x, frobenius))).collect();
    let mut points = Vec::with_capacity(space.point_count());
    // The span so far, at the number of x in base q. Entry 0 stands for the zero vector.
    let mut vectors = Vec::with_capacity(2 * space.vector_count() / space.q());
    vectors.push(0);
    for (dimension, &vector) in (1..).zip(basis) {
        let size = vectors.len();
        // Nothing is added to the multiples of the last vector.
        let cosets = if dimension == space.k() { 1 } else { scalars.len() };
        vectors.resize(size * (cosets + 1), 0);
        let (old, new) = vectors.split_at_mut(size);
        for (coset, &scalar) in new.chunks_exact_mut(size).zip(&scalars) {
            let multiple = tables.scale(vector, scalar);
            coset[0] = multiple;
            coset[1..].iter_mut().zip(&old[1..]).for_each(|(sum, &term)| *sum = tables.add(multiple, term));
        }
        points.extend(new[..size].iter().map(|&vector| tables.point(vector)));
    }
    points
}
