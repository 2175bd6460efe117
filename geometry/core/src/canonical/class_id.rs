//! Names for equivalence classes.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::{PointSet, Space};

/// The first 128 bits of the SHA-256 hash of q, k and a canonical form. It is the same in every database.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub [u8; 16]);

impl ClassId {
    /// The id of the class with this canonical form.
    pub fn of_form(space: &Space, form: &PointSet) -> Self {
        Self::of_bytes(space, form.as_bytes())
    }

    pub(crate) fn of_bytes(space: &Space, form: &[u8]) -> Self {
        let [q, k] = [space.q(), space.k()].map(|number| (number as u32).to_le_bytes());
        Self(short_hash(&[&q, &k, form]))
    }
}

pub(super) fn short_hash(parts: &[&[u8]]) -> [u8; 16] {
    let hash = parts.iter().fold(Sha256::new(), Sha256::chain_update).finalize();
    std::array::from_fn(|i| hash[i])
}

impl fmt::Display for ClassId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}
