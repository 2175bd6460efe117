//! The sets that one set gives, and the sets that need no search.
//!
//! The Singer numbering makes these plain. Incidence is symmetric in it, so hyperplane j is point j of the dual space.
//! And all spaces on one field GF(qᵏ) share its root ω, so field reduction maps the point ωⁱ of the smaller space to
//! the points whose exponents are i modulo its number of points.

use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::index::sample;

use crate::{Collineation, Dimensions, Parameters, Point, PointSet, Space};

impl PointSet {
    /// The parameters of the set, if it spans the space and has two intersection numbers.
    pub fn parameters(&self, space: &Space) -> Option<Parameters> {
        let [h1, h2] = self.intersection_numbers(space)[..] else { return None };
        let n = self.size() as u32;
        (h2 < n).then_some(Parameters { n, h1, h2 })
    }

    /// The hyperplanes that meet the set in the most points, as a set of points. For a two-intersection set, it has the
    /// [dual parameters](Parameters::dual).
    pub fn dual(&self, space: &Space) -> Self {
        let counts = space.hyperplane_sums(&self.indicator(space));
        let most = counts.iter().max();
        Self::of_each(&counts, |count| Some(count) == most)
    }

    /// The set in a space over a subfield, in which each point becomes a subspace.
    /// `None` unless `to` is among the [reductions](Dimensions::reductions) of `from`.
    pub fn reduced(&self, from: &Space, to: &Space) -> Option<Self> {
        let is_covered = |point: &Point| self.contains(from.power_of_omega(point.index() as u64));
        let is_reduction = from.dimensions().reductions().contains(&to.dimensions());
        is_reduction.then(|| Self::new(to, to.points().filter(is_covered)))
    }

    /// Whether each of these collineations maps the set to itself.
    pub fn is_invariant(&self, space: &Space, generators: &[Collineation]) -> bool {
        generators.iter().all(|map| self.points().all(|point| self.contains(map.image(space, point))))
    }
}

impl Collineation {
    /// The action on the hyperplanes, as a collineation. If this one keeps a set, that one keeps
    /// [its dual](PointSet::dual).
    pub fn dual(&self, space: &Space) -> Self {
        Self::inducing(space, &self.on_hyperplanes(space))
    }
}

impl Dimensions {
    /// The same vectors over each proper subfield, the largest subfield first.
    pub fn reductions(self) -> Vec<Self> {
        let degree_over = |subfield: u32| Some(self.q.ilog(subfield)).filter(|&m| subfield.pow(m) == self.q);
        (2..self.q).rev().filter_map(|q| Some(Self { q, k: self.k * degree_over(q)? })).collect()
    }

    /// The spaces that reduce to this one, down to a line. Their fields may be past the limit.
    pub fn extensions(self) -> Vec<Self> {
        let degrees = (2..self.k).filter(|&m| self.k.is_multiple_of(m));
        degrees.map(|m| Self { q: self.q.pow(m), k: self.k / m }).collect()
    }
}

/// How one set gives another of the same space. Each of these, done twice, gives an equivalent set again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// The points that are not in the set.
    Complement,
    /// See [`PointSet::dual`].
    Dual,
    /// The complement of the dual, which is also the dual of the complement.
    DualComplement,
}

impl Relation {
    /// The other set.
    pub fn apply(self, space: &Space, set: &PointSet) -> PointSet {
        match self {
            Self::Complement => set.complement(space),
            Self::Dual => set.dual(space),
            Self::DualComplement => set.dual(space).complement(space),
        }
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Complement => "complement",
            Self::Dual => "dual",
            Self::DualComplement => "complement of the dual",
        })
    }
}

impl Parameters {
    /// The rows that have a set exactly if this one has. Those of sets that do not span the space are left out.
    pub fn relatives(self, space: Dimensions) -> Vec<(Relation, Self)> {
        let [v, hyperplane] = [0, 1].map(|codimension| space.points(codimension) as u32);
        let complement = |row: Self| {
            let (h1, h2) = (hyperplane.checked_sub(row.h2)?, hyperplane.checked_sub(row.h1)?);
            Some(Self { n: v.checked_sub(row.n)?, h1, h2 })
        };
        let dual = self.dual(space);
        let all = [
            (Relation::Complement, complement(self)),
            (Relation::Dual, dual),
            (Relation::DualComplement, dual.and_then(complement)),
        ];
        all.into_iter()
            .filter_map(|(relation, row)| Some((relation, row.filter(|row| row.h2 < row.n)?)))
            .collect()
    }

    /// The parameters of the field reduction from one space to another.
    pub fn reduced(self, from: Dimensions, to: Dimensions) -> Self {
        let [q, subfield] = [from.q, to.q];
        let (in_a_point, on_a_hyperplane) = ((q - 1) / (subfield - 1), (q / subfield - 1) / (subfield - 1));
        let count = |h: u32| h * in_a_point + (self.n - h) * on_a_hyperplane;
        Self { n: self.n * in_a_point, h1: count(self.h1), h2: count(self.h2) }
    }
}

impl Space {
    /// A random union of elements of the regular spread, if such unions have these parameters. It is the field
    /// reduction of a set of points of a line.
    pub fn union_of_spread(&self, row: Parameters, seed: u64) -> Option<PointSet> {
        let line = self.dimensions().extensions().pop().filter(|line| line.k == 2)?;
        let elements = line.q as usize + 1;
        let element_size = self.point_count() / elements;
        let on_line = Parameters { n: row.n / element_size as u32, h1: 0, h2: 1 };
        if on_line.n == 0 || on_line.reduced(line, self.dimensions()) != row {
            return None;
        }
        let mut is_taken = vec![false; elements];
        for element in sample(&mut StdRng::seed_from_u64(seed), elements, on_line.n as usize) {
            is_taken[element] = true;
        }
        Some(PointSet::new(self, self.points().filter(|point| is_taken[point.index() % elements])))
    }

    /// The complement of a subspace, if one has these parameters.
    pub fn complement_of_subspace(&self, row: Parameters) -> Option<PointSet> {
        let left_out = self.point_count().checked_sub(row.n as usize)?;
        let space = self.dimensions();
        (1..space.k).find(|&codimension| space.points(codimension) == left_out as i64)?;
        let set = PointSet::new(self, self.points_by_rank()[left_out..].iter().copied());
        (set.parameters(self) == Some(row)).then_some(set)
    }
}
