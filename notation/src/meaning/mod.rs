//! What entries stand for, and the matrices that they make. Every stage after the first uses this.

pub(crate) mod context;
pub(crate) mod matrices;
pub(crate) mod polynomial;
