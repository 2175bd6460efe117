//! The search of a plan's tree.

mod axes;
mod counter;
mod expander;
mod gram_schmidt;
mod kernel;
mod layer;
mod margins;
mod numbers;
mod reach;
mod rows;
mod sample;
mod tables;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;

pub(crate) use counter::{MassCounter, Ties};
use expander::Expander;
pub(crate) use gram_schmidt::GramSchmidt;
use kernel::Kernels;
pub(crate) use kernel::available_kernels;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
pub(crate) use sample::Sample;
use segre_geometry::{Multiset, OrbitSet};
use tables::Tables;
use walk::{RELAXED_BATCH, Visitor, Walk};

use crate::symmetry::{Action, Chain};
use crate::system::System;
use crate::{Mass, Path, Plan, PlanError, Range, Watch};

/// How the bounds are computed. All choices find the same solutions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// f32, in the best vector instructions that the processor has. f64 where f32 cannot meet the error bound.
    #[default]
    Fastest,
    /// As [`Fastest`](Self::Fastest), in registers of at most 256 bits.
    Narrow,
    /// As [`Fastest`](Self::Fastest), in instructions that every processor has.
    Portable,
    /// f64.
    Double,
}

/// Receives what a search finds, and may stop it at either call.
pub trait Sink {
    /// A solution, checked in integers. The greatest set of every H-orbit arrives, and few others do.
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()>;

    /// The same for a size with any conditions. A sink that expects multiplicities must have its own.
    fn multiset(&mut self, orbits: Multiset) -> ControlFlow<()> {
        self.solution(orbits.to_orbit_set().expect("this sink takes only sets"))
    }

    /// Called every few nodes, with the number visited since the last call.
    fn visited(&mut self, nodes: usize) -> ControlFlow<()>;
}

enum ByPrecision<Single, Double> {
    Single(Single),
    Double(Double),
}

type AnyExpander = ByPrecision<Expander<f32>, Expander<f64>>;

impl AnyExpander {
    fn new(
        gram_schmidt: &GramSchmidt,
        plan: &Plan,
        h: &Action,
        arithmetic: Arithmetic,
        width: usize,
    ) -> Result<Self, PlanError> {
        let kernels = match arithmetic {
            Arithmetic::Fastest => available_kernels().next(),
            Arithmetic::Narrow => available_kernels().find(|kernels| kernels.blocks == 1),
            Arithmetic::Portable => Some(Kernels::portable()),
            Arithmetic::Double => None,
        };
        if let Some(kernels) = kernels
            && let Some(tables) = Tables::new(gram_schmidt, &plan.tuning, kernels.blocks)
        {
            return Ok(Self::Single(Expander::new(plan, h, tables, kernels, width)));
        }
        let kernels = Kernels::portable();
        let tables =
            Tables::new(gram_schmidt, &plan.tuning, kernels.blocks).ok_or(PlanError::IllConditioned)?;
        Ok(Self::Double(Expander::new(plan, h, tables, kernels, width)))
    }
}

/// Samples a plan's tree. `h` is the symmetry group, with its points renamed to the plan's order.
pub(crate) fn sample(
    system: &System,
    gram_schmidt: &GramSchmidt,
    plan: &Plan,
    h: &Chain,
    width: usize,
    watch: &Watch,
    rng: &mut impl Rng,
) -> Result<Sample, PlanError> {
    match AnyExpander::new(
        gram_schmidt,
        plan,
        &action(h, &plan.order, &system.most),
        Arithmetic::Fastest,
        sample::capacity(width),
    )? {
        ByPrecision::Single(mut expander) => sample::sample(&mut expander, width, watch, rng),
        ByPrecision::Double(mut expander) => sample::sample(&mut expander, width, watch, rng),
    }
}

/// The group's points are named in that order.
pub(crate) fn action(group: &Chain, order: &[u16], boxes: &[u32]) -> Action {
    let permute = available_kernels().next().expect("the portable kernels run anywhere").permute;
    Action::new(group, order, boxes, permute)
}

/// What a plan leaves to search.
enum Shape {
    Empty,
    /// The origin is the only point of the coset.
    Point,
    Levels(Box<ByPrecision<Walk<f32>, Walk<f64>>>),
}

/// A plan made ready for searching. It serves one thread, for any number of ranges.
pub struct Search {
    system: System,
    plan: Plan,
    shape: Shape,
    action: Action,
    ties: Option<Ties>,
    counter: MassCounter,
}

