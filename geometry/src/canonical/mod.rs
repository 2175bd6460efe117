//! Canonical forms under PΓL(k,q), with exact stabilisers.
//!
//! A form depends only on the class of a set: not on a prescribed group, the processor or any library.

mod arcs;
mod bounded;
mod cells;
mod class_id;
mod colouring;
mod colouring_form;
mod frame;
mod line_counts;
mod linear_forms;
mod node;
mod search;
mod span;
mod stable;
mod symmetry;
mod tables;

use num_bigint::BigUint;

pub(crate) use bounded::some_of_h;
pub use class_id::ClassId;
pub use colouring_form::ColouringForm;
pub(crate) use line_counts::LineCounts;
use search::Outcome;
use stable::{Known, Structure};
pub use symmetry::{Classified, OrbitKey, Symmetry};
pub(crate) use tables::Tables;

use crate::partition::Partition;
use crate::{Collineation, Point, PointSet, Space};

/// The canonical form of a set or multiset of points, and its stabiliser.
pub struct Canonical<'a> {
    space: &'a Space,
    weights: Vec<u32>,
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
        let permutations: Vec<_> = known.iter().map(|map| map.on_points(space)).collect();
        let orbits = Partition::orbits(space.point_count(), &permutations);
        Self::search(
            space,
            set.indicator(space),
            Known { permutations: &permutations, orbits: Some(&orbits) },
        )
    }

    /// `weights` holds the multiplicity of each point.
    pub(crate) fn of_multiset(space: &'a Space, weights: Vec<u32>) -> Self {
        Self::search(space, weights, Known::default())
    }

    fn search(space: &'a Space, weights: Vec<u32>, known: Known) -> Self {
        let Outcome { labelling, order, automorphisms } =
            Structure { space, weights: &weights, cells: None }.search(known);
        let automorphisms = automorphisms.into_iter().map(|g| g.into_owned()).collect();
        Self { space, weights, labelling, order, automorphisms }
    }

    /// The points of the canonical form.
    pub fn form(&self) -> PointSet {
        form_of(self.space, &self.weights, &self.labelling)
    }

    fn weights_by_rank(&self) -> impl Iterator<Item = u32> {
        self.labelling.iter().map(|&point| self.weights[point as usize])
    }

    /// The name of the class. Multiplicities count.
    pub fn id(&self) -> ClassId {
        if self.weights.iter().all(|&weight| weight <= 1) {
            ClassId::of_form(self.space, &self.form())
        } else {
            ClassId::of_bytes(
                self.space,
                &self.weights_by_rank().flat_map(u32::to_le_bytes).collect::<Vec<_>>(),
            )
        }
    }

    /// The order of the stabiliser in PΓL(k,q).
    pub fn stabiliser_order(&self) -> &BigUint {
        &self.order
    }

    /// The orbits of the stabiliser.
    pub(crate) fn point_orbits(&self) -> Partition {
        Partition::orbits(self.weights.len(), &self.automorphisms)
    }

    /// Collineations that generate the stabiliser of the points as they were given.
    pub fn stabiliser_generators(&self) -> Vec<Collineation> {
        let induce = |g: &Vec<u32>| Collineation::inducing(self.space, |point| Point(g[point.index()]));
        self.automorphisms.iter().map(induce).collect()
    }

    /// A collineation that maps these points onto the other's, if there is one. It is checked on every point.
    pub fn map_onto(&self, other: &Self) -> Option<Collineation> {
        if self.space.dimensions() != other.space.dimensions()
            || self.weights_by_rank().ne(other.weights_by_rank())
        {
            return None;
        }
        let mut image = vec![Point(0); self.labelling.len()];
        self.labelling.iter().zip(&other.labelling).for_each(|(&from, &to)| image[from as usize] = Point(to));
        let map = Collineation::inducing(self.space, |point| image[point.index()]);
        let keeps_weight =
            |p: Point| self.weights[p.index()] == other.weights[map.image(self.space, p).index()];
        assert!(self.space.points().all(keeps_weight), "equal canonical forms give an equivalence");
        Some(map)
    }
}

fn form_of(space: &Space, weights: &[u32], labelling: &[u32]) -> PointSet {
    PointSet::of_each(&space.tables().rank_of_point, |&rank| weights[labelling[rank as usize] as usize] != 0)
}
