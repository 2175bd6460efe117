//! Lifting projections, depth first, until a step is over.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{Canonical, CodeType, Multiset, Point};

use super::group::group_of;
use super::lines::{Admission, Lines};
use super::projections::{Lift, Projection, Projections, Stabiliser};
use super::spaces::Spaces;
use crate::lattice::Coset;
use crate::planner::Task;
use crate::search::{MassCounter, RawSink};
use crate::symmetry::Action;
use crate::system::System;
use crate::{Arithmetic, Interval, Mass, Path, Plan, PlanError, Range, Search, Watch};

/// A lift is searched with no planning, and is planned after all if it passes so many nodes. They take about as long as
/// the planner's first look.
const UNPLANNED_NODES: usize = 20_000;

/// The rest of a long lift is cut into this many ranges, so that other threads can take some.
const RANGES_OF_A_REST: usize = 4;

/// The codes that one step of lifting has found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Lifted {
    /// As multisets of points. Most classes come once, and some more often.
    pub codes: Vec<Multiset>,
    /// The number of multisets that they stand for.
    pub mass: Mass,
    /// Of all its trees.
    pub nodes: u64,
}

pub(crate) struct Lifter<'a> {
    pub spaces: &'a Spaces,
    pub code_type: &'a CodeType,
    pub salt: u64,
    /// The most seconds for planning one lift.
    pub allowance: f64,
    pub watch: Watch,
}

/// When the search of one lift hands back its rest.
#[derive(Clone, Copy)]
pub(super) struct Stop<'a> {
    /// It is late, or asks to stop.
    pub step: &'a Watch,
    pub solutions: usize,
}

/// A solution that is the greatest in its orbit, and whose new point no other beats.
struct Solution {
    x: Vec<i32>,
    orbit_length: BigUint,
    /// The numbers of the other points that tie.
    ties: Vec<usize>,
}

/// What the search of one lift has left undone.
#[derive(Default)]
pub(super) struct Undone {
    pub rest: Vec<Lift>,
    /// The nodes of the whole tree, by the planner's samples, if it was planned here.
    pub nodes: Option<Interval>,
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
        let most_codes = most_codes.min(bytes / 2 / code_bytes).max(1);
        while let Some(lift) = stack.pop() {
            let is_last = lift.projection.dimension + 1 == self.spaces.k();
            // A solution becomes one lift for each multiplicity, and seldom has more than a few.
            let solutions =
                if is_last { most_codes - found.codes.len() } else { (bytes / 16 / (250 + 6 * n)).max(1) };
            let mut children = Projections::none(self.salt);
            let undone = self.lift(&lift, Stop { step, solutions }, &mut found, &mut children)?;
            undone.rest.into_iter().rev().for_each(|rest| stack.push(rest));
            std::iter::from_fn(|| children.pop()).for_each(|child| stack.push(child));
            if is_over(step) || found.codes.len() >= most_codes || stack.bytes() > bytes / 2 {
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
                let multiplicities = self.spaces.multiplicities(self.code_type, 1, &points);
                children.push_lifts(
                    Projection { dimension: 1, points, mass: mass.clone(), stabiliser: Default::default() },
                    multiplicities,
                );
            }
            return Ok(Undone::default());
        }

        let lines =
            Lines::new(self.spaces.of_dimension(*dimension), self.code_type, points, lift.multiplicity);
        let (solutions, undone) = self.solve(lift, &lines, stop, &mut found.nodes)?;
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
            let multiplicities = self.spaces.multiplicities(self.code_type, dimension, &points);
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

    fn solve(
        &self,
        lift: &Lift,
        lines: &Lines,
        stop: Stop,
        nodes: &mut u64,
    ) -> Result<(Vec<Solution>, Undone), PlanError> {
        let watch = self.watch.hurried_after(self.allowance);
        let Some(system) = lines.system().map(Rc::new) else { return Ok(Default::default()) };
        let Some(coset) = Coset::new(&system, &watch)? else { return Ok(Default::default()) };
        let group = Arc::new(group_of(lines, lift.projection.stabiliser(lines.space)));
        let task = Task { row: self.code_type.window(), system, coset: Some(coset), group, shared: None };
        let (frame, rng) =
            (Vec::from_iter(0..(lines.frame * lines.space.q()) as u16), ChaCha8Rng::seed_from_u64(self.salt));

        let mut admission = Admission::new(lines, self.salt);
        let mut run = |plan: &Plan,
                       range: &Range,
                       stop: Stop,
                       most_nodes: usize|
         -> Result<(Vec<Solution>, Vec<Path>), PlanError> {
            task.check(plan)?;
            let mut search = Search::of_system(
                (*task.system).clone(),
                &task.group,
                plan.clone(),
                Arithmetic::Fastest,
                None,
            )?;
            let mut sink = Collector {
                admission: &mut admission,
                solutions: Vec::new(),
                stop,
                watch: &self.watch,
                nodes: 0,
                most_nodes,
                batches: 0,
            };
            let rest = search.run_raw(range, RANGES_OF_A_REST, &mut sink);
            *nodes += sink.nodes as u64;
            self.watch.check().map(|()| (sink.solutions, rest))
        };
        let (mut estimate, whole) = (None, Range::default());
        let (plan, range) = match &lift.rest {
            Some((plan, range)) => (plan.clone(), range),
            None => {
                let at_once = Stop { step: &Watch::default(), ..stop };
                match task
                    .unsampled(&frame, rng.clone())
                    .and_then(|plan| run(&plan, &whole, at_once, UNPLANNED_NODES))
                {
                    Ok((solutions, rest)) if rest.is_empty() => return Ok((solutions, Undone::default())),
                    Ok(_) | Err(PlanError::IllConditioned) => {}
                    Err(error) => return Err(error),
                }
                let mut planner = task.glance(&frame, rng)?;
                planner.improve(self.allowance)?;
                let planned = planner.finish(0.0)?;
                estimate = Some(planned.estimate.nodes);
                (Rc::new(planned.plan), &whole)
            }
        };
        let (solutions, cuts) = run(&plan, range, stop, usize::MAX)?;
        let ranges = range.split(&cuts).ok_or(PlanError::WrongPiece)?.into_iter().skip(1);
        let rest = ranges.map(|range| Lift { rest: Some((plan.clone(), range)), ..lift.clone() }).collect();
        Ok((solutions, Undone { rest, nodes: estimate }))
    }
}

fn is_over(step: &Watch) -> bool {
    step.is_late() || step.check().is_err()
}

struct Collector<'a, 'l> {
    admission: &'a mut Admission<'l>,
    solutions: Vec<Solution>,
    stop: Stop<'a>,
    watch: &'a Watch,
    nodes: usize,
    most_nodes: usize,
    batches: usize,
}

impl RawSink for Collector<'_, '_> {
    fn solution(&mut self, x: &[i32], _: &System, action: &mut Action) -> ControlFlow<()> {
        if let Some(ties) = self.admission.ties(x)
            && let Some(orbit_length) = action.orbit_length_of_greatest(x)
        {
            self.solutions.push(Solution { x: x.to_vec(), orbit_length, ties });
        }
        if self.solutions.len() < self.stop.solutions {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        /// Reading the clock costs as much as a few nodes.
        const BATCHES_BETWEEN_LOOKS: usize = 64;
        (self.nodes, self.batches) = (self.nodes + nodes, self.batches + 1);
        let is_stopped = self.batches.is_multiple_of(BATCHES_BETWEEN_LOOKS)
            && (is_over(self.stop.step) || self.watch.check().is_err());
        if is_stopped || self.nodes > self.most_nodes {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
