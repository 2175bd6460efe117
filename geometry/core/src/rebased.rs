//! A group in other coordinates, or in the dual space, with the way back for its invariant sets.

use crate::{Collineation, Element, Matrix, OrbitSet, Orbits, Parameters, Point};

/// The same problem as another's, whose orbits, orbit matrix and lattice are all numbered differently.
#[non_exhaustive]
pub struct Rebased {
    /// The orbits of the group in its new form.
    pub orbits: Orbits,
    /// For each new orbit, what it adds to each old one. A set holds the old orbits whose sums reach `threshold`.
    sums: Vec<Vec<u32>>,
    threshold: u32,
}

impl Orbits {
    /// The group in the coordinates xB. `None` if B is not an invertible k×k matrix.
    pub fn rebased(&self, change: &Matrix) -> Option<Rebased> {
        let (orbits, back) = self.conjugated(self.generators().iter().cloned(), change)?;
        let mut sums = vec![vec![0; self.count()]; self.count()];
        for point in self.space().points() {
            sums[orbits.orbit_of(point)][self.orbit_of(back.image(self.space(), point))] = 1;
        }
        Some(Rebased { orbits, sums, threshold: 1 })
    }

    /// The group on the hyperplanes, in the coordinates uB, for sets with the parameters `dual`.
    /// They are [the duals](Parameters::dual) of this group's sets.
    pub fn dualised(&self, change: &Matrix, dual: Parameters) -> Option<Rebased> {
        let (space, field) = (self.space(), self.space().field());
        let (orbits, back) =
            self.conjugated(self.generators().iter().map(|g| g.contragredient(field)), change)?;
        // A point is in the set exactly if the larger number of the dual set's hyperplanes pass through it.
        let mut sums = vec![vec![0; self.count()]; self.count()];
        for point in space.points() {
            let pole = space.vector(back.image(space, point));
            for (sum, &leader) in sums[orbits.orbit_of(point)].iter_mut().zip(&self.partition.leaders) {
                *sum += u32::from(field.dot(space.vector(Point(leader)), pole) == Element::ZERO);
            }
        }
        Some(Rebased { orbits, sums, threshold: dual.h2 })
    }

    /// The orbits of these generators in the coordinates xB, and the map back from those coordinates.
    fn conjugated(
        &self,
        maps: impl Iterator<Item = Collineation>,
        change: &Matrix,
    ) -> Option<(Self, Collineation)> {
        let (space, field) = (self.space(), self.space().field());
        let forth = Collineation::new(space, change.clone(), 0).ok()?;
        let back = Collineation::new(space, change.inverse(field)?, 0).ok()?;
        let generators = maps.map(|g| back.then(field, &g).then(field, &forth)).collect();
        Some((Self::new(space.clone(), generators).ok()?, back))
    }
}

impl Rebased {
    /// The set of the first problem that a solution of this one stands for.
    pub fn original(&self, set: &OrbitSet) -> OrbitSet {
        let mut totals = vec![0; self.sums.len()];
        for orbit in set.orbits() {
            totals.iter_mut().zip(&self.sums[orbit]).for_each(|(total, sum)| *total += sum);
        }
        (0..totals.len()).filter(|&orbit| totals[orbit] >= self.threshold).collect()
    }
}
