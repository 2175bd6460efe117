//! Canonical forms under H of colourings of point orbits and hyperplane orbits.
//!
//! Their keys are stored with the pieces of a job, to merge those that are equivalent. No class id depends on them.
//!
//! The strategy is made for partial decisions, which often lie in a subspace and leave a huge group outside it. It
//! branches on the smallest cell, and settles the span of the path before it takes a point from a cell that is large
//! beside that span.

use std::borrow::Cow;

use super::class_id::short_hash;
use super::frame::{Frame, Step};
use super::node::Node;
use super::search::{Choice, Strategy, search};
use super::structure::Structure;
use super::symmetry::Symmetry;
use crate::Orbits;
use crate::colouring::Colouring;
use crate::partition::Partition;

/// Where a pair of colourings belongs under H.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColouringForm {
    /// Equal exactly for colourings that H maps to each other. It may differ between versions.
    pub key: [u8; 16],
    /// The subgroup of H that keeps both colourings.
    pub stabiliser: Symmetry,
}

impl Orbits {
    /// The form of a colour for each orbit on points and each on hyperplanes, numbered as in the orbit matrix.
    ///
    /// # Panics
    /// If either list does not have one entry for each orbit.
    pub fn colouring_form(&self, points: &[u8], hyperplanes: &[u8]) -> ColouringForm {
        assert_eq!([points.len(), hyperplanes.len()], [self.count(); 2], "one colour for each orbit");
        let space = self.space();
        let hyperplanes: Vec<u32> =
            self.hyperplanes.cell_of.iter().map(|&orbit| hyperplanes[orbit as usize].into()).collect();
        // Both colourings become one multiset. A point's multiplicity holds its own colour in the low byte, and above it
        // the sum over its hyperplanes. The incidence matrix is invertible, so those sums determine their colours.
        // Each is below 2²⁴, as fewer than 2¹⁶ hyperplanes pass through a point.
        let mut multiplicities = space.hyperplane_sums(&hyperplanes);
        for (multiplicity, &orbit) in multiplicities.iter_mut().zip(&self.partition.cell_of) {
            *multiplicity = *multiplicity << 8 | u32::from(points[orbit as usize]);
        }
        let cells = (self.count() < space.point_count()).then_some(&self.partition);
        let strategy = InsideFirst {
            structure: Structure { space, multiplicities: &multiplicities, cells },
            hyperplanes: Colouring::of_multiplicities(&hyperplanes),
            hyperplane_orbits: &self.hyperplanes,
        };
        let known = self.known();
        let mut colouring = strategy.structure.first_colouring(known);
        strategy.refine(&mut colouring);
        let outcome = search(space, &strategy, &Node::root(colouring, known.orbits), &self.permutations);

        let image = strategy.structure.image(&[], &outcome.labelling);
        let bytes: Vec<u8> = image.into_iter().flat_map(u32::to_le_bytes).collect();
        ColouringForm { key: short_hash(&[&bytes]), stabiliser: self.on_orbits(outcome) }
    }
}

struct InsideFirst<'a> {
    structure: Structure<'a>,
    hyperplanes: Colouring,
    /// H permutes these as it does the orbits on points.
    hyperplane_orbits: &'a Partition,
}

impl InsideFirst<'_> {
    fn refine(&self, colouring: &mut Colouring) {
        let mut hyperplanes = self.hyperplanes.clone();
        hyperplanes.refine_by_dual(self.structure.space, colouring);
        if self.structure.cells.is_some() {
            hyperplanes.refine_by_cells(self.hyperplane_orbits);
        }
        colouring.refine_by_dual(self.structure.space, &hyperplanes);
        if let Some(cells) = self.structure.cells {
            colouring.refine_by_cells(cells);
        }
    }
}

impl Strategy for InsideFirst<'_> {
    fn choose<'n, 'o>(&self, inherited: &'n Node<'o>, frame: &Frame, step: Step) -> Choice<'n, 'o> {
        let mut target = inherited.smallest(frame, step);
        if target.len() == 1 {
            return Choice { node: Cow::Borrowed(inherited), signature: None, step, target };
        }
        let mut node = Cow::Borrowed(inherited);
        while target.len() > 1 {
            let is_marked = node.marked == frame.path.len();
            let mut colouring = if is_marked { node.colouring.clone() } else { self.marked(&node, frame) };
            self.refine(&mut colouring);
            node = Cow::Owned(node.refined(colouring, &frame.path));
            let size = std::mem::replace(&mut target, node.smallest(frame, step)).len();
            if size == target.len() {
                break;
            }
        }

        // If the colours do not reach outside the span, its cells there have q^dimension points or more.
        // One coloured hyperplane divides that by q.
        let (q, dimension) = (self.structure.space.q(), frame.dimension());
        let can_settle = step == Step::Basis && dimension >= 2 && !frame.is_settled();
        let settles = can_settle && target.len() >= q.pow(dimension as u32 - 1).max(q + 1);
        let (step, target) =
            if settles { (Step::Unit, node.smallest(frame, Step::Unit)) } else { (step, target) };
        Choice { signature: Some(node.colouring.signature()), node, step, target }
    }

    fn marked(&self, node: &Node, frame: &Frame) -> Colouring {
        let mut colouring = node.colouring.clone();
        if frame.is_settled() {
            colouring.number(&frame.labelling());
        }
        self.structure.mark(&mut colouring, &frame.path[node.marked..]);
        colouring
    }

    /// The path is part of the image, so that equal leaves differ by a map of one path onto the other.
    fn image(&self, path: &[u32], labelling: &[u32]) -> Vec<u32> {
        let mut image = self.structure.image(path, labelling);
        for point in path {
            image.extend(labelling.iter().position(|other| other == point).map(|rank| rank as u32));
        }
        image
    }
}
