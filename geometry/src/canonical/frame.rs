//! A path of the search: points that, one by one, fix a collineation.
//!
//! A full frame is an ordered basis, a unit point and, over a field that has automorphisms, a point
//! of the first line that none of them fixes. A path may also *settle* a proper subspace on the way,
//! by taking a unit point and a generic point for the part of the basis that it has.

use super::colouring::places_of_least;
use super::span::Span;
use super::tables::Log;
use crate::{Element, Space};

/// The role of a point in a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// A point outside the span.
    Basis,
    /// A point of the span that has no zero coordinate.
    Unit,
    /// A point of the first line whose coordinate lies in no proper subfield.
    Generic,
}

pub(super) struct Frame<'a> {
    space: &'a Space,
    pub path: Vec<u32>,
    steps: Vec<Step>,
    basis: Vec<u32>,
    span: Span<'a>,
}

impl<'a> Frame<'a> {
    pub fn new(space: &'a Space) -> Self {
        Self { space, path: Vec::new(), steps: Vec::new(), basis: Vec::new(), span: Span::new(space, 0) }
    }

    pub fn push(&mut self, step: Step, point: u32) {
        self.path.push(point);
        self.steps.push(step);
        if step == Step::Basis {
            self.basis.push(point);
            self.span.push(point);
        }
    }

    pub fn pop(&mut self) {
        self.path.pop();
        if self.steps.pop() == Some(Step::Basis) {
            self.basis.pop();
            self.span.pop();
        }
    }

    /// The number of basis points.
    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// Whether the last step has given coordinates to all points of the span.
    pub fn is_settled(&self) -> bool {
        let last = if self.space.field().degree() > 1 { Step::Generic } else { Step::Unit };
        self.steps.last() == Some(&last)
    }

    /// The next step on the shortest way to a full frame, unless this is one.
    pub fn next_step(&self) -> Option<Step> {
        if self.steps.last() == Some(&Step::Unit) && !self.is_settled() {
            Some(Step::Generic)
        } else if self.dimension() < self.space.k() {
            Some(Step::Basis)
        } else if self.is_settled() {
            None
        } else {
            Some(Step::Unit)
        }
    }

    /// Among the points that can take this step, those of least rank. No rank has all bits set.
    pub fn least(&self, step: Step, keys: &[u64], rank: impl Fn(u64) -> u64) -> Vec<u32> {
        let candidates: Vec<u32> = match step {
            Step::Basis => {
                let mut ranks: Vec<_> = keys.iter().map(|&key| rank(key)).collect();
                for &point in &self.span.points {
                    ranks[point as usize] = u64::MAX;
                }
                return places_of_least(&ranks);
            }
            Step::Unit => self.unit_ranks().iter().map(|&rank| self.span.points[rank as usize]).collect(),
            Step::Generic => {
                let field = self.space.field();
                let is_generic = |x| (1..field.degree()).all(|steps| field.frobenius(x, steps) != x);
                let basis = self.scaled_basis();
                self.first_line(&basis).filter(|&(x, _)| is_generic(x)).map(|(_, point)| point).collect()
            }
        };
        let ranks: Vec<_> = candidates.iter().map(|&point| rank(keys[point as usize])).collect();
        places_of_least(&ranks).into_iter().map(|place| candidates[place as usize]).collect()
    }

    /// The points of a settled span, in the order of their coordinates.
    pub fn labelling(&self) -> Vec<u32> {
        let (field, basis) = (self.space.field(), self.scaled_basis());
        // The generic point gets the least of the conjugate coordinates.
        let frobenius = self.latest(Step::Generic).map_or(0, |generic| {
            let (x, _) =
                self.first_line(&basis).find(|&(_, point)| point == generic).expect("it was a candidate");
            let to_least = (0..field.degree()).min_by_key(|&steps| field.frobenius(x, steps));
            field.degree() - to_least.unwrap_or(0)
        });
        let mut span = Span::new(self.space, frobenius);
        for &vector in &basis {
            span.push(vector);
        }
        span.points
    }

    fn latest(&self, step: Step) -> Option<u32> {
        self.steps.iter().rposition(|&taken| taken == step).map(|at| self.path[at])
    }

    fn unit_ranks(&self) -> &[u32] {
        &self.space.tables().unit_ranks[self.dimension()]
    }

    /// The basis, scaled so that its sum is the unit point.
    fn scaled_basis(&self) -> Vec<Log> {
        let (space, unit) = (self.space, self.latest(Step::Unit));
        let is_unit = |&&rank: &&u32| Some(self.span.points[rank as usize]) == unit;
        let rank = self.unit_ranks().iter().find(is_unit).expect("the unit point was a candidate");
        let coordinates = space.vector(space.points_by_rank()[*rank as usize]);
        let logs = coordinates.iter().filter_map(|&x| space.field().log(x));
        self.basis.iter().zip(logs).map(|(&vector, log)| space.tables().scale(vector, log)).collect()
    }

    /// Each nonzero x, with the point x·b₀ + b₁.
    fn first_line(&self, basis: &[Log]) -> impl Iterator<Item = (Element, u32)> {
        let (field, tables) = (self.space.field(), self.space.tables());
        let point = move |log| tables.point(tables.add(tables.scale(basis[0], log), basis[1]));
        (0..field.order() - 1).map(move |log| (field.exp(log), point(log)))
    }
}
