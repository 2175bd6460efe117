//! The linear relaxation: can any real choice of the free coefficients put both ξ and η in the cube?
//!
//! If u is orthogonal to all free directions, then ⟨u,w⟩ = ⟨u,(ξ,η)⟩ ≤ Σ sᵢ|uᵢ| at every solution below
//! the node. Hölder's test is the case u = w. Here a better u is sought by gradient descent: each
//! node has a real point that agrees with its choices, and inherits it from its parent. The point's
//! excess over a slightly shrunken cube splits into a free part, along which the point moves, and
//! the rest, which is tried as u. Only that last test has to be accurate.

use super::lanes::{LANES, Lanes, Real};
use super::product::{TILE, multiply};
use crate::search::layer::Layer;
use crate::search::rows::Rows;
use crate::search::tables::Tables;

pub(crate) struct Workspace<R> {
    /// The nodes that are still being worked on.
    active: Vec<u16>,
    squared_excess: Vec<R>,
    excess: Rows<R>,
    coordinates: Rows<R>,
    free_part: Rows<R>,
}

impl<R: Real> Workspace<R> {
    pub fn new(tables: &Tables<R>, capacity: usize) -> Self {
        let rows = |width| Rows::new(capacity.next_multiple_of(TILE), width);
        Self {
            active: Vec::with_capacity(capacity),
            squared_excess: vec![R::default(); capacity],
            excess: rows(2 * tables.side_blocks),
            coordinates: rows(tables.side_blocks),
            free_part: rows(2 * tables.side_blocks),
        }
    }
}

/// The cube is shrunk to this edge. That slackens the bound a little, and the descent converges far sooner.
const EDGE: f64 = 0.78;

/// Step lengths, in turn. Their geometric mean must stay below 2.
const STRIDES: [f64; 2] = [2.2, 1.7];

const MOST_STEPS: usize = 8;

/// A node is given up when the gap is negative by more than this many lengths of its last step.
const PATIENCE: f64 = 0.42;

/// Empties the interval of each node that it refutes. Returns the number of steps taken, over all nodes.
#[inline(always)]
pub(super) fn relax<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) -> usize {
    workspace.active.clear();
    workspace.active.extend((0..nodes.len as u16).filter(|&node| nodes.has_children(node.into())));
    for &node in &workspace.active {
        inherit::<V>(tables, depth, parents, nodes, node.into());
    }

    let (width, free) = (2 * tables.side_blocks / V::BLOCKS, tables.free_levels(depth));
    let mut steps = 0;
    for &stride in STRIDES.iter().cycle().take(MOST_STEPS) {
        measure_excess::<V>(tables, nodes, workspace);
        let Workspace { active, excess, coordinates, free_part, .. } = workspace;
        if active.is_empty() {
            break;
        }
        steps += active.len();
        let rows = active.len();
        multiply::<V>(
            coordinates,
            excess,
            &tables.weighted_axes,
            [rows, width * V::BLOCKS * LANES, free.div_ceil(V::BLOCKS * LANES)],
        );
        multiply::<V>(free_part, coordinates, &tables.axes, [rows, free, width]);
        test_and_move::<V>(tables, depth, stride, nodes, workspace);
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
    let Workspace { active, squared_excess, excess, .. } = workspace;
    let zero = V::constant(0.0);
    let mut kept = 0;
    for i in 0..active.len() {
        let (mut square, mut length) = (zero, zero);
        let entries =
            V::slots_mut(excess.row_mut(kept)).iter_mut().zip(V::slots(nodes.points.row(active[i].into())));
        for ((excess, point), weight) in entries.zip(V::slots(tables.weights.row(0))) {
            let point = V::load(point);
            let outside = point.sub(point.min(V::constant(EDGE)).max(V::constant(-EDGE)));
            square = outside.mul(outside).mul_add(V::load(weight), square);
            length = outside.abs().mul_add(V::load(weight), length);
            *excess = outside.slot();
        }
        let [square, length, ..] = V::sums([square, length, zero, zero]);
        (active[kept], squared_excess[kept]) = (active[i], square);
        kept += usize::from(square > length * Real::of(0.9 * (1.0 - EDGE)));
    }
    active.truncate(kept);
}

/// Cuts the nodes that u refutes, moves the others' points, and keeps those that another step may refute.
#[inline(always)]
fn test_and_move<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    stride: f64,
    nodes: &mut Layer<V::Real>,
    workspace: &mut Workspace<V::Real>,
) {
    let Workspace { active, squared_excess, excess, free_part, .. } = workspace;
    let (width, zero) = (2 * tables.side_blocks / V::BLOCKS, V::constant(0.0));
    let (weights, untilt) =
        (&V::slots(tables.weights.row(0))[..width], &V::slots(tables.untilt.row(0))[..width]);
    let mut kept = 0;
    for i in 0..active.len() {
        let node = usize::from(active[i]);
        let (excess, free_part) = (&V::slots(excess.row(i))[..width], &V::slots(free_part.row(i))[..width]);
        let (w, point) = (
            &V::slots(nodes.vectors.row(node))[..width],
            &mut V::slots_mut(nodes.points.row_mut(node))[..width],
        );
        let (mut product, mut length, mut step) = (zero, zero, zero);
        for j in 0..width {
            let (free, weight) = (V::load(&free_part[j]), V::load(&weights[j]));
            let u = V::load(&excess[j]).sub(free);
            product = u.mul_add(V::load(&w[j]).add(V::load(&untilt[j])), product);
            length = u.abs().mul_add(weight, length);
            step = free.mul(free).mul_add(weight, step);
            point[j] = free.mul_add(V::constant(-stride), V::load(&point[j])).slot();
        }
        let [product, length, squared_step, _] = V::sums([product, length, step, zero]);
        let gap = product - length;
        if gap > tables.depths[depth].gap_margin * squared_excess[i].sqrt() {
            nodes.cut(node);
        } else if gap + squared_step.sqrt() * Real::of(PATIENCE) > Real::of(0.0) {
            active[kept] = active[i];
            kept += 1;
        }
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
            .zip(V::slots(tables.per_weight.row(0)));
        for (point, ((w, untilt), per_weight)) in point.iter_mut().zip(terms) {
            *point = V::load(w).add(V::load(untilt)).mul(V::load(per_weight)).slot();
        }
        return;
    }
    let inherited = V::slots(parents.points.row(nodes.parents[node].into()));
    let mut product = V::constant(0.0);
    for (point, step) in inherited.iter().zip(V::slots(tables.steps.row(depth))) {
        product = V::load(point).mul_add(V::load(step), product);
    }
    let length = tables.depths[depth].joint_step;
    let along = nodes.groups[node / LANES].t[node % LANES] * length - V::sums([product; 4])[0] / length;
    let axis = V::slots(tables.axes.row(tables.free_levels(depth)));
    for ((point, inherited), axis) in point.iter_mut().zip(inherited).zip(axis) {
        *point = V::load(axis).mul_add(V::splat(along), V::load(inherited)).slot();
    }
}
