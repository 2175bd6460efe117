//! The tuned numbers of pieces. None of them can change a result, only the time to reach it. They were set by hand, from
//! the sampled costs of each kind of split on the jobs of the benchmark's parts `no-group` and `pieces`. Seconds are
//! those of the planner's model.

use std::time::Duration;

/// A job with at most this many orbits has trees of a few milliseconds, whatever its symmetry.
pub(super) const FEW_ORBITS: usize = 40;

/// Inclusion levels use a group H up to this order about as well as splits would.
pub(super) const SMALL_SYMMETRY: f64 = 20_000.0;

/// A job with more orbits than this takes so long to plan that smaller pieces gain whatever its symmetry.
pub(super) const MANY_ORBITS: usize = 256;

/// A piece with a larger stabiliser is split without a look at its tree. The lexicographic test would take a
/// millisecond a node, and its samples would die out.
pub(super) const LARGEST_PLANNED_STABILISER: f64 = 2e7;

/// A flat with at most this many orbits is filled at once, and not from its fullest hyperplane.
pub(super) const SMALL_FLAT: usize = 17;

/// A section with at most this many open orbits is filled orbit by orbit, with no reduced basis.
pub(super) const SMALL_SECTION: usize = 24;

/// The most planning for the search of one section.
pub(super) const SECTION_PLANNING_SECONDS: f64 = 1.0;

/// The most search for the ways to fill one flat. It runs on one thread, so a longer one is better split.
pub(super) const LONGEST_FILL_SECONDS: f64 = 30.0;

/// The children of one split, one plan, or one checkpoint take at most this many bytes, so that they fit a message of 4 MiB.
pub const BYTES_OF_A_REPORT: usize = 3 << 20;

/// The search for sections may give this many sets for each child, since its symmetry test can give up, and
/// propagation refutes many.
pub(super) const SURPLUS_OF_WAYS: usize = 8;

/// Where no flat can be filled, a split decides this many point orbits.
pub(super) const BRANCH_WIDTH: usize = 6;

/// A split decides a whole pencil only if it has at most this many open hyperplanes: 252 ways at the most.
pub(super) const LARGEST_PENCIL: usize = 10;

/// What a piece costs beyond its planning and search: its lease, its report, and their two commits.
pub(super) const PIECE_SECONDS: f64 = 0.004;

/// The planning behind a first figure for a piece. It pays for a reduced basis and the relaxation.
pub(super) const QUICK_PLANNING_SECONDS: f64 = 0.15;

/// The same for a root that is unlikely to be split. It also pays for a few lists.
pub(super) const FIRST_PLANNING_SECONDS: f64 = 0.5;

/// A tree that takes less than this is searched as it is. Comparing splits would cost as much.
pub(super) const CHEAP_SEARCH_SECONDS: f64 = 0.5;

/// The share of a piece's search, and of its allowance, that may go to comparing splits.
pub(super) const LOOKAHEAD_SHARE: f64 = 0.3;

/// The children that stand for a split in that comparison.
pub(super) const CHILDREN_SAMPLED: usize = 3;

/// The comparison looks at most this many splits ahead.
pub(super) const LONGEST_LOOKAHEAD: usize = 24;

/// A split must promise to be this many times cheaper, since so few children judge it roughly.
pub(super) const LEAST_GAIN: f64 = 1.5;

/// A piece with more open orbits than this takes a quarter of a second or more to plan. It is filled further with no
/// look at its tree, as long as that gives at most so many children.
pub(super) const MANY_OPEN_ORBITS: usize = 140;
pub(super) const FEW_CHILDREN: usize = 8;

/// From this length on, a search gains more from an anchor on its list than planning its children costs.
pub(super) const LONG_SEARCH_SECONDS: f64 = 25.0;

/// That takes a dozen plans instead of one, so it is left alone if the user allows less planning than this.
pub(super) const LEAST_ALLOWANCE_FOR_LISTS: f64 = 10.0;

/// The share of such a search that may go to choosing that list.
pub(super) const CHOOSING_A_LIST_SHARE: f64 = 0.012;

/// The share of its search that may go to planning a piece whose list is chosen. Little but the tuning is left to gain.
pub(super) const SHARE_WITH_A_LIST: f64 = 0.03;

/// A first estimate of a root's lifts takes this long, and each later one this many times longer.
pub(super) const GLANCE_AT_LIFTS: Duration = Duration::from_millis(30);
pub(super) const LONGER_LOOK: u32 = 4;

/// Sections are not estimated in less than this, which a few quick plans may take.
pub(super) const GLANCE_AT_SECTIONS: Duration = Duration::from_secs(1);

/// The choice is made once an estimate has taken this share of what the cheaper route would.
pub(super) const SHARE_FOR_A_ROUTE: f64 = 0.02;

/// A size that is asked for so few codes begins with a dive, for this long at the most. A coordinator asks for 16 or more,
/// unless the job is to stop early or its classes are slow to classify.
pub(super) const FEW_CODES: usize = 15;
pub(super) const DIVING_SECONDS: f64 = 2.0;
