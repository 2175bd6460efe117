//! The Segre variety of PG(5,q) as a transversal of the orbits of τ (Martis, Bamberg and Morris, section 3).
//!
//! Its points are the products ωᵃ·ωᵇ with ωᵃ in GF(q³) and ωᵇ in GF(q²). Unless q ≡ 2 (mod 3), each orbit
//! of τ holds exactly one of them. The orbits are the residues of the exponent modulo (q+1)(q²+q+1).

use std::fmt;

use crate::{PointSet, Space};

/// Why a space has no Segre coordinates, or a pair is none of them.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SegreError {
    /// The variety lies in PG(5,q), and k is this.
    #[error("Segre pairs exist only for k = 6, not k = {0}")]
    WrongDimension(usize),
    #[error(
        "there are no Segre pairs for q = {0}: when q ≡ 2 (mod 3), an orbit of tau holds three points of \
         the Segre variety or none"
    )]
    /// For this q, an orbit of τ does not hold exactly one point of the variety.
    NoTransversal(usize),
    /// An exponent is past the order of ω.
    #[error("{exponent} is out of range: the exponents of ω run from 0 to {last}")]
    OutOfRange {
        /// The one that was given.
        exponent: u64,
        /// The largest that there is.
        last: u64,
    },
    /// ωᵃ is not in GF(q³).
    #[error("ω^{a} is not in GF(q³): the first number of a pair must be a multiple of {step}")]
    NotInCubicSubfield {
        /// The exponent that was given.
        a: u64,
        /// What it must be a multiple of.
        step: u64,
    },
    /// ωᵇ is not in GF(q²).
    #[error("ω^{b} is not in GF(q²): the second number of a pair must be a multiple of {step}")]
    NotInQuadraticSubfield {
        /// The exponent that was given.
        b: u64,
        /// What it must be a multiple of.
        step: u64,
    },
    /// Two pairs are the same point.
    #[error("{pair} is the same point as {earlier}: list each orbit once")]
    Repeated {
        /// The second of the two.
        pair: SegrePair,
        /// The first.
        earlier: SegrePair,
    },
}

/// The point ωᵃ·ωᵇ. It displays as `(a, b)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SegrePair {
    /// The exponent of ω in GF(q³).
    pub a: u64,
    /// The exponent of ω in GF(q²).
    pub b: u64,
}

impl fmt::Display for SegrePair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.a, self.b)
    }
}

/// The variety PG(1,q) × PG(2,q), as a grid of q + 1 rows and q² + q + 1 columns.
#[derive(Debug, Clone, Copy)]
pub struct SegreVariety<'a> {
    space: &'a Space,
    q: u64,
}

impl<'a> SegreVariety<'a> {
    /// Fails unless k = 6 and q is not 2 modulo 3.
    pub fn new(space: &'a Space) -> Result<Self, SegreError> {
        match (space.k(), space.q()) {
            (6, q) if q % 3 == 2 => Err(SegreError::NoTransversal(q)),
            (6, q) => Ok(Self { space, q: q as u64 }),
            (k, _) => Err(SegreError::WrongDimension(k)),
        }
    }

    /// The numbers of rows and of columns.
    pub fn grid(&self) -> (usize, usize) {
        let q = self.space.q();
        (q + 1, q * q + q + 1)
    }

    /// The least positive exponents of ω in GF(q³) and in GF(q²).
    fn steps(&self) -> SegrePair {
        SegrePair { a: self.q.pow(3) + 1, b: self.q.pow(4) + self.q.pow(2) + 1 }
    }

    /// The row and column of a pair, from 0. Pairs that differ by scalars have one position.
    pub fn position(&self, SegrePair { a, b }: SegrePair) -> Result<(usize, usize), SegreError> {
        let (steps, (rows, columns), last) = (self.steps(), self.grid(), self.q.pow(6) - 2);
        if a.max(b) > last {
            Err(SegreError::OutOfRange { exponent: a.max(b), last })
        } else if !a.is_multiple_of(steps.a) {
            Err(SegreError::NotInCubicSubfield { a, step: steps.a })
        } else if !b.is_multiple_of(steps.b) {
            Err(SegreError::NotInQuadraticSubfield { b, step: steps.b })
        } else {
            Ok(((b / steps.b) as usize % rows, (a / steps.a) as usize % columns))
        }
    }

    /// The exponents of the points in the orbit of a pair.
    fn orbit(&self, SegrePair { a, b }: SegrePair) -> impl Iterator<Item = u64> + use<> {
        let (rows, columns) = self.grid();
        let orbits = (rows * columns) as u64;
        (0..self.q * self.q - self.q + 1).map(move |i| a + b + i * orbits)
    }

    /// One pair for each orbit in the set, with the least exponents, in the order of the grid's rows.
    /// `None` if the set is not invariant under τ.
    pub fn pairs(&self, set: &PointSet) -> Option<Vec<SegrePair>> {
        let (steps, (rows, columns)) = (self.steps(), self.grid());
        let mut pairs = Vec::new();
        for (row, column) in (0..rows as u64).flat_map(|row| (0..columns as u64).map(move |c| (row, c))) {
            let pair = SegrePair { a: column * steps.a, b: row * steps.b };
            let mut members = self.orbit(pair).map(|i| set.contains(self.space.power_of_omega(i)));
            let included = members.next()?;
            if members.any(|member| member != included) {
                return None;
            }
            pairs.extend(included.then_some(pair));
        }
        Some(pairs)
    }

    /// The union of the orbits of the pairs, which must be distinct points of the variety.
    pub fn point_set(&self, pairs: &[SegrePair]) -> Result<PointSet, SegreError> {
        let (rows, columns) = self.grid();
        let mut seen = vec![None; rows * columns];
        for &pair in pairs {
            let (row, column) = self.position(pair)?;
            if let Some(earlier) = seen[row * columns + column].replace(pair) {
                return Err(SegreError::Repeated { pair, earlier });
            }
        }
        let exponents = pairs.iter().flat_map(|&pair| self.orbit(pair));
        Ok(PointSet::new(self.space, exponents.map(|i| self.space.power_of_omega(i))))
    }
}
