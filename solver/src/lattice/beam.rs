//! A search for first solutions: breadth first, keeping at each level only the nodes nearest the centre.
//!
//! A solution is a vector of N zeros and ones for the point orbits, followed by N more for the hyperplane orbits. So it
//! lies at the same distance from (½, …, ½) as every corner of that cube, and no other integer vector lies as near.
//! Its length is spread about evenly over all directions, while most nodes have used up theirs near the top of the
//! tree. So the nearest nodes lead to far more than their share of the solutions.
//!
//! The exhaustive search weighs each orbit by its size, which hides the short orbits from it. Here all count alike.
//! Nothing bounds the rounding, and nodes are dropped, so finding nothing proves nothing.

use multiversion::multiversion;
use segre_geometry::OrbitSet;

use super::basis::Basis;
use crate::system::System;
use crate::vector::{Vector, add_multiple, dot, narrowed};
use crate::{PlanError, Watch};

/// The squared distances of integer vectors from the centre differ by multiples of two, so this is room for rounding.
const SLACK: f64 = 0.5;

/// A reduced basis of the lattice of one d, with both halves of each vector.
pub(crate) struct Beam {
    basis: Basis,
    axes: Vec<Vec<f64>>,
    /// `mu[i][j]` is what vector i adds to the offset of a deeper level j.
    mu: Vec<Vec<f32>>,
}

/// What one pass found.
pub(crate) struct Pass {
    /// Checked in integers.
    pub sets: Vec<OrbitSet>,
    /// The share of the levels that was left when the last node died. The smaller, the more a wider beam promises.
    pub shortfall: f64,
    /// Whether the tree was ever wider than the beam.
    pub is_thinned: bool,
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u32,
    choice: i32,
    /// The squared distance so far.
    norm: f32,
}

/// x, followed by the steps of d by which each hyperplane's count exceeds `share` times h1.
fn with_counts(system: &System, x: &Vector, share: i64) -> Result<Vector, PlanError> {
    let counts = system.intersections(x).into_iter().zip(&system.least);
    let steps = counts.map(|(count, least)| (count - share * least) / i64::from(system.step));
    let entry = |entry| i32::try_from(entry).map(i64::from).map_err(|_| PlanError::IllConditioned);
    x.iter().copied().chain(steps).map(entry).collect()
}

impl Beam {
    /// From any basis of the lattice of a whole size.
    pub fn new(system: &System, lattice: &Basis, block_size: usize) -> Result<Self, PlanError> {
        let vectors = lattice.vectors.iter().map(|x| with_counts(system, x, 0)).collect::<Result<_, _>>()?;
        let mut basis = Basis::new(vectors, &vec![1; 2 * system.orbit_count()], &lattice.watch);
        basis.bkz(block_size, 1)?;
        let axes = basis.refresh();
        let triangle = &basis.triangle;
        let row = |i: usize| (0..i).map(|j| (triangle[i][j] / triangle[j][j]) as f32).collect();
        Ok(Self { mu: (0..basis.rank()).map(row).collect(), basis, axes })
    }

