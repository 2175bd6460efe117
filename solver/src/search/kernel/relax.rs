//! The linear relaxation: can any real choice of the free coefficients put both ξ and η in the cube?
//!
//! If u is orthogonal to all free directions, then ⟨u,w⟩ = ⟨u,(ξ,η)⟩ ≤ Σ sᵢ|uᵢ| at every solution below
//! the node. Hölder's test is the case u = w. Here a better u is sought by gradient descent: each
//! node has a real point that agrees with its choices, and inherits it from its parent. The point's
//! excess over a slightly shrunken cube splits into a free part, along which the point moves, and
//! the rest, which is tried as u. Only the tests have to be accurate.
//!
//! Most of a step is two matrix products, which are taken in 16-bit integers. docs/error-bound.md has their margin.

use std::ops::Range;

use super::lanes::Lanes;
use super::product::{Product, TILE};
use crate::search::axes::UNIT;
use crate::search::layer::Layer;
use crate::search::numbers::{LANES, Real};
use crate::search::rows::Rows;
use crate::search::tables::Tables;

/// A node that is still being worked on.
#[derive(Clone, Copy, Default)]
struct Active<R> {
    node: u16,
    /// Its row of `excess`.
    row: u16,
    /// The length of its excess r, and that of r's free part.
    length: R,
    step: R,
    /// ⟨r,w⟩ − Σ sᵢ|rᵢ|.
    plain_gap: R,
    /// The least gap that refutes it.
    margin: R,
}

pub(crate) struct Workspace<R> {
    active: Vec<Active<R>>,
    /// Each entry is a whole number in the units of the axes, and that number is in `short_excess`.
    excess: Rows<R>,
    short_excess: Rows<i16>,
    /// The products, in the square of those units.
    coordinates: Rows<R>,
    free_part: Rows<R>,
    short_coordinates: Rows<i16>,
}

impl<R: Real> Workspace<R> {
    pub fn new(tables: &Tables<R>, capacity: usize) -> Self {
        let rows = if tables.relaxed_depths.is_empty() { 0 } else { capacity.next_multiple_of(TILE) };
        let side = tables.side_blocks;
        Self {
            active: Vec::with_capacity(rows),
            excess: Rows::new(rows, 2 * side),
            short_excess: Rows::new(rows, 2 * side),
            coordinates: Rows::new(rows, side),
            free_part: Rows::new(rows, 2 * side),
            short_coordinates: Rows::new(rows, side),
        }
    }
}

/// A node is worked on while the square of its excess is above this share of what the shrinking alone would explain.
const WORTH_A_STEP: f64 = 0.9;

/// Step lengths, in turn. Their geometric mean must stay below 2.
const STRIDES: [f64; 2] = [2.2, 1.7];

const MOST_STEPS: usize = 8;

/// A node is given up when the gap is negative by more than this many lengths of its last step.
const PATIENCE: f64 = 0.42;

/// A longer excess could overflow the integers, so its node is left alone. Hölder's test lets hardly any through.
const LONGEST_EXCESS: f64 = 0.9;

/// Empties the interval of each node that it refutes. Returns the number of steps taken, over all nodes.
#[inline(always)]
pub(super) fn relax<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) -> usize {
    let fertile = (0..nodes.len as u16).filter(|&node| nodes.has_children(node.into()));
    workspace.active.clear();
    workspace.active.extend(fertile.map(|node| Active { node, ..Active::default() }));
    for active in &workspace.active {
        inherit::<V>(tables, depth, parents, nodes, active.node.into());
    }

    let (axes, free, lanes) = (&tables.short_axes, tables.free_levels(depth), V::BLOCKS * LANES);
    let in_units_of = |unit: usize| {
        axes.prefixes[free].live.clone().map(|live: Range<usize>| live.start / unit..live.end.div_ceil(unit))
    };
    let (live_pairs, live_slots) = (in_units_of(2), in_units_of(lanes));
    let mut steps = 0;
    for &stride in STRIDES.iter().cycle().take(MOST_STEPS) {
        measure_excess::<V>(tables, nodes, workspace);
        let rows = workspace.active.len();
        if rows == 0 {
            break;
        }
        steps += rows;
        Product { a: &workspace.short_excess, b: &axes.by_orbit, rows, inner: &live_pairs }
            .write::<V>(&mut workspace.coordinates, 0..free.div_ceil(lanes));
        test_on_ball::<V>(tables, depth, nodes, workspace);

        let (rows, free_pairs) = (workspace.active.len(), 0..free.div_ceil(2));
        let inner = std::slice::from_ref(&free_pairs);
        for slots in &live_slots {
            Product { a: &workspace.short_coordinates, b: &axes.by_level, rows, inner }
                .write::<V>(&mut workspace.free_part, slots.clone());
        }
        test_and_move::<V>(tables, &live_slots, stride, nodes, workspace);
    }
    steps
}

