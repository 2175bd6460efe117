//! The Gram–Schmidt data of a plan, in f64.
//!
//! Put ξ = 2x − 1 and η = 2y − 1, and weigh each orbit by its share of the space, so that solutions
//! have length 1 on both sides. Less its mean, ξ is Σ tⱼgⱼ with the gⱼ orthogonal, and the coefficient
//! tⱼ is zⱼ plus an offset that depends on the levels above. On vectors of mean zero the map from ξ to
//! η scales all squared lengths by κ = q^(k−2)/d², so the images of the gⱼ are orthogonal too.

use segre_geometry::OrbitMatrix;

use crate::Plan;
use crate::lattice::{dot, orthonormalise};

/// The points or the hyperplanes.
pub(crate) struct Side {
    /// Each orbit's share of the space.
    pub weights: Vec<f64>,
    /// The weighted mean of ξ or η, which is the same for all solutions.
    pub mean: f64,
    /// 1 for the points, and κ for the hyperplanes.
    pub stretch: f64,
    /// gⱼ or its image, by level.
    pub directions: Vec<Vec<f64>>,
}

pub(crate) struct Frame {
    /// The points, in the plan's order, and the hyperplanes.
    pub sides: [Side; 2],
    /// |gⱼ|.
    pub lengths: Vec<f64>,
    /// `mu[i][j]` is what zᵢ = 1 adds to the offset of a deeper level j.
    pub mu: Vec<Vec<f64>>,
    /// The offsets at the root.
    pub offsets: Vec<f64>,
    /// For each level, what this data fails to explain of its basis vector; the origin's comes last.
    pub residuals: Vec<f64>,
    /// The largest error in any product of two normalised directions, on either side.
    pub skew: f64,
}

impl Frame {
    pub fn new(matrix: &OrbitMatrix, plan: &Plan, origin: &[i32]) -> Self {
        let (count, levels) = (matrix.orbit_count(), plan.basis.len());
        let (v, n) = (f64::from(matrix.point_count()), f64::from(plan.parameters.n));
        let (h1, d) = (f64::from(plan.parameters.h1), f64::from(plan.parameters.difference()));
        let order = || plan.order.iter().map(|&orbit| usize::from(orbit));
        let weights: Vec<_> = order().map(|orbit| f64::from(matrix.point_sizes()[orbit]) / v).collect();
        let scales: Vec<_> = weights.iter().map(|weight| weight.sqrt()).collect();
        let embed = |x: &[i32], mean: f64| -> Vec<f64> {
            order().zip(&scales).map(|(orbit, scale)| 2.0 * (f64::from(x[orbit]) - mean) * scale).collect()
        };

        // The deepest level has the first vector of the reduced basis.
        let mut vectors: Vec<_> = plan.basis.iter().map(|x| embed(x, 0.0)).collect();
        let (mut axes, mut triangle) = orthonormalise(vectors.iter().rev().cloned().collect());
        axes.reverse();
        triangle.reverse();
        triangle.iter_mut().for_each(|row| row.reverse());
        let lengths: Vec<_> = (0..levels).map(|j| triangle[j][j]).collect();
        vectors.push(embed(origin, n / v));
        triangle.push(axes.iter().map(|axis| dot(axis, &vectors[levels])).collect());

        let residual = |(mut rest, coordinates): (Vec<f64>, &Vec<f64>)| {
            let rounding =
                (count + 4) as f64 * f64::EPSILON * coordinates.iter().map(|c| c.abs()).sum::<f64>();
            for (along, axis) in coordinates.iter().zip(&axes).filter(|(along, _)| **along != 0.0) {
                rest.iter_mut().zip(axis).for_each(|(x, a)| *x -= along * a);
            }
            dot(&rest, &rest).sqrt() + rounding
        };
        let residuals = vectors.into_iter().zip(&triangle).map(residual).collect();
        let mut mu: Vec<Vec<_>> = triangle
            .iter()
            .map(|row| row.iter().zip(&lengths).map(|(r, length)| r / length).collect())
            .collect();
        let offsets = mu.pop().expect("the origin is the last row");

        let direction = |(axis, length): (&Vec<f64>, &f64)| -> Vec<f64> {
            axis.iter().zip(&scales).map(|(a, scale)| a * length / scale).collect()
        };
        let directions: Vec<_> = axes.iter().zip(&lengths).map(direction).collect();
        let image = |direction: &Vec<f64>| {
            let mut image = vec![0.0; count];
            for (orbit, x) in order().zip(direction) {
                image.iter_mut().zip(matrix.row(orbit)).for_each(|(y, &m)| *y += x / d * f64::from(m));
            }
            image
        };
        let on_hyperplane: f64 = (0..count).map(|orbit| f64::from(matrix.row(orbit)[0])).sum();
        let q = (v - 1.0) / on_hyperplane;
        let hyperplanes = Side {
            weights: matrix.hyperplane_sizes().iter().map(|&size| f64::from(size) / v).collect(),
            mean: 2.0 * (n * on_hyperplane - h1 * v) / (d * v) - 1.0,
            stretch: (v - on_hyperplane) / (q * d * d),
            directions: directions.iter().map(image).collect(),
        };
        let sides = [Side { weights, mean: 2.0 * n / v - 1.0, stretch: 1.0, directions }, hyperplanes];
        let skew = sides[0].skew(&lengths).max(sides[1].skew(&lengths));
        Self { sides, lengths, mu, offsets, residuals, skew }
    }

    pub fn levels(&self) -> usize {
        self.lengths.len()
    }

    /// Σ tⱼ²|gⱼ|² for every solution.
    pub fn squared_radius(&self) -> f64 {
        1.0 - self.sides[0].mean.powi(2)
    }
}

impl Side {
    fn skew(&self, lengths: &[f64]) -> f64 {
        let mut worst = 0.0_f64;
        for (i, a) in self.directions.iter().enumerate() {
            let weighted: Vec<_> = a.iter().zip(&self.weights).map(|(a, weight)| a * weight).collect();
            let scale = self.stretch * lengths[i];
            worst = worst.max((weighted.iter().sum::<f64>() / (self.stretch.sqrt() * lengths[i])).abs());
            for (j, b) in self.directions[..=i].iter().enumerate() {
                worst = worst.max((dot(&weighted, b) / (scale * lengths[j]) - f64::from(i == j)).abs());
            }
        }
        worst + (self.weights.len() + 4) as f64 * f64::EPSILON
    }
}
