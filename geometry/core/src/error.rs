//! Why a field, space, group or list of sizes is refused.

use crate::limits::{MAX_FIELD_ORDER, MAX_LIFT, MAX_ORBITS, MAX_POINTS, MAX_SIZES, MAX_VERTICES};

/// A problem that cannot be posed. Each message names the value at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No field has this order.
    #[error("q = {0} is not a prime power")]
    NotPrimePower(u64),
    /// q is past [`MAX_FIELD_ORDER`].
    #[error("q = {0} is past the limit of q ≤ {MAX_FIELD_ORDER}")]
    FieldTooLarge(u64),
    /// k is below 3, or is 0 where smaller spaces would do.
    #[error(
        "k = {0} is too small: the dimension k must be at least 3, or at least 1 if weights, intersections, a distance or a divisor are given"
    )]
    DimensionTooSmall(u64),
    /// The space is past [`MAX_POINTS`].
    #[error("PG({},{q}) is past the limit of {MAX_POINTS} points", k - 1)]
    TooManyPoints {
        /// The order of the field.
        q: u64,
        /// The dimension of the vector space.
        k: u64,
    },
    /// The group has this many orbits, past [`MAX_ORBITS`].
    #[error("the group has {0} orbits on points, past the limit of {MAX_ORBITS}: prescribe a larger group")]
    TooManyOrbits(usize),
    /// A graph would have this many vertices, past [`MAX_VERTICES`].
    #[error("the graphs have {0} vertices, past the limit of {MAX_VERTICES}")]
    TooManyVertices(usize),
    /// The Singer cycle has no subgroup of the order.
    #[error("{order} does not divide {points}, the order of the Singer cycle")]
    NotSingerDivisor {
        /// That of the subgroup.
        order: u64,
        /// That of the cycle.
        points: usize,
    },
    /// `tau` was asked for with this k.
    #[error("tau is defined only for k = 6, not k = {0}")]
    TauNeedsSixDimensions(usize),
    /// No group has order 0.
    #[error("the order must be at least 1")]
    ZeroOrder,
    /// A prime order was needed.
    #[error("{0} is not a prime")]
    NotPrime(u64),
    /// A collineation needs an invertible matrix.
    #[error("the matrix is singular: its rank is {rank}, not {k}")]
    Singular {
        /// That of the matrix.
        rank: usize,
        /// The rank that it needs.
        k: usize,
    },
    /// A collineation needs a k×k matrix.
    #[error("the matrix is {rows}×{columns}, but k = {k} needs {k}×{k}")]
    Misshapen {
        /// How many it has.
        rows: usize,
        /// How many it has.
        columns: usize,
        /// How many of each it needs.
        k: usize,
    },
    /// A condition on the codes is malformed, or contradicts the others.
    #[error("{0}")]
    BadCondition(String),
    /// Conditions were given with no size.
    #[error(
        "a size is missing: with weights, intersections, a distance or a divisor, give the length or a greatest length (--size or --max-size)"
    )]
    MissingSize,
    /// A job would have this many sizes, past [`MAX_SIZES`].
    #[error("{0} sizes are past the limit of {MAX_SIZES} for one job: name those that you need")]
    TooManySizes(u64),
    /// A length is too great for so large a space.
    #[error(
        "size {0} is past the limit: with no group and more than {MAX_ORBITS} points, q times the length may be at most {MAX_LIFT}"
    )]
    TooLongToLift(u64),
    /// A size was asked for that no set can have.
    #[error("size {size} is not feasible: {reason}")]
    InfeasibleSize {
        /// The number of points.
        size: u64,
        /// The condition that it fails, in words.
        reason: String,
    },
}
