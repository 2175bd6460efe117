//! A plan's numbers in the precision and layout of the kernels.
//!
//! A node's vector and each row of `steps` have three parts of `side_blocks` blocks each, padded with zeros:
//!
//! ```text
//!                ┌── open point orbits ──┬── open hyperplane orbits ──┬── levels, the deepest first ─────────┐
//!   a node       │ weight · w            │ weight · w′                │ offsets of the free levels │ (spent) │
//!   steps[j + 1] │ weight · gⱼ           │ weight · g′ⱼ               │ μ to the deeper levels     │ 0       │
//!                └───────────────────────┴────────────────────────────┴──────────────────────────────────────┘
//! ```
//!
//! So a child is its parent plus t times the first two parts of a step, and z times the third. The weights are
//! multiplied in beforehand, which makes Hölder's sum a plain sum of absolute values. The rows of the relaxation
//! (`weights`, `untilt`, `axes`, the scales and a node's real point) have only the first two parts.

use super::axes::{ShortAxes, UNIT};
use super::frame::Frame;
use super::kernel::{Kernels, LANES, Real};
use super::margins::{coefficient_bounds, margins};
use super::rows::Rows;
use crate::Tuning;

/// No coefficient of a solution may come near this.
pub(crate) const LARGEST_COEFFICIENT: i32 = 1 << 20;

/// A ball with a smaller squared radius than this holds so few nodes that a margin in proportion to it is not needed.
const SMALL_BALL: f64 = 0.1;

/// The scalars for the nodes of one depth.
pub(crate) struct Depth<R> {
    /// ⟨g,g⟩ for the level just chosen.
    pub squared_step: R,
    /// The length of that g on both sides together.
    pub joint_step: R,
    /// 1/⟨g,g⟩ for the next level.
    pub per_squared_next: R,
    /// With its margin.
    pub squared_radius: R,
    /// On each side, the margin of Hölder's test less the part of ⟨u,ξ⟩ that comes from the centre.
    pub allowance: [R; 2],
    pub interval_margin: R,
    pub gap_margin: R,
    /// Bound the error in the coordinates of a vector: the first for each unit of its length, and the second in any case.
    pub axes_error: R,
    pub rounding_error: R,
}

/// Where a row has an entry for each level, the deepest comes first, so that the free levels are a prefix.
pub(crate) struct Tables<R> {
    /// Blocks that hold one number for each orbit, and zeros to fill a register.
    pub side_blocks: usize,
    /// 1/κ.
    pub per_stretch: R,
    /// From the root to the leaves.
    pub depths: Vec<Depth<R>>,
    /// The vector of the node above the root.
    pub start: Rows<R>,
    /// By depth: g and its image, weighted, and then mu. The root's row and the one past the leaves are zero.
    pub steps: Rows<R>,
    pub relaxed_depths: std::ops::Range<usize>,
    pub weights: Rows<R>,
    pub per_weight: Rows<R>,
    /// What a node's vector lacks of the centre.
    pub untilt: Rows<R>,
    /// The directions on both sides together, normalised.
    pub axes: Rows<R>,
    pub short_axes: ShortAxes,
    /// What turns an entry of ξ or η into the units of `short_axes`, and what turns it back.
    pub to_short: Rows<R>,
    pub from_short: Rows<R>,
    /// 1 + κ.
    pub squared_joint: R,
}

impl<R: Real> Tables<R> {
    /// The number of levels below a depth.
    #[inline(always)]
    pub fn free_levels(&self, depth: usize) -> usize {
        self.depths.len() - 1 - depth
    }

