//! Products and powers of collineations.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::integers::{gcd, power};
use crate::partition::Partition;
use crate::{Collineation, Matrix, Space};

/// Steps of product replacement for each generator. The elements need not be uniform, only varied.
const MIXING_STEPS: usize = 6;

fn identity(space: &Space) -> Collineation {
    Collineation::from_images(space.field(), &Matrix::identity(space.k()), 0)
}

/// A generator of a random subgroup of the cyclic group of `map`, which is trivial only if that group is.
pub(super) fn random_power(space: &Space, map: &Collineation, rng: &mut impl Rng) -> Collineation {
    let cycles = Partition::orbits(space.point_count(), &[map.on_points(space)]).sizes;
    let order = cycles.iter().fold(1, |order, &length| order / gcd(order, length.into()) * u64::from(length));
    let exponents: Vec<_> = (1..=order / 2).filter(|&exponent| order.is_multiple_of(exponent)).collect();
    let exponent = *exponents.choose(rng).unwrap_or(&1);
    power(identity(space), map, exponent, |a, b| a.then(space.field(), b))
}

/// A random element of a group, by product replacement (Celler and others, 1995).
pub(super) fn random_product(space: &Space, generators: &[Collineation], rng: &mut impl Rng) -> Collineation {
    let (mut pool, mut element) = (generators.to_vec(), identity(space));
    pool.push(element.clone());
    for _ in 0..MIXING_STEPS * generators.len() {
        let target = rng.random_range(0..pool.len());
        let other = (target + rng.random_range(1..pool.len())) % pool.len();
        pool[target] = pool[target].then(space.field(), &pool[other]);
        element = element.then(space.field(), &pool[target]);
    }
    element
}
