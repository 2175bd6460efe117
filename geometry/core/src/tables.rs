//! Tables that only canonical forms need, built on first use.

use crate::{Element, Field, Point};

/// The exponent of a nonzero vector ωˡ, below qᵏ − 1.
pub(crate) type Log = u32;

pub(crate) struct Tables {
    v: u32,
    q: usize,
    /// 2⁶⁴/v, rounded up.
    reciprocal: u64,
    /// Zech's logarithms: 1 + ωˡ = ω^zech\[l\].
    zech: Vec<Log>,
    /// The lines through point 0, each as its q other points.
    pub pencil: Vec<u32>,
    /// The last coordinate of each ωˡ, running v powers past the last.
    last_coordinates: Vec<Element>,
    pub rank_of_point: Vec<u32>,
    /// For each field automorphism σ, the rank of x at the number of x^σ. Empty if numbers pass 16 bits.
    pub rank_of_number: Vec<Vec<u16>>,
}

impl Tables {
    /// `powers` holds the k coordinates of each of ω⁰, ω¹, …, and `by_rank` the points in the order of their coordinates.
    pub fn new(field: &Field, k: usize, powers: &[Element], by_rank: &[Point]) -> Self {
        let (q, v) = (field.order(), by_rank.len());
        let vector_count = v * (q - 1) + 1;
        // All nonzero vectors, by logarithm: ω^v is the root z of GF(q), so ω^(i + tv) = zᵗ·ωⁱ.
        let vectors = || (0..q - 1).flat_map(|t| powers.chunks(k).take(v).map(move |x| (field.exp(t), x)));
        let mut zech: Vec<u32> = vectors().map(|(scalar, x)| field.vector_number(scalar, x) as u32).collect();
        let mut log_of = vec![0; vector_count];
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

        let mut last_coordinates: Vec<_> = vectors().map(|(scalar, x)| field.mul(scalar, x[k - 1])).collect();
        last_coordinates.extend_from_within(..v);

        let mut rank_of_point = vec![0; v];
        for (rank, point) in (0..).zip(by_rank) {
            rank_of_point[point.index()] = rank;
        }
        let ranks_by_number = |steps| {
            let conjugates: Vec<_> = powers.iter().map(|&x| field.frobenius(x, steps)).collect();
            let mut ranks = vec![0; vector_count];
            for (vector, &rank) in conjugates.chunks(k).zip(&rank_of_point) {
                for scalar in field.elements().skip(1) {
                    ranks[field.vector_number(scalar, vector)] = rank as u16;
                }
            }
            ranks
        };
        let frobenius_count = if vector_count <= 1 << u16::BITS { field.degree() } else { 0 };
        Self {
            v: v as u32,
            q,
            reciprocal: (u64::MAX / v as u64).wrapping_add(1),
            zech,
            last_coordinates,
            pencil,
            rank_of_number: (0..frobenius_count).map(ranks_by_number).collect(),
            rank_of_point,
        }
    }

    pub fn q(&self) -> usize {
        self.q
    }

    /// The values of a linear form at the points ω⁰, ω¹, …. The form f maps x to the last coordinate of ωᶠx,
    /// so forms are added and scaled as vectors are.
    pub fn values(&self, form: Log) -> &[Element] {
        &self.last_coordinates[form as usize..][..self.v as usize]
    }

    /// One of those [`values`](Self::values).
    pub fn value(&self, form: Log, point: u32) -> Element {
        self.last_coordinates[(form + point) as usize]
    }

    fn wrap(&self, log: u32) -> Log {
        log.min(log.wrapping_sub(self.zech.len() as u32))
    }

    /// The sum of two independent vectors.
    pub fn add(&self, a: Log, b: Log) -> Log {
        self.wrap(a + self.zech[self.wrap(b + self.zech.len() as u32 - a) as usize])
    }

    /// zᵗ times a vector.
    pub fn scale(&self, a: Log, t: usize) -> Log {
        self.wrap(a + t as u32 * self.v)
    }

    /// The logarithm modulo v, without a division (Lemire, Kaser and Kurz, 2019).
    pub fn point(&self, a: Log) -> u32 {
        ((u128::from(self.reciprocal.wrapping_mul(a.into())) * u128::from(self.v)) >> 64) as u32
    }
}
