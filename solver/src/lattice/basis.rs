//! An integer basis with its Gram–Schmidt coordinates, and LLL reduction (Lenstra, Lenstra and Lovász, 1982).
//!
//! Every change is a unimodular step on exact integers. Floating point only chooses the steps, so it can
//! make a basis poor, but never a basis of another lattice. A step that would overflow is an error, after which the basis
//! must be dropped.

use crate::vector::{Vector, add_multiple, dot};
use crate::{PlanError, Watch};

/// The usual factor of the exchange condition. Nearer to 1 reduces better, and takes longer.
const LOVASZ: f64 = 0.99;

/// The watch is asked after about a millisecond's worth of row operations.
const STEPS_BETWEEN_CHECKS: u64 = 4096;

/// LLL gives up after recomputing its coordinates this often for each vector. It needs that a few times in all, unless the
/// entries are so large that rounding leads it in a circle.
const MOST_REFRESHES: usize = 100;

/// Vectors with larger entries than this are reduced before they are used further, which keeps most far from overflow.
const LONG_ENTRY: i64 = 1 << 8;

pub(super) fn is_long(x: &Vector) -> bool {
    x.iter().any(|entry| entry.abs() > LONG_ENTRY)
}

#[derive(Clone)]
pub(crate) struct Basis {
    /// The square roots of the orbit sizes, which turn ⟨a,b⟩ = Σ sᵢaᵢbᵢ into the usual product.
    scales: Vec<f64>,
    pub vectors: Vec<Vector>,
    /// Row i holds vector i in an orthonormal basis that makes the matrix lower triangular.
    pub(super) triangle: Vec<Vec<f64>>,
    /// Row operations so far: the measure of time spent.
    pub steps: u64,
    pub watch: Watch,
}

impl Basis {
    pub fn new(vectors: Vec<Vector>, sizes: &[u32], watch: &Watch) -> Self {
        let scales = sizes.iter().map(|&size| f64::from(size).sqrt()).collect();
        Self { scales, vectors, triangle: Vec::new(), steps: 0, watch: watch.clone() }
    }

    pub fn of_all_vectors(sizes: &[u32], watch: &Watch) -> Self {
        let unit = |i| (0..sizes.len()).map(|j| i64::from(i == j)).collect();
        Self::new((0..sizes.len()).map(unit).collect(), sizes, watch)
    }

