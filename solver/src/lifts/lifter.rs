//! Lifting projections, depth first, until a step is over.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::{Canonical, CodeType, Multiset, Point};

use super::lines::Lines;
use super::projections::{Lift, Projection, Projections, Stabiliser};
use super::spaces::Spaces;
use super::tree::{LiftTree, Solution, Stop, Undone};
use crate::search::MassCounter;
use crate::{Mass, PlanError, Watch};

/// The codes that one step of lifting has found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Lifted {
    /// As multisets of points. Most classes come once, and some more often.
    pub codes: Vec<Multiset>,
    /// The number of multisets that they stand for. The codes of a dive add nothing to it.
    pub mass: Mass,
    /// Of all its trees.
    pub nodes: u64,
}

pub(crate) struct Lifter<'a> {
    pub spaces: &'a Spaces,
    /// With only the [weights that can occur](super::weights).
    pub code_type: CodeType,
    pub salt: u64,
    /// The most seconds for planning one lift.
    pub allowance: f64,
    pub watch: Watch,
}

impl Lifter<'_> {
    /// Works off the stack, until the step is over, there are so many codes, or the stack and the codes take so many bytes.
    pub fn lift_all(
        &self,
        stack: &mut Projections,
        step: &Watch,
        most_codes: usize,
        bytes: usize,
    ) -> Result<Lifted, PlanError> {
        let (n, mut found) = (self.code_type.n() as usize, Lifted::default());
        let code_bytes = self.spaces.of_dimension(self.spaces.k()).point_count().div_ceil(8) + 2 * n + 8;
        // A solution becomes one lift for each multiplicity, and seldom has more than a few.
        let most_projections = (bytes / 16 / (250 + 6 * n)).max(1);
        let most_codes = most_codes.min(bytes / 2 / code_bytes).max(1);
        while let Some(lift) = stack.pop() {
            let is_last = lift.projection.dimension + 1 == self.spaces.k();
            let solutions = if is_last { most_codes - found.codes.len() } else { most_projections };
            let mut children = Projections::none(self.salt);
            let undone = self.lift(
                &lift,
                Stop { step, solutions, bytes: (bytes / 4).saturating_sub(stack.bytes()) },
                &mut found,
                &mut children,
            )?;
            undone.rest.into_iter().rev().for_each(|rest| stack.push(rest));
            std::iter::from_fn(|| children.pop()).for_each(|child| stack.push(child));
            if step.is_over() || found.codes.len() >= most_codes || stack.bytes() > bytes / 2 {
                break;
            }
        }
        Ok(found)
    }

    /// Adds the codes of one lift to those `found` if it is the last, and otherwise their lifts to the `children`.
    pub(super) fn lift(
        &self,
        lift: &Lift,
        stop: Stop,
        found: &mut Lifted,
        children: &mut Projections,
    ) -> Result<Undone, PlanError> {
        self.watch.check()?;
        let Projection { dimension, points, mass, .. } = &*lift.projection;
        let (larger, is_last) = (self.spaces.of_dimension(dimension + 1), dimension + 1 == self.spaces.k());
        if *dimension == 0 {
            let points = Multiset::new([(0, lift.multiplicity)]);
            if is_last {
                found.codes.push(points);
                found.mass += mass;
            } else {
                let multiplicities = self.spaces.multiplicities(&self.code_type, 1, &points);
                children.push_lifts(
                    Projection { dimension: 1, points, mass: mass.clone(), stabiliser: Default::default() },
                    multiplicities,
                );
            }
            return Ok(Undone::default());
        }

        let lines =
            Lines::new(self.spaces.of_dimension(*dimension), &self.code_type, points, lift.multiplicity);
        let tree =
            LiftTree { lift, lines: &lines, salt: self.salt, allowance: self.allowance, watch: &self.watch };
        let (solutions, undone) = tree.search(stop, &mut found.nodes)?;
        if solutions.is_empty() {
            return Ok(undone);
        }
        let (in_larger, factor) =
            (lines.points_in(larger), mass * &BigUint::from(larger.point_count()).into());
        if is_last {
            let mut counter = MassCounter::default();
            for Solution { x, orbit_length, ties } in solutions {
                counter.add(orbit_length, (ties.len() + 1).into());
                found.codes.push(lines.code(&x, &in_larger));
            }
            found.mass += &(&counter.take() * &factor);
        } else {
            let is_whole = lift.rest.is_none() && undone.rest.is_empty();
            for (mut class, multiplicities) in self.classes(&lines, &in_larger, solutions)? {
                if is_whole {
                    self.count_twice(&lift.projection, &class)?;
                }
                class.mass = &class.mass * &factor;
                children.push_lifts(class, multiplicities);
            }
        }
        Ok(undone)
    }

    /// The classes of the solutions that can be lifted further, each with the multiplicities for that. Their masses are
    /// Σ ℓ/t, not yet multiplied.
    ///
    /// The canonical form is at hand here, so it settles the ties: only one orbit of the tied points is admissible. Then each
    /// class comes from one projection only.
    fn classes(
        &self,
        lines: &Lines,
        in_larger: &[Point],
        solutions: Vec<Solution>,
    ) -> Result<Vec<(Projection, Vec<u32>)>, PlanError> {
        let (dimension, mut classes) = (lines.space.k() + 1, BTreeMap::new());
        let (larger, new_point) = (self.spaces.of_dimension(dimension), in_larger[in_larger.len() - 1]);
        for Solution { x, orbit_length, ties } in solutions {
            self.watch.check()?;
            let points = lines.code(&x, in_larger);
            let multiplicities = self.spaces.multiplicities(&self.code_type, dimension, &points);
            if multiplicities.is_empty() {
                continue;
            }
            let canonical = Canonical::of_points(larger, &points);
            let admissible =
                canonical.first_orbit(&Vec::from_iter(ties.iter().map(|&i| in_larger[i]).chain([new_point])));
            if admissible.contains(&new_point) {
                let (class, _): &mut (Projection, _) =
                    classes.entry(canonical.multiset()).or_insert_with(|| {
                        let stabiliser = OnceCell::from(Stabiliser::from(&canonical));
                        (Projection { dimension, points, mass: Mass::default(), stabiliser }, multiplicities)
                    });
                class.mass += &Mass::fraction(orbit_length, admissible.len());
            }
        }
        Ok(classes.into_values().collect())
    }

    /// The maps that fix P and act on the projection as its stabiliser does are qʲ(q − 1) times as many as those. A class's
    /// lifts are one orbit of them, and the stabiliser of a lift is that of P in the code's, whose index is t. So Σ ℓ/t must
    /// be the order of the first group over that of the code's stabiliser.
    fn count_twice(&self, projection: &Projection, class: &Projection) -> Result<(), PlanError> {
        let [space, larger] = [projection, class].map(|code| self.spaces.of_dimension(code.dimension));
        let maps = &projection.stabiliser(space).order * space.vector_count() * (space.q() - 1);
        let expected = Mass::fraction(maps, class.stabiliser(larger).order.clone());
        if class.mass == expected { Ok(()) } else { Err(PlanError::Miscounted) }
    }
}
