//! What samples say about a tree.

use crate::search::{GramSchmidt, Sample};
use crate::system::System;
use crate::vector::gcd;
use crate::{Path, Plan};

/// The most marks that a tree gets.
const MARKS: usize = 512;

/// What the ranges allow for beyond the samples' own spread: for subtrees that all of them missed, and for the model
/// of time. On the benchmark's jobs the truth stays within these factors.
const DOUBT_OF_NODES: f64 = 1.5;
const DOUBT_OF_TIME: f64 = 2.5;
const DOUBT_OF_CLASSES: f64 = 2.0;

/// The relative standard error that is assumed of a single sample. Those of the benchmark's jobs have less.
const ERROR_OF_ONE_SAMPLE: f64 = 0.5;

/// Samples with a larger relative standard error are dominated by one of them, and cannot bound the tree.
const LARGEST_ERROR: f64 = 0.7;

/// A figure that is known only roughly. Where nothing bounds it, `high` is infinite.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Interval {
    /// The least that it can well be.
    pub low: f64,
    /// The best guess.
    pub likely: f64,
    /// The most that it can well be.
    pub high: f64,
}

/// What a search will cost and find.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Estimate {
    /// Those that are expanded.
    pub nodes: Interval,
    /// Of search alone, on one core of the machine that made the plan.
    pub core_seconds: Interval,
    /// See [`knows_classes`](Self::knows_classes).
    pub classes: Interval,
    /// Paths that cut the tree into parts of about equal work, in order. They measure progress.
    pub marks: Vec<Path>,
}

/// A plan, and what to expect of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Planned {
    /// The tree.
    pub plan: Plan,
    /// What samples of it say.
    pub estimate: Estimate,
}

impl Interval {
    /// Whether the figure has an upper bound. Otherwise only `low` says anything.
    pub fn is_known(self) -> bool {
        self.high.is_finite()
    }

    pub(crate) fn around(likely: f64, factor: f64) -> Self {
        Self { low: likely / factor, likely, high: likely * factor }
    }

    /// The mean, widened by three standard errors and by `doubt`.
    fn of_samples(samples: &[Sample], value: impl Fn(&Sample) -> f64, doubt: f64) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().map(&value).sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (value(sample) / mean - 1.0).powi(2)).sum();
        let error = match samples {
            [first, ..] if !first.is_thinned => 0.0,
            [_, _, ..] if mean > 0.0 => (squares / count / (count - 1.0)).sqrt(),
            _ => ERROR_OF_ONE_SAMPLE,
        };
        let mut interval = Self::around(mean, doubt * (1.0 + 3.0 * error));
        if error > LARGEST_ERROR || samples.iter().any(|sample| sample.died_out) {
            interval.high = f64::INFINITY;
        }
        interval
    }
}

impl Estimate {
    /// What is known of a search that there was no time to look at.
    pub fn unknown() -> Self {
        let any = Interval { low: 0.0, likely: 0.0, high: f64::INFINITY };
        Self { nodes: any, core_seconds: any, classes: any, marks: Vec::new() }
    }

    /// `samples` must not be those that chose the plan: the least of several estimates is biased low.
    pub(super) fn new(samples: &[Sample], sets_by_chance: f64, symmetry_order: f64) -> Self {
        let nodes = Interval::of_samples(samples, Sample::nodes, DOUBT_OF_NODES);
        let classes =
            if samples.iter().all(|sample| sample.solutions > 0.0 || !(sample.is_thinned || sample.died_out))
            {
                let interval = Interval::of_samples(samples, |sample| sample.solutions, DOUBT_OF_CLASSES);
                Interval { high: interval.high.min(nodes.high), ..interval }
            } else {
                // Chance knows nothing of structure, which can forbid all sets or explain many. So only the tree bounds them.
                Interval {
                    low: 0.0,
                    likely: (sets_by_chance / symmetry_order).min(nodes.likely),
                    high: nodes.high,
                }
            };
        let widest = samples.iter().max_by_key(|sample| sample.widest.len());
        Self {
            nodes,
            core_seconds: Interval::of_samples(samples, Sample::seconds_here, DOUBT_OF_TIME),
            classes,
            marks: widest.map_or_else(Vec::new, |sample| marks(&sample.widest)),
        }
    }

    /// Whether the samples reached solutions, or showed that there are none. Otherwise the likely number of classes is
    /// only what a random lattice of the same index would hold.
    pub fn knows_classes(&self) -> bool {
        self.classes.is_known()
            && (self.classes.low > 0.0 || self.classes.high <= 1.0 || self.classes.high < self.nodes.high)
    }
}

/// Quantiles of paths that each stand for so many nodes.
pub(super) fn marks(paths: &[(Path, f64)]) -> Vec<Path> {
    let spacing = paths.iter().map(|(_, nodes)| nodes).sum::<f64>() / paths.len().min(MARKS) as f64;
    let (mut marks, mut passed) = (Vec::new(), 0.5 * spacing);
    for (path, nodes) in paths {
        passed += nodes;
        marks.resize((passed / spacing) as usize, path.clone());
    }
    marks
}

/// The number of solutions if the lattice lay at random: the unions of size n, over the index of the
/// lattice among all integer vectors of size zero.
pub(super) fn sets_by_chance(system: &System, gram_schmidt: &GramSchmidt) -> f64 {
    let Some(n) = usize::try_from(system.size())
        .ok()
        .filter(|_| system.equations.len() == 1 && system.width == system.step && system.most[0] == 1)
    else {
        return 0.0;
    };
    let sizes = || system.point_sizes.iter().copied();
    // Each orbit is taken with a chance of one half, since the plain count would overflow.
    let mut chances = vec![0.0; n + 1];
    chances[0] = 1.0;
    for size in sizes().map(|size| size as usize) {
        for total in (0..=n).rev() {
            let with = total.checked_sub(size).map_or(0.0, |rest| chances[rest]);
            chances[total] = (chances[total] + with) / 2.0;
        }
    }
    let unions = f64::ln(chances[n]) + system.orbit_count() as f64 * std::f64::consts::LN_2;
    let v = f64::from(system.point_count());
    let divisor = sizes().fold(0, |a, b| gcd(a, b.into()));
    let covolume: f64 = gram_schmidt.lengths.iter().map(|length| (length * v.sqrt() / 2.0).ln()).sum();
    let of_all_vectors =
        sizes().map(|size| f64::from(size).ln() / 2.0).sum::<f64>() + (v.sqrt() / divisor as f64).ln();
    (unions + of_all_vectors - covolume).exp()
}
