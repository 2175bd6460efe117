//! The rule behind class ids and orbit keys.
//!
//! Stored forms depend on its signatures and on which cell each node branches on: neither may change.

use std::borrow::Cow;

use super::colouring::{Cells, Colouring};
use super::frame::{Frame, Step};
use super::search::{Choice, Outcome, Rule, search};
use crate::Space;
use crate::partition::Partition;

/// Trying all points of a cell this small costs about as much as refining it.
const SMALL_CELL: usize = 16;

/// What automorphisms must preserve.
#[derive(Clone, Copy)]
pub(super) struct Structure<'a> {
    pub space: &'a Space,
    /// The multiplicity of each point.
    pub weights: &'a [u32],
    /// A partition whose cells may be permuted.
    pub cells: Option<&'a Partition>,
}

/// Automorphisms that are known beforehand. They save time, and never change the result.
#[derive(Default, Clone, Copy)]
pub(super) struct Known<'a> {
    pub permutations: &'a [Vec<u32>],
    pub orbits: Option<&'a Partition>,
}

/// The colouring at a node.
#[derive(Clone)]
pub(super) struct Node {
    pub colouring: Colouring,
    pub cells: Cells,
    /// How many points of the path the colouring has taken in.
    pub marked: usize,
}

impl Node {
    pub fn new(colouring: Colouring, marked: usize) -> Self {
        Self { cells: colouring.cells(), colouring, marked }
    }
}

impl Structure<'_> {
    /// The least leaf and the automorphism group.
    pub fn search<'a>(&self, known: Known<'a>) -> Outcome<'a> {
        search(self.space, self, &Node::new(self.first_colouring(known), 0), known.permutations)
    }

    pub fn first_colouring(&self, known: Known) -> Colouring {
        let mut colouring = Colouring::of_weights(self.weights);
        if let Some(cells) = self.cells {
            colouring.refine_by_cells(cells);
        }
        // In binary spaces and in planes, lines say no more than hyperplanes do.
        if self.space.q() > 2 && self.space.k() > 3 {
            colouring.refine_by_lines(self.space, known.orbits);
        }
        colouring
    }

    pub fn mark(&self, colouring: &mut Colouring, points: &[u32]) {
        for &point in points {
            colouring.refine_by_pencil(self.space, point);
            if let Some(cells) = self.cells {
                colouring.refine_by_cells(cells);
            }
        }
    }
}

impl Rule for Structure<'_> {
    type Node = Node;

    /// Refines until some cell of candidates is small, or nothing more splits.
    fn choose<'n>(&self, inherited: &'n Node, frame: &Frame, step: Step) -> Choice<'n, Node> {
        let mut node = Cow::Borrowed(inherited);
        let target = loop {
            let smallest = frame.least(step, &node.cells.keys, |key| key);
            let up_to_date = node.marked == frame.path.len();
            if smallest.len() == 1 || (up_to_date && smallest.len() <= SMALL_CELL) {
                break smallest;
            }
            let mut colouring = node.colouring.clone();
            if up_to_date {
                colouring.refine_by_hyperplanes(self.space, None);
                if self.cells.is_some() {
                    self.mark(&mut colouring, &frame.path);
                }
            } else {
                self.mark(&mut colouring, &frame.path[node.marked..]);
            }
            let refined = Node::new(colouring, frame.path.len());
            if up_to_date && refined.cells.count <= node.cells.count {
                // Structure that refinement cannot see may hide in a subspace, where a small cell would
                // keep the search for many levels. Points in general position bring it out sooner.
                break if frame.path.is_empty() {
                    smallest
                } else {
                    frame.least(step, &node.cells.keys, |key| !key)
                };
            }
            node = Cow::Owned(refined);
        };
        Choice { node, signature: None, step, target }
    }

    fn child(&self, parent: &Node, frame: &Frame, is_wanted: impl FnOnce(u32) -> bool) -> Option<Node> {
        let mut colouring = parent.colouring.clone();
        self.mark(&mut colouring, &frame.path[parent.marked..]);
        is_wanted(colouring.signature()).then(|| Node::new(colouring, frame.path.len()))
    }

    fn image(&self, _: &Frame, labelling: &[u32]) -> Vec<u32> {
        let mut image: Vec<_> = labelling.iter().map(|&point| self.weights[point as usize]).collect();
        if let Some(cells) = self.cells {
            image.extend(cells.relabelled(labelling));
        }
        image
    }
}
