//! Estimates of a tree from a thinned breadth-first pass (Knuth, 1975; Chen, 1992).
//!
//! Each depth keeps about `width` nodes. A kept node stands for as many as the inverse of its chance
//! of being kept, so counts are right on average. Nodes with a short w have far larger subtrees, and
//! are kept more often: that tames the heavy tail.

use std::time::Instant;

use rand::Rng;

use super::expander::Expander;
use super::layer::Layer;
use super::numbers::{LANES, Real};
use crate::{Path, PlanError, Watch};

/// What the sample says of one depth.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Stratum {
    pub nodes: f64,
    pub seconds: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sample {
    pub strata: Vec<Stratum>,
    /// The leaves that pass every test.
    pub solutions: f64,
    /// Whether it ran out of time, or lost its last node, where the tree may well go on. Then its counts can be far too low.
    pub died_out: bool,
    /// Whether any node was left out. Otherwise the counts are exact.
    pub is_thinned: bool,
    /// What taking the sample cost.
    pub seconds_spent: f64,
    /// For each batch, its time by the clock over its time by the model. No plan may depend on these.
    paces: Vec<f64>,
    /// The kept nodes of the costliest depth, in order, each with the number that it stands for.
    pub widest: Vec<(Path, f64)>,
}

impl Sample {
    pub fn nodes(&self) -> f64 {
        self.strata.iter().map(|stratum| stratum.nodes).sum()
    }

    pub fn seconds(&self) -> f64 {
        self.strata.iter().map(|stratum| stratum.seconds).sum()
    }

