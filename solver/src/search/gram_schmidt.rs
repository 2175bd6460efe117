//! The Gram–Schmidt data of a plan, in f64.
//!
//! Let ξ run from −1 to 1 across the box of each open point orbit, so that for a set it is 2x − 1, and let η do so across
//! the window of each open hyperplane. Give each orbit a share of its side, in proportion to its size times the square
//! of its box or window. Then ξ and η have length at most 1, and
//!
//! ```text
//!     ξ = c + Σ tⱼgⱼ        η = c′ + Σ tⱼg′ⱼ
//! ```
//!
//! where the centre c and the gⱼ are orthogonal, and the coefficient tⱼ is zⱼ plus an offset that depends on the
//! levels above. On vectors of size zero the orbit matrix scales all squared lengths by one factor κ, so c′ and the
//! g′ⱼ are orthogonal too. Where nothing is decided, c and c′ are constant vectors.
//!
//! `mu` and `offsets` hold each basis vector and the origin in terms of the gⱼ, with level 0 at the top of the tree:
//!
//! ```text
//!                 g₀   g₁   g₂
//!     basis[0]    1    μ₀₁  μ₀₂        t₀ = z₀ + o₀
//!     basis[1]         1    μ₁₂        t₁ = z₁ + o₁ + z₀μ₀₁
//!     basis[2]              1          t₂ = z₂ + o₂ + z₀μ₀₂ + z₁μ₁₂
//!     origin      o₀   o₁   o₂
//! ```

use multiversion::multiversion;

use crate::Plan;
use crate::lattice::orthonormalise;
use crate::system::{Flat, System};
use crate::vector::{dot, widened};

/// The points or the hyperplanes.
pub(crate) struct Side {
    /// Each open orbit's share of the side.
    pub shares: Vec<f64>,
    /// The part of ξ or η that is the same for all solutions.
    pub centre: Vec<f64>,
    /// The mean of the centre, by the shares, and so of every solution, if they all have one.
    pub mean: Option<f64>,
    /// 1 for the points, and κ for the hyperplanes.
    pub stretch: f64,
    /// gⱼ or g′ⱼ, by level.
    pub directions: Vec<Vec<f64>>,
}

/// Some unknowns with equal boxes and a known sum.
pub(crate) struct Run {
    /// In the plan's order.
    pub places: Vec<usize>,
    /// The sum, over the bound of one box.
    pub full_boxes: f64,
}

pub(crate) struct GramSchmidt {
    /// The points, in the plan's order, and the hyperplanes. There are none of those if the system has no window.
    pub sides: [Side; 2],
    /// The bound of each point orbit's box, in the plan's order.
    pub boxes: Vec<f64>,
    pub runs: Vec<Run>,
    /// With their surplus in the order and the units of η.
    pub flats: Vec<Flat>,
    pub steps_in_window: u32,
    /// |gⱼ|.
    pub lengths: Vec<f64>,
    /// `mu[i][j]` is what zᵢ = 1 adds to the offset of a deeper level j.
    pub mu: Vec<Vec<f64>>,
    /// The offsets at the root.
    pub offsets: Vec<f64>,
    /// For each level, what this data fails to explain of its basis vector, on either side; the origin's comes last.
    pub residuals: Vec<f64>,
    /// The largest error in any product of two of the centre, the all-ones vector and the normalised directions.
    pub skew: f64,
}

