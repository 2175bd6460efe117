//! What is known of a set in one space: a decision on each point orbit, and bounds on each hyperplane's count.

use multiversion::multiversion;
use segre_geometry::{CodeType, OrbitMatrix};

use crate::vector::add_row;

/// Whether an orbit belongs to the set. A hyperplane is `In` if it belongs to the dual set, and so holds h2 points.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Decision {
    Open,
    Out,
    In,
}

/// No set fits what is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Contradiction;

/// The set has `size` points, and a hyperplane of orbit j holds `low[j]`, or `low[j] + step`, …, up to `high[j]`.
/// All these numbers are congruent modulo `step`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Counts {
    pub size: u32,
    pub step: i32,
    pub low: Vec<i32>,
    pub high: Vec<i32>,
}

impl Counts {
    pub fn of_type(orbit_count: usize, code_type: &CodeType) -> Self {
        let row = code_type.window();
        Self {
            size: row.n,
            step: code_type.step() as i32,
            low: vec![row.h1 as i32; orbit_count],
            high: vec![row.h2 as i32; orbit_count],
        }
    }

    /// Learns that hyperplane j holds from `least` to `most` points. Returns whether that is news.
    pub fn narrow(&mut self, j: usize, least: i64, most: i64) -> Result<bool, Contradiction> {
        let (low, high, step) = (i64::from(self.low[j]), i64::from(self.high[j]), i64::from(self.step));
        if least <= low && most >= high {
            return Ok(false);
        }
        let low = low + ((least - low).max(0) + step - 1) / step * step;
        let high = high - ((high - most).max(0) + step - 1) / step * step;
        if low > high {
            return Err(Contradiction);
        }
        (self.low[j], self.high[j]) = (low as i32, high as i32);
        Ok(true)
    }

    /// Narrows the counts to what the decisions allow, and then decides each orbit that has only one way to fit.
    /// Returns whether anything changed.
    pub fn propagate(
        &mut self,
        matrix: &OrbitMatrix,
        points: &mut [Decision],
    ) -> Result<bool, Contradiction> {
        let (count, sizes) = (matrix.orbit_count(), matrix.point_sizes());
        let (mut held, mut open) = (vec![0; count], vec![0; count]);
        let (mut size_held, mut size_open) = (0, 0);
        for (orbit, decision) in points.iter().enumerate() {
            let (sums, size) = match decision {
                Decision::In => (&mut held, &mut size_held),
                Decision::Open => (&mut open, &mut size_open),
                Decision::Out => continue,
            };
            add_row(sums, matrix.row(orbit));
            *size += sizes[orbit];
        }
        let missing = self.size.checked_sub(size_held).ok_or(Contradiction)?;
        let spare = size_open.checked_sub(missing).ok_or(Contradiction)?;

        // A hyperplane has room for so many more points, and can do without so many of its open ones.
        let (mut room, mut slack) = (vec![0; count], vec![0; count]);
        let mut changed = false;
        for j in 0..count {
            let least = held[j] + open[j].saturating_sub(spare);
            changed |= self.narrow(j, least.into(), (held[j] + open[j].min(missing)).into())?;
            room[j] = self.high[j] as u32 - held[j];
            slack[j] = held[j] + open[j] - self.low[j] as u32;
        }
        for (orbit, decision) in points.iter_mut().enumerate().filter(|(_, d)| **d == Decision::Open) {
            let too_many = sizes[orbit] > missing || exceeds(matrix.row(orbit), &room);
            let needed = sizes[orbit] > spare || exceeds(matrix.row(orbit), &slack);
            *decision = match (too_many, needed) {
                (true, true) => return Err(Contradiction),
                (true, false) => Decision::Out,
                (false, true) => Decision::In,
                (false, false) => continue,
            };
            changed = true;
        }
        Ok(changed)
    }

    /// The same, until nothing changes.
    pub fn propagate_fully(
        &mut self,
        matrix: &OrbitMatrix,
        points: &mut [Decision],
    ) -> Result<(), Contradiction> {
        while self.propagate(matrix, points)? {}
        Ok(())
    }

    /// The size alone fixes the mean and the variance of the counts. They must be those of some numbers in the windows.
    ///
    /// Counting points, and pairs of points, on hyperplanes gives Σ h and Σ h², and so Σ (h − a)(h − b) for any a and b.
    /// If every count lies between a and b, no term of that sum is positive. If a and b are neighbours in the counts'
    /// residue class, no count lies strictly between them, and no term is negative.
    pub fn check_moments(&self, matrix: &OrbitMatrix) -> Result<(), Contradiction> {
        let v = i128::from(matrix.point_count());
        let through_one: i128 = (0..matrix.orbit_count()).map(|orbit| i128::from(matrix.row(orbit)[0])).sum();
        if through_one == 0 {
            return Ok(());
        }
        let (n, through_two) = (i128::from(self.size), through_one * (through_one - 1) / (v - 1));
        let (sum, squares) = (n * through_one, n * through_one + n * (n - 1) * through_two);
        // Σ (h − a)(h − b) over all hyperplanes.
        let product = |a: i128, b: i128| squares - (a + b) * sum + a * b * v;
        let low = i128::from(*self.low.iter().min().unwrap_or(&0));
        let high = i128::from(*self.high.iter().max().unwrap_or(&0));
        let step = i128::from(self.step);
        let below_mean = low + (sum - low * v).div_euclid(step * v) * step;
        let fits = product(low, high) <= 0 && product(below_mean, below_mean + step) >= 0;
        if fits { Ok(()) } else { Err(Contradiction) }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn exceeds(row: &[u32], limits: &[u32]) -> bool {
    row.iter().zip(limits).fold(false, |any, (entry, limit)| any | (entry > limit))
}
