//! Bounds on the rounding errors along the path to any solution. Errors elsewhere cannot lose one.
//!
//! docs/error-bound.md derives each formula, under the same names.

use super::axes::UNIT;
use super::gram_schmidt::GramSchmidt;
use crate::vector::dot;

/// The probes of Hölder's test lie at |τ| ≤ 2.
pub(crate) const FARTHEST_PROBE: f64 = 2.0;

/// The formulas are of first order in the roundoff. This factor covers the higher orders, and the rounding of a bound itself.
const HIGHER_ORDERS: f64 = 1.01;

/// Rounding to an integer moves a number by at most a half. The number, a sum below 2³⁰ that was scaled down by 2¹⁵, has
/// first been rounded to 24 bits, which moves it by at most 2⁻⁹ more.
const TO_AN_INTEGER: f64 = 0.51;

/// Bounds what the rounding of the axes does to the coordinates of a vector of length 1, from the measured error.
pub(crate) fn axes_error(measured: f64) -> f64 {
    HIGHER_ORDERS * measured
}

/// Bounds the length of the error from rounding so many coordinates to 16 bits.
pub(crate) fn coordinates_error(free_levels: usize) -> f64 {
    TO_AN_INTEGER * (free_levels as f64).sqrt() / UNIT
}

/// What a node at one depth adds to its bounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Margin {
    /// Added to the squared radius, and to the right side of Hölder's test on the points.
    pub norm: f64,
    /// Added to the right side of Hölder's test on the hyperplanes.
    pub hyperplanes: f64,
    /// Added to each end of the next level's interval.
    pub interval: f64,
    /// What floating point can add to the gap of a separating direction, for each unit of length of the excess that it
    /// came from and of that excess's free part.
    pub gap: f64,
    /// Added to each end of an entry's reach, when divided by the square root of the entry's share.
    pub entry: f64,
    /// The error in the node's vector.
    pub drift: f64,
}

/// The margins by depth, for arithmetic with the given unit roundoff.
pub(crate) fn margins(gram_schmidt: &GramSchmidt, roundoff: f64) -> Vec<Margin> {
    let (levels, count) = (gram_schmidt.levels(), gram_schmidt.longer_side());
    // The error of a chain of roundings.
    let gamma = |roundings: usize| HIGHER_ORDERS * roundings as f64 * roundoff;
    let stretch = gram_schmidt.sides[1].stretch;
    let coefficients = coefficient_bounds(gram_schmidt);

    // The f64 data is not quite the Gram–Schmidt basis.
    let unexplained = dot(&coefficients, &gram_schmidt.residuals[..levels]) + gram_schmidt.residuals[levels];
    let setup = 2.0 * (unexplained + (levels + 2) as f64 * gram_schmidt.skew);

    let mut squared_slip: f64 = 0.0;
    let mut margin_at = |depth: usize| {
        let length = gram_schmidt.lengths.get(depth).copied().unwrap_or(1.0);
        let slip = squared_slip.sqrt();
        let drift = slip + gamma(depth + 3) * (1.0 + (depth as f64).sqrt() * (1.0 + slip)) + setup;
        let probe = FARTHEST_PROBE * length;
        let norm =
            3.0 * drift + drift * drift + gamma(count + depth + 16) * (4.0 + probe) + 2.0 * setup * probe;

        let offset_terms = gram_schmidt.offsets.get(depth).map_or(0.0, |offset| {
            offset.abs() + (0..depth).map(|i| coefficients[i] * gram_schmidt.mu[i][depth].abs()).sum::<f64>()
        });
        let offset_error = gamma(depth + 3) * offset_terms + gamma(1) / length;
        squared_slip += (offset_error * length).powi(2);

        Margin {
            norm,
            hyperplanes: norm * stretch.max(1.0),
            interval: offset_error + gamma(8) * (offset_terms + 2.0 / length) + setup / length,
            gap: 4.0 * gamma(2 * count + 32) + 2.0 * gram_schmidt.joint_stretch() * drift,
            entry: 5.0 * drift * stretch.max(1.0).sqrt(),
            drift,
        }
    };
    (0..=levels).map(&mut margin_at).collect()
}

/// Bounds |zⱼ| over the ball, through the dual basis.
pub(crate) fn coefficient_bounds(gram_schmidt: &GramSchmidt) -> Vec<f64> {
    let bound = |j: usize| {
        // zⱼ = Σ (tᵢ − offsetᵢ)·column[i], where `column` is column j of the inverse of mu.
        let mut column = vec![0.0; j + 1];
        column[j] = 1.0;
        for i in (0..j).rev() {
            column[i] = -dot(&gram_schmidt.mu[i][i + 1..=j], &column[i + 1..]);
        }
        let dual_length =
            column.iter().zip(&gram_schmidt.lengths).map(|(c, length)| (c / length).powi(2)).sum::<f64>();
        let bound = (gram_schmidt.squared_radius().max(0.0) * dual_length).sqrt()
            + dot(&column, &gram_schmidt.offsets[..=j]).abs();
        // The second term allows for a bound that is zero but for rounding.
        HIGHER_ORDERS * bound + (HIGHER_ORDERS - 1.0)
    };
    (0..gram_schmidt.levels()).map(bound).collect()
}
