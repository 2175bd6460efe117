//! What the short cuts take from the plain search: the shape of its tree, and its leaves below a path.

use super::arc::MaximalArc;
use super::stabiliser::Stabiliser;
use crate::canonical::frame::Frame;
use crate::canonical::node::Node;
use crate::canonical::search::{Leaf, Strategy, least_leaf_below};
use crate::canonical::structure::Structure;
use crate::colouring::Colouring;

/// The number of cells at depths 0, 1 and 2, unless two colours collide.
const CELL_COUNTS: [usize; 3] = [2, 3, 7];

/// One node of depth 3, which stands for all of them.
pub(super) struct TypicalNode {
    /// b₀ on the arc, b₁ off it, and b₂.
    pub basis: [u32; 3],
    pub colouring: Colouring,
    /// The unit points that the node branches on.
    pub units: Vec<u32>,
    /// Whether they were chosen with no further refinement, so that they are alike at all such nodes.
    pub is_unrefined: bool,
}

impl TypicalNode {
    pub fn of(structure: &Structure, root: &Node, arc: &MaximalArc) -> Option<Self> {
        let (mut frame, mut node) = (Frame::new(arc.space), Node::root(root.colouring.clone(), None));
        for count in CELL_COUNTS {
            let choice = structure.choose(&node, &frame, frame.next_step()?);
            if choice.node.cell_count() != count || choice.target.len() == 1 {
                return None;
            }
            frame.push(choice.step, choice.target[0]);
            node = choice.node.refined(structure.marked(&choice.node, &frame), &frame.path);
        }
        let basis = [0, 1, 2].map(|depth| frame.path[depth]);
        let step = frame.next_step()?;
        let units = structure.choose(&node, &frame, step).target;
        let is_unrefined = structure.needs_no_refinement(&node, &frame, step);
        (arc.contains(basis[0]) && !arc.contains(basis[1])).then_some(Self {
            basis,
            colouring: node.colouring,
            units,
            is_unrefined,
        })
    }
}

/// The tree of the plain search, and the least of the leaves that were visited.
pub(super) struct PlainSearch<'a> {
    pub structure: &'a Structure<'a>,
    pub root: &'a Node<'a>,
    pub least: Option<Leaf>,
}

impl PlainSearch<'_> {
    /// Visits the leaves below a path, if the tree has that path.
    pub fn visit(&mut self, path: &[u32], group: &Stabiliser) {
        let leaf = least_leaf_below(self.structure.space, self.structure, self.root, &group.generators, path);
        self.least = self.least.take().into_iter().chain(leaf).min_by(Leaf::compare);
    }

    /// The image of the least leaf so far, if only a smaller image can beat it. That is so when it has no
    /// signatures but the three that all leaves share.
    pub fn image_to_beat(&self) -> Option<&[u32]> {
        let least = self.least.as_ref()?;
        (least.signatures.len() == CELL_COUNTS.len()).then_some(&least.image[..])
    }
}
