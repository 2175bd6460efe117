//! The keys of the store.

use std::fmt;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i64);

        /// A number past 63 bits becomes a key that nothing has.
        impl From<u64> for $name {
            fn from(number: u64) -> Self {
                Self(number.try_into().unwrap_or(i64::MAX))
            }
        }

        impl From<$name> for u64 {
            fn from(id: $name) -> Self {
                id.0 as Self
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id!(
    /// One group with its rows, in one database. Users see this number.
    JobId
);
id!(
    /// One row (n, h1, h2) of one job.
    SizeId
);
id!(
    /// The root of a size, or a part that it was split into.
    PieceId
);

id!(
    /// One range of one tree.
    SubproblemId
);
id!(
    /// The find of one space.
    FindId
);
id!(
    /// Tells one lease of a subproblem from every other.
    Fence
);
