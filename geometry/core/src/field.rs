//! GF(q) by tables, on the Conway polynomial.

use std::fmt;

use crate::Error;
use crate::conway::Quotient;
use crate::integers::prime_divisors;
use crate::limits::MAX_FIELD_ORDER;

/// The element Σ cᵢzⁱ, numbered Σ cᵢpⁱ, where z is the root of the Conway polynomial.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(u8);

impl Element {
    /// 0, in any field.
    pub const ZERO: Self = Self(0);
    /// 1, in any field.
    pub const ONE: Self = Self(1);

    /// The element's number, below q.
    pub fn number(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A finite field of at most 256 elements.
#[derive(Clone)]
pub struct Field {
    p: usize,
    e: usize,
    q: usize,
    polynomial: Vec<u32>,
    sums: Vec<Element>,
    products: Vec<Element>,
    powers: Vec<Element>,
    logs: Vec<u8>,
}

impl Field {
    /// Fails unless q is a prime power within the limit.
    pub fn new(q: u64) -> Result<Self, Error> {
        if q > MAX_FIELD_ORDER {
            return Err(Error::FieldTooLarge(q));
        }
        let [p] = prime_divisors(q)[..] else { return Err(Error::NotPrimePower(q)) };
        let e = q.ilog(p);
        let ring = Quotient::conway(p as u32, e);
        let (p, q) = (p as usize, q as usize);

        let number = |digits: &[u32]| Element(digits.iter().rev().fold(0, |n, c| n * p as u32 + c) as u8);
        let root = ring.root();
        let residues = std::iter::successors(Some(ring.constant(1)), |x| Some(ring.mul(x, &root)));
        let powers: Vec<_> = residues.take(q - 1).map(|x| number(&x)).collect();
        let mut logs = vec![0; q];
        for (log, x) in powers.iter().enumerate() {
            logs[x.number()] = log as u8;
        }

        let pairs = || (0..q).flat_map(|a| (0..q).map(move |b| (a, b)));
        let places = || (0..e).map(|i| p.pow(i));
        let sum = |(a, b)| Element(places().map(|at| (a / at + b / at) % p * at).sum::<usize>() as u8);
        let product = |(a, b): (usize, usize)| match a * b {
            0 => Element::ZERO,
            _ => powers[(usize::from(logs[a]) + usize::from(logs[b])) % (q - 1)],
        };
        let (sums, products) = (pairs().map(sum).collect(), pairs().map(product).collect());
        Ok(Self { p, e: e as usize, q, polynomial: ring.modulus().to_vec(), sums, products, powers, logs })
    }

    /// q.
    pub fn order(&self) -> usize {
        self.q
    }

    /// p.
    pub fn characteristic(&self) -> usize {
        self.p
    }

    /// The e with q = pᵉ.
    pub fn degree(&self) -> usize {
        self.e
    }

    /// The coefficients of the Conway polynomial, the constant first.
    pub fn polynomial(&self) -> &[u32] {
        &self.polynomial
    }

    /// The element with this number, if the number is below q.
    pub fn element(&self, number: usize) -> Option<Element> {
        (number < self.q).then_some(Element(number as u8))
    }

    /// All elements, by increasing number.
    pub fn elements(&self) -> impl Iterator<Item = Element> + Clone + use<> {
        (0..self.q).map(|number| Element(number as u8))
    }

    /// The image of an integer in the prime field.
    #[inline]
    pub fn integer(&self, n: i64) -> Element {
        Element(n.rem_euclid(self.p as i64) as u8)
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: Element, b: Element) -> Element {
        self.sums[a.number() * self.q + b.number()]
    }

    /// a·b.
    #[inline]
    pub fn mul(&self, a: Element, b: Element) -> Element {
        self.products[a.number() * self.q + b.number()]
    }

    /// −a.
    pub fn neg(&self, a: Element) -> Element {
        self.mul(a, Element((self.p - 1) as u8))
    }

    /// a − b.
    pub fn sub(&self, a: Element, b: Element) -> Element {
        self.add(a, self.neg(b))
    }

    /// The inverse of any element but zero.
    pub fn inverse(&self, a: Element) -> Option<Element> {
        self.log(a).map(|log| self.exp(self.q - 1 - log))
    }

    /// z to the given power.
    pub fn exp(&self, log: usize) -> Element {
        self.powers[log % (self.q - 1)]
    }

    /// The logarithm to base z of any element but zero.
    pub fn log(&self, a: Element) -> Option<usize> {
        (a != Element::ZERO).then(|| self.logs[a.number()].into())
    }

    /// a^(p^steps).
    pub fn frobenius(&self, a: Element, steps: usize) -> Element {
        match self.log(a) {
            Some(log) if steps != 0 => self.exp(log * self.p.pow((steps % self.e) as u32)),
            _ => a,
        }
    }

    /// Adds `factor · row` to `sum`.
    pub fn add_multiple(&self, sum: &mut [Element], factor: Element, row: &[Element]) {
        if factor != Element::ZERO {
            sum.iter_mut().zip(row).for_each(|(s, &x)| *s = self.add(*s, self.mul(factor, x)));
        }
    }

    /// Σ aᵢbᵢ.
    pub(crate) fn dot(&self, a: &[Element], b: &[Element]) -> Element {
        a.iter().zip(b).fold(Element::ZERO, |sum, (&a, &b)| self.add(sum, self.mul(a, b)))
    }

    /// A multiple of a vector, read as a number in base q with its first coordinate lowest.
    pub(crate) fn vector_number(&self, scalar: Element, vector: &[Element]) -> usize {
        vector.iter().rev().fold(0, |number, &x| number * self.q + self.mul(scalar, x).number())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.q)
    }
}
