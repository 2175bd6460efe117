//! The group H of all collineations that permute the orbits of G, and the H-orbits of invariant sets.

use num_bigint::BigUint;

use super::class_id::{ClassId, short_hash};
use super::form::{form_of, least_leaf, least_leaf_from, multiset_of};
use super::node::Node;
use super::search::{Outcome, some_automorphisms};
use super::structure::{Known, Structure};
use crate::collineation::action;
use crate::line_counts::LineCounts;
use crate::partition::Partition;
use crate::{Collineation, Multiset, OrbitSet, Orbits, Parameters, Point, PointSet, Space};

/// Enough for all of H for most groups that `Supply` draws in PG(7,3) and PG(11,2).
const BRANCHES_OF_A_SHORT_SEARCH: usize = 200;

/// The group H.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symmetry {
    /// The order as a group of collineations. It includes those that fix every orbit.
    pub order: BigUint,
    /// Generators, each as the image of every orbit.
    pub generators: Vec<Vec<u16>>,
}

impl Symmetry {
    /// Whether H maps any orbit onto any other.
    pub fn is_transitive(&self, orbit_count: usize) -> bool {
        let widened: Vec<Vec<u32>> =
            self.generators.iter().map(|g| g.iter().map(|&x| x.into()).collect()).collect();
        Partition::orbits(orbit_count, &widened).cell_count() == 1
    }
}

/// Within one class and for one G, equal exactly for sets that H maps to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OrbitKey(pub [u8; 16]);

/// Where a G-invariant set belongs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classified {
    /// The name of its class.
    pub id: ClassId,
    /// The points of the canonical form of its class.
    pub form: PointSet,
    /// Their multiplicities in turn, unless all are 1.
    multiplicities: Option<Vec<u32>>,
    /// n, and the least and the greatest of its own intersection numbers. With its id, these file it in a catalogue.
    pub parameters: Parameters,
    /// The order of the stabiliser in PΓL(k,q).
    pub stabiliser: BigUint,
    /// Tells its orbit under H from the others in the class.
    pub orbit_key: OrbitKey,
    /// The number of images of the set under H.
    pub orbit_length: BigUint,
}

impl Classified {
    /// The canonical form, with its multiplicities.
    pub fn multiset(&self) -> Multiset {
        let times = self.multiplicities.iter().flatten().copied().chain(std::iter::repeat(1));
        Multiset::new(self.form.points().map(Point::index).zip(times))
    }
}