impl Search {
    /// Prunes with a group that keeps the system. With `ties` it gives exactly one solution of each orbit of that group,
    /// and adds up their mass.
    pub(crate) fn of_system(
        system: System,
        group: &Chain,
        plan: Plan,
        arithmetic: Arithmetic,
        ties: Option<Ties>,
    ) -> Result<Self, PlanError> {
        plan.check_shape(&system)?;
        // A fixed seed gives every worker the same chain, and so the same pruning.
        let group = group.renamed(&plan.order, &mut ChaCha8Rng::seed_from_u64(0));
        let action = action(&group, &plan.order, &system.most);
        let shape = match &plan.origin {
            None => Shape::Empty,
            Some(_) if plan.basis.is_empty() => Shape::Point,
            Some(origin) => {
                let gram_schmidt = GramSchmidt::new(&system, &plan, origin);
                Shape::Levels(Box::new(
                    match AnyExpander::new(&gram_schmidt, &plan, &action, arithmetic, RELAXED_BATCH)? {
                        ByPrecision::Single(expander) => ByPrecision::Single(Walk::new(expander)),
                        ByPrecision::Double(expander) => ByPrecision::Double(Walk::new(expander)),
                    },
                ))
            }
        };
        Ok(Self { system, plan, shape, action, ties, counter: MassCounter::default() })
    }

    /// Spares the leaves the lexicographic test, for a caller that refuses most of them more cheaply and then tests the rest.
    pub(crate) fn with_all_leaves(mut self) -> Self {
        if let Shape::Levels(walk) = &mut self.shape {
            match &mut **walk {
                ByPrecision::Single(walk) => walk.expander.compares_leaves = false,
                ByPrecision::Double(walk) => walk.expander.compares_leaves = false,
            }
        }
        self
    }

    /// Searches a range, in order, until it is done or the sink stops it.
    ///
    /// Returns nothing if the range is done. Otherwise the first path is where the unexplored rest
    /// starts, past the start of the range, and the others cut that rest into at most `parts` ranges.
    pub fn run(&mut self, range: &Range, parts: usize, sink: &mut dyn Sink) -> Vec<Path> {
        let (ties, mut counter) = (self.ties.take(), std::mem::take(&mut self.counter));
        let rest =
            self.run_raw(range, parts, &mut Counting { ties: ties.as_ref(), counter: &mut counter, sink });
        (self.ties, self.counter) = (ties, counter);
        rest
    }

    /// The same, for a caller that counts the solutions itself.
    pub(crate) fn run_raw(&mut self, range: &Range, parts: usize, sink: &mut dyn RawSink) -> Vec<Path> {
        let Self { system, plan, shape, action, .. } = self;
        let mut checker = Checker { system, plan, action, sink, point: Vec::new(), counts: Vec::new() };
        let rest = match shape {
            Shape::Empty => Vec::new(),
            Shape::Point => {
                if range.contains(&Path::default()) {
                    _ = checker.leaf(&Path::default());
                }
                Vec::new()
            }
            Shape::Levels(walk) => match &mut **walk {
                ByPrecision::Single(walk) => walk.run(range, parts, &mut checker),
                ByPrecision::Double(walk) => walk.run(range, parts, &mut checker),
            },
        };
        debug_assert!(range.split(&rest).is_some(), "the rest lies inside the range, in order");
        rest
    }

    /// What the solutions since the last call add to the count of their piece.
    pub fn take_mass(&mut self) -> Mass {
        self.counter.take()
    }
}

/// Receives the unknowns of each solution that the lexicographic test has let through.
pub(crate) trait RawSink {
    fn solution(&mut self, x: &[i32], system: &System, action: &mut Action) -> ControlFlow<()>;
    fn visited(&mut self, nodes: usize) -> ControlFlow<()>;
}

/// With ties, it passes on only the greatest solution of each orbit, and only if it belongs to this piece.
struct Counting<'a> {
    ties: Option<&'a Ties>,
    counter: &'a mut MassCounter,
    sink: &'a mut dyn Sink,
}

impl RawSink for Counting<'_> {
    fn solution(&mut self, x: &[i32], system: &System, action: &mut Action) -> ControlFlow<()> {
        let orbits = system.orbits_of(x);
        if let Some(ties) = self.ties {
            let counted = ties(&orbits).and_then(|ties| Some((action.orbit_length_of_greatest(x)?, ties)));
            let Some((length, ties)) = counted else { return ControlFlow::Continue(()) };
            self.counter.add(length, ties);
        }
        self.sink.multiset(orbits)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.sink.visited(nodes)
    }
}

/// Passes on the leaves that the exact check accepts.
struct Checker<'a> {
    system: &'a System,
    plan: &'a Plan,
    action: &'a mut Action,
    sink: &'a mut dyn RawSink,
    point: Vec<i32>,
    counts: Vec<u32>,
}

impl Visitor for Checker<'_> {
    fn batch(&mut self, nodes: usize) -> ControlFlow<()> {
        self.sink.visited(nodes)
    }

    fn leaf(&mut self, path: &Path) -> ControlFlow<()> {
        self.plan.point_at(path, &mut self.point);
        if !self.system.is_solution(&self.point, &mut self.counts) {
            return ControlFlow::Continue(());
        }
        self.sink.solution(&self.point, self.system, self.action)
    }
}
