//! Sets of a find's rows.

use num_bigint::BigUint;

/// A bit for each position in `find_rows`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct RowSet(BigUint);

impl RowSet {
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(BigUint::from_bytes_le(bytes))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        if self.is_empty() { Vec::new() } else { self.0.to_bytes_le() }
    }

    pub fn is_empty(&self) -> bool {
        self.0 == BigUint::ZERO
    }

    pub fn contains(&self, position: usize) -> bool {
        self.0.bit(position as u64)
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.0.bits() as usize).filter(|&position| self.contains(position))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(&self.0 | &other.0)
    }
}

impl FromIterator<usize> for RowSet {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Self {
        let mut bits = BigUint::ZERO;
        for position in positions {
            bits.set_bit(position as u64, true);
        }
        Self(bits)
    }
}
