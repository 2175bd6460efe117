//! The search of a plan's tree.

mod expander;
mod frame;
mod kernel;
mod layer;
mod margins;
mod rows;
mod sample;
mod tables;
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

use crate::symmetry::{Chain, checked_chain};
use crate::{Path, Plan, PlanError, Range};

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
    rng: &mut impl Rng,
) -> Result<Sample, PlanError> {
    Ok(match AnyExpander::new(frame, plan, h, Arithmetic::Fastest, sample::capacity(width))? {
        ByPrecision::Single(mut expander) => sample::sample(&mut expander, width, rng),
        ByPrecision::Double(mut expander) => sample::sample(&mut expander, width, rng),
    })
}

/// A plan made ready for searching. It serves one thread, for any number of ranges.
pub struct Search {
    matrix: OrbitMatrix,
    plan: Plan,
    /// `None` for an empty tree.
    walk: Option<ByPrecision<Walk<f32>, Walk<f64>>>,
}

impl Search {
    /// `symmetry` holds generators of H, each as the image of every orbit.
    pub fn new(
        matrix: OrbitMatrix,
        symmetry: &[Vec<u16>],
        plan: Plan,
        arithmetic: Arithmetic,
    ) -> Result<Self, PlanError> {
        plan.check_shape(&matrix)?;
        let h = checked_chain(matrix.orbit_count(), symmetry)?;
        let Some(origin) = &plan.origin else { return Ok(Self { matrix, plan, walk: None }) };
        // A fixed seed gives every worker the same chain, and so the same pruning.
        let h = h.renamed(&plan.order, &mut ChaCha8Rng::seed_from_u64(0));
        let walk = match AnyExpander::new(
            &Frame::new(&matrix, &plan, origin),
            &plan,
            &h,
            arithmetic,
            RELAXED_BATCH,
        )? {
            ByPrecision::Single(expander) => ByPrecision::Single(Walk::new(expander)),
            ByPrecision::Double(expander) => ByPrecision::Double(Walk::new(expander)),
        };
        Ok(Self { matrix, plan, walk: Some(walk) })
    }

    /// Searches a range, in order, until it is done or the sink stops it.
    ///
    /// Returns nothing if the range is done. Otherwise the first path is where the unexplored rest
    /// starts, past the start of the range, and the others cut that rest into at most `pieces` ranges.
    pub fn run(&mut self, range: &Range, pieces: usize, sink: &mut dyn Sink) -> Vec<Path> {
        let mut checker = Checker { matrix: &self.matrix, plan: &self.plan, sink };
        match &mut self.walk {
            None => Vec::new(),
            Some(ByPrecision::Single(walk)) => walk.run(range, pieces, &mut checker),
            Some(ByPrecision::Double(walk)) => walk.run(range, pieces, &mut checker),
        }
    }
}

/// Passes on the leaves that the exact check accepts.
struct Checker<'a> {
    matrix: &'a OrbitMatrix,
    plan: &'a Plan,
    sink: &'a mut dyn Sink,
}

impl Visitor for Checker<'_> {
    fn batch(&mut self, nodes: usize) -> ControlFlow<()> {
        self.sink.visited(nodes)
    }

    fn leaf(&mut self, path: &Path) -> ControlFlow<()> {
        match self.plan.set_at(path).filter(|set| self.matrix.is_solution(self.plan.parameters, set)) {
            Some(set) => self.sink.solution(set),
            None => ControlFlow::Continue(()),
        }
    }
}
