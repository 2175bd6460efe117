//! Unions of orbits.

use std::collections::HashSet;

use crate::integers::ones;
use crate::limits::MAX_ORBITS;

/// A set of orbits, by their numbers: the inclusion vector x.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OrbitSet([u64; MAX_ORBITS / 64]);

impl OrbitSet {
    /// The orbit of this set under permutations of the orbits, starting with the set itself, unless it has more than so many.
    #[doc(hidden)]
    pub fn images(&self, generators: &[Vec<u16>], most: usize) -> Option<Vec<Self>> {
        let (mut all, mut seen, mut next) = (vec![*self], HashSet::from([*self]), 0);
        while let Some(&set) = all.get(next) {
            for generator in generators {
                let image: Self = set.orbits().map(|orbit| usize::from(generator[orbit])).collect();
                all.extend(seen.insert(image).then_some(image));
            }
            next += 1;
            if all.len() > most {
                return None;
            }
        }
        Some(all)
    }

    /// Adds an orbit, which must be below [`MAX_ORBITS`].
    pub fn insert(&mut self, orbit: usize) {
        self.0[orbit / 64] |= 1 << (orbit % 64);
    }

    /// Whether the orbit is in the set.
    pub fn contains(&self, orbit: usize) -> bool {
        self.0[orbit / 64] >> (orbit % 64) & 1 == 1
    }

    /// The numbers of the orbits, in increasing order.
    pub fn orbits(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(i, &word)| ones(word).map(move |bit| 64 * i + bit as usize))
    }

    /// Orbit i is bit i mod 8 of byte i div 8. Zero bytes at the end are left out.
    pub fn to_bytes(&self) -> Vec<u8> {
        let words = self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let mut bytes: Vec<_> = self.0[..words].iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, or refuses an orbit from `orbit_count` on.
    pub fn from_bytes(bytes: &[u8], orbit_count: usize) -> Option<Self> {
        let mut set = Self::default();
        for (i, &byte) in bytes.iter().enumerate() {
            *set.0.get_mut(i / 8)? |= u64::from(byte) << (8 * (i % 8));
        }
        set.orbits().all(|orbit| orbit < orbit_count).then_some(set)
    }
}

impl FromIterator<usize> for OrbitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(orbits: I) -> Self {
        let mut set = Self::default();
        orbits.into_iter().for_each(|orbit| set.insert(orbit));
        set
    }
}
