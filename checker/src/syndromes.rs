//! The conditions that all hyperplanes meet a set alike modulo d, made independent and packed into one integer.

use segre_geometry::OrbitMatrix;

/// A residue modulo d for each condition, side by side, with a spare bit above each.
pub(crate) type Syndrome = u128;

pub(crate) struct Conditions {
    modulus: u32,
    /// Bits for one residue, with the spare one.
    width: u32,
    /// The lowest bit of each residue.
    ones: Syndrome,
    /// For each condition, the divisor of d that all its values are multiples of.
    steps: Vec<u32>,
    pub of_orbits: Vec<Syndrome>,
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Conditions {
    /// Conditions that do not fit are dropped. That lets more sets through to the exact check, and loses none.
    pub fn new(matrix: &OrbitMatrix, modulus: u32) -> Self {
        let count = matrix.orbit_count();
        let difference = |i: usize, j: usize| {
            (matrix.row(i)[j] % modulus + modulus - matrix.row(i)[0] % modulus) % modulus
        };
        let mut rest: Vec<Vec<u32>> =
            (1..count).map(|j| (0..count).map(|i| difference(i, j)).collect()).collect();
        let width = modulus.ilog2() + 2;
        let mut conditions = Self { modulus, width, ones: 0, steps: Vec::new(), of_orbits: vec![0; count] };
        for shift in (0..Syndrome::BITS / width).map(|place| place * width) {
            // d is a prime power, so the entry with the least gcd divides all the others.
            let places = (0..rest.len()).flat_map(|row| (0..count).map(move |i| (row, i)));
            let nonzero = places.filter(|&(row, i)| rest[row][i] != 0);
            let Some((row, i)) = nonzero.min_by_key(|&(row, i)| gcd(rest[row][i], modulus)) else { break };
            let pivot = rest.swap_remove(row);
            for other in &mut rest {
                let clears = |&factor: &u32| (other[i] + factor * pivot[i]).is_multiple_of(modulus);
                let factor = (0..modulus).find(clears).expect("the pivot divides the entry");
                other
                    .iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, term)| *entry = (*entry + factor * term) % modulus);
            }
            conditions.ones |= 1 << shift;
            conditions.steps.push(gcd(pivot[i], modulus));
            conditions
                .of_orbits
                .iter_mut()
                .zip(pivot)
                .for_each(|(packed, entry)| *packed |= Syndrome::from(entry) << shift);
        }
        conditions
    }

    /// Each residue may be up to 2d − 1.
    fn reduce(&self, sum: Syndrome) -> Syndrome {
        let bias = self.ones * ((1 << (self.width - 1)) - Syndrome::from(self.modulus));
        sum - ((sum + bias) >> (self.width - 1) & self.ones) * Syndrome::from(self.modulus)
    }

    pub fn add(&self, a: Syndrome, b: Syndrome) -> Syndrome {
        self.reduce(a + b)
    }

    pub fn negate(&self, a: Syndrome) -> Syndrome {
        self.reduce(self.ones * Syndrome::from(self.modulus) - a)
    }

    /// The number of values that each condition takes.
    pub fn orders(&self) -> impl Iterator<Item = u32> {
        self.steps.iter().map(|step| self.modulus / step)
    }

    /// The first `leading` residues as one number, in mixed radix.
    pub fn index(&self, syndrome: Syndrome, leading: usize) -> usize {
        let residue =
            |place: usize| (syndrome >> (place as u32 * self.width)) as u32 & ((1 << self.width) - 1);
        let digits = self.steps[..leading].iter().enumerate();
        digits.fold(0, |index, (place, step)| index * (self.modulus / step) + residue(place) / step) as usize
    }

    /// Every syndrome that is zero beyond the first `leading` residues.
    pub fn leading_values(&self, leading: usize) -> Vec<Syndrome> {
        let mut values = vec![0];
        for (place, &step) in (0..).zip(&self.steps[..leading]) {
            let residues = (0..self.modulus)
                .step_by(step as usize)
                .map(|residue| Syndrome::from(residue) << (place * self.width));
            values = residues.flat_map(|residue| values.iter().map(move |value| value | residue)).collect();
        }
        values
    }
}
