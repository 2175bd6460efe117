//! Telling groups apart by their orbit matrices, far more quickly than a canonical form could.

use crate::Orbits;

/// Equal for conjugate groups, and for any others whose orbit matrices differ only in the order of rows and columns:
/// those pose the same problem. Two other groups may share one, rarely, so nothing is ever concluded from it.
///
/// Fingerprints are stored. If they changed, groups would be tried again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(pub u64);

/// The finaliser of SplitMix64. Sums of its values stand for multisets.
fn mix(mut x: u64) -> u64 {
    x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

fn of_multiset(values: impl Iterator<Item = u64>) -> u64 {
    mix(values.fold(0, |sum, value| sum.wrapping_add(mix(value))))
}

impl Orbits {
    /// A hash of the pairs of rows of the orbit matrix, in which each entry is marked with the contents of its column.
    pub fn fingerprint(&self) -> Fingerprint {
        let (matrix, all) = (self.matrix(), 0..self.count());
        let entry =
            |i: usize, j: usize| u64::from(matrix.point_sizes()[i]) << 32 | u64::from(matrix.row(i)[j]);
        let columns: Vec<_> = all.clone().map(|j| of_multiset(all.clone().map(|i| entry(i, j)))).collect();
        let marked = |i: usize| all.clone().map(|j| mix(entry(i, j) ^ columns[j]) as u32).collect();
        let rows: Vec<Vec<u32>> = all.clone().map(marked).collect();
        let product = |a: &[u32], b: &[u32]| {
            u64::from(a.iter().zip(b).fold(0u32, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b))))
        };
        Fingerprint(of_multiset(rows.iter().map(|a| of_multiset(rows.iter().map(|b| product(a, b))))))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Arc;

    use crate::{Collineation, Orbits, Sizes, Space, Supply, subgroups_of_prime_order};

    #[test]
    fn conjugate_groups_have_one_fingerprint() {
        for (q, k) in [(2, 6), (4, 4), (9, 3)] {
            let space = Arc::new(Space::new(q, k).unwrap());
            let (supply, rows) = (Supply::new(space.clone()), space.feasible(&Sizes::All));
            let groups: Vec<_> = (0..100).flat_map(|seed| supply.draw(&[], 100, &rows, seed)).collect();
            assert!(groups.len() > 20);
            for pair in groups.windows(2) {
                let Some(by) = pair[1].orbits.generators().first() else { continue };
                let forth = by.on_points(&space);
                assert!(space.points().all(|point| forth[point.index()] == by.image(&space, point).0));
                let back = (0..space.point_count())
                    .map(|x| forth.iter().position(|&y| y == x as u32).unwrap() as u32);
                let back = Collineation::inducing(&space, &Vec::from_iter(back));
                let conjugate = |map| back.then(space.field(), map).then(space.field(), by);
                let conjugates =
                    Orbits::new(space.clone(), pair[0].orbits.generators().iter().map(conjugate).collect());
                assert_eq!(conjugates.unwrap().fingerprint(), pair[0].orbits.fingerprint());
            }
        }
    }

    #[test]
    fn the_classes_of_a_prime_order_have_different_fingerprints() {
        let space = Arc::new(Space::new(3, 6).unwrap());
        let subgroups = subgroups_of_prime_order(&space, 13).unwrap();
        let orbits =
            subgroups.iter().map(|group| Orbits::new(space.clone(), vec![group.generator.clone()]).unwrap());
        assert!(subgroups.len() > 2);
        assert_eq!(orbits.map(|orbits| orbits.fingerprint()).collect::<HashSet<_>>().len(), subgroups.len());
    }
}
