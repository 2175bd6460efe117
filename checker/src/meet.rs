//! Four lists meet in the middle (Schroeppel and Shamir, 1981).
//!
//! All hyperplanes meet a two-intersection set alike modulo d = h2 − h1. So the *syndromes* of its orbits, which list
//! the differences of those counts, add up to zero.
//!
//! The orbits fall into four quarters, and a set is one subset of each. The syndrome of its first half is then minus that
//! of its second. A round takes the halves whose syndromes begin with given residues, which are a small share of all, and
//! pairs those that match. The first half of a set has one syndrome, so the set is met in exactly one round, and there
//! once. It counts only if it passes the definition itself, so a weaker syndrome costs time and changes no count.

use std::ops::Range;

use rayon::prelude::*;
use segre_geometry::{OrbitMatrix, Parameters};

use crate::syndromes::{Conditions, Syndrome};

/// The exponents of the most unions that may get as far as the exact check, and of the most pairs in a round.
const MOST_MATCHES: f64 = 31.0;
const MOST_PAIRS: u32 = 23;

/// The subsets of one quarter, by number.
struct Quarter {
    syndromes: Vec<Syndrome>,
    sizes: Vec<u32>,
    /// For each subset, its points on a hyperplane of each orbit.
    meets: Vec<Vec<u32>>,
    /// The subsets with each value of the leading residues.
    buckets: Vec<Vec<u16>>,
}

impl Quarter {
    fn new(
        matrix: &OrbitMatrix,
        orbits: Range<usize>,
        conditions: &Conditions,
        negated: bool,
        leading: usize,
    ) -> Self {
        let (mut syndromes, mut sizes, mut meets) = (vec![0], vec![0], vec![vec![0; matrix.orbit_count()]]);
        for orbit in orbits {
            let own = conditions.of_orbits[orbit];
            let own = if negated { conditions.negate(own) } else { own };
            for without in 0..sizes.len() {
                syndromes.push(conditions.add(syndromes[without], own));
                sizes.push(sizes[without] + matrix.point_sizes()[orbit]);
                meets.push(meets[without].iter().zip(matrix.row(orbit)).map(|(a, b)| a + b).collect());
            }
        }
        let mut buckets = vec![Vec::new(); conditions.orders().take(leading).product::<u32>() as usize];
        for (subset, &syndrome) in syndromes.iter().enumerate() {
            buckets[conditions.index(syndrome, leading)].push(subset as u16);
        }
        Self { syndromes, sizes, meets, buckets }
    }
}

struct Pair {
    syndrome: Syndrome,
    subsets: [u16; 2],
    /// The next pair in the same slot of the hash table, counted from 1.
    next: u32,
}

struct Meeting<'a> {
    conditions: Conditions,
    leading: usize,
    /// The syndromes of the last two are negated, so that halves match when they are equal.
    quarters: [Quarter; 4],
    rows: &'a [Parameters],
}

/// Counts the sets of rows that have the same d, unless that would take too long.
pub(crate) fn count(matrix: &OrbitMatrix, rows: &[Parameters]) -> Option<Vec<u64>> {
    let (orbits, conditions) = (matrix.orbit_count(), Conditions::new(matrix, rows[0].difference()));
    if orbits as f64 - conditions.orders().map(|order| f64::from(order).log2()).sum::<f64>() > MOST_MATCHES {
        return None;
    }
    let rounds = conditions.orders().scan(1, |rounds: &mut u64, order| {
        *rounds *= u64::from(order);
        Some(*rounds)
    });
    let leading = rounds.take_while(|&rounds| rounds <= 1 << (orbits / 4)).count();
    let quarter =
        |i: usize| Quarter::new(matrix, i * orbits / 4..(i + 1) * orbits / 4, &conditions, i >= 2, leading);
    let meeting = Meeting { quarters: [0, 1, 2, 3].map(quarter), conditions, leading, rows };
    let largest_bucket = meeting.quarters[1].buckets.iter().map(Vec::len).max().unwrap_or(0);
    if meeting.quarters[0].sizes.len() * largest_bucket > 1 << MOST_PAIRS {
        return None;
    }
    let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
    let rounds = meeting.conditions.leading_values(leading).into_par_iter();
    Some(rounds.map(|value| meeting.round(value)).reduce(|| vec![0; rows.len()], add))
}

impl Meeting<'_> {
    /// Visits the pairs of one half whose leading residues are those of `value`.
    fn pairs(&self, half: usize, value: Syndrome, mut visit: impl FnMut(Syndrome, [u16; 2])) {
        let (conditions, first, second) =
            (&self.conditions, &self.quarters[2 * half], &self.quarters[2 * half + 1]);
        for bucket in first.buckets.iter().filter(|bucket| !bucket.is_empty()) {
            let missing = conditions.add(value, conditions.negate(first.syndromes[usize::from(bucket[0])]));
            for &b in &second.buckets[conditions.index(missing, self.leading)] {
                for &a in bucket {
                    visit(
                        conditions.add(first.syndromes[usize::from(a)], second.syndromes[usize::from(b)]),
                        [a, b],
                    );
                }
            }
        }
    }

    fn round(&self, value: Syndrome) -> Vec<u64> {
        let mut pairs = Vec::new();
        self.pairs(0, value, |syndrome, subsets| pairs.push(Pair { syndrome, subsets, next: 0 }));
        let bits = (pairs.len() + 1).ilog2() + 3;
        let slot = |key: Syndrome| {
            ((key as u64 ^ (key >> 61) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize
        };
        let mut table = vec![0; 1 << bits];
        for (number, pair) in (1..).zip(&mut pairs) {
            pair.next = std::mem::replace(&mut table[slot(pair.syndrome)], number);
        }
        let mut counts = vec![0; self.rows.len()];
        self.pairs(1, value, |syndrome, [c, d]| {
            let mut number = table[slot(syndrome)];
            while let Some(pair) = number.checked_sub(1).map(|at| &pairs[at as usize]) {
                if pair.syndrome == syndrome {
                    self.check([pair.subsets[0], pair.subsets[1], c, d].map(usize::from), &mut counts);
                }
                number = pair.next;
            }
        });
        counts
    }

    /// The definition itself: the size, and one of two numbers on every hyperplane.
    fn check(&self, subsets: [usize; 4], counts: &mut [u64]) {
        let size: u32 = (0..4).map(|i| self.quarters[i].sizes[subsets[i]]).sum();
        for (row, count) in self.rows.iter().zip(counts).filter(|(row, _)| row.n == size) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| &self.quarters[i].meets[subsets[i]]);
            let meets = a.iter().zip(b).zip(c.iter().zip(d)).map(|((a, b), (c, d))| a + b + c + d);
            *count += u64::from(meets.filter(|&h| (h != row.h1) & (h != row.h2)).count() == 0);
        }
    }
}
