//! The integer solutions of xM ≡ h (mod d), by Howell's normal form over Z/d (Howell, 1986).

use segre_geometry::OrbitMatrix;

use super::{Vector, gcd};

/// The rows of (M | I) in echelon form modulo a prime power d: one pivot row for each column.
pub(crate) struct Congruences {
    modulus: i64,
    pivots: Vec<Vector>,
}

impl Congruences {
    pub fn new(matrix: &OrbitMatrix, modulus: u32) -> Self {
        let (n, modulus) = (matrix.orbit_count(), i64::from(modulus));
        let augmented = |i: usize| -> Vector {
            let entries = matrix.row(i).iter().map(|&entry| i64::from(entry));
            entries.chain((0..n).map(|j| i64::from(i == j))).map(|entry| entry % modulus).collect()
        };
        let mut pool: Vec<_> = (0..n).map(augmented).collect();
        let mut pivots = Vec::new();
        for column in 0..2 * n {
            let divisor = |row: &Vector| gcd(row[column], modulus);
            let least = (0..pool.len()).min_by_key(|&i| divisor(&pool[i])).filter(|&i| pool[i][column] != 0);
            let Some(least) = least else {
                pivots.push((0..2 * n).map(|j| if j == column { modulus } else { 0 }).collect());
                continue;
            };
            let row = pool.swap_remove(least);
            let lead = divisor(&row);
            let unit = (1..modulus).find(|u| u * row[column] % modulus == lead).expect("a gcd is a multiple");
            let scaled = |factor: i64| -> Vector { row.iter().map(|x| x * factor % modulus).collect() };
            let pivot = scaled(unit);
            pool.iter_mut().for_each(|other| eliminate(other, &pivot, column, modulus));
            // The multiple that clears the pivot's own column is still to be accounted for.
            pool.push(scaled(modulus / lead));
            pivots.push(pivot);
        }
        Self { modulus, pivots }
    }

    fn orbit_count(&self) -> usize {
        self.pivots.len() / 2
    }

    /// A triangular basis of the x with xM ≡ 0.
    pub fn basis(&self) -> Vec<Vector> {
        let n = self.orbit_count();
        self.pivots[n..].iter().map(|row| row[n..].to_vec()).collect()
    }

    /// An x that makes every entry of xM congruent to `residue`.
    pub fn solution(&self, residue: u32) -> Option<Vector> {
        let n = self.orbit_count();
        let mut rest = vec![0; 2 * n];
        rest[..n].fill((-i64::from(residue)).rem_euclid(self.modulus));
        for (column, pivot) in self.pivots[..n].iter().enumerate() {
            eliminate(&mut rest, pivot, column, self.modulus);
        }
        rest[..n].iter().all(|&entry| entry == 0).then(|| rest[n..].to_vec())
    }
}

fn eliminate(row: &mut Vector, pivot: &Vector, column: usize, modulus: i64) {
    let multiple = row[column] / pivot[column];
    if multiple != 0 {
        // Entries are below d, and d is below 2¹⁶.
        let reduce = |sum: i64| i64::from(sum as u32 % modulus as u32);
        let terms = row[column..].iter_mut().zip(&pivot[column..]);
        terms.for_each(|(x, p)| *x = reduce(*x + (modulus - multiple) * p));
    }
}
