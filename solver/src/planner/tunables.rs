//! The planner's tuned numbers and its model of time. None of them can change a result, only the time to reach it.
//!
//! Plans compare modelled seconds, never clocks, so that they can be repeated. The model is of one Zen 3 core, and the
//! benchmark's part `long` prints how far it is off. The other numbers were set by hand, against the times of that part
//! and of `short`. None was optimised on its own.

use std::time::Duration;

use super::layout::Reduction;

/// What planning one job may take, unless the user says otherwise.
pub const PLANNING_ALLOWANCE: Duration = Duration::from_secs(40);

/// What planning may take of a search of so many seconds: 15% of a short one, and 4% of a long one.
/// Its gains soon dwindle, and one size is planned on one core.
pub(super) fn planning_share(search_seconds: f64) -> f64 {
    (0.15 * search_seconds).min(0.55 + 0.04 * search_seconds)
}

/// A row that is still too long for one tree after this many seconds of planning is left to the workers. It pays for the
/// relaxation and a few lists, and the workers wait meanwhile.
pub(super) const BEFORE_GIVING_UP: f64 = 0.5;

/// The part of the budget that is kept for the samples behind the estimate.
pub(super) const ESTIMATING_SHARE: f64 = 0.2;

/// The samples behind an estimate. More narrow its range, but the model's error soon outweighs theirs.
pub(super) const FINAL_SAMPLES: usize = 6;

/// A search shorter than this is not worth a second sample.
pub(super) const NEGLIGIBLE_SECONDS: f64 = 0.01;

/// LLL alone. It is enough to show that a tree is tiny, as those of most pieces are.
pub(super) const GLANCE: Reduction = Reduction { block_size: 0, tours: 0 };

/// The first basis of a race. Larger blocks give smaller trees, but their cost doubles with every three more vectors.
pub(super) const FIRST_REDUCTION: Reduction = Reduction { block_size: 30, tours: 2 };

/// The block sizes of later bases, drawn at random. Equally short bases give trees of very different sizes, so many
/// cheap tries beat a few dear ones.
pub(super) const BLOCK_SIZES: [usize; 4] = [30, 30, 36, 42];
pub(super) const TOURS: usize = 3;

/// Blocks above the first size are tried only if the budget would pay for this many bases.
pub(super) const BASES_BEFORE_LARGE_BLOCKS: f64 = 10.0;

/// After this many rounds the promising lists have been tried, and new bases get more of the turns.
pub(super) const ROUNDS_OF_NEW_LISTS: usize = 40;

/// How many winners of other sizes a size tries. Sizes with one d mostly like the same layout.
pub(super) const FAVOURITES: usize = 3;

/// The first depths to which the relaxation is tried, as shares of all levels. The best lie near the widest depth.
pub(super) const FIRST_RELAXED: f64 = 0.5;
pub(super) const SHALLOW_RELAXED: f64 = 0.4;
pub(super) const DEEP_RELAXED: f64 = 0.6;

/// From this many levels the relaxation nearly always pays, and a sample without it tends to die out.
pub(super) const LEVELS_THAT_NEED_RELAXATION: usize = 110;

/// A side whose entries have a mean beyond this is sparse: under 30% of it is in, or out. Only then does a tilt help.
pub(super) const SPARSE_MEAN: f64 = 0.4;
pub(super) const FIRST_TILT: u32 = 30;
pub(super) const LARGEST_TILT: u32 = 60;

/// Samples are made so wide that the budget buys about this many. Wider ones judge better, and leave fewer turns.
pub(super) const SAMPLES_IN_A_BUDGET: f64 = 50.0;
pub(super) const WIDEST_SAMPLE: usize = 4096;

/// Nodes a depth in the first sample. A node of a large problem is dear, so its samples start narrow.
pub(super) fn least_width(orbits: usize) -> usize {
    (1_500_000 / orbits.max(1).pow(2)).clamp(12, 128)
}

/// A champion is sampled again, up to this often, while challengers come within a factor of two of it.
pub(super) const SAMPLES_OF_A_CHAMPION: usize = 4;

/// Groups up to this order are listed, to measure exactly what they induce on a list of orbits.
pub(super) const LISTED_ORDER: u32 = 20_000;

/// Random subgroups drawn for lists, for each orbit.
pub(super) const SUBGROUPS_PER_ORBIT: usize = 4;

/// A list that takes the share f of all orbits makes the tree about exp(this·f²) times larger.
pub(super) const COST_OF_A_LIST: f64 = 25.0;

/// The time of row operations on vectors with so many entries.
pub(super) fn reduction_seconds(steps: u64, orbits: usize) -> f64 {
    steps as f64 * 1e-9 * (13.0 + 0.8 * orbits as f64)
}

/// The time of the Gram–Schmidt data of a plan.
pub(super) fn frame_seconds(orbits: usize, levels: usize) -> f64 {
    2e-9 * (orbits * levels * levels) as f64
}

/// The time of the tables and margins that a sample needs.
pub(super) fn tables_seconds(orbits: usize, levels: usize) -> f64 {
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

/// A tree whose sample died out is budgeted as this many times the part that was seen.
pub(super) const UNKNOWN_FACTOR: f64 = 100.0;

/// How far a first sample may overrun the allowance. Without one there is no estimate, and it mostly takes a hundredth of this.
pub(super) const GRACE_FOR_A_FIRST_SAMPLE: Duration = Duration::from_secs(2);
