//! A plan's numbers in the precision and layout of the kernels.
//!
//! A node's vector and each row of `steps` have three parts of `side_blocks` blocks each, padded with zeros:
//!
//! ```text
//!                ┌── open point orbits ──┬── open hyperplane orbits ──┬── levels, the deepest first ─────────┐
//!   a node       │ share · w             │ share · w′                 │ offsets of the free levels │ (spent) │
//!   steps[j + 1] │ share · gⱼ            │ share · g′ⱼ                │ μ to the deeper levels     │ 0       │
//!                └───────────────────────┴────────────────────────────┴──────────────────────────────────────┘
//! ```
//!
//! So a child is its parent plus t times the first two parts of a step, and z times the third. The shares are
//! multiplied in beforehand, which makes Hölder's sum a plain sum of absolute values. The rows of the relaxation
//! (`shares`, `untilt`, `axes`, the scales and a node's real point) have only the first two parts.

use super::axes::{ShortAxes, UNIT};
use super::gram_schmidt::GramSchmidt;
use super::margins::{axes_error, coefficient_bounds, coordinates_error, margins};
use super::numbers::{LANES, Real};
use super::reach::Reach;
use super::rows::Rows;
use crate::Tuning;

/// No coefficient of a solution may come near this.
pub(crate) const LARGEST_COEFFICIENT: i32 = 1 << 20;

/// A ball with a smaller squared radius than this holds so few nodes that a margin in proportion to it is not needed.
const SMALL_BALL: f64 = 0.1;

