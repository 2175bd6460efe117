//! What every format is told of a set.

use num_bigint::BigUint;
use segre_geometry::{ClassId, Multiset, Parameters, SegrePair, Space};

/// One set or multiset to be written.
pub(super) struct Item<'a> {
    pub space: &'a Space,
    pub id: ClassId,
    pub parameters: Parameters,
    pub stabiliser: BigUint,
    pub form: Multiset,
    pub is_complement: bool,
    pub pairs: Option<Vec<SegrePair>>,
}