impl GramSchmidt {
    /// The plan must have at least one level.
    pub fn new(system: &System, plan: &Plan, origin: &[i32]) -> Self {
        let levels = plan.basis.len();
        let order = || plan.order.iter().map(|&orbit| usize::from(orbit));
        let boxes: Vec<_> = order().map(|orbit| f64::from(system.most[orbit])).collect();
        let sizes =
            || order().zip(&boxes).map(|(orbit, most)| f64::from(system.point_sizes[orbit]) * most * most);
        let points: f64 = sizes().sum();
        let in_boxes = |x: &[i32], shift: f64| {
            Vec::from_iter(order().zip(&boxes).map(|(orbit, most)| 2.0 * f64::from(x[orbit]) / most - shift))
        };
        let counts_of =
            |x: &[i32]| if system.has_window { system.intersections(&widened(x)) } else { Vec::new() };
        let shares: Vec<_> = sizes().map(|size| size / points).collect();
        let scales: Vec<_> = shares.iter().map(|share| share.sqrt()).collect();
        let scaled =
            |x: &Vec<f64>| -> Vec<f64> { x.iter().zip(&scales).map(|(x, scale)| x * scale).collect() };

        // The exact change in ξ and η for each basis vector, and last their values at the origin.
        let per_width = 2.0 / f64::from(system.width);
        let (mut xis, mut etas) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
        for x in &plan.basis {
            xis.push(in_boxes(x, 0.0));
            etas.push(counts_of(x).iter().map(|&count| count as f64 * per_width).collect());
        }
        xis.push(in_boxes(origin, 1.0));
        let counts = counts_of(origin).into_iter().zip(&system.least);
        etas.push(counts.map(|(count, least)| (count - least) as f64 * per_width - 1.0).collect());

        // Hyperplanes come in the order in which the levels decide them, so that the relaxation can skip those.
        let mut places: Vec<_> = (0..etas[levels].len()).collect();
        places.sort_by_cached_key(|&j| etas[..levels].iter().rposition(|eta| eta[j] != 0.0));
        for eta in &mut etas {
            *eta = places.iter().map(|&j| eta[j]).collect();
        }

        // The deepest level has the first vector of the reduced basis.
        let (mut axes, mut triangle) = orthonormalise(xis[..levels].iter().rev().map(scaled).collect());
        axes.reverse();
        triangle.reverse();
        triangle.iter_mut().for_each(|row| row.reverse());
        let lengths: Vec<_> = (0..levels).map(|j| triangle[j][j]).collect();
        let scaled_origin = scaled(&xis[levels]);
        triangle.push(axes.iter().map(|axis| dot(axis, &scaled_origin)).collect());
        let in_steps = |row: &Vec<f64>| row.iter().zip(&lengths).map(|(r, length)| r / length).collect();
        let mut mu: Vec<Vec<f64>> = triangle.iter().map(in_steps).collect();

        let direction = |(axis, length): (&Vec<f64>, &f64)| -> Vec<f64> {
            axis.iter().zip(&scales).map(|(a, scale)| a * length / scale).collect()
        };
        let directions: Vec<_> = axes.iter().zip(&lengths).map(direction).collect();
        let as_reals = |(orbit, most): (usize, &f64)| {
            places.iter().map(|&j| most * f64::from(system.row(orbit)[j]) / f64::from(system.width)).collect()
        };
        let rows: Vec<Vec<f64>> = order().zip(&boxes).map(as_reals).collect();
        let zero = vec![0.0; places.len()];
        let images = directions.iter().map(|g| combined(zero.clone(), 1.0, g, &rows)).collect();

        let hyperplanes: f64 = system.hyperplane_sizes.iter().map(|&size| f64::from(size)).sum();
        let hyperplane_shares = places.iter().map(|&j| f64::from(system.hyperplane_sizes[j]) / hyperplanes);
        let stretch = if system.has_window {
            system.scale / f64::from(system.width).powi(2) * points / hyperplanes
        } else {
            0.0
        };
        let mut sides = [
            Side::new(shares, 1.0, directions, &xis[levels], &mu[levels]),
            Side::new(hyperplane_shares.collect(), stretch, images, &etas[levels], &mu[levels]),
        ];
        if boxes.iter().any(|&most| most != boxes[0]) {
            // The all-ones vector is then not orthogonal to the directions, so no tilt may use it.
            sides[0].mean = None;
        }
        let residual = |level: usize| {
            let on = |side: &Side, exact: &[f64]| side.residual(exact, &mu[level], &lengths, level == levels);
            on(&sides[0], &xis[level]).max(if system.has_window { on(&sides[1], &etas[level]) } else { 0.0 })
        };
        let residuals = (0..=levels).map(residual).collect();
        let offsets = mu.pop().expect("the origin is the last row");
        let skew = sides[0].skew(&lengths).max(if system.has_window { sides[1].skew(&lengths) } else { 0.0 });
        let steps_in_window = system.width / system.step;
        let run_of = |place: usize| usize::from(plan.order[place]) * system.run_sums.len() / boxes.len();
        let run = |(run, &sum): (usize, &i64)| {
            let places: Vec<_> = (0..boxes.len()).filter(|&place| run_of(place) == run).collect();
            Run { full_boxes: sum as f64 / boxes[places[0]], places }
        };
        let runs = system.run_sums.iter().enumerate().map(run).collect();
        let flat = |Flat { holds, surplus }: &Flat| Flat {
            holds: holds.clone(),
            surplus: places.iter().map(|&j| surplus[j] * per_width).collect(),
        };
        let flats = system.flats.iter().map(flat).collect();
        Self { sides, boxes, runs, flats, steps_in_window, lengths, mu, offsets, residuals, skew }
    }