/// The relaxation shrinks each box and window by this share of one step. That slackens the bound a little, and the descent
/// converges far sooner.
const SHRINKING: f64 = 0.22;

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
    /// 1/κ. With no hyperplanes it is infinite, and so is the room that their test leaves.
    pub per_stretch: R,
    /// From the root to the leaves.
    pub depths: Vec<Depth<R>>,
    /// The vector of the node above the root.
    pub start: Rows<R>,
    /// By depth: g and its image, times the shares, and then mu. The root's row and the one past the leaves are zero.
    pub steps: Rows<R>,
    pub reach: Option<Reach<R>>,
    pub relaxed_depths: std::ops::Range<usize>,
    pub shares: Rows<R>,
    pub per_share: Rows<R>,
    /// The relaxation aims at the entries up to this size.
    pub edge: Rows<R>,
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

    /// `None` if this precision cannot keep the margins small, or tell the values of an unknown apart.
    pub fn new(gram_schmidt: &GramSchmidt, tuning: &Tuning, register_blocks: usize) -> Option<Self> {
        let margins = margins(gram_schmidt, R::ROUNDOFF);
        let (levels, [points, hyperplanes]) = (gram_schmidt.levels(), &gram_schmidt.sides);
        let at_leaf = margins[levels];
        // docs/error-bound.md gives the reason for each of the four.
        let has_small_margins =
            margins[levels * 2 / 3].norm < gram_schmidt.squared_radius().max(SMALL_BALL) / 64.0;
        let reads_entries = points
            .shares
            .iter()
            .zip(&gram_schmidt.boxes)
            .all(|(share, most)| at_leaf.drift < share.sqrt() / (4.0 * most));
        let has_small_coefficients =
            coefficient_bounds(gram_schmidt).iter().all(|&bound| bound < f64::from(LARGEST_COEFFICIENT / 2));
        let is_orthogonal = gram_schmidt.skew < 1e-9;
        if !(has_small_margins && reads_entries && has_small_coefficients && is_orthogonal) {
            return None;
        }

        let side_blocks = gram_schmidt.longer_side().div_ceil(LANES).next_multiple_of(register_blocks);
        let tilt = f64::from(tuning.tilt) / 100.0;
        let [from_points, from_hyperplanes] =
            [points, hyperplanes].map(|side| side.squared_centre() - tilt * side.mean.unwrap_or(0.0).powi(2));
        let joint = gram_schmidt.joint_stretch();
        let relaxed_depths = tuning.relaxed_depths.start..tuning.relaxed_depths.end.min(levels);
        let most_free = if relaxed_depths.is_empty() { 0 } else { levels - relaxed_depths.start };
        let short_axes = ShortAxes::new(gram_schmidt, side_blocks, most_free);
        let depth = |depth: usize| {
            let step = depth.checked_sub(1).map_or(0.0, |level| gram_schmidt.lengths[level]);
            let margin = margins[depth];
            Depth {
                squared_step: R::of(step * step),
                joint_step: R::of(step * joint),
                per_squared_next: R::of(gram_schmidt.lengths.get(depth).map_or(1.0, |next| next.powi(-2))),
                squared_radius: R::of(gram_schmidt.squared_radius() + margin.norm),
                allowance: [margin.norm - from_points, margin.hyperplanes - from_hyperplanes].map(R::of),
                interval_margin: R::of(margin.interval),
                gap_margin: R::of(margin.gap),
                axes_error: R::of(axes_error(
                    short_axes.prefixes.get(levels - depth).map_or(1.0, |free| free.error),
                )),
                rounding_error: R::of(coordinates_error(levels - depth)),
            }
        };
        let both_sides = |rows| Rows::new(rows, 2 * side_blocks);
        let mut tables = Self {
            side_blocks,
            per_stretch: R::of(1.0 / hyperplanes.stretch),
            depths: (0..=levels).map(depth).collect(),
            start: Rows::new(1, 3 * side_blocks),
            steps: Rows::new(levels + 2, 3 * side_blocks),
            reach: Reach::new(gram_schmidt, &margins, side_blocks, tilt),
            relaxed_depths,
            shares: both_sides(1),
            per_share: both_sides(1),
            edge: both_sides(1),
            untilt: both_sides(1),
            axes: both_sides(levels),
            short_axes,
            to_short: both_sides(1),
            from_short: both_sides(1),
            squared_joint: R::of(joint * joint),
        };

        tables.start.fill(0, 2 * side_blocks, gram_schmidt.offsets.iter().rev().copied());
        for (level, mu) in gram_schmidt.mu.iter().enumerate() {
            tables.steps.fill(level + 1, 2 * side_blocks, mu[level + 1..].iter().rev().copied());
        }
        let edge = |steps: f64| 1.0 - SHRINKING / steps;
        tables.edge.fill(0, 0, gram_schmidt.boxes.iter().map(|&most| edge(most)));
        tables.edge.fill(
            0,
            side_blocks,
            hyperplanes.shares.iter().map(|_| edge(gram_schmidt.steps_in_window.into())),
        );
        for (side, block) in gram_schmidt.sides.iter().zip([0, side_blocks]) {
            let mean = side.mean.unwrap_or(0.0);
            let shares = || side.shares.iter().copied();
            tables.shares.fill(0, block, shares());
            tables.per_share.fill(0, block, shares().map(f64::recip));
            tables.to_short.fill(0, block, shares().map(|share| share.sqrt() * UNIT));
            tables.from_short.fill(0, block, shares().map(|share| 1.0 / (share.sqrt() * UNIT)));
            tables.start.fill(
                0,
                block,
                shares().zip(&side.centre).map(|(share, c)| share * (c - tilt * mean)),
            );
            tables.untilt.fill(0, block, shares().map(|share| share * tilt * mean));
            let axis =
                |level: usize, i: usize| side.directions[level][i] / (gram_schmidt.lengths[level] * joint);
            for (level, direction) in side.directions.iter().enumerate() {
                tables.steps.fill(level + 1, block, shares().zip(direction).map(|(share, g)| share * g));
                tables.axes.fill(levels - 1 - level, block, (0..direction.len()).map(|i| axis(level, i)));
            }
        }
        Some(tables)
    }
}