/// Finds each active point's excess, and drops the nodes whose points are too near the cube to be refuted.
#[inline(always)]
fn measure_excess<V: Lanes>(
    tables: &Tables<V::Real>,
    nodes: &Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) {
    let Workspace { active, excess, short_excess, .. } = workspace;
    let (width, zero) = (2 * tables.side_blocks / V::BLOCKS, V::constant(0.0));
    let [shares, untilt, to_short, from_short, edge] =
        [&tables.shares, &tables.untilt, &tables.to_short, &tables.from_short, &tables.edge]
            .map(|row| &V::slots(row.row(0))[..width]);
    let mut kept = 0;
    for i in 0..active.len() {
        let node = active[i].node;
        let point = &V::slots(nodes.points.row(node.into()))[..width];
        let w = &V::slots(nodes.vectors.row(node.into()))[..width];
        let excess = &mut V::slots_mut(excess.row_mut(kept))[..width];
        let (mut square, mut sum, mut product, mut within) = (zero, zero, zero, zero);
        for (j, short) in (0..width).zip(short_excess.row_mut(kept).chunks_exact_mut(V::BLOCKS)) {
            let (point, edge) = (V::load(&point[j]), V::load(&edge[j]));
            let outside = point.sub(point.min(edge).max(zero.sub(edge)));
            let whole = outside.mul(V::load(&to_short[j])).round_into(short);
            let r = whole.mul(V::load(&from_short[j]));
            square = whole.mul_add(whole, square);
            let term = r.abs().mul(V::load(&shares[j]));
            (sum, within) = (sum.add(term), term.mul_add(edge, within));
            product = r.mul_add(V::load(&w[j]).add(V::load(&untilt[j])), product);
            excess[j] = r.slot();
        }
        let [square, sum, product, within] = V::sums([square, sum, product, within]);
        let square = square * Real::of(UNIT.powi(-2));
        active[kept] = Active {
            node,
            row: kept as u16,
            length: square.sqrt(),
            plain_gap: product - sum,
            ..Active::default()
        };
        let may_be_refuted = square > (sum - within) * Real::of(WORTH_A_STEP);
        kept += usize::from(may_be_refuted & (square < Real::of(LONGEST_EXCESS * LONGEST_EXCESS)));
    }
    active.truncate(kept);
}

/// Cuts the nodes that the excess itself refutes: its free part is short, and so is what the ball leaves of ξ.
/// That spares them the second product.
#[inline(always)]
fn test_on_ball<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    nodes: &mut Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) {
    let Workspace { active, coordinates, short_coordinates, .. } = workspace;
    let (level, free, zero) = (&tables.depths[depth], tables.free_levels(depth), V::constant(0.0));
    let slots = free.div_ceil(V::BLOCKS * LANES);
    // The last slot also holds coordinates on levels that are fixed.
    let mut is_free = [[V::Real::default(); LANES]; 2];
    is_free.as_flattened_mut()[..free - (slots - 1) * V::BLOCKS * LANES].fill(Real::of(1.0 / UNIT));
    let scales = [V::constant(1.0 / UNIT), V::load(&V::slots(&is_free)[0])];
    let mut kept = 0;
    for i in 0..active.len() {
        let mut square = zero;
        let shorts = short_coordinates.row_mut(kept).chunks_exact_mut(V::BLOCKS);
        for (j, (slot, short)) in V::slots(coordinates.row(i))[..slots].iter().zip(shorts).enumerate() {
            let whole = V::load(slot).mul(scales[usize::from(j + 1 == slots)]).round_into(short);
            square = whole.mul_add(whole, square);
        }
        let (step, node) =
            (V::sums([square; 4])[0].sqrt() * Real::of(1.0 / UNIT), usize::from(active[i].node));
        let room = level.squared_radius - nodes.scalars[node / LANES].norm[node % LANES];
        let (reach, lengths) = ((room.abs() * tables.squared_joint).sqrt(), active[i].length + step);
        let margin = reach * (level.axes_error * lengths + level.rounding_error) + level.gap_margin * lengths;
        let is_refuted = active[i].plain_gap > margin + reach * step;
        nodes.cut_if(is_refuted, node);
        active[kept] = Active { step, margin, ..active[i] };
        kept += usize::from(!is_refuted);
    }
    active.truncate(kept);
}

