//! The tree of a multiset of points: the strategy behind class ids and orbit keys.
//!
//! Stored forms depend on its signatures and on which cell each node branches on: neither may change.

use std::borrow::Cow;

use super::frame::{Frame, Step};
use super::node::Node;
use super::search::{Choice, Strategy};
use crate::Space;
use crate::colouring::Colouring;
use crate::partition::Partition;

/// Trying all points of a cell this small costs about as much as refining it.
const SMALL_CELL: usize = 16;

/// What automorphisms must preserve.
#[derive(Clone, Copy)]
pub(super) struct Structure<'a> {
    pub space: &'a Space,
    pub multiplicities: &'a [u32],
    /// A partition whose cells may be permuted.
    pub cells: Option<&'a Partition>,
}

/// Automorphisms that are known beforehand. They save time, and never change the result.
#[derive(Default, Clone, Copy)]
pub(super) struct Known<'a> {
    pub permutations: &'a [Vec<u32>],
    pub orbits: Option<&'a Partition>,
}

impl<'a> Known<'a> {
    pub fn of(permutations: &'a [Vec<u32>], orbits: &'a Partition) -> Self {
        Self { permutations, orbits: Some(orbits) }
    }
}

impl Structure<'_> {
    /// Whether a node that has taken in its whole path branches as it is.
    pub fn needs_no_refinement(&self, node: &Node, frame: &Frame, step: Step) -> bool {
        node.smallest(frame, step).len() <= SMALL_CELL
    }

    pub fn first_colouring(&self, known: Known) -> Colouring {
        let mut colouring = Colouring::of_multiplicities(self.multiplicities);
        if let Some(cells) = self.cells {
            colouring.refine_by_cells(cells);
        }
        if Colouring::lines_tell_more(self.space) {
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

impl Strategy for Structure<'_> {
    /// Refines until some cell of candidates is small, or nothing more splits.
    fn choose<'n, 'o>(&self, inherited: &'n Node<'o>, frame: &Frame, step: Step) -> Choice<'n, 'o> {
        let mut node = Cow::Borrowed(inherited);
        let mut target = loop {
            let smallest = node.smallest(frame, step);
            let up_to_date = node.marked == frame.path.len();
            if smallest.len() == 1 || (up_to_date && smallest.len() <= SMALL_CELL) {
                break smallest;
            }
            let mut colouring = node.colouring.clone();
            if up_to_date {
                colouring.refine_by_hyperplanes(self.space);
                if self.cells.is_some() {
                    self.mark(&mut colouring, &frame.path);
                }
            } else {
                self.mark(&mut colouring, &frame.path[node.marked..]);
            }
            let refined = node.refined(colouring, &frame.path);
            if up_to_date && refined.cell_count() <= node.cell_count() {
                // Structure that refinement cannot see may hide in a subspace, where a small cell would
                // keep the search for many levels. Points in general position bring it out sooner.
                break if frame.path.is_empty() { smallest } else { node.largest(frame, step) };
            }
            node = Cow::Owned(refined);
        };
        if target.len() > 1 {
            frame.sort(step, &mut target);
        }
        Choice { node, signature: None, step, target }
    }

    fn marked(&self, node: &Node, frame: &Frame) -> Colouring {
        let mut colouring = node.colouring.clone();
        self.mark(&mut colouring, &frame.path[node.marked..]);
        colouring
    }

    fn image(&self, _: &[u32], labelling: &[u32]) -> Vec<u32> {
        let mut image: Vec<_> = labelling.iter().map(|&point| self.multiplicities[point as usize]).collect();
        if let Some(cells) = self.cells {
            image.extend(cells.relabelled(labelling));
        }
        image
    }
}
