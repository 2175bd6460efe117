//! The short cuts against the plain search, on arcs for which that is quick.

use super::super::search::{Strategy, search as plain_search};
use super::super::structure::Known;
use super::*;
use crate::{Element, PointSet, Space};

/// The points (1, t, tᵉ), with (0, 1, 0) and (0, 0, 1).
fn monomial_hyperoval(space: &Space, exponent: usize) -> PointSet {
    let (field, zero, one) = (space.field(), Element::ZERO, Element::ONE);
    let graph = field.elements().map(|t| [one, t, (0..exponent).fold(one, |power, _| field.mul(power, t))]);
    PointSet::new(space, graph.chain([[zero, one, zero], [zero, zero, one]]).filter_map(|x| space.point(&x)))
}

/// The affine points at which an anisotropic form has a value in an additive group (Denniston, 1969).
fn denniston_arc(space: &Space, group: &[usize]) -> PointSet {
    let field = space.field();
    let form = |b, x, y| field.add(field.mul(x, field.add(x, field.mul(b, y))), field.mul(y, y));
    let is_anisotropic = |&b: &Element| field.elements().all(|x| form(b, x, Element::ONE) != Element::ZERO);
    let b = field.elements().find(is_anisotropic).unwrap();
    let affine = field.elements().flat_map(|x| field.elements().map(move |y| [x, y, Element::ONE]));
    let points = affine.filter(|&[x, y, _]| group.contains(&form(b, x, y).number()));
    PointSet::new(space, points.filter_map(|x| space.point(&x)))
}

/// Compares the set, its dual and their complements, and counts those that have a short cut.
fn compare(space: &Space, set: &PointSet) -> usize {
    let arc = MaximalArc::new(space, space.points().map(|point| set.contains(point)).collect()).unwrap();
    let mut compared = 0;
    for (arc, inside) in [(&arc, true), (&arc, false), (&arc.dual(), true), (&arc.dual(), false)] {
        let multiplicities: Vec<u32> = arc.is_inside.iter().map(|&flag| (flag == inside).into()).collect();
        let structure = Structure { space, multiplicities: &multiplicities, cells: None };
        let root = Node::root(structure.first_colouring(Known::default()), None);
        let Some(quick) = search(&structure, &root, &[]) else {
            continue;
        };
        let plain = plain_search(space, &structure, &root, &[]);
        assert_eq!(structure.image(&[], &quick.labelling), structure.image(&[], &plain.labelling));
        assert_eq!(quick.order, plain.order);
        for g in &quick.automorphisms {
            assert_eq!(structure.image(&[], g), multiplicities);
        }
        let orbits = |outcome: &Outcome| {
            crate::partition::Partition::orbits(multiplicities.len(), &outcome.automorphisms)
        };
        assert_eq!(orbits(&quick), orbits(&plain));
        compared += 1;
    }
    compared
}

#[test]
fn short_cuts_reach_the_least_leaf_for_degree_4() {
    let space = Space::new(16, 3).unwrap();
    for group in [[0, 1, 2, 3], [0, 1, 6, 7]] {
        assert_eq!(compare(&space, &denniston_arc(&space, &group)), 4);
    }
}

#[test]
fn short_cuts_reach_the_least_leaf_for_hyperovals_and_their_duals() {
    let space = Space::new(32, 3).unwrap();
    for exponent in [2, 4] {
        assert_eq!(compare(&space, &monomial_hyperoval(&space, exponent)), 4);
    }
}