    /// The same, at the pace of this machine. The median passes over batches that were interrupted.
    pub fn seconds_here(&self) -> f64 {
        let mut paces = self.paces.clone();
        paces.sort_by(f64::total_cmp);
        self.seconds() * paces.get(paces.len() / 2).unwrap_or(&1.0)
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    parent: u16,
    choice: i32,
    /// The nodes of the tree that it stands for.
    stands_for: f64,
    /// That number, times a guess at the size of the subtree.
    importance: f64,
}

/// Where few of the kept nodes have children, a depth is taken again with up to this many times the width.
/// Otherwise the sample could die out while the tree is still growing.
const MOST_WIDENING: usize = 16;

pub(super) fn capacity(width: usize) -> usize {
    (width * MOST_WIDENING).min(4096).max(width)
}

pub(super) fn sample<R: Real>(
    expander: &mut Expander<R>,
    width: usize,
    watch: &Watch,
    rng: &mut impl Rng,
) -> Result<Sample, PlanError> {
    let mut sample = Sample::default();
    let mut above = Layer::above_root(&expander.tables);
    let mut nodes = Layer::new(&expander.tables, 0, false);
    let mut generations: Vec<Vec<Candidate>> = Vec::new();
    let mut candidates = vec![Candidate { parent: 0, choice: 0, stands_for: 1.0, importance: 1.0 }];
    while !candidates.is_empty() {
        watch.check()?;
        if watch.is_late() && !generations.is_empty() {
            sample.died_out = true;
            break;
        }
        let (depth, count) = (generations.len(), candidates.iter().map(|child| child.stands_for).sum());
        let matters = count > sample.nodes() / 100.0;
        let mut room = width;
        let (kept, seconds) = loop {
            let kept = thin(candidates.clone(), room, rng);
            let start = Instant::now();
            let seconds = expand(expander, depth, &above, &kept, &mut nodes);
            sample.paces.extend((2 * kept.len() > width).then(|| start.elapsed().as_secs_f64() / seconds));
            sample.seconds_spent += seconds + 100e-9 * kept.len() as f64;
            let fertile = (0..nodes.len).filter(|&node| nodes.has_children(node)).count();
            if !matters || 3 * fertile >= width || room >= candidates.len().min(capacity(width)) {
                break (kept, seconds);
            }
            room = (4 * room).min(capacity(width));
        };
        sample.is_thinned |= kept.len() < candidates.len();
        sample.strata.push(Stratum { nodes: count, seconds: seconds * count / kept.len().max(1) as f64 });
        if depth == expander.levels() {
            sample.solutions =
                (0..nodes.len).filter(|&i| nodes.has_children(i)).map(|i| kept[i].stands_for).sum();
            candidates.clear();
        } else {
            candidates = children(expander, depth, &nodes, &kept);
            let is_thin = kept.iter().any(|child| child.stands_for > 100.0);
            sample.died_out =
                candidates.is_empty() && is_thin && (matters || depth <= expander.inclusion_levels);
        }
        generations.push(kept);
        std::mem::swap(&mut above, &mut nodes);
    }

    let costliest = (0..sample.strata.len())
        .max_by(|&a, &b| sample.strata[a].seconds.total_cmp(&sample.strata[b].seconds));
    let generations = &generations[..=costliest.unwrap_or(0)];
    let path = |mut node: usize| {
        let step = |generation: &Vec<Candidate>| {
            let child = generation[node];
            node = child.parent.into();
            child.choice
        };
        let mut choices: Vec<_> = generations[1..].iter().rev().map(step).collect();
        choices.reverse();
        Path(choices)
    };
    let last = generations.last().expect("the root is a generation");
    sample.widest = last.iter().enumerate().map(|(node, child)| (path(node), child.stands_for)).collect();
    Ok(sample)
}

/// Fills the layer with the kept nodes, and returns a model of the time that they took.
fn expand<R: Real>(
    expander: &mut Expander<R>,
    depth: usize,
    above: &Layer<R>,
    kept: &[Candidate],
    nodes: &mut Layer<R>,
) -> f64 {
    if nodes.capacity < kept.len() {
        *nodes = Layer::new(
            &expander.tables,
            kept.len().next_power_of_two(),
            !expander.tables.relaxed_depths.is_empty(),
        );
    }
    nodes.len = kept.len();
    for (node, child) in kept.iter().enumerate() {
        (nodes.parents[node], nodes.choices[node]) = (child.parent, child.choice);
    }
    let effort = expander.expand(depth, above, nodes);
    effort.seconds(kept.len(), expander.tables.side_blocks, expander.tables.free_levels(depth))
}

fn children<R: Real>(
    expander: &Expander<R>,
    depth: usize,
    nodes: &Layer<R>,
    kept: &[Candidate],
) -> Vec<Candidate> {
    let next = &expander.tables.depths[depth + 1];
    let (squared_step, squared_radius) =
        (next.squared_step.into(), next.squared_radius.into().max(f64::MIN_POSITIVE));
    // Subtrees shrink exponentially in ⟨w,w⟩, less so towards the widest depth, near 0.6 of the way down.
    let steepness = 0.7 * (0.6 * expander.levels() as f64 - depth as f64).max(0.0);
    let mut children = Vec::new();
    for (node, parent) in kept.iter().enumerate() {
        let group = &nodes.scalars[node / LANES];
        let (norm, offset): (f64, f64) = (group.norm[node % LANES].into(), group.offset[node % LANES].into());
        for choice in nodes.first[node]..=nodes.last[node] {
            let used = (norm + (f64::from(choice) + offset).powi(2) * squared_step) / squared_radius;
            let importance = parent.stands_for * (-steepness * used.min(1.0)).exp();
            children.push(Candidate {
                parent: node as u16,
                choice,
                stands_for: parent.stands_for,
                importance,
            });
        }
    }
    children
}

/// Keeps at most `width` children, in order, with chances in proportion to importance (systematic sampling).
fn thin(mut children: Vec<Candidate>, width: usize, rng: &mut impl Rng) -> Vec<Candidate> {
    if children.len() <= width {
        return children;
    }
    // Those above the threshold are all kept, and the others share the remaining places.
    let mut threshold = f64::INFINITY;
    for _ in 0..4 {
        let light =
            || children.iter().map(|child| child.importance).filter(|&importance| importance < threshold);
        let places = (width - 1).saturating_sub(children.len() - light().count()).max(1);
        threshold = light().sum::<f64>() / places as f64;
    }
    let mut position: f64 = rng.random();
    children.retain_mut(|child| {
        let chance = (child.importance / threshold).min(1.0);
        child.stands_for /= chance;
        position += chance;
        let is_kept = position >= 1.0;
        position -= f64::from(is_kept);
        is_kept
    });
    children.truncate(width);
    children
}