impl Orbits {
    pub(super) fn known(&self) -> Known<'_> {
        Known::of(&self.permutations, &self.partition)
    }

    /// The search among the collineations that keep the multiplicities and permute the orbits.
    fn search_in_h(&self, multiplicities: &[u32]) -> Outcome<'_> {
        least_leaf(
            Structure { space: self.space(), multiplicities, cells: Some(&self.partition) },
            self.known(),
        )
    }

    /// Computes H. With no orbit matrix, only its order is given.
    pub fn symmetry(&self) -> Symmetry {
        if !self.has_matrix() {
            return Symmetry { order: self.space().collineation_count(), generators: Vec::new() };
        }
        let multiplicities = vec![0; self.space().point_count()];
        self.on_orbits(self.search_in_h(&multiplicities))
    }

    /// A subgroup of H, as it acts on the orbits.
    pub(super) fn on_orbits(&self, Outcome { order, automorphisms, .. }: Outcome) -> Symmetry {
        let on_orbits = |g: &[u32]| -> Vec<u16> {
            let image = |&leader: &u32| self.partition.cell_of[g[leader as usize] as usize] as u16;
            self.partition.leaders.iter().map(image).collect()
        };
        let mut generators: Vec<_> = automorphisms.iter().map(|g| on_orbits(g)).collect();
        generators.retain(|g| !g.is_sorted());
        Symmetry { order, generators }
    }

    /// Finds the class and the H-orbit of a union of orbits. `symmetry_order` is the order of H.
    pub fn classify(&self, set: &OrbitSet, symmetry_order: &BigUint) -> Classified {
        self.classify_multiset(&set.into(), symmetry_order)
    }

    /// The same for a multiset of orbits.
    pub fn classify_multiset(&self, orbits: &Multiset, symmetry_order: &BigUint) -> Classified {
        let (space, included, is_set) =
            (self.space(), orbits.to_dense(self.count()), orbits.greatest_multiplicity() <= 1);
        let (n, counts) = (
            included.iter().zip(self.sizes()).map(|(times, size)| times * size).sum(),
            self.intersections(orbits),
        );
        let (h1, h2) =
            counts.iter().fold((u32::MAX, 0), |(least, most), &count| (least.min(count), most.max(count)));
        let multiplicities: Vec<u32> =
            self.partition.cell_of.iter().map(|&orbit| included[orbit as usize]).collect();
        let structure = Structure { space, multiplicities: &multiplicities, cells: None };
        let first_colouring = match self.line_counts.get_or_init(|| LineCounts::new(space, &self.partition)) {
            Some(lines) if is_set => lines.colouring(&self.partition, &included),
            _ => structure.first_colouring(self.known()),
        };
        let alone = least_leaf_from(structure, first_colouring, self.known());
        let form = form_of(space, &multiplicities, &alone.labelling);

        // H is the stabiliser of the partition into orbits. So two sets lie in one H-orbit exactly if the pairs (set,
        // partition) are equivalent, and the length of that orbit is |H| over the order of the pair's stabiliser.
        // The pair mostly needs no search of its own. Any two canonical labellings of the set differ by an element of
        // its stabiliser, and if that lies in H, they write the partition alike. Whether it does is the same throughout
        // an H-orbit, and is part of the key, so keys of the two kinds never meet.
        let found = &alone.automorphisms[self.permutations.len()..];
        let inside_h = found.iter().all(|g| self.partition.is_preserved_by(g));
        let with_orbits = (!inside_h).then(|| self.search_in_h(&multiplicities));
        let pair = with_orbits.as_ref().unwrap_or(&alone);
        let orbits: Vec<u32> =
            pair.labelling.iter().map(|&point| self.partition.cell_of[point as usize]).collect();
        let mut codes = self.partition.labels_in_order_of(&orbits);
        for (code, &multiplicity) in codes.iter_mut().zip(&included) {
            *code = 2 * *code + multiplicity.min(1);
        }
        let image: Vec<_> =
            orbits.iter().map(|&orbit| (codes[orbit as usize] as u16).to_le_bytes()).collect();
        let repeats = if is_set { &[][..] } else { &orbits };
        let repeats: Vec<_> =
            repeats.iter().flat_map(|&orbit| included[orbit as usize].to_le_bytes()).collect();
        let multiset =
            if is_set { Multiset::default() } else { multiset_of(space, &multiplicities, &alone.labelling) };
        Classified {
            id: if is_set { ClassId::of_form(space, &form) } else { ClassId::of_multiset(space, &multiset) },
            form,
            multiplicities: (!is_set).then(|| multiset.iter().map(|(_, times)| times).collect()),
            parameters: Parameters { n, h1, h2 },
            orbit_key: OrbitKey(short_hash(&[&[inside_h.into()], image.as_flattened(), &repeats])),
            orbit_length: symmetry_order / &pair.order,
            stabiliser: alone.order,
        }
    }
}

/// The generators of a group, and as much of its H as a short search finds. For some groups all of H would take minutes.
pub(crate) fn some_of_h(space: &Space, generators: &[Collineation]) -> Vec<Collineation> {
    let (permutations, orbits) = action(space, generators);
    let structure = Structure { space, multiplicities: &vec![0; space.point_count()], cells: Some(&orbits) };
    let root = Node::root(structure.first_colouring(Known::of(&permutations, &orbits)), Some(&orbits));
    let found = some_automorphisms(space, &structure, &root, &permutations, BRANCHES_OF_A_SHORT_SEARCH);
    found.iter().map(|g| Collineation::inducing(space, g)).collect()
}
