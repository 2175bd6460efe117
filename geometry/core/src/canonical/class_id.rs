//! Names for equivalence classes.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::{Multiset, PointSet, Space};

/// The first 128 bits of the SHA-256 hash of q, k and a canonical form. It is the same in every database.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub [u8; 16]);

impl ClassId {
    /// The id of the class with this canonical form.
    pub fn of_form(space: &Space, form: &PointSet) -> Self {
        Self::of_bytes(space, form.as_bytes())
    }

    /// The same for a form with multiplicities. It gives a set the same id.
    pub fn of_multiset(space: &Space, form: &Multiset) -> Self {
        if form.greatest_multiplicity() <= 1 {
            return Self::of_form(space, &form.support(space));
        }
        let dense = form.to_dense(space.point_count());
        Self::of_bytes(
            space,
            &Vec::from_iter(
                space.points_by_rank().iter().flat_map(|point| dense[point.index()].to_le_bytes()),
            ),
        )
    }

    fn of_bytes(space: &Space, form: &[u8]) -> Self {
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
