//! The canonical form of a set or multiset.

use num_bigint::BigUint;

use super::arcs;
use super::class_id::ClassId;
use super::node::Node;
use super::search::{Outcome, map_between, search};
use super::structure::{Known, Structure};
use crate::collineation::action;
use crate::colouring::Colouring;
use crate::partition::Partition;
use crate::{Collineation, Multiset, Point, PointSet, Space};

/// The canonical form of a set or multiset of points, and its stabiliser.
pub struct Canonical<'a> {
    space: &'a Space,
    multiplicities: Vec<u32>,
    labelling: Vec<u32>,
    order: BigUint,
    automorphisms: Vec<Vec<u32>>,
}

impl<'a> Canonical<'a> {
    /// Searches for the form and the stabiliser. This is where the time goes.
    pub fn of_set(space: &'a Space, set: &PointSet) -> Self {
        Self::of_multiset(space, set.indicator(space))
    }

    /// The same, and often sooner, with collineations that are known to keep the set.
    ///
    /// # Panics
    /// If one of them does not.
    pub fn of_set_with(space: &'a Space, set: &PointSet, known: &[Collineation]) -> Self {
        assert!(set.is_invariant(space, known), "the known collineations keep the set");
        let (permutations, orbits) = action(space, known);
        Self::search(space, set.indicator(space), Known::of(&permutations, &orbits))
    }

    /// The same for a multiset of points.
    pub fn of_points(space: &'a Space, points: &Multiset) -> Self {
        Self::of_multiset(space, points.to_dense(space.point_count()))
    }

    pub(crate) fn of_multiset(space: &'a Space, multiplicities: Vec<u32>) -> Self {
        Self::search(space, multiplicities, Known::default())
    }

    fn search(space: &'a Space, multiplicities: Vec<u32>, known: Known) -> Self {
        let Outcome { labelling, order, automorphisms } =
            least_leaf(Structure { space, multiplicities: &multiplicities, cells: None }, known);
        let automorphisms = automorphisms.into_iter().map(|g| g.into_owned()).collect();
        Self { space, multiplicities, labelling, order, automorphisms }
    }

    /// The points of the canonical form.
    pub fn form(&self) -> PointSet {
        form_of(self.space, &self.multiplicities, &self.labelling)
    }

    /// The canonical form, with its multiplicities.
    pub fn multiset(&self) -> Multiset {
        multiset_of(self.space, &self.multiplicities, &self.labelling)
    }

    /// The stabiliser's orbit of the one of these points that comes first in the canonical form. If a rule that is
    /// invariant chose them among the multiset's own points, then so is this orbit.
    pub fn first_orbit(&self, points: &[Point]) -> Vec<Point> {
        let first = self
            .labelling
            .iter()
            .find(|&&point| self.multiplicities[point as usize] > 0 && points.contains(&Point(point)));
        let (mut orbit, mut next) = (Vec::from_iter(first.map(|&point| Point(point))), 0);
        while let Some(&point) = orbit.get(next) {
            for image in self.automorphisms.iter().map(|g| Point(g[point.index()])) {
                orbit.extend((!orbit.contains(&image)).then_some(image));
            }
            next += 1;
        }
        orbit
    }

    fn multiplicities_by_rank(&self) -> impl Iterator<Item = u32> {
        self.labelling.iter().map(|&point| self.multiplicities[point as usize])
    }

    /// The name of the class. Multiplicities count.
    pub fn id(&self) -> ClassId {
        ClassId::of_multiset(self.space, &self.multiset())
    }

    /// The order of the stabiliser in PΓL(k,q).
    pub fn stabiliser_order(&self) -> &BigUint {
        &self.order
    }

    /// The orbits of the stabiliser.
    pub(crate) fn point_orbits(&self) -> Partition {
        Partition::orbits(self.multiplicities.len(), &self.automorphisms)
    }

    /// Collineations that generate the stabiliser of the points as they were given.
    pub fn stabiliser_generators(&self) -> Vec<Collineation> {
        self.automorphisms.iter().map(|g| Collineation::inducing(self.space, g)).collect()
    }

    /// A collineation that maps these points onto the other's, if there is one. It is checked on every point.
    pub fn map_onto(&self, other: &Self) -> Option<Collineation> {
        if self.space.dimensions() != other.space.dimensions()
            || self.multiplicities_by_rank().ne(other.multiplicities_by_rank())
        {
            return None;
        }
        let map = Collineation::inducing(self.space, &map_between(&self.labelling, &other.labelling));
        let keeps_multiplicity = |p: Point| {
            self.multiplicities[p.index()] == other.multiplicities[map.image(self.space, p).index()]
        };
        assert!(self.space.points().all(keeps_multiplicity), "equal canonical forms give an equivalence");
        Some(map)
    }
}

pub(super) fn form_of(space: &Space, multiplicities: &[u32], labelling: &[u32]) -> PointSet {
    PointSet::of_each(&space.tables().rank_of_point, |&rank| {
        multiplicities[labelling[rank as usize] as usize] != 0
    })
}

pub(super) fn multiset_of(space: &Space, multiplicities: &[u32], labelling: &[u32]) -> Multiset {
    let by_rank = labelling.iter().map(|&point| multiplicities[point as usize]);
    Multiset::new(space.points_by_rank().iter().map(|point| point.index()).zip(by_rank))
}

/// The least leaf of a structure's tree and its automorphism group, by a short cut if there is one.
pub(super) fn least_leaf<'a>(structure: Structure, known: Known<'a>) -> Outcome<'a> {
    least_leaf_from(structure, structure.first_colouring(known), known)
}

/// The same, when the first colouring is at hand.
pub(super) fn least_leaf_from<'a>(structure: Structure, first: Colouring, known: Known<'a>) -> Outcome<'a> {
    if structure.space.k() == 1 {
        // Only the field's automorphisms are left, and they move nothing.
        let automorphisms = known.permutations.iter().map(|g| g[..].into()).collect();
        return Outcome { labelling: vec![0], order: structure.space.collineation_count(), automorphisms };
    }
    let root = Node::root(first, known.orbits);
    arcs::search(&structure, &root, known.permutations)
        .unwrap_or_else(|| search(structure.space, &structure, &root, known.permutations))
}
