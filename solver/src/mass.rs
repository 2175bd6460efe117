//! Numbers of sets in which a set may count for a fraction, as in a mass formula.

use std::fmt;
use std::ops::{AddAssign, Mul};
use std::str::FromStr;

use num_bigint::BigUint;
use num_rational::Ratio;

use crate::PlanError;

/// A number of sets, or of times that a piece counts. It is an exact fraction, written `a` or `a/b`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mass(Ratio<BigUint>);

impl Mass {
    pub(crate) fn one() -> Self {
        Self::fraction(1u8, 1u8)
    }

    pub(crate) fn fraction(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Self {
        Self(Ratio::new(numerator.into(), denominator.into()))
    }
}

impl Default for Mass {
    fn default() -> Self {
        BigUint::ZERO.into()
    }
}

impl From<BigUint> for Mass {
    fn from(number: BigUint) -> Self {
        Self(Ratio::from_integer(number))
    }
}

impl AddAssign<&Self> for Mass {
    fn add_assign(&mut self, other: &Self) {
        self.0 = &self.0 + &other.0;
    }
}

impl Mul for &Mass {
    type Output = Mass;

    fn mul(self, other: Self) -> Mass {
        Mass(&self.0 * &other.0)
    }
}

impl fmt::Display for Mass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// No honest mass has more digits than this. Parsing takes time in the square of the length.
const LONGEST_TEXT: usize = 4096;

impl FromStr for Mass {
    type Err = PlanError;

    fn from_str(text: &str) -> Result<Self, PlanError> {
        let parsed = (text.len() <= LONGEST_TEXT).then(|| text.parse().ok());
        parsed.flatten().map(Self).ok_or(PlanError::WrongPiece)
    }
}
