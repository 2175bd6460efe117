//! Showing that equations have no solution within the boxes, by a combination of them that is checked in integers.
//!
//! Multiply equation e by an integer λₑ and add them up, to get Σ cᵢxᵢ = b. With each xᵢ between 0 and mᵢ, the left side
//! is at least the sum of the negative cᵢmᵢ, and at most that of the positive ones. A value b outside those is a
//! contradiction, whatever the λₑ were.
//!
//! Floating point only proposes the λₑ: those that make c point from the centre of the boxes to the nearest real solution.
//! By Cauchy and Schwarz they succeed if that solution lies outside the ball around them. Poor ones prove nothing.

use crate::system::{Equation, System};
use crate::vector::dot;

/// The largest multiplier is scaled to this. A coefficient and a box have at most 17 bits each, and there are at most
/// 2¹⁷ equations and 2¹¹ orbits, so no sum comes near 127 bits.
const LARGEST_MULTIPLIER: f64 = (1_u64 << 52) as f64;

/// An equation is passed over if less than this share of its squared length is new. Exact repeats leave 10⁻³⁰ or so.
const DEPENDENT: f64 = 1e-18;

/// A yes is exact.
pub(super) fn refutes(system: &System) -> bool {
    let multipliers = nearest_solution(system);
    let scale = LARGEST_MULTIPLIER / multipliers.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    is_contradiction(system, multipliers.iter().map(|x| (x * scale) as i64))
}

fn is_contradiction(system: &System, multipliers: impl IntoIterator<Item = i64>) -> bool {
    let (mut coefficients, mut value) = (vec![0_i128; system.orbit_count()], 0);
    for (equation, multiplier) in system.equations.iter().zip(multipliers.into_iter().map(i128::from)) {
        value += multiplier * i128::from(equation.value);
        for (sum, &coefficient) in coefficients.iter_mut().zip(&equation.coefficients) {
            *sum += multiplier * i128::from(coefficient);
        }
    }
    coefficients.iter_mut().zip(&system.most).for_each(|(c, &most)| *c *= i128::from(most));
    let least: i128 = coefficients.iter().filter(|&&c| c < 0).sum();
    let most: i128 = coefficients.iter().filter(|&&c| c > 0).sum();
    !(least..=most).contains(&value)
}

/// The way from the centre to the nearest real solution, as a combination of the equations.
///
/// Gram–Schmidt on the left sides makes the equations independent of each other, so that the way is the sum of one step
/// for each. A row carries along its right side and the combination that it stands for.
fn nearest_solution(system: &System) -> Vec<f64> {
    let (orbits, equations) = (system.orbit_count(), system.equations.len());
    let (mut rows, mut way) = (Vec::<Vec<f64>>::new(), vec![0.0; equations]);
    for (e, Equation { coefficients, value }) in system.equations.iter().enumerate() {
        let left = coefficients
            .iter()
            .zip(&system.point_sizes)
            .map(|(&c, &size)| f64::from(c) / f64::from(size).sqrt());
        let from_centre = *value as f64
            - coefficients
                .iter()
                .zip(&system.most)
                .map(|(&c, &most)| f64::from(c) * f64::from(most))
                .sum::<f64>()
                / 2.0;
        let mut row: Vec<_> =
            left.chain([from_centre]).chain((0..equations).map(|i| f64::from(i == e))).collect();
        let before = dot(&row[..orbits], &row[..orbits]);
        for unit in &rows {
            let along = dot(&row[..orbits], &unit[..orbits]);
            row.iter_mut().zip(unit).for_each(|(x, y)| *x -= along * y);
        }
        let square = dot(&row[..orbits], &row[..orbits]);
        if square > DEPENDENT * before {
            row.iter_mut().for_each(|x| *x /= square.sqrt());
            way.iter_mut().zip(&row[orbits + 1..]).for_each(|(x, y)| *x += row[orbits] * y);
            rows.push(row);
        }
    }
    way
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use segre_geometry::{Orbits, Sizes, Space};

    use super::*;

    #[test]
    fn equations_are_refuted_if_their_solutions_are_far_and_never_if_one_is_a_corner() {
        let orbits = Orbits::new(Arc::new(Space::new(3, 4).unwrap()), Vec::new()).unwrap();
        let mut system = System::whole(orbits.matrix(), orbits.feasible(&Sizes::All)[0]).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for count in 30..60 {
            for (entries, is_far) in [(0..=1, false), (-9..=9, true)] {
                let x: Vec<i64> = (0..40).map(|_| rng.random_range(entries.clone())).collect();
                let equation = |_| {
                    let left = Equation {
                        coefficients: (0..40).map(|_| rng.random_range(0..5)).collect(),
                        value: 0,
                    };
                    Equation { value: left.left_side(&x), ..left }
                };
                system.equations = (0..count).map(equation).collect();
                assert_eq!(refutes(&system), is_far, "{count} equations through {x:?}");
            }
        }
    }
}
