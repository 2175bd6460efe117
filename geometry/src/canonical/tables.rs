//! Tables that only canonical forms need, built on first use.

use crate::{Element, Space};

/// The exponent of a nonzero vector ωˡ, below qᵏ − 1.
pub(super) type Log = u32;

pub(crate) struct Tables {
    v: u32,
    /// 2⁶⁴/v, rounded up.
    reciprocal: u64,
    /// Zech's logarithms: 1 + ωˡ = ω^zech\[l\].
    zech: Vec<Log>,
    /// The lines through point 0, each as its q other points.
    pub(super) pencil: Vec<u32>,
    /// For each m, the ranks of the points whose nonzero coordinates are exactly the first m.
    pub(super) unit_ranks: Vec<Vec<u32>>,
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

        let mut unit_ranks = vec![Vec::new(); space.k() + 1];
        for (rank, &point) in (0..).zip(space.points_by_rank()) {
            let vector = space.vector(point);
            let dimension = vector.iter().take_while(|&&x| x != Element::ZERO).count();
            if vector[dimension..].iter().all(|&x| x == Element::ZERO) {
                unit_ranks[dimension].push(rank);
            }
        }
        Self { v: v as u32, reciprocal: u64::MAX / v as u64 + 1, zech, pencil, unit_ranks }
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
