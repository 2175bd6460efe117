//! The integer solutions of zA ≡ b (mod d), by Howell's normal form over Z/d (Howell, 1986).

use multiversion::multiversion;

use crate::vector::{Vector, gcd};
use crate::{PlanError, Watch};

/// Numbers modulo d, which is below 2¹⁶.
type Row = Vec<u32>;

/// The rows of (A | I) in echelon form modulo a prime power d.
pub(crate) struct Congruences {
    modulus: u32,
    /// The columns of A.
    conditions: usize,
    /// For each column, the row that starts there.
    pivots: Vec<Option<Row>>,
}

impl Congruences {
    /// `images` holds the rows of A.
    pub fn new(images: &[Vector], conditions: usize, modulus: u32, watch: &Watch) -> Result<Self, PlanError> {
        let augmented = |(i, image): (usize, &Vector)| -> Row {
            let residues = image.iter().map(|entry| entry.rem_euclid(modulus.into()) as u32);
            residues.chain((0..images.len()).map(|j| u32::from(i == j) % modulus)).collect()
        };
        let divisors: Vec<u32> = (0..modulus).map(|x| gcd(x.into(), modulus.into()) as u32).collect();
        let mut pool: Vec<Row> = images.iter().enumerate().map(augmented).collect();
        let mut pivots = Vec::new();
        for column in 0..conditions + images.len() {
            watch.check()?;
            let divisor = |row: &Row| divisors[row[column] as usize];
            let least = (0..pool.len()).min_by_key(|&i| divisor(&pool[i])).filter(|&i| pool[i][column] != 0);
            let Some(least) = least else {
                pivots.push(None);
                continue;
            };
            let row = pool.swap_remove(least);
            let lead = divisor(&row);
            let unit = (1..modulus).find(|u| u * row[column] % modulus == lead).expect("a gcd is a multiple");
            let scaled = |factor: u32| -> Row { row.iter().map(|x| x * factor % modulus).collect() };
            let pivot = scaled(unit);
            for other in &mut pool {
                eliminate(&mut other[column..], &pivot[column..], modulus);
            }
            // The multiple that clears the pivot's own column is still to be accounted for.
            if lead > 1 {
                pool.push(scaled(modulus / lead));
            }
            pivots.push(Some(pivot));
        }
        Ok(Self { modulus, conditions, pivots })
    }

    /// A triangular basis of the z with zA ≡ 0.
    pub fn basis(&self) -> Vec<Vector> {
        let unknowns = self.pivots.len() - self.conditions;
        let vector = |(i, pivot): (usize, &Option<Row>)| match pivot {
            Some(row) => {
                let mut z = self.centred(row);
                z[i] = row[self.conditions + i].into();
                z
            }
            None => (0..unknowns).map(|j| if j == i { self.modulus.into() } else { 0 }).collect(),
        };
        self.pivots[self.conditions..].iter().enumerate().map(vector).collect()
    }

    /// A z with zA ≡ `target`.
    pub fn solution(&self, target: &[i64]) -> Option<Vector> {
        let mut rest: Row = target.iter().map(|b| (-b).rem_euclid(self.modulus.into()) as u32).collect();
        rest.resize(self.pivots.len(), 0);
        for (column, pivot) in self.pivots[..self.conditions].iter().enumerate() {
            if let Some(pivot) = pivot {
                eliminate(&mut rest[column..], &pivot[column..], self.modulus);
            }
        }
        rest[..self.conditions].iter().all(|&entry| entry == 0).then(|| self.centred(&rest))
    }

    /// The z of a row, with entries near zero.
    fn centred(&self, row: &Row) -> Vector {
        let modulus = i64::from(self.modulus);
        let centre = |&x: &u32| i64::from(x) - if 2 * x > self.modulus { modulus } else { 0 };
        row[self.conditions..].iter().map(centre).collect()
    }
}

/// Subtracts the multiple of the pivot that leaves the least first entry.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(row: &mut [u32], pivot: &[u32], modulus: u32) {
    let multiple = row[0] / pivot[0];
    if multiple == 0 {
        return;
    }
    // A product with 2³²/d gives the quotient or one less, and unlike a division it can be vectorised.
    let (factor, reciprocal) = (modulus - multiple, u32::MAX / modulus);
    for (x, &p) in row.iter_mut().zip(pivot) {
        let sum = x.wrapping_add(factor.wrapping_mul(p));
        let quotient = (u64::from(sum).wrapping_mul(reciprocal.into()) >> 32) as u32;
        let rest = sum.wrapping_sub(quotient.wrapping_mul(modulus));
        *x = rest.min(rest.wrapping_sub(modulus));
    }
}