    /// `None` if this precision cannot keep the margins small, or tell an entry 1 from −1.
    pub fn new(frame: &Frame, tuning: &Tuning, kernels: &Kernels<R>) -> Option<Self> {
        let margins = margins(frame, R::ROUNDOFF);
        let (levels, [points, hyperplanes]) = (frame.levels(), &frame.sides);
        let at_leaf = margins[levels];
        // docs/error-bound.md gives the reason for each of the four.
        let has_small_margins = margins[levels * 2 / 3].norm < frame.squared_radius().max(SMALL_BALL) / 64.0;
        let reads_signs = points.weights.iter().all(|weight| at_leaf.drift < weight.sqrt() / 4.0);
        let has_small_coefficients =
            coefficient_bounds(frame).iter().all(|&bound| bound < f64::from(LARGEST_COEFFICIENT / 2));
        let is_orthogonal = frame.skew < 1e-9;
        if !(has_small_margins && reads_signs && has_small_coefficients && is_orthogonal) {
            return None;
        }

        let side_blocks = frame.longer_side().div_ceil(LANES).next_multiple_of(kernels.blocks);
        let tilt = f64::from(tuning.tilt) / 100.0;
        let [from_points, from_hyperplanes] =
            [points, hyperplanes].map(|side| side.squared_centre() - tilt * side.mean * side.mean);
        let joint = frame.joint_stretch();
        let relaxed_depths = tuning.relaxed_depths.start..tuning.relaxed_depths.end.min(levels);
        let most_free = if relaxed_depths.is_empty() { 0 } else { levels - relaxed_depths.start };
        let short_axes = ShortAxes::new(frame, side_blocks, most_free);
        let depth = |depth: usize| {
            let step = depth.checked_sub(1).map_or(0.0, |level| frame.lengths[level]);
            let margin = margins[depth];
            Depth {
                squared_step: R::of(step * step),
                joint_step: R::of(step * joint),
                per_squared_next: R::of(frame.lengths.get(depth).map_or(1.0, |next| next.powi(-2))),
                squared_radius: R::of(frame.squared_radius() + margin.norm),
                allowance: [margin.norm - from_points, margin.hyperplanes - from_hyperplanes].map(R::of),
                interval_margin: R::of(margin.interval),
                gap_margin: R::of(margin.gap),
                axes_error: R::of(
                    1.01 * short_axes.prefixes.get(levels - depth).map_or(1.0, |free| free.error),
                ),
                rounding_error: R::of(0.51 * ((levels - depth) as f64).sqrt() / UNIT),
            }
        };
        let both_sides = |rows| Rows::new(rows, 2 * side_blocks);
        let mut tables = Self {
            side_blocks,
            per_stretch: R::of(1.0 / hyperplanes.stretch),
            depths: (0..=levels).map(depth).collect(),
            start: Rows::new(1, 3 * side_blocks),
            steps: Rows::new(levels + 2, 3 * side_blocks),
            relaxed_depths,
            weights: both_sides(1),
            per_weight: both_sides(1),
            untilt: both_sides(1),
            axes: both_sides(levels),
            short_axes,
            to_short: both_sides(1),
            from_short: both_sides(1),
            squared_joint: R::of(joint * joint),
        };

        tables.start.fill(0, 2 * side_blocks, frame.offsets.iter().rev().copied());
        for (level, mu) in frame.mu.iter().enumerate() {
            tables.steps.fill(level + 1, 2 * side_blocks, mu[level + 1..].iter().rev().copied());
        }
        for (side, block) in frame.sides.iter().zip([0, side_blocks]) {
            let weights = || side.weights.iter().copied();
            tables.weights.fill(0, block, weights());
            tables.per_weight.fill(0, block, weights().map(f64::recip));
            tables.to_short.fill(0, block, weights().map(|weight| weight.sqrt() * UNIT));
            tables.from_short.fill(0, block, weights().map(|weight| 1.0 / (weight.sqrt() * UNIT)));
            tables.start.fill(
                0,
                block,
                weights().zip(&side.centre).map(|(weight, c)| weight * (c - tilt * side.mean)),
            );
            tables.untilt.fill(0, block, weights().map(|weight| weight * tilt * side.mean));
            let axis = |level: usize, i: usize| side.directions[level][i] / (frame.lengths[level] * joint);
            for (level, direction) in side.directions.iter().enumerate() {
                tables.steps.fill(level + 1, block, weights().zip(direction).map(|(weight, g)| weight * g));
                tables.axes.fill(levels - 1 - level, block, (0..direction.len()).map(|i| axis(level, i)));
            }
        }
        Some(tables)
    }
}
