//! The conjugacy classes of subgroups of prime order P in PΓL(k,q).
//!
//! A generator is of one of four kinds.
//! - Unipotent, when P = p: one class for each Jordan type with blocks of size at most p.
//! - Semisimple with Aᴾ = 1: a multiset of P-th roots of unity that is closed under x ↦ x^q, up to
//!   powers (which include the field automorphisms) and scalars.
//! - Aᴾ = c for a scalar c that is no P-th power, when P divides q − 1 and k. Then xᴾ − c is
//!   irreducible, and the powers of A run through all such c: one class.
//! - Semilinear, when P divides the degree of the field: one class, by Hilbert's Theorem 90.

use std::collections::BTreeSet;

use crate::extension::singer_matrix;
use crate::integers::prime_divisors;
use crate::partition::Partition;
use crate::{Collineation, Element, Error, Field, Matrix, Space};

/// One subgroup of prime order, standing for its conjugacy class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PrimeSubgroup {
    /// It generates one subgroup of the class.
    pub generator: Collineation,
    /// The kind of the generator, with its blocks or eigenvalues.
    pub description: String,
    /// How many points it fixes.
    pub fixed_points: usize,
    /// The number of its orbits on points.
    pub orbit_count: usize,
}

/// One subgroup from each class, those with the fewest orbits first.
pub fn subgroups_of_prime_order(space: &Space, prime: u64) -> Result<Vec<PrimeSubgroup>, Error> {
    if prime > u64::from(u32::MAX) || prime_divisors(prime) != [prime] {
        return Err(Error::NotPrime(prime));
    }
    let (field, k, prime) = (space.field(), space.k(), prime as usize);
    let linear =
        if prime == field.characteristic() { unipotent(field, k) } else { semisimple(field, k, prime) };
    let mut kinds: Vec<_> = linear.into_iter().chain(root_of_scalar(field, k, prime)).collect();
    if field.degree().is_multiple_of(prime) {
        let frobenius = field.degree() / prime;
        let description = format!("semilinear, x ↦ x^{}", field.characteristic().pow(frobenius as u32));
        kinds.push(Kind { matrix: Matrix::identity(k), frobenius, description });
    }

    let mut subgroups = Vec::new();
    for Kind { matrix, frobenius, description } in kinds {
        let generator = Collineation::new(space, matrix, frobenius)?;
        let orbits = Partition::orbits(space.point_count(), &[generator.on_points(space)]);
        let fixed_points = orbits.sizes.iter().filter(|&&size| size == 1).count();
        subgroups.push(PrimeSubgroup {
            generator,
            description,
            fixed_points,
            orbit_count: orbits.cell_count(),
        });
    }
    subgroups.sort_by_key(|subgroup| subgroup.orbit_count);
    Ok(subgroups)
}

impl Space {
    /// The primes that divide the order of PΓL(k,q), in increasing order.
    pub fn collineation_primes(&self) -> Vec<u64> {
        let (q, field) = (self.q() as u64, self.field());
        let factors = (1..=self.k() as u32).map(|i| q.pow(i) - 1).chain([q, field.degree() as u64]);
        Vec::from_iter(BTreeSet::from_iter(factors.flat_map(prime_divisors)))
    }
}

struct Kind {
    matrix: Matrix,
    frobenius: usize,
    description: String,
}

impl Kind {
    fn linear(blocks: &[Matrix], description: String) -> Self {
        Self { matrix: Matrix::block_diagonal(blocks), frobenius: 0, description }
    }
}

fn list(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

fn unipotent(field: &Field, k: usize) -> Vec<Kind> {
    let block =
        |&size: &usize| Matrix::from_fn(size, size, |i, j| field.integer((j == i || j == i + 1).into()));
    let kind = |sizes: &Vec<usize>| {
        let blocks: Vec<_> = sizes.iter().map(block).collect();
        Kind::linear(&blocks, format!("unipotent, Jordan blocks {}", list(sizes)))
    };
    partitions(k, field.characteristic()).iter().filter(|sizes| sizes[0] > 1).map(kind).collect()
}

/// The partitions of `total` into parts of at most `largest`, each in decreasing order.
fn partitions(total: usize, largest: usize) -> Vec<Vec<usize>> {
    if total == 0 {
        return vec![Vec::new()];
    }
    let starting_with = |first: usize| {
        partitions(total - first, first).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    (1..=largest.min(total)).rev().flat_map(starting_with).collect()
}

fn semisimple(field: &Field, k: usize, prime: usize) -> Vec<Kind> {
    let q = field.order();
    let Some(r) = (1..=k).find(|&r| q.pow(r as u32) % prime == 1) else { return Vec::new() };
    let zeta = singer_matrix(field, r).pow(field, ((q.pow(r as u32) - 1) / prime) as u64);

    // The block ζᵃ has the eigenvalues ζ^(a·qⁱ), and is named by the least of those exponents.
    let leader = |a: usize| (0..r as u32).map(|i| a * q.pow(i) % prime).min().unwrap_or(a);
    let leaders: Vec<_> = (1..prime).filter(|&a| leader(a) == a).collect();
    // Every class has a member with the block ζ, and the least member is among those.
    let least_member = |exponents: &Vec<usize>| {
        let mut with_ones = exponents.clone();
        with_ones.resize(exponents.len() + k - r * exponents.len(), 0);
        let shifts = if r == 1 { with_ones.clone() } else { vec![0] };
        let image = |shift: usize, unit: usize| {
            let moved = with_ones.iter().map(|&a| leader((a + prime - shift) * unit % prime));
            let mut image: Vec<_> = moved.filter(|&a| a != 0).collect();
            image.sort_unstable();
            (image.len(), image)
        };
        let images = shifts.iter().flat_map(|&shift| leaders.iter().map(move |&unit| (shift, unit)));
        images.map(|(shift, unit)| image(shift, unit)).min().unwrap_or_default().1
    };

    let mut classes = BTreeSet::new();
    let mut multisets = vec![vec![1]];
    // With r = 1, a scalar makes one eigenvalue 1.
    for _ in 1..(k - usize::from(r == 1)) / r {
        classes.extend(multisets.iter().map(least_member));
        let extended = |smaller: &Vec<usize>| -> Vec<_> {
            let larger = leaders.iter().filter(|&a| Some(a) >= smaller.last());
            larger.map(|&a| [smaller, &[a][..]].concat()).collect()
        };
        multisets = multisets.iter().flat_map(extended).collect();
    }
    classes.extend(multisets.iter().map(least_member));

    let kind = |exponents: Vec<usize>| {
        let mut blocks: Vec<_> = exponents.iter().map(|&a| zeta.pow(field, a as u64)).collect();
        let ones = k - r * exponents.len();
        blocks.push(Matrix::identity(ones));
        let description = format!("{r}×{r} blocks ζ^a for a = {}; identity of size {ones}", list(&exponents));
        Kind::linear(&blocks, description)
    };
    classes.into_iter().map(kind).collect()
}

fn root_of_scalar(field: &Field, k: usize, prime: usize) -> Option<Kind> {
    ((field.order() - 1).is_multiple_of(prime) && k.is_multiple_of(prime)).then(|| {
        let companion = Matrix::from_fn(prime, prime, |i, j| match (i + 1) % prime {
            next if next != j => Element::ZERO,
            0 => field.exp(1),
            _ => Element::ONE,
        });
        Kind::linear(&vec![companion; k / prime], format!("A^{prime} is a scalar with no root in the field"))
    })
}
