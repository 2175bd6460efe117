//! What samples say about a tree.

use segre_geometry::OrbitMatrix;

use crate::Path;
use crate::search::{Frame, Sample};

/// The most marks that a tree gets.
const MARKS: usize = 512;

/// A figure that is known only roughly.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub likely: f64,
    pub high: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Estimate {
    pub nodes: Interval,
    /// Of search alone, on one core of the machine that made the plan.
    pub core_seconds: Interval,
    pub classes: Interval,
    /// Paths that cut the tree into parts of about equal work, in order. They measure progress.
    pub marks: Vec<Path>,
}

impl Interval {
    fn around(likely: f64, factor: f64) -> Self {
        Self { low: likely / factor, likely, high: likely * factor }
    }

    /// The mean, widened by three standard errors and by `doubt`.
    fn of_samples(samples: &[Sample], value: impl Fn(&Sample) -> f64, doubt: f64) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().map(&value).sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (value(sample) / mean - 1.0).powi(2)).sum();
        let error =
            if samples.len() > 1 && mean > 0.0 { (squares / count / (count - 1.0)).sqrt() } else { 0.3 };
        Self::around(mean, doubt * (1.0 + 3.0 * error))
    }
}

impl Estimate {
    /// `samples` must not be those that chose the plan: the least of several estimates is biased low.
    pub(super) fn new(samples: &[Sample], sets_by_chance: f64, symmetry_order: f64) -> Self {
        let classes = if samples.iter().all(|sample| sample.solutions > 0.0) {
            Interval::of_samples(samples, |sample| sample.solutions, 2.0)
        } else {
            // Chance knows nothing of the sets that structure explains, so a few are always possible.
            let Interval { low, likely, high } = Interval::around(sets_by_chance / symmetry_order, 10.0);
            Interval { low: if low < 1.0 { 0.0 } else { low }, likely, high: high + 30.0 }
        };
        let widest = samples.iter().max_by_key(|sample| sample.widest.len());
        Self {
            nodes: Interval::of_samples(samples, Sample::nodes, 1.5),
            core_seconds: Interval::of_samples(samples, Sample::seconds_here, 2.0),
            classes,
            marks: widest.map_or_else(Vec::new, |sample| marks(&sample.widest)),
        }
    }
}

/// Quantiles of the weighted paths.
fn marks(paths: &[(Path, f64)]) -> Vec<Path> {
    let spacing = paths.iter().map(|(_, weight)| weight).sum::<f64>() / paths.len().min(MARKS) as f64;
    let (mut marks, mut passed) = (Vec::new(), 0.5 * spacing);
    for (path, weight) in paths {
        passed += weight;
        marks.resize((passed / spacing) as usize, path.clone());
    }
    marks
}

/// The number of solutions if the lattice lay at random: the unions of size n, over the index of the
/// lattice among all integer vectors of size zero.
pub(super) fn sets_by_chance(matrix: &OrbitMatrix, frame: &Frame, n: u32) -> f64 {
    let mut unions = vec![0.0; n as usize + 1];
    unions[0] = 1.0;
    for size in matrix.point_sizes().iter().map(|&size| size as usize) {
        (size..unions.len()).rev().for_each(|total| unions[total] += unions[total - size]);
    }
    let v = f64::from(matrix.point_count());
    let sizes = || matrix.point_sizes().iter().copied();
    let divisor = sizes().fold(0, |a, b| crate::lattice::gcd(a, b.into()));
    let covolume: f64 = frame.lengths.iter().map(|length| (length * v.sqrt() / 2.0).ln()).sum();
    let of_all_vectors =
        sizes().map(|size| f64::from(size).ln() / 2.0).sum::<f64>() + (v.sqrt() / divisor as f64).ln();
    (f64::ln(unions[n as usize]) + of_all_vectors - covolume).exp()
}
