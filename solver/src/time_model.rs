//! A model of the time that work takes. Plans compare modelled seconds, never clocks, so that they can be repeated.
//!
//! The constants were fitted to one Zen 3 core, and the benchmark's part `long` prints how far they are off. They can
//! change only the time to reach a result.

/// The time of row operations on vectors with so many entries.
pub(crate) fn reduction_seconds(steps: u64, orbits: usize) -> f64 {
    steps as f64 * 1e-9 * (13.0 + 0.8 * orbits as f64)
}

/// The time of the Gram–Schmidt data of a plan.
pub(crate) fn gram_schmidt_seconds(orbits: usize, levels: usize) -> f64 {
    2e-9 * (orbits * levels * levels) as f64
}

/// The time of the tables and margins that a sample needs.
pub(crate) fn tables_seconds(orbits: usize, levels: usize) -> f64 {
    1e-9 * (orbits * levels * levels) as f64 + 50e-6
}

/// The time of a plain node, whose sides have so many blocks of eight entries.
pub(crate) fn node_seconds(blocks: usize) -> f64 {
    1e-9 * (10.0 + 5.0 * blocks as f64)
}

/// The time of one step of the relaxation, which is two matrix products.
pub(crate) fn relaxation_seconds(blocks: usize, free_levels: usize) -> f64 {
    1e-9 * blocks as f64 * (0.65 * free_levels as f64 + 22.0)
}

/// The time in which the lexicographic test permutes one word.
pub(crate) const LEX_STEP_SECONDS: f64 = 4e-9;

/// The time of propagating a piece and finding its key, for an orbit matrix with so many entries.
pub(crate) fn child_seconds(entries: usize) -> f64 {
    1e-4 + 1e-8 * entries as f64
}

/// What a solution costs the coordinator, in a space with so many points. Sets with small stabilisers take far less.
pub(crate) fn classifying_seconds(points: usize) -> f64 {
    1e-6 * points as f64
}
