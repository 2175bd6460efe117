//! A flat as a projective space of its own, and what its counts and those of the space around it say of each other.
//!
//! Let U have codimension c in a space that holds n points of the set, and let U hold s of them. Counting the points
//! on hyperplanes in two ways gives
//!
//! ```text
//!     Σ h over the hyperplanes that contain U        = n·(q^(c−1) − 1)/(q − 1) + s·q^(c−1)
//!     Σ h over the q^c hyperplanes that meet U in W  = q^c·(the count of W) + (n − s)·q^(c−1)
//! ```
//!
//! So the hyperplanes W of U have a window as wide as the space's, and a congruence while its step exceeds q^c.

use std::collections::HashMap;

use segre_geometry::OrbitMatrix;

use super::piece::Flat;
use crate::counts::{Contradiction, Counts, Decision};

/// So many hyperplanes of one orbit of the space around.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub orbit: usize,
    pub times: i64,
}

pub(super) struct Section {
    /// The numbers that its point orbits have in the whole space.
    pub orbits: Vec<u16>,
    pub matrix: OrbitMatrix,
    q: i64,
    /// q^c.
    index: i64,
    /// The hyperplanes that contain it.
    around: Vec<Term>,
    /// For each of its own orbits of hyperplanes, those that meet it in one hyperplane of that orbit.
    pub pencils: Vec<Vec<Term>>,
}

impl Section {
    pub fn whole(matrix: OrbitMatrix, q: usize) -> Self {
        let orbits = (0..matrix.orbit_count() as u16).collect();
        Self { orbits, matrix, q: q as i64, index: 1, around: Vec::new(), pencils: Vec::new() }
    }

    /// The points that all hyperplanes of one orbit share. It may be empty.
    pub fn flat_of(&self, hyperplanes: usize) -> Flat {
        let sizes = self.matrix.point_sizes();
        let inside = (0..sizes.len()).filter(|&i| self.matrix.row(i)[hyperplanes] == sizes[i]);
        inside.map(|i| usize::from(self.orbits[i])).collect()
    }

    /// The section of this space by a flat, or `None` if those orbits are not a proper subspace of it.
    pub fn cut(&self, flat: &Flat) -> Option<Self> {
        let rows: Vec<_> = (0..self.orbits.len()).filter(|&i| flat.contains(self.orbits[i].into())).collect();
        let point_sizes: Vec<_> = rows.iter().map(|&i| self.matrix.point_sizes()[i]).collect();
        let vectors = |points: u32| i64::from(points) * (self.q - 1) + 1;
        let (outer, inner) = (vectors(self.matrix.point_count()), vectors(point_sizes.iter().sum()));
        if rows.len() != flat.orbits().count() || outer == inner || outer % inner != 0 {
            return None;
        }
        let index = outer / inner;

        // An orbit matrix is invertible, so different orbits on the flat's hyperplanes have different columns.
        let (mut around, mut pencils) = (Vec::new(), Vec::<Vec<Term>>::new());
        let (mut columns, mut numbers) = (Vec::new(), HashMap::new());
        for (orbit, &size) in self.matrix.hyperplane_sizes().iter().enumerate() {
            let column: Vec<_> = rows.iter().map(|&i| self.matrix.row(i)[orbit]).collect();
            let term = Term { orbit, times: size.into() };
            if column == point_sizes {
                around.push(term);
            } else if let Some(&number) = numbers.get(&column) {
                Vec::push(&mut pencils[number], term);
            } else {
                numbers.insert(column.clone(), pencils.len());
                columns.push(column);
                pencils.push(vec![term]);
            }
        }
        if total(&around) * (self.q - 1) + 1 != index {
            return None;
        }
        let mut hyperplane_sizes = Vec::new();
        for pencil in &mut pencils {
            let size = (total(pencil) / index).max(1);
            pencil.iter_mut().for_each(|term| term.times /= size);
            hyperplane_sizes.push(size as u32);
        }
        let entries = (0..rows.len()).flat_map(|i| columns.iter().map(move |column| column[i])).collect();
        let matrix = OrbitMatrix::from_parts(point_sizes, hyperplane_sizes, entries)?;
        let orbits = rows.iter().map(|&i| self.orbits[i]).collect();
        Some(Self { orbits, matrix, q: self.q, index, around, pencils })
    }

