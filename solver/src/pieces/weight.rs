//! Exact weights, and the weighing of a piece's solutions.

use std::fmt;
use std::ops::{AddAssign, Mul};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigUint;
use num_rational::Ratio;
use segre_geometry::OrbitSet;

use super::atlas::Family;
use super::piece::Anchor;
use crate::PlanError;
use crate::symmetry::LexTest;
use crate::symmetry::decisions::Decisions;

/// A number of sets, or of times that a piece counts. It is an exact fraction, written `a` or `a/b`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Weight(Ratio<BigUint>);

impl Weight {
    pub(crate) fn fraction(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Self {
        Self(Ratio::new(numerator.into(), denominator.into()))
    }
}

impl Default for Weight {
    fn default() -> Self {
        BigUint::ZERO.into()
    }
}

impl From<BigUint> for Weight {
    fn from(number: BigUint) -> Self {
        Self(Ratio::from_integer(number))
    }
}

impl AddAssign<&Self> for Weight {
    fn add_assign(&mut self, other: &Self) {
        self.0 = &self.0 + &other.0;
    }
}

impl Mul for &Weight {
    type Output = Weight;

    fn mul(self, other: Self) -> Weight {
        Weight(&self.0 * &other.0)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// No honest weight has more digits than this. Parsing takes time in the square of the length.
const LONGEST_TEXT: usize = 4096;

impl FromStr for Weight {
    type Err = PlanError;

    fn from_str(text: &str) -> Result<Self, PlanError> {
        let parsed = (text.len() <= LONGEST_TEXT).then(|| text.parse().ok());
        parsed.flatten().map(Self).ok_or(PlanError::WrongPiece)
    }
}

/// Adds up what the solutions of one piece count for. It uses the stabiliser chain, and no canonical form of a
/// solution, so the total is a count of the sets that is independent of the catalogue's.
pub(crate) struct Scales {
    pub(super) lex: LexTest,
    /// The open orbits in the plan's order, by their numbers in the whole space.
    pub(super) order: Vec<u16>,
    pub(super) anchors: Vec<(Anchor, Arc<Family>)>,
    pub(super) orbit_sizes: Vec<u32>,
    pub(super) total: Weight,
}

impl Scales {
    /// Counts a solution for its whole orbit under the piece's stabiliser. Returns false, and counts nothing, if another
    /// set stands for that orbit, or if the set breaks an anchor and so belongs to another piece.
    pub fn weigh(&mut self, set: &OrbitSet) -> bool {
        let ties = self.anchors.iter().map(|(anchor, family)| family.ties(anchor, &self.orbit_sizes, set));
        let Some(ties) = ties.map(|ties| ties.map(BigUint::from)).product::<Option<BigUint>>() else {
            return false;
        };
        let included = Decisions::mask(self.order.iter().map(|&orbit| set.contains(orbit.into())));
        let decided = Decisions::mask(self.order.iter().map(|_| true));
        let Some(length) = self.lex.orbit_length_of_greatest(&Decisions { included, decided }) else {
            return false;
        };
        self.total += &Weight::fraction(length, ties);
        true
    }

    pub fn take(&mut self) -> Weight {
        std::mem::take(&mut self.total)
    }
}
