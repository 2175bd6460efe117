//! The depth-first walk of a range of the tree (Schnorr and Euchner, 1994), a batch of nodes at a time.
//!
//! Invariant: whatever is pending in a deeper layer comes before whatever is pending in a shallower
//! one, and everything before the first pending child has been searched. So the unexplored rest is
//! always a range.

use std::ops::ControlFlow;

use super::expander::Expander;
use super::layer::Layer;
use super::numbers::{LANES, Real};
use crate::{Path, Range};

/// The nodes in a batch. The relaxation's matrix products like many, and plain nodes like to stay in the first cache.
pub(super) const RELAXED_BATCH: usize = 128;
const PLAIN_BATCH: usize = 40;

/// Debug builds check the invariant on this many pending paths at each stop.
const CHECKED_PATHS: usize = 64;

/// What a walk tells its caller, who may stop it at either call.
pub(super) trait Visitor {
    fn batch(&mut self, nodes: usize) -> ControlFlow<()>;
    fn leaf(&mut self, path: &Path) -> ControlFlow<()>;
}

/// A layer, with the walk's place in it.
struct Floor<R> {
    layer: Layer<R>,
    /// The first node that may have pending children.
    cursor: usize,
    /// Whether the first node lies on the path to the start of the range.
    on_start: bool,
    /// Whether the last node lies on the path to the end of the range.
    on_end: bool,
}

pub(super) struct Walk<R> {
    pub expander: Expander<R>,
    /// Floor d + 1 holds nodes of depth d.
    floors: Vec<Floor<R>>,
    /// The deepest floor in use.
    top: usize,
    path: Path,
}

impl<R: Real> Walk<R> {
    pub fn new(expander: Expander<R>) -> Self {
        let tables = &expander.tables;
        let below = (0..=expander.levels()).map(|depth| {
            let relaxed = tables.relaxed_depths.contains(&depth);
            Layer::new(tables, if relaxed { RELAXED_BATCH } else { PLAIN_BATCH }, relaxed)
        });
        let floor = |layer| Floor { layer, cursor: 0, on_start: true, on_end: true };
        let floors = std::iter::once(Layer::above_root(tables)).chain(below).map(floor).collect();
        Self { path: Path(Vec::with_capacity(expander.levels())), expander, floors, top: 0 }
    }

    /// Searches until the range is done or the visitor stops it, and returns the [`rest`](Self::rest).
    pub fn run(&mut self, range: &Range, pieces: usize, visitor: &mut dyn Visitor) -> Vec<Path> {
        self.top = 0;
        let above_root = &mut self.floors[0];
        (above_root.cursor, above_root.layer.first[0], above_root.layer.last[0]) = (0, 0, 0);
        loop {
            let flow = if self.top == self.floors.len() - 1 {
                self.visit_leaves(range, visitor)
            } else if self.descend(range) {
                visitor.batch(self.floors[self.top].layer.len)
            } else if self.top == 0 {
                return Vec::new();
            } else {
                self.top -= 1;
                continue;
            };
            // A stop counts only once the walk is past the start, so that every run makes progress.
            if flow.is_break() && self.pending().next().is_none_or(|path| path > range.start) {
                return self.rest(range, pieces);
            }
        }
    }

    /// Expands the next pending children of the deepest floor, if it has any.
    fn descend(&mut self, range: &Range) -> bool {
        let depth = self.top;
        let [above, below] = &mut self.floors[depth..depth + 2] else {
            unreachable!("two floors were taken")
        };
        above.hand_down(&mut below.layer);
        let Some(last) = below.layer.len.checked_sub(1) else { return false };
        self.expander.expand(depth, &above.layer, &mut below.layer);

        let nodes = &mut below.layer;
        let continues = |path: &Path, node: usize, parent: usize| {
            usize::from(nodes.parents[node]) == parent
                && depth.checked_sub(1).is_none_or(|level| path.0.get(level) == Some(&nodes.choices[node]))
        };
        below.on_start = above.on_start && continues(&range.start, 0, 0);
        let end = range.end.as_ref().filter(|end| above.on_end && continues(end, last, above.layer.len - 1));
        below.on_end = end.is_some();
        if depth < self.expander.levels() {
            if let (true, Some(&least)) = (below.on_start, range.start.0.get(depth)) {
                nodes.first[0] = nodes.first[0].max(least);
            }
            match end.map(|end| end.0.get(depth)) {
                Some(Some(&greatest)) => nodes.last[last] = nodes.last[last].min(greatest),
                Some(None) => nodes.cut(last),
                None => {}
            }
        }
        below.cursor = 0;
        self.top += 1;
        true
    }

