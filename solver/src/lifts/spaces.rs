//! The spaces in which the projections of one job lie, and which lengths can lie there.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use segre_geometry::{CodeType, Dimensions, Multiset, Space, griesmer_bound};

/// Each projection is held in its own, smaller, space. They are made on first use.
pub(crate) struct Spaces {
    smaller: Vec<OnceLock<Space>>,
    last: Arc<Space>,
}

impl Spaces {
    pub fn new(last: Arc<Space>) -> Self {
        Self { smaller: (1..last.k()).map(|_| OnceLock::new()).collect(), last }
    }

    /// The dimension of the codes.
    pub fn k(&self) -> usize {
        self.last.k()
    }

    pub fn of_dimension(&self, dimension: usize) -> &Space {
        let make = || {
            Space::of_any_dimension(self.last.q() as u64, dimension as u64)
                .expect("a smaller space is within the limits")
        };
        self.smaller.get(dimension - 1).map_or(&self.last, |space| space.get_or_init(make))
    }

    /// The multiplicities that the new point may have, when a projection of this dimension is lifted on the way to a code
    /// of the type. The projection of dimension 0 is empty.
    ///
    /// The new point has the greatest multiplicity μ, so a line holds at most qμ other points. For the same reason the later
    /// lifts add at least μ/q, μ/q², … points, rounded up. They add at most as many as fit the subspace that they span.
    pub fn multiplicities(&self, code_type: &CodeType, dimension: usize, points: &Multiset) -> Vec<u32> {
        let (q, length, later) = (self.last.q() as u64, points.size(), (self.k() - dimension - 1) as u32);
        let (n, most, weights) =
            (u64::from(code_type.n()), u64::from(code_type.multiplicity()), weights_of(code_type));
        let griesmer = |k: u32, distance: u64| griesmer_bound(Dimensions { q: q as u32, k }, distance as u32);
        let least = [
            u64::from(points.greatest_multiplicity()).div_ceil(q).max(1),
            griesmer(dimension as u32 + 1, *weights.start()).saturating_sub(length),
            n.saturating_sub(length + most * (q.pow(later) - 1) / (q - 1)),
        ];
        let candidates = least.into_iter().max().unwrap_or(1)..=most * q.pow(later);
        let fitting = candidates.take_while(|&times| length + griesmer(later + 1, times) <= n);
        fitting.filter(|&times| has_moments(code_type, q, points, times)).map(|times| times as u32).collect()
    }
}

fn weights_of(code_type: &CodeType) -> RangeInclusive<u64> {
    let window = code_type.window();
    u64::from(window.n - window.h2)..=u64::from(window.n - window.h1)
}

/// Whether the words that a lift adds can have the mean and the variance that they must.
///
/// Such a word vanishes at one point of each line, at each equally often, and on any two lines independently. So its mean
/// weight is μ + (q − 1)/q times the projection's length, and its variance is the sum over the lines of the variance of
/// their points' multiplicities. That is least if each line's count is shared evenly. Weights between a and b have a
/// variance of at most (mean − a)(b − mean). All is multiplied by q, or by q², to stay in integers.
fn has_moments(code_type: &CodeType, q: u64, points: &Multiset, times: u64) -> bool {
    let (weights, length) = (weights_of(code_type), points.size());
    if length == 0 {
        return weights.contains(&times) && code_type.allows(code_type.n() - times as u32);
    }
    let mean = i128::from(q * times + (q - 1) * length);
    let [least, most] = [times.max(*weights.start()), (times + length).min(*weights.end())]
        .map(|weight| i128::from(q * weight));
    let variance: u64 =
        points.iter().map(|(_, count)| u64::from(count) % q).map(|rest| rest * (q - rest)).sum();
    (least..=most).contains(&mean) && i128::from(variance) <= (mean - least) * (most - mean)
}
