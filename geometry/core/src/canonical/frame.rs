//! A path of the search: points that, one by one, fix a collineation.
//!
//! A full frame is an ordered basis, a unit point and, over a field that has automorphisms, a point
//! of the first line that none of them fixes. A path may also *settle* a proper subspace on the way,
//! by taking a unit point and a generic point for the part of the basis that it has.

use super::linear_forms::{bar_all_but_units, divided, keep_zeros, points_by_coordinates};
use super::span::spanned_points;
use crate::tables::Log;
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
    /// For each dimension m so far, k independent linear forms. The first m give the coordinates in the
    /// span, and the others vanish on it.
    forms: Vec<Log>,
}

impl<'a> Frame<'a> {
    pub fn new(space: &'a Space) -> Self {
        let k = space.k();
        let mut forms = Vec::with_capacity(k * (k + 1));
        forms.extend(0..k as Log);
        let (path, steps, basis) =
            (Vec::with_capacity(k + 2), Vec::with_capacity(k + 2), Vec::with_capacity(k));
        Self { space, path, steps, basis, forms }
    }

    pub fn push(&mut self, step: Step, point: u32) {
        self.path.push(point);
        self.steps.push(step);
        if step == Step::Basis {
            self.eliminate(point);
            self.basis.push(point);
        }
    }

    pub fn pop(&mut self) {
        self.path.pop();
        if self.steps.pop() == Some(Step::Basis) {
            self.basis.pop();
            self.forms.truncate(self.forms.len() - self.space.k());
        }
    }

    /// Adds the forms for one more basis point, by a step of Gaussian elimination.
    fn eliminate(&mut self, point: u32) {
        let (field, tables, k) = (self.space.field(), self.space.tables(), self.space.k());
        let (dimension, start) = (self.dimension(), self.forms.len());
        self.forms.extend_from_within(start - k..);
        let forms = &mut self.forms[start..];
        let value = |form: Log| tables.value(form, point);
        let place =
            (dimension..k).find(|&i| value(forms[i]) != Element::ZERO).expect("it is outside the span");
        forms.swap(dimension, place);
        let pivot = divided(self.space, forms[dimension], value(forms[dimension]));
        for (i, form) in forms.iter_mut().enumerate() {
            if i == dimension {
                *form = pivot;
                continue;
            }
            // Whether the value is zero cannot be predicted, so both results are computed.
            let log = field.log(field.neg(value(*form)));
            let reduced = tables.add(*form, tables.scale(pivot, log.unwrap_or(0)));
            *form = std::hint::select_unpredictable(log.is_some(), reduced, *form);
        }
    }

    /// The forms that give coordinates in the span, and those that vanish on it.
    fn forms(&self) -> (&[Log], &[Log]) {
        self.forms[self.forms.len() - self.space.k()..].split_at(self.dimension())
    }

    /// The coordinates of a point of the span.
    fn coordinates(&self, point: u32) -> impl DoubleEndedIterator<Item = Element> {
        self.forms().0.iter().map(move |&form| self.space.tables().value(form, point))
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

    /// The first of a few points that can be the next basis point, or the unit point.
    pub fn first_allowed(&self, step: Step, points: &[u32]) -> Option<u32> {
        let (tables, (coordinates, vanishing)) = (self.space.tables(), self.forms());
        let zeros = |forms: &[Log], point: u32| {
            forms.iter().filter(|&&form| tables.value(form, point) == Element::ZERO).count()
        };
        points.iter().copied().find(|&point| {
            let is_in_span = zeros(vanishing, point) == vanishing.len();
            if step == Step::Basis { !is_in_span } else { is_in_span && zeros(coordinates, point) == 0 }
        })
    }

    /// For each point, 0 if it can take this step, and otherwise all bits set.
    pub fn barred(&self, step: Step) -> Vec<i8> {
        let (field, tables) = (self.space.field(), self.space.tables());
        let (coordinates, vanishing) = self.forms();
        let mut barred = vec![-1; self.space.point_count()];
        match step {
            Step::Basis => keep_zeros(&mut barred, tables, vanishing),
            Step::Unit => {
                keep_zeros(&mut barred, tables, vanishing);
                bar_all_but_units(&mut barred, tables, coordinates);
            }
            Step::Generic => {
                for (x, point) in self.first_line() {
                    if (1..field.degree()).all(|steps| field.frobenius(x, steps) != x) {
                        barred[point as usize] = 0;
                    }
                }
            }
        }
        barred
    }

    /// Puts unit points and generic points in the order of their coordinates.
    /// The order decides which generators of a group are found, and jobs store those of H.
    pub fn sort(&self, step: Step, points: &mut [u32]) {
        let field = self.space.field();
        match step {
            Step::Basis => {}
            Step::Unit => points.sort_by_cached_key(|&point| {
                let scale = self.coordinates(point).next_back().and_then(|last| field.inverse(last));
                let digits = self.coordinates(point).map(|x| field.mul(x, scale.unwrap_or(Element::ONE)));
                digits.rev().fold(0, |number, x| number * field.order() + x.number())
            }),
            Step::Generic => {
                let line: Vec<_> = self.first_line().map(|(_, point)| point).collect();
                points.sort_by_cached_key(|point| line.iter().position(|other| other == point));
            }
        }
    }

    /// The points of a settled span, in the order of their coordinates.
    pub fn labelling(&self) -> Vec<u32> {
        let field = self.space.field();
        // The generic point gets the least of the conjugate coordinates.
        let frobenius = self.latest(Step::Generic).map_or(0, |generic| {
            let (x, _) = self.first_line().find(|&(_, point)| point == generic).expect("it was a candidate");
            let to_least = (0..field.degree()).min_by_key(|&steps| field.frobenius(x, steps));
            field.degree() - to_least.unwrap_or(0)
        });
        let tables = self.space.tables();
        match tables.rank_of_number.get(frobenius % field.degree()) {
            Some(rank_of_number) if self.dimension() == self.space.k() => {
                let forms = self.forms().0.iter().zip(self.coordinates(self.unit()));
                let forms: Vec<_> = forms.map(|(&form, scale)| divided(self.space, form, scale)).collect();
                points_by_coordinates(tables, &forms, rank_of_number)
            }
            _ => spanned_points(self.space, frobenius, &self.scaled_basis()),
        }
    }

    fn latest(&self, step: Step) -> Option<u32> {
        self.steps.iter().rposition(|&taken| taken == step).map(|at| self.path[at])
    }

    fn unit(&self) -> u32 {
        self.latest(Step::Unit).expect("a unit point comes first")
    }

    /// The basis, scaled so that its sum is the unit point.
    fn scaled_basis(&self) -> Vec<Log> {
        let logs = self.coordinates(self.unit()).filter_map(|x| self.space.field().log(x));
        self.basis.iter().zip(logs).map(|(&vector, log)| self.space.tables().scale(vector, log)).collect()
    }

    /// Each nonzero x, with the point x·b₀ + b₁.
    fn first_line(&self) -> impl Iterator<Item = (Element, u32)> {
        let (field, tables) = (self.space.field(), self.space.tables());
        let basis = self.scaled_basis();
        let point = move |log| tables.point(tables.add(tables.scale(basis[0], log), basis[1]));
        (0..field.order() - 1).map(move |log| (field.exp(log), point(log)))
    }
}