    fn visit_leaves(&mut self, range: &Range, visitor: &mut dyn Visitor) -> ControlFlow<()> {
        while self.floors[self.top].cursor < self.floors[self.top].layer.len {
            let floor = &mut self.floors[self.top];
            let leaf = floor.cursor;
            floor.cursor += 1;
            if floor.layer.has_children(leaf) {
                trace(&self.floors[..=self.top], leaf, &mut self.path);
                debug_assert_eq!(
                    self.path.0.len(),
                    self.expander.levels(),
                    "a leaf has a choice for each level"
                );
                if range.contains(&self.path) {
                    visitor.leaf(&self.path)?;
                }
            }
        }
        self.top -= 1;
        ControlFlow::Continue(())
    }

    /// The pending children of one floor, or the pending leaves.
    fn pending_on(&self, index: usize) -> impl Iterator<Item = Path> {
        let Floor { layer, cursor, .. } = &self.floors[index];
        let children = (*cursor..layer.len)
            .flat_map(|node| (layer.first[node]..=layer.last[node]).map(move |z| (node, z)));
        children.map(move |(node, z)| {
            let mut path = Path::default();
            trace(&self.floors[..=index], node, &mut path);
            path.0.extend((index < self.floors.len() - 1).then_some(z));
            path
        })
    }

    /// All pending paths, in order.
    fn pending(&self) -> impl Iterator<Item = Path> {
        (1..=self.top).rev().flat_map(|index| self.pending_on(index))
    }

    /// Where the unexplored rest starts, followed by places to cut it into at most `pieces` ranges.
    /// Empty if the range is done.
    fn rest(&self, range: &Range, pieces: usize) -> Vec<Path> {
        debug_assert!(self.pending().take(CHECKED_PATHS).is_sorted(), "deeper pending nodes come first");
        let Some(start) = self.pending().next().filter(|start| range.contains(start)) else {
            return Vec::new();
        };
        // The shallowest pending nodes have the largest subtrees.
        let mut places = Vec::new();
        for index in 1..=self.top {
            if places.len() + 1 >= pieces {
                break;
            }
            places.splice(0..0, self.pending_on(index).filter(|path| *path > start && range.contains(path)));
        }
        places.insert(0, start);
        let count = places.len().min(pieces.max(1));
        (0..count).map(|piece| places[piece * places.len() / count].clone()).collect()
    }
}

impl<R: Real> Floor<R> {
    /// Moves up to a batch of pending children into the layer below.
    fn hand_down(&mut self, below: &mut Layer<R>) {
        let layer = &mut self.layer;
        let mut len = 0;
        while self.cursor < layer.len {
            let first = layer.first[self.cursor];
            let pending = (layer.last[self.cursor].saturating_sub(first) + 1).max(0) as usize;
            // Writing a whole block, whatever the count, spares a branch that cannot be predicted.
            below.parents[len..len + LANES].fill(self.cursor as u16);
            below.choices[len..len + LANES].iter_mut().zip(0..).for_each(|(choice, i)| *choice = first + i);
            let taken = pending.min(LANES).min(below.capacity - len);
            len += taken;
            if taken == pending {
                self.cursor += 1;
            } else {
                layer.first[self.cursor] += taken as i32;
                if len == below.capacity {
                    break;
                }
            }
        }
        below.len = len;
    }
}

/// The path to a node of the last of these floors.
fn trace<R>(floors: &[Floor<R>], mut node: usize, path: &mut Path) {
    path.0.clear();
    for Floor { layer, .. } in floors.iter().skip(2).rev() {
        path.0.push(layer.choices[node]);
        node = layer.parents[node].into();
    }
    path.0.reverse();
}