    /// Other vectors of the same space.
    pub fn with_vectors(&self, vectors: Vec<Vector>) -> Self {
        Self {
            scales: self.scales.clone(),
            vectors,
            triangle: Vec::new(),
            steps: 0,
            watch: self.watch.clone(),
        }
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Recomputes the coordinates from the integers, and returns the orthonormal basis.
    pub fn refresh(&mut self) -> Vec<Vec<f64>> {
        let embed = |x: &Vector| x.iter().zip(&self.scales).map(|(&x, scale)| x as f64 * scale).collect();
        let (axes, triangle) = orthonormalise(self.vectors.iter().map(embed).collect());
        self.triangle = triangle;
        self.steps += (self.rank() * self.rank()) as u64;
        axes
    }

    /// Vector i loses `multiple` times vector j.
    fn subtract(&mut self, i: usize, multiple: i64, j: usize) -> Result<(), PlanError> {
        let [target, source] = self.vectors.get_disjoint_mut([i, j]).expect("two different vectors");
        self.steps += 1;
        add_multiple(target, multiple.saturating_neg(), source)
    }

    /// As [`subtract`](Self::subtract) for j < i, keeping the coordinates.
    pub(super) fn translate(&mut self, i: usize, multiple: i64, j: usize) -> Result<(), PlanError> {
        let (below, from_i) = self.triangle.split_at_mut(i);
        from_i[0].iter_mut().zip(&below[j][..=j]).for_each(|(x, y)| *x -= multiple as f64 * y);
        self.subtract(i, multiple, j)
    }

    fn size_reduce(&mut self, i: usize, against: std::ops::Range<usize>) -> Result<(), PlanError> {
        for j in against.rev() {
            if self.triangle[i][j].abs() > 0.501 * self.triangle[j][j].abs() {
                self.translate(i, (self.triangle[i][j] / self.triangle[j][j]).round() as i64, j)?;
            }
        }
        Ok(())
    }

    /// Exchanges vectors i − 1 and i, and restores the triangle by a Givens rotation.
    pub(super) fn swap_down(&mut self, i: usize) {
        self.vectors.swap(i - 1, i);
        self.triangle.swap(i - 1, i);
        let (a, b) = (self.triangle[i - 1][i - 1], self.triangle[i - 1][i]);
        let length = (a * a + b * b).sqrt();
        let (cos, sin) = (a / length, b / length);
        for row in &mut self.triangle[i - 1..] {
            (row[i - 1], row[i]) = (cos * row[i - 1] + sin * row[i], cos * row[i] - sin * row[i - 1]);
        }
        self.triangle[i - 1][i] = 0.0;
        self.steps += 2;
    }

    /// Whether rounding errors have grown enough to show in the length of a vector.
    fn has_drifted(&self, i: usize) -> bool {
        let exact: f64 =
            self.vectors[i].iter().zip(&self.scales).map(|(&x, scale)| (x as f64 * scale).powi(2)).sum();
        (dot(&self.triangle[i], &self.triangle[i]) - exact).abs() > 1e-7 * exact
    }

    pub fn lll(&mut self) -> Result<(), PlanError> {
        self.refresh();
        self.lll_between(1, self.rank())
    }

    /// LLL on the vectors before `end`, given that those before `start` are reduced.
    pub(super) fn lll_between(&mut self, start: usize, end: usize) -> Result<(), PlanError> {
        let (mut i, mut checked, mut refreshes_left) =
            (start.max(1), self.steps, MOST_REFRESHES * self.rank());
        while i < end {
            let steps = self.steps;
            if steps > checked + STEPS_BETWEEN_CHECKS {
                self.watch.check()?;
                checked = steps;
            }
            self.size_reduce(i, 0..i)?;
            if self.steps != steps && self.has_drifted(i) {
                refreshes_left = refreshes_left.checked_sub(1).ok_or(PlanError::IllConditioned)?;
                self.refresh();
                continue;
            }
            let (upper, lower) = (&self.triangle[i], &self.triangle[i - 1]);
            if upper[i].powi(2) + upper[i - 1].powi(2) < LOVASZ * lower[i - 1].powi(2) {
                self.swap_down(i);
                i = (i - 1).max(1);
            } else {
                i += 1;
            }
        }
        Ok(())
    }

    /// Removes and returns a vector, so that the rest is a basis of the kernel of `functional`.
    /// There is none if the functional already vanishes on the lattice.
    pub fn split_off(&mut self, functional: impl Fn(&Vector) -> i64) -> Result<Option<Vector>, PlanError> {
        let mut values: Vec<_> = self.vectors.iter().map(functional).collect();
        loop {
            let pivot = (0..self.rank()).filter(|&i| values[i] != 0).min_by_key(|&i| values[i].abs());
            let Some(pivot) = pivot else { return Ok(None) };
            for i in (0..self.rank()).filter(|&i| i != pivot) {
                let multiple = (values[i] as f64 / values[pivot] as f64).round() as i64;
                if multiple != 0 {
                    self.subtract(i, multiple, pivot)?;
                    values[i] -= multiple * values[pivot];
                }
            }
            if values.iter().filter(|&&value| value != 0).count() == 1 {
                let vector = self.vectors.remove(pivot);
                if self.vectors.iter().any(is_long) {
                    self.lll()?;
                }
                return Ok(Some(vector));
            }
        }
    }

    /// Appends vectors, each shortened by those before it.
    pub fn extend_reduced(&mut self, vectors: impl IntoIterator<Item = Vector>) -> Result<(), PlanError> {
        let start = self.rank();
        self.vectors.extend(vectors);
        // The first round works on long vectors, whose coordinates are rough.
        for _ in 0..2 {
            self.refresh();
            (start..self.rank()).try_for_each(|i| self.size_reduce(i, 0..i))?;
        }
        Ok(())
    }

    /// Size reduction by halves (Seysen, 1993). It leaves the Gram–Schmidt vectors, and so the tree, as they
    /// are. The usual reduction lets the dual basis grow exponentially, and with it the bound on rounding errors.
    pub fn balance(&mut self, range: std::ops::Range<usize>) -> Result<(), PlanError> {
        if range.len() < 2 {
            return Ok(());
        }
        let (lower, upper) =
            (range.start..range.start + range.len() / 2, range.start + range.len() / 2..range.end);
        self.balance(lower.clone())?;
        self.balance(upper.clone())?;
        for i in upper {
            let mut rest = self.triangle[i].clone();
            for j in lower.clone().rev() {
                let multiple = rest[j] / self.triangle[j][j];
                rest[lower.start..j]
                    .iter_mut()
                    .zip(&self.triangle[j][lower.start..])
                    .for_each(|(x, y)| *x -= multiple * y);
                if multiple.abs() > 0.501 {
                    self.translate(i, multiple.round() as i64, j)?;
                }
            }
        }
        Ok(())
    }

    /// Moves x along the lattice, near to the vector whose entries all equal `centre`.
    pub fn move_near(&self, axes: &[Vec<f64>], x: &mut Vector, centre: f64) -> Result<(), PlanError> {
        for (multiple, vector) in self.round(axes, x, centre).into_iter().zip(&self.vectors) {
            add_multiple(x, -multiple as i64, vector)?;
        }
        Ok(())
    }

    /// Whether each of the vectors is an integer combination of this basis. A yes is exact.
    pub fn spans(&mut self, vectors: &[Vector]) -> bool {
        let axes = self.refresh();
        vectors.iter().all(|x| {
            let multiples = self.round(&axes, x, 0.0).into_iter().map(|multiple| i128::from(multiple as i32));
            let mut rest: Vec<_> = x.iter().map(|&x| i128::from(x)).collect();
            for (multiple, vector) in multiples.zip(&self.vectors) {
                rest.iter_mut().zip(vector).for_each(|(rest, &b)| *rest -= multiple * i128::from(b));
            }
            rest.iter().all(|&rest| rest == 0)
        })
    }

    /// The coefficients of a lattice point near x − centre (Babai, 1986).
    fn round(&self, axes: &[Vec<f64>], x: &Vector, centre: f64) -> Vec<f64> {
        let offset: Vec<_> =
            x.iter().zip(&self.scales).map(|(&x, scale)| (x as f64 - centre) * scale).collect();
        let mut coordinates: Vec<_> = axes.iter().map(|axis| dot(axis, &offset)).collect();
        for (j, row) in self.triangle.iter().enumerate().rev() {
            let multiple = (coordinates[j] / row[j]).round();
            coordinates[..j].iter_mut().zip(row).for_each(|(c, r)| *c -= multiple * r);
            coordinates[j] = multiple;
        }
        coordinates
    }
}

/// Gram–Schmidt, twice over. Returns the orthonormal vectors, and each given vector in terms of them.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn orthonormalise(mut vectors: Vec<Vec<f64>>) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
    let mut triangle = vec![vec![0.0; vectors.len()]; vectors.len()];
    for (i, coordinates) in triangle.iter_mut().enumerate() {
        let (axes, rest) = vectors.split_at_mut(i);
        let vector = &mut rest[0];
        for (j, axis) in axes.iter().enumerate().chain(axes.iter().enumerate()) {
            let along = dot(vector, axis);
            vector.iter_mut().zip(axis).for_each(|(x, a)| *x -= along * a);
            coordinates[j] += along;
        }
        coordinates[i] = dot(vector, vector).sqrt();
        vector.iter_mut().for_each(|x| *x /= coordinates[i]);
    }
    (vectors, triangle)
}