    /// What the counts of the space around allow of this section's, if it holds `size` points.
    pub fn counts(&self, outer: &Counts, size: u32) -> Result<Counts, Contradiction> {
        let (least, most) = sum_bounds(&self.around, outer);
        let (sum, step) = (self.sum_around(outer, size), i64::from(outer.step));
        if size > outer.size || !(least..=most).contains(&sum) || (sum - least) % step != 0 {
            return Err(Contradiction);
        }
        let (mut low, mut high) = (Vec::new(), Vec::new());
        for pencil in &self.pencils {
            let (least, most) = sum_bounds(pencil, outer);
            let [least, most] = [least, most].map(|sum| sum - self.outside(outer, size));
            // Both are powers of p.
            if least % step.min(self.index) != 0 {
                return Err(Contradiction);
            }
            low.push(divide_up(least, self.index) as i32);
            high.push(most.div_euclid(self.index) as i32);
        }
        if low.iter().zip(&high).any(|(low, high)| low > high) {
            return Err(Contradiction);
        }
        Ok(Counts { size, step: (step / self.index).max(1) as i32, low, high })
    }

    /// Lets the decisions, this section's counts and those of the space around narrow each other once.
    /// `points` are those of the whole space. Returns whether anything changed.
    pub fn propagate(
        &self,
        points: &mut [Decision],
        own: &mut Counts,
        outer: &mut Counts,
    ) -> Result<bool, Contradiction> {
        let mut inside = self.restricted(points);
        let mut changed = own.propagate(&self.matrix, &mut inside)?;
        for (&orbit, decision) in self.orbits.iter().zip(inside) {
            points[usize::from(orbit)] = decision;
        }
        let (sum, outside) = (self.sum_around(outer, own.size), self.outside(outer, own.size));
        changed |= narrow_sum(&self.around, outer, sum, sum)?;
        for (j, pencil) in self.pencils.iter().enumerate() {
            let (least, most) = sum_bounds(pencil, outer);
            changed |= own.narrow(
                j,
                divide_up(least - outside, self.index),
                (most - outside).div_euclid(self.index),
            )?;
            let [least, most] =
                [own.low[j], own.high[j]].map(|count| self.pencil_sum(outer, own.size, count));
            changed |= narrow_sum(pencil, outer, least, most)?;
        }
        Ok(changed)
    }

    pub fn restricted(&self, points: &[Decision]) -> Vec<Decision> {
        self.orbits.iter().map(|&orbit| points[usize::from(orbit)]).collect()
    }

    /// Σ h over a pencil, if its own hyperplane holds `count` of the section's `size` points.
    pub fn pencil_sum(&self, outer: &Counts, size: u32, count: i32) -> i64 {
        self.index * i64::from(count) + self.outside(outer, size)
    }

    fn sum_around(&self, outer: &Counts, size: u32) -> i64 {
        let through_outer_point = (self.index / self.q - 1) / (self.q - 1);
        i64::from(outer.size) * through_outer_point + i64::from(size) * (self.index / self.q)
    }

    /// What the points outside the section add to each pencil.
    fn outside(&self, outer: &Counts, size: u32) -> i64 {
        (i64::from(outer.size) - i64::from(size)) * (self.index / self.q)
    }
}

fn total(terms: &[Term]) -> i64 {
    terms.iter().map(|term| term.times).sum()
}

fn divide_up(a: i64, b: i64) -> i64 {
    (a + b - 1).div_euclid(b)
}

/// The least and the greatest sum of these hyperplanes' counts.
pub(super) fn sum_bounds(terms: &[Term], counts: &Counts) -> (i64, i64) {
    let sum = |ends: &[i32]| terms.iter().map(|term| term.times * i64::from(ends[term.orbit])).sum();
    (sum(&counts.low), sum(&counts.high))
}

/// Learns that these hyperplanes' counts add up to between `least` and `most`.
fn narrow_sum(terms: &[Term], counts: &mut Counts, least: i64, most: i64) -> Result<bool, Contradiction> {
    let (lowest, highest) = sum_bounds(terms, counts);
    let (room, slack) = (most - lowest, highest - least);
    if room < 0 || slack < 0 {
        return Err(Contradiction);
    }
    let mut changed = false;
    for &Term { orbit, times } in terms {
        let (low, high) = (i64::from(counts.low[orbit]), i64::from(counts.high[orbit]));
        if (high - low) * times > room.min(slack) {
            changed |= counts.narrow(orbit, high - slack / times, low + room / times)?;
        }
    }
    Ok(changed)
}
