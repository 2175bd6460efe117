//! Parameters of two-intersection sets, of their codes and of their graphs (Calderbank and Kantor, 1986).

use std::fmt;

use crate::Space;

/// A set of n points that meets every hyperplane in h1 or h2 points, with h1 < h2.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameters {
    /// The number of points, which is the length of the code.
    pub n: u32,
    /// The smaller intersection number.
    pub h1: u32,
    /// The larger intersection number.
    pub h2: u32,
}

/// The parameters (v, k, λ, μ) of a strongly regular graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct GraphParameters {
    /// The number of vertices.
    pub vertices: i64,
    /// The neighbours of each vertex.
    pub degree: i64,
    /// The common neighbours of two adjacent vertices.
    pub lambda: i64,
    /// The common neighbours of two others.
    pub mu: i64,
}

/// The q and k of a space: all that the formulas need of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dimensions {
    /// The order of the field.
    pub q: u32,
    /// The dimension of the vector space, and of the codes.
    pub k: u32,
}

impl Dimensions {
    /// The number of points in a subspace of the given codimension.
    pub(crate) fn points(self, codimension: u32) -> i64 {
        let q = i64::from(self.q);
        (q.pow(self.k - codimension) - 1) / (q - 1)
    }
}

impl Space {
    /// q and k, without the tables.
    pub fn dimensions(&self) -> Dimensions {
        Dimensions { q: self.q() as u32, k: self.k() as u32 }
    }
}

impl Parameters {
    /// d = h2 − h1.
    pub fn difference(self) -> u32 {
        self.h2 - self.h1
    }

    /// The code's weights w1 < w2.
    pub fn weights(self) -> [u32; 2] {
        [self.n - self.h2, self.n - self.h1]
    }

    /// The parameters of the other points of the space.
    pub fn complement(self, space: &Space) -> Self {
        let (v, hyperplane) = (space.point_count() as u32, space.hyperplane_size() as u32);
        Self { n: v - self.n, h1: hyperplane - self.h2, h2: hyperplane - self.h1 }
    }

    /// d times the number of hyperplanes that meet the set in h2 points.
    pub(crate) fn excess(self, space: Dimensions) -> i64 {
        i64::from(self.n) * space.points(1) - i64::from(self.h1) * space.points(0)
    }

    /// The parameters of the dual set: the hyperplanes that meet the set in h2 points, as points of the dual space.
    /// If they would not be natural numbers, there is no such set.
    pub fn dual(self, space: Dimensions) -> Option<Self> {
        let d = i64::from(self.difference());
        let whole = |times_d: i64| u32::try_from(times_d / d).ok().filter(|_| times_d % d == 0);
        let h1 = whole(i64::from(self.n) * space.points(2) - i64::from(self.h1) * space.points(1))?;
        Some(Self { n: whole(self.excess(space))?, h1, h2: h1 + whole(i64::from(space.q).pow(space.k - 2))? })
    }

    /// The Cayley graph on GF(q)ᵏ that joins two vectors when their difference spans a point of the set.
    pub fn point_graph(self, space: Dimensions) -> GraphParameters {
        let (q, n) = (i64::from(space.q), i64::from(self.n));
        let eigenvalues = [self.h1, self.h2].map(|h| q * i64::from(h) - n);
        GraphParameters::with_spectrum(space, n, eigenvalues)
    }

    /// Delsarte's graph, which joins codewords at the smaller distance w1.
    ///
    /// It is the point graph of the dual set: the hyperplanes that meet the set in h2 points.
    pub fn code_graph(self, space: Dimensions) -> GraphParameters {
        let (q, n, d) = (i64::from(space.q), i64::from(self.n), i64::from(self.difference()));
        let dual_size = self.excess(space) / d;
        let through_outer_point = (n * space.points(2) - i64::from(self.h1) * space.points(1)) / d;
        let through_inner_point = through_outer_point + q.pow(space.k - 2) / d;
        let eigenvalues = [through_outer_point, through_inner_point].map(|h| q * h - dual_size);
        GraphParameters::with_spectrum(space, dual_size, eigenvalues)
    }
}

impl GraphParameters {
    fn with_spectrum(space: Dimensions, points: i64, [r, s]: [i64; 2]) -> Self {
        let q = i64::from(space.q);
        let degree = points * (q - 1);
        let mu = degree + r * s;
        Self { vertices: q.pow(space.k), degree, lambda: mu + r + s, mu }
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n = {} of type ({}, {})", self.n, self.h1, self.h2)
    }
}

impl fmt::Display for GraphParameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}, {}, {})", self.vertices, self.degree, self.lambda, self.mu)
    }
}

impl fmt::Display for Dimensions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PG({},{})", self.k.saturating_sub(1), self.q)
    }
}
