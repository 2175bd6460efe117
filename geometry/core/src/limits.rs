//! The largest problems that segre accepts.

/// Field elements are stored in one byte.
pub const MAX_FIELD_ORDER: u64 = 256;

/// Bounds the tables of a space; the largest has q^k entries.
pub const MAX_POINTS: usize = 100_000;

/// The width of an [`OrbitSet`](crate::OrbitSet).
pub const MAX_ORBITS: usize = 2048;

/// A graph is held as its adjacency matrix, and written in text of that size.
pub const MAX_VERTICES: usize = 20_000;

/// The length of a code with given conditions. A multiplicity is stored in two bytes.
pub const MAX_LENGTH: u32 = 65_535;

/// The sizes of one job with given conditions. Each has a list of intersection numbers that may be as long as itself.
pub const MAX_SIZES: u64 = 2048;

/// Bounds q times the length where a space has more than [`MAX_ORBITS`] points and there is no group. The last lift then has
/// so many unknowns, and a table with an entry for each unknown and hyperplane.
pub const MAX_LIFT: u64 = 1024;
