//! The search of a plan's tree.

mod axes;
mod expander;
mod frame;
mod kernel;
mod layer;
mod margins;
mod rows;
mod sample;
mod tables;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;

use expander::Expander;
pub(crate) use frame::Frame;
pub(crate) use kernel::Kernels;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
pub(crate) use sample::Sample;
use segre_geometry::{OrbitMatrix, OrbitSet};
use tables::Tables;
use walk::{RELAXED_BATCH, Visitor, Walk};

use crate::pieces::Scales;
use crate::plan::whole_system;
use crate::symmetry::{Chain, checked_chain};
use crate::system::System;
use crate::{Path, Plan, PlanError, Range, Watch, Weight};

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
        frame: &Frame,
        plan: &Plan,
        h: &Chain,
        arithmetic: Arithmetic,
        width: usize,
    ) -> Result<Self, PlanError> {
        let kernels = match arithmetic {
            Arithmetic::Fastest => Kernels::available().next(),
            Arithmetic::Narrow => Kernels::available().find(|kernels| kernels.blocks == 1),
            Arithmetic::Portable => Some(Kernels::portable()),
            Arithmetic::Double => None,
        };
        if let Some(kernels) = kernels
            && let Some(tables) = Tables::new(frame, &plan.tuning, &kernels)
        {
            return Ok(Self::Single(Expander::new(plan, h, tables, kernels, width)));
        }
        let kernels = Kernels::portable();
        let tables = Tables::new(frame, &plan.tuning, &kernels).ok_or(PlanError::IllConditioned)?;
        Ok(Self::Double(Expander::new(plan, h, tables, kernels, width)))
    }
}

/// Samples a plan's tree. `h` is the symmetry group, with its points renamed to the plan's order.
pub(crate) fn sample(
    frame: &Frame,
    plan: &Plan,
    h: &Chain,
    width: usize,
    watch: &Watch,
    rng: &mut impl Rng,
) -> Result<Sample, PlanError> {
    match AnyExpander::new(frame, plan, h, Arithmetic::Fastest, sample::capacity(width))? {
        ByPrecision::Single(mut expander) => sample::sample(&mut expander, width, watch, rng),
        ByPrecision::Double(mut expander) => sample::sample(&mut expander, width, watch, rng),
    }
}

/// What a plan leaves to search.
enum Tree {
    Empty,
    /// The origin is the only point of the coset.
    Point,
    Levels(Box<ByPrecision<Walk<f32>, Walk<f64>>>),
}

/// A plan made ready for searching. It serves one thread, for any number of ranges.
pub struct Search {
    system: System,
    plan: Plan,
    tree: Tree,
    /// For a piece. A whole size needs no weights.
    scales: Option<Scales>,
}

impl Search {
    /// `symmetry` holds generators of H, each as the image of every orbit.
    pub fn new(
        matrix: OrbitMatrix,
        symmetry: &[Vec<u16>],
        plan: Plan,
        arithmetic: Arithmetic,
    ) -> Result<Self, PlanError> {
        let system = whole_system(&matrix, plan.parameters)?;
        plan.check_shape(&system)?;
        let h = in_order_of(&plan, &checked_chain(matrix.orbit_count(), symmetry)?);
        Self::of_system(system, &h, plan, arithmetic, None)
    }

    /// The plan's shape must have been checked, and `h` renamed [to its order](in_order_of).
    pub(crate) fn of_system(
        system: System,
        h: &Chain,
        plan: Plan,
        arithmetic: Arithmetic,
        scales: Option<Scales>,
    ) -> Result<Self, PlanError> {
        let tree = match &plan.origin {
            None => Tree::Empty,
            Some(_) if plan.basis.is_empty() => Tree::Point,
            Some(origin) => {
                let frame = Frame::new(&system, &plan, origin);
                Tree::Levels(Box::new(match AnyExpander::new(&frame, &plan, h, arithmetic, RELAXED_BATCH)? {
                    ByPrecision::Single(expander) => ByPrecision::Single(Walk::new(expander)),
                    ByPrecision::Double(expander) => ByPrecision::Double(Walk::new(expander)),
                }))
            }
        };
        Ok(Self { system, plan, tree, scales })
    }

    /// Searches a range, in order, until it is done or the sink stops it.
    ///
    /// Returns nothing if the range is done. Otherwise the first path is where the unexplored rest
    /// starts, past the start of the range, and the others cut that rest into at most `pieces` ranges.
    pub fn run(&mut self, range: &Range, pieces: usize, sink: &mut dyn Sink) -> Vec<Path> {
        let Self { system, plan, tree, scales } = self;
        let mut checker = Checker { system, plan, scales, sink, point: Vec::new(), counts: Vec::new() };
        let rest = match tree {
            Tree::Empty => Vec::new(),
            Tree::Point => {
                if range.contains(&Path::default()) {
                    _ = checker.leaf(&Path::default());
                }
                Vec::new()
            }
            Tree::Levels(walk) => match &mut **walk {
                ByPrecision::Single(walk) => walk.run(range, pieces, &mut checker),
                ByPrecision::Double(walk) => walk.run(range, pieces, &mut checker),
            },
        };
        debug_assert!(range.split(&rest).is_some(), "the rest lies inside the range, in order");
        rest
    }

    /// What the solutions since the last call add to the count of a piece. It is zero for a whole size.
    pub fn take_weight(&mut self) -> Weight {
        self.scales.as_mut().map(Scales::take).unwrap_or_default()
    }
}

/// The group with its points renamed to a plan's order. A fixed seed gives every worker the same chain, and so the
/// same pruning.
pub(crate) fn in_order_of(plan: &Plan, h: &Chain) -> Chain {
    h.renamed(&plan.order, &mut ChaCha8Rng::seed_from_u64(0))
}

/// Passes on the leaves that the exact check accepts.
struct Checker<'a> {
    system: &'a System,
    plan: &'a Plan,
    scales: &'a mut Option<Scales>,
    sink: &'a mut dyn Sink,
    point: Vec<i32>,
    counts: Vec<u32>,
}

impl Visitor for Checker<'_> {
    fn batch(&mut self, nodes: usize) -> ControlFlow<()> {
        self.sink.visited(nodes)
    }

    fn leaf(&mut self, path: &Path) -> ControlFlow<()> {
        self.plan.point_at(path, &mut self.point);
        match self.system.solution(&self.point, &mut self.counts) {
            Some(set) if self.scales.as_mut().is_none_or(|scales| scales.weigh(&set)) => {
                self.sink.solution(set)
            }
            _ => ControlFlow::Continue(()),
        }
    }
}
