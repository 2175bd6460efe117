//! Multisets of points or of orbits.

use crate::{OrbitSet, Point, PointSet, Space};

/// How often each of some numbered things is taken: the points of a space, or the orbits of a group.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Multiset {
    /// In increasing order.
    members: Vec<u32>,
    /// One for each member, and none is zero.
    multiplicities: Vec<u32>,
}

impl Multiset {
    /// From pairs of a number and a multiplicity, in any order. Those of one number add up.
    pub fn new(pairs: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().filter(|&(_, times)| times > 0).collect();
        pairs.sort_unstable();
        let runs = || pairs.chunk_by(|a, b| a.0 == b.0);
        Self {
            members: runs().map(|run| run[0].0 as u32).collect(),
            multiplicities: runs().map(|run| run.iter().map(|&(_, times)| times).sum()).collect(),
        }
    }

    /// Each member's number with its multiplicity, by increasing number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, u32)> + Clone {
        self.members.iter().zip(&self.multiplicities).map(|(&member, &times)| (member as usize, times))
    }

    /// The same, if the members are the points of a space.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (Point, u32)> + Clone {
        self.iter().map(|(member, times)| (Point(member as u32), times))
    }

    /// The sum of the multiplicities.
    pub fn size(&self) -> u64 {
        self.multiplicities.iter().map(|&times| u64::from(times)).sum()
    }

    /// The greatest multiplicity. It is 1 for a set that is not empty.
    pub fn greatest_multiplicity(&self) -> u32 {
        self.multiplicities.iter().copied().max().unwrap_or(0)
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
            bytes.extend(self.multiplicities.iter().flat_map(|&times| (times as u16).to_le_bytes()));
        }
        bytes
    }

    /// The same, but a set has the bytes of its [`OrbitSet`], which end with its last member. Solutions are written so.
    pub fn to_short_bytes(&self, count: usize) -> Vec<u8> {
        let is_set = self.greatest_multiplicity() <= 1;
        self.to_bytes(if is_set { self.members.last().map_or(0, |&last| last as usize + 1) } else { count })
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, or the bytes of an [`OrbitSet`], which may be fewer. Refuses any others.
    pub fn from_bytes(bytes: &[u8], count: usize) -> Option<Self> {
        let (bits, rest) = bytes.split_at(bytes.len().min(count.div_ceil(8)));
        let ones =
            |(&byte, first): (&u8, u32)| crate::integers::ones(byte.into()).map(move |bit| first + bit);
        let members: Vec<_> = bits.iter().zip((0..).step_by(8)).flat_map(ones).collect();
        let multiplicities: Vec<u32> = match rest.as_chunks() {
            ([], []) => vec![1; members.len()],
            (pairs, []) => pairs.iter().map(|&pair| u16::from_le_bytes(pair).into()).collect(),
            _ => return None,
        };
        let fits = multiplicities.len() == members.len()
            && !multiplicities.contains(&0)
            && members.last().is_none_or(|&last| (last as usize) < count)
            && (rest.is_empty() || multiplicities.iter().any(|&times| times > 1));
        fits.then_some(Self { members, multiplicities })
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
