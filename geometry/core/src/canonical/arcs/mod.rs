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

mod arc;
mod first_line;
mod hyperoval;
mod plain;
mod signatures;
mod stabiliser;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use super::node::Node;
use super::search::Outcome;
use super::structure::Structure;
use arc::MaximalArc;
use plain::{PlainSearch, TypicalNode};

/// The outcome of the plain search, if the set or its complement is a maximal arc with the usual tree.
pub(super) fn search<'a>(structure: &Structure, root: &Node, known: &'a [Vec<u32>]) -> Option<Outcome<'a>> {
    let arc = MaximalArc::of(structure)?;
    let typical = TypicalNode::of(structure, root, &arc)?;
    let mut plain = PlainSearch { structure, root, least: None };
    let group = match (typical.is_unrefined, arc.degree) {
        (false, _) => first_line::search(&arc, &mut plain),
        (true, 2) => hyperoval::search(&arc, &typical, &mut plain)?,
        (true, _) => signatures::search(&arc, &typical, &mut plain)?,
    };
    let known = known.iter().map(|g| Cow::Borrowed(&g[..]));
    Some(Outcome {
        labelling: plain.least.expect("some path leads to a leaf").labelling,
        order: group.order.into(),
        automorphisms: known.chain(group.generators.into_iter().map(Cow::Owned)).collect(),
    })
}
