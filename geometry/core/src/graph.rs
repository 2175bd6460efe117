//! The strongly regular graphs of a two-intersection set (Delsarte, 1972).

use std::collections::BTreeMap;
use std::io;

use multiversion::multiversion;
use sha2::{Digest, Sha256};

use crate::limits::MAX_VERTICES;
use crate::{Canonical, Element, Error, Point, PointSet, Space};

/// The two strongly regular graphs of a two-intersection set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GraphKind {
    /// Vectors are joined when their difference spans a point of the set.
    Point,
    /// Codewords are joined when they are at the smaller distance, w1.
    Code,
}

/// A hash of the abstract graph. Graphs with different invariants are not isomorphic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GraphInvariant([u8; 32]);

/// A Cayley graph on GF(q)ᵏ. A vertex is a vector, read as a number in base q.
pub struct CayleyGraph<'a> {
    space: &'a Space,
    connection: PointSet,
    /// The adjacency matrix, each row in whole words.
    rows: Vec<u64>,
    words: usize,
}

impl<'a> CayleyGraph<'a> {
    /// Refuses a space whose graphs are past the limit.
    pub fn check_size(space: &Space) -> Result<(), Error> {
        if space.vector_count() <= MAX_VERTICES {
            Ok(())
        } else {
            Err(Error::TooManyVertices(space.vector_count()))
        }
    }

    /// Fails if the graph is past the limit on vertices.
    pub fn new(space: &'a Space, set: &PointSet, kind: GraphKind) -> Result<Self, Error> {
        Self::check_size(space)?;
        let connection = match kind {
            GraphKind::Point => set.clone(),
            // Hyperplane j is a linear function of ωʲ, so the words of least weight are a set of points.
            GraphKind::Code => set.dual(space),
        };
        let (field, q, vertices) = (space.field(), space.q(), space.vector_count());
        let words = vertices.div_ceil(64);
        let multiples =
            |point| (0..q - 1).map(move |log| field.vector_number(field.exp(log), space.vector(point)));
        let neighbours = connection.points().flat_map(multiples);

        // Vectors add digit by digit in base p. A table adds their lower halves, and their upper ones.
        let p = field.characteristic();
        let digits = vertices.ilog(p).div_ceil(2);
        let half = p.pow(digits);
        let sum = |a: usize, b: usize| {
            (0..digits).map(|i| p.pow(i)).map(|at| (a / at + b / at) % p * at).sum::<usize>()
        };
        let sums: Vec<_> = (0..half * half).map(|pair| sum(pair / half, pair % half)).collect();
        let halves: Vec<_> = neighbours.map(|x| (x / half, x % half)).collect();
        let mut rows = vec![0; vertices * words];
        for (vertex, row) in rows.chunks_mut(words).enumerate() {
            let (upper, lower) = (&sums[vertex / half * half..], &sums[vertex % half * half..]);
            for other in halves.iter().map(|&(high, low)| upper[high] * half + lower[low]) {
                row[other / 64] |= 1 << (other % 64);
            }
        }
        Ok(Self { space, connection, rows, words })
    }

    fn row(&self, vertex: usize) -> &[u64] {
        &self.rows[vertex * self.words..][..self.words]
    }

    /// Whether two vertices, numbered from 0, are joined.
    pub fn are_adjacent(&self, a: usize, b: usize) -> bool {
        self.row(a)[b / 64] >> (b % 64) & 1 == 1
    }

    /// One line in McKay's graph6 format.
    pub fn write_graph6(&self, out: &mut impl io::Write) -> io::Result<()> {
        let n = self.space.vector_count();
        let mut line = if n < 63 {
            vec![n as u8]
        } else {
            vec![63, (n >> 12) as u8, (n >> 6 & 63) as u8, (n & 63) as u8]
        };
        let (mut sextet, mut filled) = (0, 0);
        for later in 1..n {
            for earlier in 0..later {
                (sextet, filled) = (sextet << 1 | u8::from(self.are_adjacent(later, earlier)), filled + 1);
                if filled == 6 {
                    line.push(sextet);
                    (sextet, filled) = (0, 0);
                }
            }
        }
        line.extend((filled > 0).then(|| sextet << (6 - filled)));
        line.iter_mut().for_each(|byte| *byte += 63);
        line.push(b'\n');
        out.write_all(&line)
    }

    /// The multiset, over second vertices y, of the multiset over z of the adjacencies and the number of
    /// common neighbours of 0, y and z. The graph is vertex-transitive, so the first vertex does not
    /// matter, and one y serves for each orbit of the set's stabiliser.
    pub fn invariant(&self) -> GraphInvariant {
        let orbits = Canonical::of_set(self.space, &self.connection).point_orbits();
        let mut profiles = BTreeMap::<[u8; 32], u64>::new();
        for (&leader, &size) in orbits.leaders.iter().zip(&orbits.sizes) {
            let y = self.space.field().vector_number(Element::ONE, self.space.vector(Point(leader)));
            let common: Vec<_> = self.row(0).iter().zip(self.row(y)).map(|(a, b)| a & b).collect();
            let mut histogram = Vec::new();
            for (z, count) in count_common(&common, &self.rows).into_iter().enumerate() {
                let kind = 4 * count
                    + 2 * usize::from(self.are_adjacent(0, z))
                    + usize::from(self.are_adjacent(y, z));
                histogram.resize(histogram.len().max(kind + 1), 0u32);
                histogram[kind] += 1;
            }
            let bytes: Vec<_> = histogram.into_iter().flat_map(u32::to_le_bytes).collect();
            let profile = Sha256::new().chain_update([u8::from(self.are_adjacent(0, y))]).chain_update(bytes);
            *profiles.entry(profile.finalize().into()).or_default() +=
                u64::from(size) * (self.space.q() as u64 - 1);
        }
        let add = |hash: Sha256, (profile, count): ([u8; 32], u64)| {
            hash.chain_update(profile).chain_update(count.to_le_bytes())
        };
        GraphInvariant(profiles.into_iter().fold(Sha256::new(), add).finalize().into())
    }
}

/// For each row, the number of its bits that are in the set.
#[multiversion(targets("x86_64+avx2+popcnt"))]
fn count_common(set: &[u64], rows: &[u64]) -> Vec<usize> {
    let mut counts = vec![0; rows.len() / set.len()];
    for (count, row) in counts.iter_mut().zip(rows.chunks_exact(set.len())) {
        for (a, b) in row.iter().zip(set) {
            *count += (a & b).count_ones() as usize;
        }
    }
    counts
}
