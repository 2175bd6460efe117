//! Matrices that come as integers mean what the same integers mean in a text.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::Space;
use segre_notation::{ReadOptions, Values};

use crate::{read_codes, read_group};

#[test]
fn values_are_taken_and_refused_as_their_json_is() {
    let (mut rng, mut taken) = (ChaCha8Rng::seed_from_u64(0), [0, 0]);
    for (q, polynomial) in [(2, None), (5, None), (8, Some("orbiter")), (9, None), (9, Some("x^2+1"))] {
        let space = Space::new(q, 3).unwrap();
        for _ in 0..400 {
            let (height, width) = [(3, 3), (3, 3), (2, 5), (1, 9), (2, 9), (1, 10)][rng.random_range(0..6)];
            let mut entry = |_| {
                if rng.random_bool(0.02) { rng.random_range(-9..12) } else { rng.random_range(0..q as i64) }
            };
            let rows: Vec<Vec<i64>> = (0..height).map(|_| (0..width).map(&mut entry).collect()).collect();
            let frobenius = rng.random_bool(0.2).then(|| rng.random_range(-1..4));
            let text = match frobenius {
                Some(e) => format!("[{{\"matrix\": {rows:?}, \"frobenius\": {e}}}]"),
                None => format!("[{rows:?}]"),
            };
            let options = ReadOptions { transpose: rng.random(), polynomial: polynomial.map(String::from) };
            let mut values = Values::default();
            values.push(rows, frobenius);

            let (group, codes) =
                (values.generators(&space, &options).ok(), values.codes(space.field(), &options).ok());
            assert_eq!(group, read_group(text.as_bytes(), &space, &options).ok(), "q = {q}: {text}");
            assert_eq!(codes, read_codes(text.as_bytes(), space.field(), &options).ok(), "q = {q}: {text}");
            taken = [taken[0] + usize::from(group.is_some()), taken[1] + usize::from(codes.is_some())];
        }
    }
    assert!(taken.iter().all(|count| (300..1700).contains(count)), "{taken:?}");
}

#[test]
fn a_modulus_is_the_polynomial_of_the_options() {
    let (space, mut values) = (Space::new(9, 3).unwrap(), Values::default());
    values.push(vec![vec![3, 4, 8]], None);
    let options = ReadOptions { transpose: false, polynomial: Some("x^2+1".into()) };
    let expected = values.codes(space.field(), &options).unwrap();
    assert_ne!(values.codes(space.field(), &ReadOptions::default()).unwrap(), expected);
    values.modulus = Some(vec![1, 0, 1]);
    assert_eq!(values.codes(space.field(), &ReadOptions::default()).unwrap(), expected);
}

#[test]
fn a_refusal_names_the_matrix_and_no_line() {
    let identity = || vec![vec![1, 0, 0], vec![0, 1, 0], vec![0, 0, 1]];
    for (rows, frobenius, message) in [
        (vec![], None, "it is empty"),
        (vec![vec![1, 0, 0], vec![0, 1]], None, "row 2 has 2 entries, but row 1 has 3"),
        (
            vec![vec![1, 0, i64::MIN]],
            None,
            "row 1 has the entry -9223372036854775808, but those of GF(4) are 0 to 3",
        ),
        (vec![vec![1, 0], vec![0, 1]], None, "the matrix is 2×2, but k = 3 needs 3×3"),
        (vec![vec![1, 0, 0]; 3], None, "the matrix is singular: its rank is 1, not 3"),
        (identity(), Some(2), "frobenius is 2, but in GF(4) it runs from 0 to 1"),
    ] {
        let mut values = Values::default();
        values.push(identity(), None);
        values.push(rows, frobenius);
        let error = values.generators(&Space::new(4, 3).unwrap(), &ReadOptions::default()).unwrap_err();
        assert_eq!((error.to_string(), error.line()), (format!("matrix 2: {message}"), None));
    }
}
