//! Weights that no word can have, by its residual code. A projection with such a word is never lifted.
//!
//! Let a hyperplane hold h of the n points, and no hyperplane more than h2. Take a subspace of codimension 2 in it that holds
//! t. The q other hyperplanes through that subspace cover the n − h points outside the first, so n − h ≤ q(h2 − t). So t is
//! at most h2 − ⌈(n − h)/q⌉. If h is more than that, the h points span the hyperplane. They are then a code of dimension
//! k − 1, whose distance is h − t or more, and which must obey the bounds on such codes.
//!
//! Stored plans of lifts depend on the window that is left, so these bounds are part of the database's format.

use segre_geometry::{CodeType, Dimensions, Space, griesmer_bound};

/// The type that has the same codes, with fewer intersection numbers. `None` if it has no code.
pub(crate) fn with_possible_weights(space: &Space, code_type: &CodeType) -> Option<CodeType> {
    let (n, q, k) = (code_type.n(), space.q() as u32, space.k() as u32);
    let mut counts = code_type.intersections().to_vec();
    loop {
        let greatest = *counts.last()?;
        let is_possible = |&count: &u32| {
            let most_in_subspace = greatest.checked_sub((n - count).div_ceil(q));
            k == 1
                || most_in_subspace
                    .is_some_and(|t| may_exist(Dimensions { q, k: k - 1 }, count, count.saturating_sub(t)))
        };
        counts.retain(is_possible);
        if counts.last() == Some(&greatest) {
            return CodeType::new(space, n, counts, code_type.multiplicity());
        }
    }
}

/// Griesmer's bound, and that of sphere packing for the code and for what is left when it is punctured once. Distance 0 says nothing.
fn may_exist(dimensions: Dimensions, length: u32, distance: u32) -> bool {
    if distance == 0 || griesmer_bound(dimensions, distance) > length.into() {
        return distance == 0;
    }
    // An even distance corrects no more errors than the odd one below it, which needs one column less.
    let (length, errors) = (length - (1 - distance % 2), (distance - 1) / 2);
    // Where the words outnumber 128 bits, the bound is not applied.
    let Some(cosets) = u128::from(dimensions.q).checked_pow(length.saturating_sub(dimensions.k)) else {
        return true;
    };
    let (mut ball, mut sphere) = (1_u128, 1_u128);
    for i in 0..errors {
        let Some(product) = sphere.checked_mul(u128::from(length - i) * u128::from(dimensions.q - 1)) else {
            return true;
        };
        sphere = product / u128::from(i + 1);
        ball = ball.saturating_add(sphere);
    }
    ball <= cosets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_perfect_codes_pass_and_what_is_better_does_not() {
        for (q, length, k, distance) in
            [(2, 7, 4, 3), (2, 23, 12, 7), (2, 24, 12, 8), (3, 11, 6, 5), (4, 5, 3, 3)]
        {
            assert!(may_exist(Dimensions { q, k }, length, distance));
            assert!(!may_exist(Dimensions { q, k: k + 1 }, length, distance));
        }
    }

    #[test]
    fn a_ternary_code_of_length_20_and_distance_12_has_no_weight_13_14_16_or_17() {
        let space = Space::new(3, 5).unwrap();
        let code_type = CodeType::new(&space, 20, (0..=8).collect(), 16).unwrap();
        assert_eq!(with_possible_weights(&space, &code_type).unwrap().intersections(), [0, 1, 2, 5, 8]);
    }
}
