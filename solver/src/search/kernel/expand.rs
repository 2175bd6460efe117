//! The node kernel: from a batch of choices to their vectors, and to the interval of each one's children.
//!
//! At a node, w is the part of ξ that the chosen coefficients fix. A child adds t·g. Three bounds limit t.
//! 1. The ball: ⟨w,w⟩ + t²⟨g,g⟩ is at most the squared radius.
//! 2. Hölder's inequality (Wassermann, 2021). For any τ, u = w + τg has ⟨u,ξ⟩ = ⟨w,w⟩ + τt⟨g,g⟩,
//!    and that is at most Σ sᵢ|uᵢ|. With τ at a child, this tests that child and limits all beyond it.
//!    One probe on each side is taken in the same pass that builds w.
//! 3. The same for η.
//!
//! The nodes of a batch are independent and no branch depends on their numbers, so they overlap in the processor.

use super::lanes::Lanes;
use crate::search::layer::{Layer, Scalars};
use crate::search::margins::FARTHEST_PROBE;
use crate::search::numbers::{Block, LANES, Real};
use crate::search::tables::{Depth, LARGEST_COEFFICIENT, Tables};

/// A child nearer than this to its parent nearly always passes, so the probe goes to the next one.
const NEAREST_PROBE: f64 = 0.25;

#[inline(always)]
pub(super) fn expand<V: Lanes>(
    tables: &Tables<V::Real>,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
) {
    place::<V::Narrow>(tables, depth, parents, nodes);
    // A length that the compiler knows unrolls the loops. These cover the jobs that have many plain nodes.
    match tables.side_blocks / V::BLOCKS {
        3 => build_and_probe::<V>(tables, 3, depth, parents, nodes),
        4 => build_and_probe::<V>(tables, 4, depth, parents, nodes),
        5 => build_and_probe::<V>(tables, 5, depth, parents, nodes),
        6 => build_and_probe::<V>(tables, 6, depth, parents, nodes),
        7 => build_and_probe::<V>(tables, 7, depth, parents, nodes),
        8 => build_and_probe::<V>(tables, 8, depth, parents, nodes),
        9 => build_and_probe::<V>(tables, 9, depth, parents, nodes),
        10 => build_and_probe::<V>(tables, 10, depth, parents, nodes),
        side => build_and_probe::<V>(tables, side, depth, parents, nodes),
    }
    bound::<V::Narrow>(tables, depth, nodes);
}

/// A register of one block.
trait Narrow: Lanes<Slot = Block<<Self as Lanes>::Real>> {}
impl<V: Lanes<Slot = Block<<V as Lanes>::Real>>> Narrow for V {}

/// Computes the interval of each node's children.
#[inline(always)]
fn bound<V: Narrow>(tables: &Tables<V::Real>, depth: usize, nodes: &mut Layer<V::Real>) {
    let (first, last) = (nodes.first.as_chunks_mut().0, nodes.last.as_chunks_mut().0);
    for (group, (first, last)) in
        nodes.scalars[..nodes.len.div_ceil(LANES)].iter().zip(first.iter_mut().zip(last))
    {
        let (level, offset) = (&tables.depths[depth], V::load(&group.offset));
        *first = integers(V::constant(0.0).sub(reach::<V>(tables, level, group, 1).add(offset).floor()));
        *last = integers(reach::<V>(tables, level, group, 0).sub(offset).floor());
    }
}

/// Computes each node's t, norm and next offset, and chooses its probes.
#[inline(always)]
fn place<V: Narrow>(
    tables: &Tables<V::Real>,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
) {
    let width = 3 * tables.side_blocks * LANES;
    let next_offset = 2 * tables.side_blocks * LANES + tables.free_levels(depth).saturating_sub(1);
    let mu = V::splat(tables.steps.row(depth).as_flattened()[next_offset]);
    let squared_step = V::splat(tables.depths[depth].squared_step);
    let inherited = &parents.vectors.blocks().as_flattened()[next_offset..];
    let groups = &mut nodes.scalars[..nodes.len.div_ceil(LANES)];
    for (group, of_group) in groups.iter_mut().zip(nodes.parents[..nodes.len].chunks(LANES)) {
        for (lane, &parent) in (0..LANES).zip(of_group) {
            let parent = usize::from(parent);
            let above = &parents.scalars[parent / LANES];
            group.t[lane] = above.offset[parent % LANES];
            group.norm[lane] = above.norm[parent % LANES];
            group.offset[lane] = inherited[parent * width];
        }
    }
    for (group, choices) in groups.iter_mut().zip(nodes.choices.as_chunks::<LANES>().0) {
        for (z, &choice) in group.choice.iter_mut().zip(choices) {
            *z = Real::of_integer(choice);
        }
        let z = V::load(&group.choice);
        let (t, offset) = (z.add(V::load(&group.t)), z.mul_add(mu, V::load(&group.offset)));
        group.norm = t.mul(t).mul_add(squared_step, V::load(&group.norm)).slot();
        (group.t, group.offset) = (t.slot(), offset.slot());
        group.probes = [probe(offset).slot(), probe(V::constant(0.0).sub(offset)).slot()];
    }
}

