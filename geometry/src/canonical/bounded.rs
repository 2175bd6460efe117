//! As much of a group's H as a short search finds. For some groups all of H would take minutes.

use std::cell::Cell;

use super::colouring::Colouring;
use super::frame::{Frame, Step};
use super::node::Node;
use super::search::{Choice, Rule, search};
use super::stable::{Known, Structure};
use crate::partition::Partition;
use crate::{Collineation, Point, Space};

/// Enough for all of H for most groups that `Supply` draws in PG(7,3) and PG(11,2).
const MOST_NODES: usize = 200;

struct Bounded<'a> {
    structure: Structure<'a>,
    nodes: Cell<usize>,
}

impl Rule for Bounded<'_> {
    fn choose<'n, 'o>(&self, node: &'n Node<'o>, frame: &Frame, step: Step) -> Choice<'n, 'o> {
        self.structure.choose(node, frame, step)
    }

    fn marked(&self, node: &Node, frame: &Frame) -> Colouring {
        self.nodes.set(self.nodes.get() + 1);
        self.structure.marked(node, frame)
    }

    fn image(&self, path: &[u32], labelling: &[u32]) -> Vec<u32> {
        self.structure.image(path, labelling)
    }

    fn gives_up(&self) -> bool {
        self.nodes.get() >= MOST_NODES
    }
}

/// Collineations that permute the orbits of a group, whose own generators are among them.
pub(crate) fn some_of_h(space: &Space, generators: &[Collineation]) -> Vec<Collineation> {
    let permutations: Vec<_> = generators.iter().map(|map| map.on_points(space)).collect();
    let orbits = Partition::orbits(space.point_count(), &permutations);
    let structure = Structure { space, weights: &vec![0; space.point_count()], cells: Some(&orbits) };
    let known = Known { permutations: &permutations, orbits: Some(&orbits) };
    let root = Node::root(structure.first_colouring(known), known.orbits);
    let found =
        search(space, &Bounded { structure, nodes: Cell::new(0) }, &root, &permutations).automorphisms;
    found.iter().map(|images| Collineation::inducing(space, |point| Point(images[point.index()]))).collect()
}
