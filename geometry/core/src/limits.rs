//! The largest problems that segre accepts.

/// Field elements are stored in one byte.
pub const MAX_FIELD_ORDER: u64 = 256;

/// Bounds the tables of a space; the largest has q^k entries.
pub const MAX_POINTS: usize = 100_000;

/// The width of an [`OrbitSet`](crate::OrbitSet).
pub const MAX_ORBITS: usize = 2048;

/// A graph is held as its adjacency matrix, and written in text of that size.
pub const MAX_VERTICES: usize = 20_000;
