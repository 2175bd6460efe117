//! Which counts the subspaces of a set can have, from the hyperplanes down to the points.
//!
//! Let U have codimension c and hold s of the n points, and let W be a hyperplane of U with t of them. The q^c
//! hyperplanes that meet U in W hold q^c·t + (n − s)·q^(c−1) points between them, and each holds h1 or h1 + d. That
//! leaves a short list of values for t, less those that are impossible in their turn. The sums of 1, t and t² over all
//! W follow from s. So s is impossible if a quadratic that is negative nowhere on the list has a negative sum.

use std::collections::HashMap;

use crate::{Dimensions, Parameters};

/// A subspace whose hyperplanes have a wider window than this is taken to be possible. It bounds the time.
const WIDEST_WINDOW: i128 = 512;

/// One of h1 and h2, if no hyperplane can hold that many points. Both occur in a feasible row.
pub(super) fn impossible_hyperplane(row: Parameters, space: Dimensions) -> Option<u32> {
    let mut sections = Sections { row, space, known: HashMap::new() };
    [row.h1, row.h2].into_iter().find(|&count| !sections.is_possible(1, count.into()))
}

struct Sections {
    row: Parameters,
    space: Dimensions,
    /// By codimension and count.
    known: HashMap<(u32, i128), bool>,
}

impl Sections {
    fn points(&self, codimension: u32) -> i128 {
        self.space.points(codimension).into()
    }

    fn is_possible(&mut self, codimension: u32, count: i128) -> bool {
        if let Some(&known) = self.known.get(&(codimension, count)) {
            return known;
        }
        let is_point = codimension + 1 == self.space.k;
        let is_possible = (0..=self.points(codimension)).contains(&count)
            && self.fits_hyperplanes_around(codimension, count)
            && (is_point || self.fits_own_hyperplanes(codimension, count));
        self.known.insert((codimension, count), is_possible);
        is_possible
    }

    /// The hyperplanes that contain the subspace have a known sum, which must be made of h1 and h2.
    fn fits_hyperplanes_around(&self, codimension: u32, count: i128) -> bool {
        let (q, d) = (i128::from(self.space.q), i128::from(self.row.difference()));
        let around = (q.pow(codimension) - 1) / (q - 1);
        let through_outer_point = (around - 1) / q;
        let sum = count * around + (i128::from(self.row.n) - count) * through_outer_point;
        let excess = sum - around * i128::from(self.row.h1);
        (0..=d * around).contains(&excess) && excess % d == 0
    }

    fn fits_own_hyperplanes(&mut self, codimension: u32, count: i128) -> bool {
        let (q, d) = (i128::from(self.space.q), i128::from(self.row.difference()));
        if d > WIDEST_WINDOW {
            return true;
        }
        let pencil = q.pow(codimension);
        let least_sum = pencil * i128::from(self.row.h1) - (i128::from(self.row.n) - count) * (pencil / q);
        let lowest = least_sum.div_euclid(pencil);
        let mut values = Vec::new();
        for t in lowest.max(0)..=(lowest + d).min(count) {
            let excess = pencil * t - least_sum;
            if excess >= 0 && excess % d == 0 && self.is_possible(codimension + 1, t) {
                values.push(t);
            }
        }
        let (Some(&first), Some(&last)) = (values.first(), values.last()) else { return false };

        let sum = count * self.points(codimension + 1);
        let sum_of_squares = sum + count * (count - 1) * self.points(codimension + 2);
        // Σ (t − a)(t − b).
        let product_sum =
            |a: i128, b: i128| sum_of_squares - (a + b) * sum + a * b * self.points(codimension);
        product_sum(first, last) <= 0 && values.windows(2).all(|pair| product_sum(pair[0], pair[1]) >= 0)
    }
}
