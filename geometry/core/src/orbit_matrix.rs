//! The incidence of points and hyperplanes, divided out by a group.

use multiversion::multiversion;

use crate::limits::{MAX_ORBITS, MAX_POINTS};
use crate::{Multiset, OrbitSet, Parameters};

/// M\[i\]\[j\] counts the points of orbit i on a hyperplane of orbit j.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OrbitMatrix {
    point_sizes: Vec<u32>,
    hyperplane_sizes: Vec<u32>,
    entries: Vec<u32>,
}

impl OrbitMatrix {
    /// From the sizes of the orbits and the entries, row by row. Refuses parts that do not fit together.
    pub fn from_parts(point_sizes: Vec<u32>, hyperplane_sizes: Vec<u32>, entries: Vec<u32>) -> Option<Self> {
        let n = point_sizes.len();
        let total = |sizes: &[u32]| sizes.iter().map(|&size| u64::from(size)).sum::<u64>();
        let fits = (1..=MAX_ORBITS).contains(&n)
            && hyperplane_sizes.len() == n
            && entries.len() == n * n
            && point_sizes.iter().chain(&hyperplane_sizes).all(|&size| size > 0)
            && total(&point_sizes) <= MAX_POINTS as u64
            && total(&point_sizes) == total(&hyperplane_sizes)
            && entries.chunks(n).zip(&point_sizes).all(|(row, size)| row.iter().all(|entry| entry <= size));
        fits.then_some(Self { point_sizes, hyperplane_sizes, entries })
    }

    /// N, on points and on hyperplanes alike.
    pub fn orbit_count(&self) -> usize {
        self.point_sizes.len()
    }

    /// v.
    pub fn point_count(&self) -> u32 {
        self.point_sizes.iter().sum()
    }

    /// The sizes sᵢ of the orbits on points.
    pub fn point_sizes(&self) -> &[u32] {
        &self.point_sizes
    }

    /// The sizes tⱼ of the orbits on hyperplanes.
    pub fn hyperplane_sizes(&self) -> &[u32] {
        &self.hyperplane_sizes
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// How many points of this orbit lie on a hyperplane of each orbit.
    pub fn row(&self, orbit: usize) -> &[u32] {
        &self.entries[orbit * self.orbit_count()..][..self.orbit_count()]
    }

    /// The exact check: whether the union has size n and meets every hyperplane in h1 or h2 points.
    pub fn is_solution(&self, parameters: Parameters, set: &OrbitSet) -> bool {
        let size: u32 = set.orbits().map(|orbit| self.point_sizes[orbit]).sum();
        let is_allowed = |count: &u32| [parameters.h1, parameters.h2].contains(count);
        size == parameters.n && self.intersections(&set.into()).iter().all(is_allowed)
    }

    /// The points of a multiset of orbits on a hyperplane of each orbit.
    pub(crate) fn intersections(&self, orbits: &Multiset) -> Vec<u32> {
        intersections(self, orbits)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn intersections(matrix: &OrbitMatrix, orbits: &Multiset) -> Vec<u32> {
    let mut counts = vec![0_u32; matrix.orbit_count()];
    for (orbit, times) in orbits.iter() {
        // No sum passes the size. An overflow check would keep the loop from being vectorised.
        for (count, entry) in counts.iter_mut().zip(matrix.row(orbit)) {
            *count = count.wrapping_add(entry.wrapping_mul(times));
        }
    }
    counts
}