/// Cuts the nodes that u refutes, moves the others' points, and keeps those that another step may refute.
/// Outside the `live` slots u is the excess, so only those change the gap.
#[inline(always)]
fn test_and_move<V: Lanes>(
    tables: &Tables<V::Real>,
    live: &[Range<usize>; 2],
    stride: f64,
    nodes: &mut Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) {
    let Workspace { active, excess, free_part, .. } = workspace;
    let (width, zero) = (2 * tables.side_blocks / V::BLOCKS, V::constant(0.0));
    let [shares, untilt, from_short] =
        [&tables.shares, &tables.untilt, &tables.from_short].map(|row| &V::slots(row.row(0))[..width]);
    let mut kept = 0;
    for i in 0..active.len() {
        let Active { node, row, step, plain_gap, margin, .. } = active[i];
        let excess = &V::slots(excess.row(row.into()))[..width];
        let free_part = &V::slots(free_part.row(i))[..width];
        let w = &V::slots(nodes.vectors.row(node.into()))[..width];
        let point = &mut V::slots_mut(nodes.points.row_mut(node.into()))[..width];
        let (mut product, mut sum) = (zero, zero);
        for slots in live {
            for j in slots.start..slots.end.min(width) {
                let free = V::load(&free_part[j]).mul(V::constant(1.0 / UNIT)).mul(V::load(&from_short[j]));
                let r = V::load(&excess[j]);
                product = free.mul_add(V::load(&w[j]).add(V::load(&untilt[j])), product);
                sum = r.sub(free).abs().sub(r.abs()).mul_add(V::load(&shares[j]), sum);
                point[j] = free.mul_add(V::constant(-stride), V::load(&point[j])).slot();
            }
        }
        let gap = plain_gap - V::sums([product.add(sum); 4])[0];
        let is_refuted = gap > margin;
        nodes.cut_if(is_refuted, node.into());
        active[kept] = active[i];
        kept += usize::from(!is_refuted & (gap + step * Real::of(PATIENCE) > Real::of(0.0)));
    }
    active.truncate(kept);
}

/// Gives a node its parent's point, moved along the newly fixed direction to agree with the choice.
#[inline(always)]
fn inherit<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
    node: usize,
) {
    let point = V::slots_mut(nodes.points.row_mut(node));
    if depth == tables.relaxed_depths.start {
        let terms = V::slots(nodes.vectors.row(node))
            .iter()
            .zip(V::slots(tables.untilt.row(0)))
            .zip(V::slots(tables.per_share.row(0)));
        for (point, ((w, untilt), per_share)) in point.iter_mut().zip(terms) {
            *point = V::load(w).add(V::load(untilt)).mul(V::load(per_share)).slot();
        }
        return;
    }
    let inherited = V::slots(parents.points.row(nodes.parents[node].into()));
    let mut product = V::constant(0.0);
    for (point, step) in inherited.iter().zip(V::slots(tables.steps.row(depth))) {
        product = V::load(point).mul_add(V::load(step), product);
    }
    let length = tables.depths[depth].joint_step;
    let along = nodes.scalars[node / LANES].t[node % LANES] * length - V::sums([product; 4])[0] / length;
    let axis = V::slots(tables.axes.row(tables.free_levels(depth)));
    for ((point, inherited), axis) in point.iter_mut().zip(inherited).zip(axis) {
        *point = V::load(axis).mul_add(V::splat(along), V::load(inherited)).slot();
    }
}
