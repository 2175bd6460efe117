//! The weights of a code by listing its words. It shares nothing with segre, not even the arithmetic of the field.

use std::collections::BTreeSet;

/// GF(p), GF(4) or GF(9). An element a + bz is the number a + bp, and Conway's polynomial gives z² = z + 1 for both.
#[derive(Clone, Copy)]
struct Field {
    p: u32,
}

impl Field {
    fn add(self, x: u32, y: u32) -> u32 {
        let p = self.p;
        (x + y) % p + (x / p + y / p) % p * p
    }

    fn mul(self, x: u32, y: u32) -> u32 {
        let p = self.p;
        let (a, b, c, d) = (x % p, x / p, y % p, y / p);
        (a * c + b * d) % p + (a * d + b * c + b * d) % p * p
    }
}

/// The weights of the words of all nonzero messages. It asserts that no column is a multiple of another.
pub fn weights(q: u32, generator: &[Vec<u32>]) -> BTreeSet<u32> {
    assert!([2, 3, 4, 5, 7, 9].contains(&q), "there is no arithmetic for GF({q})");
    let field = Field { p: (2..=q).find(|&p| q.is_multiple_of(p)).unwrap() };
    let length = generator[0].len();
    let multiple =
        |column: usize, by: u32| generator.iter().map(|row| field.mul(row[column], by)).collect::<Vec<_>>();
    let multiples: BTreeSet<_> =
        (0..length).flat_map(|column| (1..q).map(move |by| multiple(column, by))).collect();
    assert_eq!(multiples.len(), length * (q as usize - 1), "the code is not projective");

    let mut words = vec![vec![0; length]];
    for row in generator {
        let with =
            |word: &[u32], by| word.iter().zip(row).map(|(&x, &y)| field.add(x, field.mul(by, y))).collect();
        words = words.iter().flat_map(|word| (0..q).map(move |by| with(word, by))).collect();
    }
    words[1..].iter().map(|word| word.iter().filter(|&&entry| entry != 0).count() as u32).collect()
}
