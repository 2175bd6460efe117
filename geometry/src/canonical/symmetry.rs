//! The group H of all collineations that permute the orbits of G, and the H-orbits of invariant sets.

use num_bigint::BigUint;

use super::class_id::short_hash;
use super::search::Outcome;
use super::stable::{Known, Structure};
use super::{ClassId, LineCounts, form_of};
use crate::partition::Partition;
use crate::{OrbitSet, Orbits, PointSet};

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
    /// The canonical form of its class.
    pub form: PointSet,
    /// The order of the stabiliser in PΓL(k,q).
    pub stabiliser: BigUint,
    /// Tells its orbit under H from the others in the class.
    pub orbit_key: OrbitKey,
    /// The number of images of the set under H.
    pub orbit_length: BigUint,
}

impl Orbits {
    pub(super) fn known(&self) -> Known<'_> {
        Known { permutations: &self.permutations, orbits: Some(&self.partition) }
    }

    /// The search among the collineations that keep the weights and permute the orbits.
    fn search_in_h(&self, weights: &[u32]) -> Outcome<'_> {
        Structure { space: self.space(), weights, cells: Some(&self.partition) }.search(self.known())
    }

    /// Computes H.
    pub fn symmetry(&self) -> Symmetry {
        let weights = vec![0; self.space().point_count()];
        self.on_orbits(self.search_in_h(&weights))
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
        let space = self.space();
        let orbit_weights: Vec<u32> = (0..self.count()).map(|orbit| set.contains(orbit).into()).collect();
        let weights: Vec<u32> =
            self.partition.cell_of.iter().map(|&orbit| orbit_weights[orbit as usize]).collect();
        let structure = Structure { space, weights: &weights, cells: None };
        let first_colouring = match self.line_counts.get_or_init(|| LineCounts::new(space, &self.partition)) {
            Some(lines) => lines.colouring(&self.partition, &orbit_weights),
            None => structure.first_colouring(self.known()),
        };
        let alone = structure.search_from(first_colouring, self.known());
        let form = form_of(space, &weights, &alone.labelling);

        // The H-orbits in a class are the classes of pairs (set, orbit partition). Most stabilisers
        // lie in H, and then the labelling of the set is already canonical for the pair.
        let found = &alone.automorphisms[self.permutations.len()..];
        let inside_h = found.iter().all(|g| self.partition.is_preserved_by(g));
        let with_orbits = (!inside_h).then(|| self.search_in_h(&weights));
        let pair = with_orbits.as_ref().unwrap_or(&alone);
        let orbits: Vec<u32> =
            pair.labelling.iter().map(|&point| self.partition.cell_of[point as usize]).collect();
        let mut codes = self.partition.labels_in_order_of(&orbits);
        for (code, weight) in codes.iter_mut().zip(orbit_weights) {
            *code = 2 * *code + weight;
        }
        let image: Vec<_> =
            orbits.iter().map(|&orbit| (codes[orbit as usize] as u16).to_le_bytes()).collect();
        Classified {
            id: ClassId::of_form(space, &form),
            form,
            orbit_key: OrbitKey(short_hash(&[&[inside_h.into()], image.as_flattened()])),
            orbit_length: symmetry_order / &pair.order,
            stabiliser: alone.order,
        }
    }
}