/// The least τ from [`NEAREST_PROBE`] on that differs from the offset by an integer.
#[inline(always)]
fn probe<V: Lanes>(offset: V) -> V {
    let nearest = V::constant(NEAREST_PROBE);
    offset.sub(offset.sub(nearest).floor()).max(nearest).min(V::constant(FARTHEST_PROBE))
}

/// `side` is the number of slots on each side.
#[inline(always)]
fn build_and_probe<V: Lanes>(
    tables: &Tables<V::Real>,
    side: usize,
    depth: usize,
    parents: &Layer<V::Real>,
    nodes: &mut Layer<V::Real>,
) {
    let (step, next) = V::slots(tables.steps.blocks())[3 * side * depth..][..6 * side].split_at(3 * side);
    let offsets = 2 * side..2 * side + tables.free_levels(depth).div_ceil(LANES * V::BLOCKS).min(side);
    let inherited = V::slots(parents.vectors.blocks());
    let rows = V::slots_mut(nodes.vectors.blocks_mut()).chunks_exact_mut(3 * side);
    for (node, (&parent, to)) in nodes.parents[..nodes.len].iter().zip(rows).enumerate() {
        let (group, lane) = (&mut nodes.scalars[node / LANES], node % LANES);
        let from = &inherited[3 * side * usize::from(parent)..][..3 * side];
        let (t, z) = (V::splat(group.t[lane]), V::splat(group.choice[lane]));
        // A loop between the sums and their use would make the compiler put them off, and spill their terms.
        for at in offsets.clone() {
            to[at] = V::load(&step[at]).mul_add(z, V::load(&from[at])).slot();
        }
        let (up, down) = (V::splat(group.probes[0][lane]), V::splat(-group.probes[1][lane]));
        let mut sums = [V::constant(0.0); 4];
        for i in 0..side {
            for half in 0..2 {
                let at = half * side + i;
                let (w, g) = (V::load(&step[at]).mul_add(t, V::load(&from[at])), V::load(&next[at]));
                to[at] = w.slot();
                sums[2 * half] = sums[2 * half].add(g.mul_add(up, w).abs());
                sums[2 * half + 1] = sums[2 * half + 1].add(g.mul_add(down, w).abs());
            }
        }
        for (sums, sum) in group.sums.iter_mut().zip(V::sums(sums)) {
            sums[lane] = sum;
        }
    }
}

/// How far t can go upwards (way 0) or downwards (way 1), by all three bounds.
#[inline(always)]
fn reach<V: Narrow>(
    tables: &Tables<V::Real>,
    level: &Depth<V::Real>,
    group: &Scalars<V::Real>,
    way: usize,
) -> V {
    let (norm, per_square) = (V::load(&group.norm), V::splat(level.per_squared_next));
    let ball = V::splat(level.squared_radius).sub(norm).max(V::constant(0.0)).mul(per_square).sqrt();
    let points = V::load(&group.sums[way]).add(V::splat(level.allowance[0]));
    let hyperplanes = V::load(&group.sums[2 + way]).add(V::splat(level.allowance[1]));
    let room = points.min(hyperplanes.mul(V::splat(tables.per_stretch))).sub(norm);
    room.mul(per_square).div(V::load(&group.probes[way])).min(ball).add(V::splat(level.interval_margin))
}

/// Whole numbers as integers. Adding 1.5·2²³ leaves a small one in the low bits of an f32.
#[inline(always)]
fn integers<V: Narrow>(whole: V) -> Block<i32> {
    const SHIFT: f32 = 12_582_912.0;
    let limit = f64::from(LARGEST_COEFFICIENT);
    let mut integers = [0; LANES];
    for (integer, x) in integers.iter_mut().zip(whole.max(V::constant(-limit)).min(V::constant(limit)).slot())
    {
        *integer = ((x.into() as f32 + SHIFT).to_bits() as i32).wrapping_sub(SHIFT.to_bits() as i32);
    }
    integers
}
