//! Conway polynomials, computed from their definition.
//!
//! C(p, n) is the first primitive polynomial of degree n over GF(p) whose root ω has, for each
//! divisor m of n, ω^((pⁿ−1)/(pᵐ−1)) as a root of C(p, m). "First" orders the polynomial
//! xⁿ − a₁xⁿ⁻¹ + a₂xⁿ⁻² − … by the word a₁a₂…aₙ.

use crate::integers::{power, prime_divisors};

/// An element of a [`Quotient`]: its coefficients, the constant first.
pub(crate) type Residue = Vec<u32>;

/// The ring GF(p)\[x\]/(f), for a monic f.
pub(crate) struct Quotient {
    p: u32,
    /// The coefficients of f, the constant first.
    modulus: Vec<u32>,
}

impl Quotient {
    /// GF(pⁿ) on its Conway polynomial. pⁿ must fit 32 bits.
    pub fn conway(p: u32, n: u32) -> Self {
        let order = u64::from(p).pow(n) - 1;
        let primes = prime_divisors(order);
        let subfields: Vec<_> =
            prime_divisors(n.into()).iter().map(|&r| Self::conway(p, n / r as u32)).collect();
        (0..=order)
            .map(|word| Self::spelled_by(p, n, word))
            .filter(|ring| n == 1 || !ring.has_root_in_prime_field())
            .find(|ring| {
                let x = ring.root();
                subfields.iter().all(|subfield| ring.is_compatible_with(subfield))
                    && ring.pow(&x, order) == ring.constant(1)
                    && primes.iter().all(|r| ring.pow(&x, order / r) != ring.constant(1))
            })
            .expect("a Conway polynomial exists for every degree")
    }

    fn spelled_by(p: u32, n: u32, mut word: u64) -> Self {
        let mut modulus = Vec::new();
        for i in 0..n {
            let digit = (word % u64::from(p)) as u32;
            modulus.push(if (n - i) % 2 == 1 { (p - digit) % p } else { digit });
            word /= u64::from(p);
        }
        modulus.push(1);
        Self { p, modulus }
    }

    fn has_root_in_prime_field(&self) -> bool {
        (0..self.p).any(|a| self.modulus.iter().rev().fold(0, |sum, c| (sum * a + c) % self.p) == 0)
    }

    fn is_compatible_with(&self, subfield: &Self) -> bool {
        let norm = self.pow(&self.root(), self.unit_count() / subfield.unit_count());
        let horner = |sum: Residue, &c: &u32| self.sub(&self.mul(&sum, &norm), &self.constant(self.p - c));
        subfield.modulus.iter().rev().fold(self.constant(0), horner) == self.constant(0)
    }

    fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn unit_count(&self) -> u64 {
        u64::from(self.p).pow(self.degree() as u32) - 1
    }

    pub fn modulus(&self) -> &[u32] {
        &self.modulus
    }

    pub fn constant(&self, c: u32) -> Residue {
        self.reduce(vec![c])
    }

    /// The class of x.
    pub fn root(&self) -> Residue {
        self.reduce(vec![0, 1])
    }

    pub fn sub(&self, a: &Residue, b: &Residue) -> Residue {
        a.iter().zip(b).map(|(a, b)| (a + self.p - b) % self.p).collect()
    }

    pub fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        let mut product = vec![0; 2 * self.degree()];
        for (i, &a) in a.iter().enumerate().filter(|(_, a)| **a != 0) {
            product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
        }
        self.reduce(product)
    }

    pub fn pow(&self, base: &Residue, exponent: u64) -> Residue {
        power(self.constant(1), base, exponent, |a, b| self.mul(a, b))
    }

    fn reduce(&self, mut terms: Vec<u32>) -> Residue {
        let n = self.degree();
        for top in (n..terms.len()).rev() {
            let lead = terms[top] % self.p;
            if lead != 0 {
                let multiple = self.p - lead;
                terms[top - n..top].iter_mut().zip(&self.modulus).for_each(|(t, m)| *t += multiple * m);
            }
        }
        terms.resize(n, 0);
        terms.iter_mut().for_each(|t| *t %= self.p);
        terms
    }
}
