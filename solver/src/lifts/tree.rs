//! The lattice search of one lift. Most lifts are tiny, so the cheapest start is tried first.
//!
//! 1. Where the frame can be pinned, the other unknowns are searched with no group and no planning. The group is made only
//!    if there is a solution.
//! 2. Otherwise the frame makes the inclusion levels, under the whole group, still with no planning.
//! 3. A tree that turns out large is planned like any other, and searched from the start.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::group::group_of;
use super::lines::{Admission, Lines};
use super::projections::Lift;
use crate::lattice::Coset;
use crate::planner::Task;
use crate::search::{RawSink, action};
use crate::symmetry::decisions::Bits;
use crate::symmetry::{Action, Chain};
use crate::system::System;
use crate::{Arithmetic, Interval, Path, Plan, PlanError, Range, Search, Watch};

/// A lift is planned after all if it passes so many nodes. They take about as long as planning does. The planner seldom
/// beats the test by flats, so a tree that has it gets longer. These numbers were set by hand, from profiles of binary codes.
const UNPLANNED_NODES: usize = 20_000;
const UNPLANNED_NODES_WITH_FLATS: usize = 200_000;

/// Towards that, a leaf that passes the system's check counts as this many nodes. Its admission and its orbit take about so long.
const NODES_OF_A_SOLUTION: usize = 30;

/// A search with no group meets each solution once for each map that the frame leaves. Up to this many, that costs less than
/// making the group.
const FEW_MAPS: usize = 4;

/// Inclusion levels decide lines all over the space, and so lose the test by flats. A stabiliser must be larger than this to
/// make up for that.
const MAPS_THAT_FLATS_OUTWEIGH: usize = 1000;

/// The rest of a long lift is cut into this many ranges, so that other threads can take some.
const RANGES_OF_A_REST: usize = 4;

/// A dive chooses among this many solutions of a lift, or fewer.
const SOLUTIONS_OF_A_DIVE: usize = 100;

/// Reading the clock costs as much as a few nodes.
const BATCHES_BETWEEN_LOOKS: usize = 64;

pub(super) struct LiftTree<'a> {
    pub lift: &'a Lift,
    pub lines: &'a Lines<'a>,
    pub salt: u64,
    /// The most seconds for planning.
    pub allowance: f64,
    pub watch: &'a Watch,
}

/// When the search of one lift hands back its rest.
#[derive(Clone, Copy)]
pub(super) struct Stop<'a> {
    /// It is late, or asks to stop.
    pub step: &'a Watch,
    pub solutions: usize,
    /// The room for that rest. Each of its ranges has a copy of the plan, and there is one range in any case.
    pub bytes: usize,
}

/// A solution that is the greatest in its orbit, and whose new point no other beats.
pub(super) struct Solution {
    pub x: Vec<i32>,
    pub orbit_length: BigUint,
    /// The numbers of the other points that tie.
    pub ties: Vec<usize>,
}

/// What the search of one lift has left undone.
#[derive(Default)]
pub(super) struct Undone {
    pub rest: Vec<Lift>,
    /// The nodes of the whole tree, by the planner's samples, if it was planned here.
    pub nodes: Option<Interval>,
}

