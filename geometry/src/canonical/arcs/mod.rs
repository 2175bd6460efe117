//! The least leaf of a maximal arc, without walking its whole tree.
//!
//! Every line meets a maximal arc of degree d in 0 or d points. So the number of points of each kind on
//! each kind of line is fixed until three points are marked: all nodes down to depth 3 have the same
//! signatures and the same kinds of cells, and refinement prunes nothing. The tree then has about
//! q⁵d/|Aut| nodes of depth 3, each of which costs q² steps.
//!
//! This module finds the same least leaf, so the id is that of the plain search. It computes the group
//! first. Then it works out, far more cheaply, the few paths below which the least leaf can lie, and
//! leaves only those to the plain search. What tells the paths apart depends on the degree.

mod first_line;
mod group;
mod hyperoval;
mod signatures;

use std::borrow::Cow;

use super::colouring::Colouring;
use super::frame::Frame;
use super::node::Node;
use super::search::{Leaf, Outcome, Rule, least_leaf_below};
use super::stable::Structure;
use super::tables::Log;
use crate::Space;
use group::Group;

/// In smaller planes the plain search takes milliseconds.
const LEAST_ORDER: usize = 16;

/// The number of cells at depths 0, 1 and 2, unless two colours collide.
const CELL_COUNTS: [usize; 3] = [2, 3, 7];

/// The outcome of the plain search, if the set or its complement is a maximal arc with the usual tree.
pub(super) fn search<'a>(structure: &Structure, root: &Node, known: &'a [Vec<u32>]) -> Option<Outcome<'a>> {
    let arc = MaximalArc::of(structure)?;
    let sample = Sample::of(structure, root, &arc)?;
    let mut tree = Tree { structure, root, least: None };
    let group = match (sample.is_unrefined, arc.degree) {
        (false, _) => first_line::search(&arc, &mut tree),
        (true, 2) => hyperoval::search(&arc, &sample, &mut tree)?,
        (true, _) => signatures::search(&arc, &sample, &mut tree)?,
    };
    let known = known.iter().map(|g| Cow::Borrowed(&g[..]));
    Some(Outcome {
        labelling: tree.least.expect("some path leads to a leaf").labelling,
        order: group.order.into(),
        automorphisms: known.chain(group.generators.into_iter().map(Cow::Owned)).collect(),
    })
}

/// A set of a plane of even order that each line meets in 0 or `degree` points, from 2 to q/2.
struct MaximalArc<'a> {
    space: &'a Space,
    degree: usize,
    points: Vec<u32>,
    is_inside: Vec<bool>,
    is_secant: Vec<bool>,
    /// For each point but 0, the number of the line that joins it to point 0.
    line_from_zero: Vec<u16>,
}

impl<'a> MaximalArc<'a> {
    fn of(&Structure { space, weights, cells }: &Structure<'a>) -> Option<Self> {
        let q = space.q();
        let is_even_plane = space.k() == 3 && q >= LEAST_ORDER && q.is_power_of_two();
        if !is_even_plane || cells.is_some() || weights.iter().any(|&weight| weight > 1) {
            return None;
        }
        let is_complement = 2 * weights.iter().sum::<u32>() as usize > weights.len();
        Self::new(space, weights.iter().map(|&weight| (weight == 1) != is_complement).collect())
    }

    fn new(space: &'a Space, is_inside: Vec<bool>) -> Option<Self> {
        let q = space.q();
        let points: Vec<u32> = (0..is_inside.len() as u32).filter(|&x| is_inside[x as usize]).collect();
        let degree = (2..=q / 2).find(|degree| (q + 1) * (degree - 1) + 1 == points.len())?;
        let meets = space.hyperplane_sums(&is_inside.iter().map(|&inside| inside.into()).collect::<Vec<_>>());
        if meets.iter().any(|&count| count != 0 && count as usize != degree) {
            return None;
        }
        let mut line_from_zero = vec![0; space.point_count()];
        for (place, &point) in space.tables().pencil.iter().enumerate() {
            line_from_zero[point as usize] = (place / q) as u16;
        }
        let is_secant = meets.iter().map(|&count| count != 0).collect();
        Some(Self { space, degree, points, is_inside, is_secant, line_from_zero })
    }

    /// The external lines, as points. Incidence is symmetric in our numbering.
    fn dual(&self) -> Self {
        let is_external = self.is_secant.iter().map(|&is_secant| !is_secant).collect();
        Self::new(self.space, is_external).expect("the external lines form a maximal arc of degree q/d")
    }

    fn contains(&self, point: u32) -> bool {
        self.is_inside[point as usize]
    }

    fn outside(&self) -> Vec<u32> {
        (0..self.is_inside.len() as u32).filter(|&point| !self.contains(point)).collect()
    }

    /// The other points off the arc on the secants through one of them.
    fn outside_on_secants(&self, centre: u32) -> Vec<u32> {
        let mut is_secant = vec![false; self.space.q() + 1];
        for &point in &self.points {
            is_secant[self.line(centre, point)] = true;
        }
        self.outside()
            .into_iter()
            .filter(|&point| point != centre && is_secant[self.line(centre, point)])
            .collect()
    }

    /// The number, from 0 to q, of the line through `centre` that holds another point.
    fn line(&self, centre: u32, point: u32) -> usize {
        let v = self.is_inside.len() as u32;
        self.line_from_zero[((point + v - centre) % v) as usize].into()
    }

    /// The point zˡ·a + b.
    fn combination(&self, a: Log, log: usize, b: Log) -> u32 {
        let tables = self.space.tables();
        tables.point(tables.add(tables.scale(a, log), b))
    }
}

/// One node of depth 3, which stands for all of them.
struct Sample {
    /// b₀ on the arc, b₁ off it, and b₂.
    basis: [u32; 3],
    colouring: Colouring,
    /// The unit points that the node branches on.
    units: Vec<u32>,
    /// Whether they were chosen with no further refinement, so that they are alike at all such nodes.
    is_unrefined: bool,
}

impl Sample {
    fn of(structure: &Structure, root: &Node, arc: &MaximalArc) -> Option<Self> {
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
struct Tree<'a> {
    structure: &'a Structure<'a>,
    root: &'a Node<'a>,
    least: Option<Leaf>,
}

impl Tree<'_> {
    /// Visits the leaves below a path, if the tree has that path.
    fn visit(&mut self, path: &[u32], group: &Group) {
        let leaf = least_leaf_below(self.structure.space, self.structure, self.root, &group.generators, path);
        self.least = self.least.take().into_iter().chain(leaf).min_by(Leaf::compare);
    }

    /// The image of the least leaf so far, if only a smaller image can beat it. That is so when it has no
    /// signatures but the three that all leaves share.
    fn image_to_beat(&self) -> Option<&[u32]> {
        let least = self.least.as_ref()?;
        (least.signatures.len() == CELL_COUNTS.len()).then_some(&least.image[..])
    }
}

#[cfg(test)]
mod tests;
