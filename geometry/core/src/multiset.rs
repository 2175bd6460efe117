//! Multisets of points or of orbits.

use crate::{OrbitSet, Point, PointSet, Space};

/// How often each of some numbered things is taken: the points of a space, or the orbits of a group.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Multiset {
    /// Each member with its multiplicity, in increasing order. No multiplicity is zero.
    pairs: Vec<(u32, u32)>,
}

impl Multiset {
    /// From pairs of a number and a multiplicity, in any order. Those of one number add up.
    pub fn new(pairs: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().map(|(member, times)| (member as u32, times)).collect();
        pairs.retain(|&(_, times)| times > 0);
        pairs.sort_unstable();
        pairs.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        Self { pairs }
    }

    /// Each member's number with its multiplicity, by increasing number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, u32)> + Clone {
        self.pairs.iter().map(|&(member, times)| (member as usize, times))
    }

    /// The same, if the members are the points of a space.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (Point, u32)> + Clone {
        self.iter().map(|(member, times)| (Point(member as u32), times))
    }

    /// The sum of the multiplicities.
    pub fn size(&self) -> u64 {
        self.iter().map(|(_, times)| u64::from(times)).sum()
    }

    /// The greatest multiplicity. It is 1 for a set that is not empty.
    pub fn greatest_multiplicity(&self) -> u32 {
        self.iter().map(|(_, times)| times).max().unwrap_or(0)
    }

    /// The multiplicity of each number below `count`, which must exceed every member.
    pub fn to_dense(&self, count: usize) -> Vec<u32> {
        let mut dense = vec![0; count];
        self.iter().for_each(|(member, times)| dense[member] = times);
        dense
    }

    /// The same orbits, if none is taken twice and all fit.
    pub fn to_orbit_set(&self) -> Option<OrbitSet> {
        let fits = self.iter().all(|(member, times)| times == 1 && member < crate::limits::MAX_ORBITS);
        fits.then(|| self.iter().map(|(member, _)| member).collect())
    }

    /// The points that are taken at least once.
    pub fn support(&self, space: &Space) -> PointSet {
        PointSet::new(space, self.points().map(|(point, _)| point))
    }

    /// The form in which multisets are stored and sent. It starts with a bit for each number below `count`, where i is
    /// bit i mod 8 of byte i div 8. Unless it is a set, each member's multiplicity follows in two bytes, the low one first.
    /// So a set of points has the bytes of its [`PointSet`].
    pub fn to_bytes(&self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count.div_ceil(8)];
        self.iter().for_each(|(member, _)| bytes[member / 8] |= 1 << (member % 8));
        if self.greatest_multiplicity() > 1 {
            bytes.extend(self.iter().flat_map(|(_, times)| (times as u16).to_le_bytes()));
        }
        bytes
    }

    /// The same, but a set has the bytes of its [`OrbitSet`], which end with its last member. Solutions are written so.
    pub fn to_short_bytes(&self, count: usize) -> Vec<u8> {
        let is_set = self.greatest_multiplicity() <= 1;
        self.to_bytes(if is_set {
            self.pairs.last().map_or(0, |&(last, _)| last as usize + 1)
        } else {
            count
        })
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, or the bytes of an [`OrbitSet`], which may be fewer. Refuses any others.
    pub fn from_bytes(bytes: &[u8], count: usize) -> Option<Self> {
        let (bits, rest) = bytes.split_at(bytes.len().min(count.div_ceil(8)));
        let mut pairs = Vec::with_capacity(bits.iter().map(|byte| byte.count_ones() as usize).sum());
        for (&byte, first) in bits.iter().zip((0..).step_by(8)) {
            pairs.extend(crate::integers::ones(byte.into()).map(|bit| (first + bit, 1)));
        }
        for (pair, &times) in pairs.iter_mut().zip(rest.as_chunks().0) {
            pair.1 = u16::from_le_bytes(times).into();
        }
        let has_repeats = rest.len() == 2 * pairs.len() && pairs.iter().any(|&(_, times)| times > 1);
        let fits = (rest.is_empty() || has_repeats)
            && pairs.iter().all(|&(member, times)| (member as usize) < count && times > 0);
        fits.then_some(Self { pairs })
    }
}

impl From<&OrbitSet> for Multiset {
    fn from(set: &OrbitSet) -> Self {
        Self::new(set.orbits().map(|orbit| (orbit, 1)))
    }
}

impl From<&PointSet> for Multiset {
    fn from(set: &PointSet) -> Self {
        Self::new(set.points().map(|point| (point.index(), 1)))
    }
}
