//! Tables that only canonical forms need, built on first use.

use crate::{Element, Space};

/// The exponent of a nonzero vector ωˡ, below qᵏ − 1.
pub(super) type Log = u32;

pub(crate) struct Tables {
    v: u32,
    q: usize,
    /// 2⁶⁴/v, rounded up.
    reciprocal: u64,
    /// Zech's logarithms: 1 + ωˡ = ω^zech\[l\].
    zech: Vec<Log>,
    /// The lines through point 0, each as its q other points.
    pub(super) pencil: Vec<u32>,
    /// The last coordinate of each ωˡ, running v powers past the last.
    last_coordinates: Vec<Element>,
    pub(super) rank_of_point: Vec<u32>,
    /// For each field automorphism σ, the rank of x at the number of x^σ. Empty if numbers pass 16 bits.
    pub(super) rank_of_number: Vec<Vec<u16>>,
}

impl Tables {
    pub(crate) fn new(space: &Space) -> Self {
        let (field, q, v) = (space.field(), space.q(), space.point_count());
        // ω^v is the root z of GF(q), so ω^(i + tv) = zᵗ·ωⁱ.
        let multiples = (0..q - 1).flat_map(|t| space.points().map(move |point| (field.exp(t), point)));
        let number = |(scalar, point)| {
            let digits = space.vector(point).iter().rev().map(|&x| field.mul(scalar, x).number() as u32);
            digits.fold(0, |number, digit| number * q as u32 + digit)
        };
        let mut zech: Vec<u32> = multiples.map(number).collect();
        let mut log_of = vec![0; space.vector_count()];
        for (log, &number) in (0..).zip(&zech) {
            log_of[number as usize] = log;
        }
        let successor: Vec<_> = field.elements().map(|x| field.add(x, Element::ONE).number()).collect();
        for entry in &mut zech {
            let first = *entry as usize % q;
            *entry = log_of[*entry as usize - first + successor[first]];
        }

        let mut seen = vec![false; v];
        let mut pencil = Vec::with_capacity(v - 1);
        for x in 1..v {
            if !seen[x] {
                let line =
                    std::iter::once(x as u32).chain(zech[x..].iter().step_by(v).map(|log| log % v as u32));
                pencil.extend(line.inspect(|&point| seen[point as usize] = true));
            }
        }

        let multiples = (0..q - 1).flat_map(|t| space.points().map(move |point| (field.exp(t), point)));
        let last_coordinate = |(scalar, point)| field.mul(scalar, space.vector(point)[space.k() - 1]);
        let mut last_coordinates: Vec<_> = multiples.map(last_coordinate).collect();
        last_coordinates.extend_from_within(..v);

        let mut rank_of_point = vec![0; v];
        for (rank, point) in (0..).zip(space.points_by_rank()) {
            rank_of_point[point.index()] = rank;
        }
        let is_small = space.vector_count() <= 1 << u16::BITS;
        let frobenius_count = if is_small { field.degree() } else { 0 };
        Self {
            v: v as u32,
            q,
            reciprocal: u64::MAX / v as u64 + 1,
            zech,
            last_coordinates,
            pencil,
            rank_of_point,
            rank_of_number: (0..frobenius_count).map(|steps| ranks_by_number(space, steps)).collect(),
        }
    }

    pub(super) fn q(&self) -> usize {
        self.q
    }

    /// The values of a linear form at the points ω⁰, ω¹, …. The form f maps x to the last coordinate of ωᶠx,
    /// so forms are added and scaled as vectors are.
    pub(super) fn values(&self, form: Log) -> &[Element] {
        &self.last_coordinates[form as usize..][..self.v as usize]
    }

    /// One of those [`values`](Self::values).
    pub(super) fn value(&self, form: Log, point: u32) -> Element {
        self.last_coordinates[(form + point) as usize]
    }

    fn wrap(&self, log: u32) -> Log {
        log.min(log.wrapping_sub(self.zech.len() as u32))
    }

    /// The sum of two independent vectors.
    pub(super) fn add(&self, a: Log, b: Log) -> Log {
        self.wrap(a + self.zech[self.wrap(b + self.zech.len() as u32 - a) as usize])
    }

    /// zᵗ times a vector.
    pub(super) fn scale(&self, a: Log, t: usize) -> Log {
        self.wrap(a + t as u32 * self.v)
    }

    /// The logarithm modulo v, without a division (Lemire, Kaser and Kurz, 2019).
    pub(super) fn point(&self, a: Log) -> u32 {
        ((u128::from(self.reciprocal.wrapping_mul(a.into())) * u128::from(self.v)) >> 64) as u32
    }
}

fn ranks_by_number(space: &Space, frobenius: usize) -> Vec<u16> {
    let (field, mut ranks) = (space.field(), vec![0; space.vector_count()]);
    for (rank, &point) in space.points_by_rank().iter().enumerate() {
        for scalar in field.elements().skip(1) {
            let digits =
                space.vector(point).iter().map(|&x| field.frobenius(field.mul(scalar, x), frobenius));
            ranks[digits.rev().fold(0, |number, x| number * space.q() + x.number())] = rank as u16;
        }
    }
    ranks
}
