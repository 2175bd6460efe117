//! Why a field, space, group or list of sizes is refused.

use crate::limits::{MAX_FIELD_ORDER, MAX_ORBITS, MAX_POINTS, MAX_VERTICES};

/// A problem that cannot be posed. Each message names the value at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("q = {0} is not a prime power")]
    NotPrimePower(u64),
    #[error("q = {0} is past the limit of q ≤ {MAX_FIELD_ORDER}")]
    FieldTooLarge(u64),
    #[error("k = {0} is too small: the dimension k must be at least 3")]
    DimensionTooSmall(u64),
    #[error("PG({},{q}) is past the limit of {MAX_POINTS} points", k - 1)]
    TooManyPoints { q: u64, k: u64 },
    #[error("the group has {0} orbits on points, past the limit of {MAX_ORBITS}: prescribe a larger group")]
    TooManyOrbits(usize),
    #[error("the graphs have {0} vertices, past the limit of {MAX_VERTICES}")]
    TooManyVertices(usize),
    #[error("{order} does not divide {points}, the order of the Singer cycle")]
    NotSingerDivisor { order: u64, points: usize },
    #[error("tau is defined only for k = 6, not k = {0}")]
    TauNeedsSixDimensions(usize),
    #[error("the order must be at least 1")]
    ZeroOrder,
    #[error("{0} is not a prime")]
    NotPrime(u64),
    #[error("the matrix is singular: its rank is {rank}, not {k}")]
    Singular { rank: usize, k: usize },
    #[error("the matrix is {rows}×{columns}, but k = {k} needs {k}×{k}")]
    Misshapen { rows: usize, columns: usize, k: usize },
    #[error("size {size} is not feasible: {reason}")]
    InfeasibleSize { size: u64, reason: String },
}