    /// Searches the coset of `point` with `width` nodes a level, for at most `most_sets` sets.
    pub fn pass(
        &self,
        system: &System,
        point: &Vector,
        width: usize,
        most_sets: usize,
        watch: &Watch,
    ) -> Result<Pass, PlanError> {
        let mut origin = with_counts(system, point, 1)?;
        self.basis.move_near(&self.axes, &mut origin, 0.5)?;
        let centred: Vec<_> = origin.iter().map(|&entry| entry as f64 - 0.5).collect();
        let along: Vec<_> = self.axes.iter().map(|axis| dot(axis, &centred)).collect();
        let off_the_span = dot(&centred, &centred) - dot(&along, &along);
        let room = (origin.len() as f64 / 4.0 + SLACK - off_the_span) as f32;

        let (rank, triangle) = (self.basis.rank(), &self.basis.triangle);
        // For each node in turn, the offsets of the levels that are still free.
        let mut offsets: Vec<_> = (0..rank).map(|j| (along[j] / triangle[j][j]) as f32).collect();
        let (mut spare, mut generations) = (Vec::new(), vec![vec![Node::default()]]);
        let mut is_thinned = false;
        for level in (0..rank).rev() {
            watch.check()?;
            let squared_step = triangle[level][level].powi(2) as f32;
            let mut children = children(&generations[rank - 1 - level], &offsets, squared_step, room);
            if children.is_empty() {
                return Ok(Pass { sets: Vec::new(), shortfall: level as f64 / rank as f64, is_thinned });
            }
            is_thinned |= keep_nearest(&mut children, width);
            shift(&offsets, &children, &self.mu[level], &mut spare);
            std::mem::swap(&mut offsets, &mut spare);
            generations.push(children);
        }

        // Neighbouring leaves are often equivalent sets, so these are spread over all of them.
        let leaves = generations[rank].len();
        let chosen = (0..leaves).step_by(leaves.div_ceil(most_sets));
        let sets = chosen.filter_map(|leaf| self.set_at(system, &origin, &generations, leaf)).collect();
        Ok(Pass { sets, shortfall: 0.0, is_thinned })
    }

    fn set_at(
        &self,
        system: &System,
        origin: &Vector,
        generations: &[Vec<Node>],
        leaf: usize,
    ) -> Option<OrbitSet> {
        let (mut point, mut node) = (origin.clone(), leaf);
        for (generation, vector) in generations.iter().rev().zip(&self.basis.vectors) {
            add_multiple(&mut point, generation[node].choice.into(), vector).ok()?;
            node = generation[node].parent as usize;
        }
        let x = &narrowed(&point)[..system.orbit_count()];
        system.is_solution(x, &mut Vec::new()).then(|| system.orbits_of(x).to_orbit_set())?
    }
}

/// The three nearest children of each node, as far as they fit the room.
fn children(nodes: &[Node], offsets: &[f32], squared_step: f32, room: f32) -> Vec<Node> {
    let mut children = Vec::with_capacity(3 * nodes.len());
    for ((parent, node), offsets) in (0..).zip(nodes).zip(offsets.chunks(offsets.len() / nodes.len())) {
        let offset = offsets[offsets.len() - 1];
        let nearest = (0.5_f32.copysign(-offset) - offset) as i32;
        for choice in nearest - 1..=nearest + 1 {
            let norm = node.norm + (choice as f32 + offset).powi(2) * squared_step;
            if norm <= room {
                children.push(Node { parent, choice, norm });
            }
        }
    }
    children
}

/// Keeps their order, so that their parents are read in turn. Returns whether any was dropped.
fn keep_nearest(nodes: &mut Vec<Node>, width: usize) -> bool {
    if nodes.len() <= width {
        return false;
    }
    // Floats that are not negative are ordered as their bits.
    let mut norms: Vec<_> = nodes.iter().map(|node| node.norm.to_bits()).collect();
    let limit = *norms.select_nth_unstable(width - 1).1;
    let mut ties = width - nodes.iter().filter(|node| node.norm.to_bits() < limit).count();
    nodes.retain(|node| {
        let takes_a_tie = node.norm.to_bits() == limit && ties > 0;
        ties -= usize::from(takes_a_tie);
        node.norm.to_bits() < limit || takes_a_tie
    });
    true
}

/// Writes the offsets of the children, from those of their parents.
#[multiversion(targets("x86_64+avx2"))]
fn shift(offsets: &[f32], children: &[Node], mu: &[f32], into: &mut Vec<f32>) {
    let free = mu.len();
    into.resize(children.len() * free, 0.0);
    for (child, row) in children.iter().zip(into.chunks_mut(free.max(1))) {
        let inherited = &offsets[child.parent as usize * (free + 1)..][..free];
        for ((offset, inherited), mu) in row.iter_mut().zip(inherited).zip(mu) {
            *offset = inherited + child.choice as f32 * mu;
        }
    }
}
