//! What only a database of an older format needs.

pub(super) mod copy;
pub(super) mod roots;
pub(super) mod start_keys;
