//! The planner's tuned numbers. None of them can change a result, only the time to reach it.
//!
//! They were set by hand, against the times of the benchmark's parts `short` and `long`. None was optimised on its own.

use std::time::Duration;

/// What planning one piece may take, unless the user says otherwise.
pub const PLANNING_ALLOWANCE: Duration = Duration::from_secs(40);

/// What planning may take of a search of so many seconds: 15% of a short one, and 4% of a long one.
/// Its gains soon dwindle, and one tree is planned on one core.
pub(super) fn planning_share(search_seconds: f64) -> f64 {
    (0.15 * search_seconds).min(0.55 + 0.04 * search_seconds)
}

/// The part of the budget that is kept for the samples behind the estimate.
pub(super) const ESTIMATING_SHARE: f64 = 0.2;

/// The samples behind an estimate. More narrow its range, but the model's error soon outweighs theirs.
pub(super) const FINAL_SAMPLES: usize = 6;

/// A search shorter than this is not worth a second sample.
pub(super) const NEGLIGIBLE_SECONDS: f64 = 0.01;

/// How hard to reduce a basis.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reduction {
    pub block_size: usize,
    pub tours: usize,
}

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

/// A tree whose sample died out is budgeted as this many times the part that was seen.
pub(super) const UNKNOWN_FACTOR: f64 = 100.0;

/// How far a first sample may overrun the allowance. Without one there is no estimate, and it mostly takes a hundredth of this.
pub(super) const GRACE_FOR_A_FIRST_SAMPLE: Duration = Duration::from_secs(2);
