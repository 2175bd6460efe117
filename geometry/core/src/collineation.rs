//! Elements of PΓL(k,q).

use std::fmt;

use crate::partition::Partition;
use crate::{Element, Error, Field, Matrix, Point, PointSet, Space};

/// The map x ↦ (xA)^(pᵉ) on row vectors, with A invertible.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Collineation {
    matrix: Matrix,
    frobenius: usize,
}

impl Collineation {
    /// The exponent e is taken modulo the degree of the field.
    pub fn new(space: &Space, matrix: Matrix, frobenius: usize) -> Result<Self, Error> {
        let (rows, columns, k) = (matrix.row_count(), matrix.column_count(), space.k());
        if rows != k || columns != k {
            return Err(Error::Misshapen { rows, columns, k });
        }
        match matrix.rank(space.field()) {
            rank if rank < k => Err(Error::Singular { rank, k }),
            _ => Ok(Self { matrix, frobenius: frobenius % space.field().degree() }),
        }
    }

    /// The map x ↦ x^(pᵉ)·B, where the rows of the invertible B are the images of the basis.
    pub(crate) fn from_images(field: &Field, images: &Matrix, frobenius: usize) -> Self {
        let frobenius = frobenius % field.degree();
        Self { matrix: images.map(|x| field.frobenius(x, field.degree() - frobenius)), frobenius }
    }

    /// The collineation with this image of each point. There must be one.
    pub(crate) fn inducing(space: &Space, permutation: &[u32]) -> Self {
        let (field, k) = (space.field(), space.k());
        let image_of =
            |x: &[Element]| Point(permutation[space.point(x).expect("a frame has no zero").index()]);
        let basis = Matrix::identity(k);
        let unscaled = Matrix::from_fn(k, k, |i, j| space.vector(image_of(basis.row(i)))[j]);
        let inverse = unscaled.inverse(field).expect("a collineation maps a basis to a basis");
        let scales = inverse.apply(field, space.vector(image_of(&vec![Element::ONE; k])));
        let images = Matrix::from_fn(k, k, |i, j| field.mul(scales[i], unscaled.row(i)[j]));

        // The frame leaves only the field automorphism open, and the point (z, 1, 0, …) settles it.
        let mut witness = basis.row(1).to_vec();
        witness[0] = field.exp(1);
        (0..field.degree())
            .map(|frobenius| Self::from_images(field, &images, frobenius))
            .find(|map| space.point(&map.apply(field, &witness)) == Some(image_of(&witness)))
            .expect("the fundamental theorem of projective geometry")
    }

    /// A.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// e.
    pub fn frobenius(&self) -> usize {
        self.frobenius
    }

    /// First this map, and then the other. With σ and τ their field automorphisms, x goes to (x^στ·A^στ)·B^τ.
    pub(crate) fn then(&self, field: &Field, other: &Self) -> Self {
        let steps = self.frobenius + other.frobenius;
        let left = self.matrix.map(|x| field.frobenius(x, steps));
        let right = other.matrix.map(|x| field.frobenius(x, other.frobenius));
        Self::from_images(field, &left.times(field, &right), steps)
    }

    /// The action on the vectors u of the hyperplanes x·u = 0.
    pub(crate) fn contragredient(&self, field: &Field) -> Self {
        let inverse = self.matrix.inverse(field).expect("the matrix is invertible");
        Self { matrix: inverse.transposed(), frobenius: self.frobenius }
    }

    /// The image of a vector.
    pub fn apply(&self, field: &Field, x: &[Element]) -> Vec<Element> {
        let mut image = self.matrix.apply(field, x);
        image.iter_mut().for_each(|y| *y = field.frobenius(*y, self.frobenius));
        image
    }

    /// Where a point goes.
    pub fn image(&self, space: &Space, point: Point) -> Point {
        space.point(&self.apply(space.field(), space.vector(point))).expect("the matrix is invertible")
    }

    /// Where a set goes.
    pub fn image_of_set(&self, space: &Space, set: &PointSet) -> PointSet {
        PointSet::new(space, set.points().map(|point| self.image(space, point)))
    }

    /// The image of each point, by index.
    pub(crate) fn on_points(&self, space: &Space) -> Vec<u32> {
        let (field, k) = (space.field(), space.k());
        let basis = self.matrix.map(|x| field.frobenius(x, self.frobenius));
        let (mut images, mut by_rank) = (vec![0; space.point_count()], space.points_by_rank().iter());
        // The images of the vectors in the span of the earlier basis vectors, in order. Each new one takes one addition.
        let (mut span, mut image) = (vec![Element::ZERO; k], vec![Element::ZERO; k]);
        for (i, row) in basis.rows().enumerate() {
            for (earlier, point) in span.chunks(k).zip(&mut by_rank) {
                image.copy_from_slice(earlier);
                field.add_multiple(&mut image, Element::ONE, row);
                images[point.index()] = space.point(&image).expect("the matrix is invertible").0;
            }
            let length = span.len();
            for factor in field.elements().skip(1).filter(|_| i + 1 < k) {
                let start = span.len();
                span.extend_from_within(..length);
                for vector in span[start..].chunks_mut(k) {
                    field.add_multiple(vector, field.frobenius(factor, self.frobenius), row);
                }
            }
        }
        images
    }

    /// The image of each hyperplane, by index.
    pub(crate) fn on_hyperplanes(&self, space: &Space) -> Vec<u32> {
        let poles: Vec<_> =
            (0..space.point_count()).filter_map(|j| space.point(&space.hyperplane_vector(j))).collect();
        let mut hyperplane_of = vec![0; poles.len()];
        for (j, pole) in (0..).zip(&poles) {
            hyperplane_of[pole.index()] = j;
        }
        let images = self.contragredient(space.field()).on_points(space);
        poles.iter().map(|&pole| hyperplane_of[images[pole.index()] as usize]).collect()
    }
}

/// The permutations of the points that these maps induce, and the orbits of the group that they generate.
pub(crate) fn action(space: &Space, maps: &[Collineation]) -> (Vec<Vec<u32>>, Partition) {
    let permutations: Vec<_> = maps.iter().map(|map| map.on_points(space)).collect();
    let orbits = Partition::orbits(space.point_count(), &permutations);
    (permutations, orbits)
}

/// The plain notation: a line `frobenius e` unless e = 0, then a line for each row.
impl fmt::Display for Collineation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.frobenius() != 0 {
            writeln!(f, "frobenius {}", self.frobenius())?;
        }
        let line = |row: &[Element]| row.iter().map(Element::to_string).collect::<Vec<_>>().join(" ");
        self.matrix().rows().try_for_each(|row| writeln!(f, "{}", line(row)))
    }
}
