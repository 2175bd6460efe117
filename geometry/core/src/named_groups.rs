//! The subgroups of ΓL(1,qᵏ) that have names on the command line.

use crate::integers::gcd;
use crate::{Collineation, Error, Matrix, Space};

impl Collineation {
    /// A generator of the subgroup of the Singer cycle with this order.
    pub fn singer(space: &Space, order: u64) -> Result<Self, Error> {
        let points = space.point_count();
        if order == 0 || !(points as u64).is_multiple_of(order) {
            return Err(Error::NotSingerDivisor { order, points });
        }
        Self::new(space, space.singer_matrix().pow(space.field(), points as u64 / order), 0)
    }

    /// The collineation of order q² − q + 1 of PG(5,q), from Martis, Bamberg and Morris.
    pub fn tau(space: &Space) -> Result<Self, Error> {
        let q = space.q() as u64;
        match space.k() {
            6 => Self::singer(space, q * q - q + 1),
            k => Err(Error::TauNeedsSixDimensions(k)),
        }
    }

    /// A generator of the automorphisms of GF(qᵏ) whose order divides `order`.
    pub fn field_automorphism(space: &Space, order: u64) -> Result<Self, Error> {
        if order == 0 {
            return Err(Error::ZeroOrder);
        }
        let (field, k) = (space.field(), space.k());
        let degree = (field.degree() * k) as u64;
        let steps = degree / gcd(order, degree);
        let image_of_omega =
            space.singer_matrix().pow(field, (field.characteristic() as u64).pow(steps as u32));
        let powers: Vec<_> = (0..k as u64).map(|i| image_of_omega.pow(field, i)).collect();
        Ok(Self::from_images(field, &Matrix::from_fn(k, k, |i, j| powers[i].row(0)[j]), steps as usize))
    }
}