impl LiftTree<'_> {
    /// Adds its nodes to the count.
    pub fn search(&self, stop: Stop, nodes: &mut u64) -> Result<(Vec<Solution>, Undone), PlanError> {
        let (lines, whole, rng) = (self.lines, Range::default(), ChaCha8Rng::seed_from_u64(self.salt));
        let frame = Vec::from_iter(0..(lines.frame * lines.space.q()) as u16);
        let given_if =
            |is_pinned: bool| if is_pinned { (&lines.pinned[..], &[][..]) } else { (&[][..], &frame[..]) };
        // A pinned search relies on the lengths of orbits, which are not known where the boxes outgrow a mask.
        let can_pin = !lines.pinned.is_empty() && Bits::new(lines.boxes()).fit();
        let (mut task, mut is_pinned) = (None, can_pin && lines.unpinned_maps <= FEW_MAPS);
        if let Some((plan, _)) = &self.lift.rest {
            is_pinned = plan.order.len() < lines.open * lines.space.q();
        } else {
            let (given, list) = given_if(is_pinned);
            let Some(first) = self.task(given)? else { return Ok(Default::default()) };
            let at_once = Stop { step: &Watch::default(), ..stop };
            let has_flats = is_pinned && !first.system.flats.is_empty();
            let most_nodes = if has_flats { UNPLANNED_NODES_WITH_FLATS } else { UNPLANNED_NODES };
            let run = |plan| self.run(&first, &plan, &whole, at_once, most_nodes, nodes);
            match first.unsampled(list, rng.clone()).and_then(run) {
                Ok((solutions, rest)) if rest.is_empty() => return Ok((solutions, Undone::default())),
                Ok(_) | Err(PlanError::IllConditioned) => {}
                Err(error) => return Err(error),
            }
            let is_small = |order: usize| self.lift.projection.stabiliser(lines.space).order <= order.into();
            let stays = !is_pinned || is_small(if has_flats { MAPS_THAT_FLATS_OUTWEIGH } else { FEW_MAPS });
            (task, is_pinned) = (stays.then_some(first), is_pinned && stays);
        }

        let (given, list) = given_if(is_pinned);
        let Some(task) = task.map_or_else(|| self.task(given), |task| Ok(Some(task)))? else {
            return Ok(Default::default());
        };
        let (plan, range, estimate) = match &self.lift.rest {
            Some((plan, range)) => (plan.clone(), range, None),
            None => {
                let mut planner = task.glance(list, rng)?;
                planner.improve(self.allowance)?;
                let planned = planner.finish(0.0)?;
                (Rc::new(planned.plan), &whole, Some(planned.estimate.nodes))
            }
        };
        let (solutions, cuts) = self.run(&task, &plan, range, stop, usize::MAX, nodes)?;
        let ranges = range.split(&cuts).ok_or(PlanError::WrongPiece)?.into_iter().skip(1);
        let rest =
            ranges.map(|range| Lift { rest: Some((plan.clone(), range)), ..self.lift.clone() }).collect();
        Ok((solutions, Undone { rest, nodes: estimate }))
    }

    /// Some solutions from the start of an unplanned tree, admissible or not.
    pub fn first_solutions(&self) -> Result<Vec<Vec<i32>>, PlanError> {
        let given = &self.lines.pinned[..];
        let Some(task) = self.task(given)? else { return Ok(Vec::new()) };
        let mut sink = FirstSolutions {
            given,
            admission: Admission::new(self.lines, self.salt),
            found: Vec::new(),
            nodes: 0,
        };
        let search =
            |plan| Search::of_system((*task.system).clone(), &task.group, plan, Arithmetic::Fastest, None);
        match task.unsampled(&[], ChaCha8Rng::seed_from_u64(self.salt)).and_then(search) {
            Ok(search) => _ = search.with_all_leaves().run_raw(&Range::default(), 1, &mut sink),
            Err(PlanError::IllConditioned) => {}
            Err(error) => return Err(error),
        }
        Ok(sink.found)
    }

    fn group(&self) -> Chain {
        group_of(self.lines, self.lift.projection.stabiliser(self.lines.space))
    }

    /// `None` if there is no solution. With any unknowns given, it has no group.
    fn task(&self, given: &[i32]) -> Result<Option<Task>, PlanError> {
        let Some(system) = self.lines.system(given).map(Rc::new) else { return Ok(None) };
        let Some(coset) = Coset::new(&system, &self.watch.hurried_after(self.allowance))? else {
            return Ok(None);
        };
        let group =
            Arc::new(if given.is_empty() { self.group() } else { Chain::new(system.orbit_count(), &[]) });
        Ok(Some(Task { row: self.lines.code_type.window(), system, coset: Some(coset), group, shared: None }))
    }

    /// The solutions, and the cuts of the rest.
    fn run(
        &self,
        task: &Task,
        plan: &Plan,
        range: &Range,
        stop: Stop,
        most_nodes: usize,
        nodes: &mut u64,
    ) -> Result<(Vec<Solution>, Vec<Path>), PlanError> {
        task.check(plan)?;
        let search =
            Search::of_system((*task.system).clone(), &task.group, plan.clone(), Arithmetic::Fastest, None)?;
        let given = self.lines.open * self.lines.space.q() - task.system.orbit_count();
        let mut sink = Collector {
            tree: self,
            given: &self.lines.pinned[..given],
            admission: None,
            action: None,
            solutions: Vec::new(),
            stop,
            nodes: 0,
            most_nodes,
            batches: 0,
        };
        let rest = search.with_all_leaves().run_raw(
            range,
            (stop.bytes / plan.bytes().max(1)).clamp(1, RANGES_OF_A_REST),
            &mut sink,
        );
        *nodes += sink.nodes as u64;
        self.watch.check().map(|()| (sink.solutions, rest))
    }
}

struct Collector<'a> {
    tree: &'a LiftTree<'a>,
    /// The unknowns before those of the search.
    given: &'a [i32],
    /// These two are made when they are first needed. The second serves a search that has no group of its own.
    admission: Option<Admission<'a>>,
    action: Option<Action>,
    solutions: Vec<Solution>,
    stop: Stop<'a>,
    nodes: usize,
    most_nodes: usize,
    batches: usize,
}

struct FirstSolutions<'a> {
    given: &'a [i32],
    admission: Admission<'a>,
    found: Vec<Vec<i32>>,
    nodes: usize,
}

impl RawSink for FirstSolutions<'_> {
    fn solution(&mut self, x: &[i32], _: &System, _: &mut Action) -> ControlFlow<()> {
        let x = [self.given, x].concat();
        self.found.extend(self.admission.has_allowed_weights(&x).then_some(x));
        self.visited(NODES_OF_A_SOLUTION)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.nodes += nodes;
        let goes_on = self.nodes < UNPLANNED_NODES && self.found.len() < SOLUTIONS_OF_A_DIVE;
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl RawSink for Collector<'_> {
    fn solution(&mut self, x: &[i32], _: &System, of_search: &mut Action) -> ControlFlow<()> {
        let (tree, x) = (self.tree, [self.given, x].concat());
        self.most_nodes = self.most_nodes.saturating_sub(NODES_OF_A_SOLUTION);
        let Some(ties) = self.admission.get_or_insert_with(|| Admission::new(tree.lines, tree.salt)).ties(&x)
        else {
            return ControlFlow::Continue(());
        };
        let of_whole_lift = || action(&tree.group(), &Vec::from_iter(0..x.len() as u16), &tree.lines.boxes());
        let action =
            if self.given.is_empty() { of_search } else { self.action.get_or_insert_with(of_whole_lift) };
        if let Some(orbit_length) = action.orbit_length_of_greatest(&x) {
            self.solutions.push(Solution { x, orbit_length, ties });
        }
        if self.solutions.len() < self.stop.solutions {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        (self.nodes, self.batches) = (self.nodes + nodes, self.batches + 1);
        let is_stopped = self.batches.is_multiple_of(BATCHES_BETWEEN_LOOKS)
            && (self.stop.step.is_over() || self.tree.watch.check().is_err());
        if is_stopped || self.nodes > self.most_nodes {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