    pub fn levels(&self) -> usize {
        self.lengths.len()
    }

    /// Σ tⱼ²|gⱼ|² for every set, and a bound on it for a multiset. Where it is negative there is none.
    pub fn squared_radius(&self) -> f64 {
        1.0 - self.sides[0].squared_centre()
    }

    /// How much longer a direction is on both sides together than on the points.
    pub fn joint_stretch(&self) -> f64 {
        (1.0 + self.sides[1].stretch).sqrt()
    }

    /// The entries of a side that has the most.
    pub fn longer_side(&self) -> usize {
        self.sides[0].shares.len().max(self.sides[1].shares.len())
    }
}

impl Side {
    fn new(
        shares: Vec<f64>,
        stretch: f64,
        directions: Vec<Vec<f64>>,
        origin: &[f64],
        offsets: &[f64],
    ) -> Self {
        let centre = combined(origin.to_vec(), -1.0, offsets, &directions);
        Self { mean: Some(dot(&centre, &shares)), centre, shares, stretch, directions }
    }

    fn by_share(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.shares).map(|(x, share)| x * share).collect()
    }

    pub fn squared_centre(&self) -> f64 {
        dot(&self.by_share(&self.centre), &self.centre)
    }

    /// Bounds the distance of an exact vector from Σ coefficients\[j\]·gⱼ, in the units of the points.
    fn residual(&self, exact: &[f64], coefficients: &[f64], lengths: &[f64], is_origin: bool) -> f64 {
        let mut rest = combined(exact.to_vec(), -1.0, coefficients, &self.directions);
        let mut terms: f64 = coefficients.iter().zip(lengths).map(|(c, length)| c.abs() * length).sum();
        if is_origin {
            rest.iter_mut().zip(&self.centre).for_each(|(x, c)| *x -= c);
            terms += (self.squared_centre() / self.stretch).sqrt();
        }
        let rounding = (coefficients.len() + 4) as f64 * f64::EPSILON * terms;
        (dot(&self.by_share(&rest), &rest) / self.stretch).sqrt() + rounding
    }

    fn skew(&self, lengths: &[f64]) -> f64 {
        let mut worst = 0.0_f64;
        for (i, a) in self.directions.iter().enumerate() {
            let (by_share, length) = (self.by_share(a), self.stretch.sqrt() * lengths[i]);
            if self.mean.is_some() {
                worst = worst.max((by_share.iter().sum::<f64>() / length).abs());
            }
            worst = worst.max((dot(&by_share, &self.centre) / length).abs());
            for (j, b) in self.directions[..=i].iter().enumerate() {
                let cosine = dot(&by_share, b) / (self.stretch * lengths[i] * lengths[j]);
                worst = worst.max((cosine - f64::from(i == j)).abs());
            }
        }
        worst + (self.shares.len() + 4) as f64 * f64::EPSILON
    }
}

/// `start + sign · Σ coefficients[i]·vectors[i]`.
#[multiversion(targets("x86_64+avx2"))]
fn combined(mut start: Vec<f64>, sign: f64, coefficients: &[f64], vectors: &[Vec<f64>]) -> Vec<f64> {
    for (&coefficient, vector) in coefficients.iter().zip(vectors).filter(|(c, _)| **c != 0.0) {
        for (x, term) in start.iter_mut().zip(vector) {
            *x += sign * coefficient * term;
        }
    }
    start
}
