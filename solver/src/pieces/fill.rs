//! Splitting a piece by the ways to fill a flat.
//!
//! A section is a small problem of the same kind as the whole, with a wider choice of counts. So the same planner and the
//! same search list its solutions, which are the *ways*. Each set of the piece fills the flat in exactly one way. The
//! subgroup that keeps both the piece and the flat permutes the ways, and ways in one orbit lead to equally many sets. So
//! one way of each orbit becomes a child, and counts for the length of that orbit.
//!
//! If the flat is an anchor's, the flats of the next anchor's family all lie inside it. The way then tells how many of
//! them tie, the child counts for one over that number, and it forgets that inner anchor.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;
use prost::Message;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{OrbitSet, Symmetry};

use super::checkpoint::{Checkpoint, FillingSoFar, StoredChild};
use super::children::{Child, Children, Refusal};
use super::form::{PieceKey, induced};
use super::job::chain_of;
use super::piece::{Flat, Piece};
use super::section::Section;
use super::tunables::{SECTION_PLANNING_SECONDS, SMALL_SECTION, SURPLUS_OF_WAYS};
use crate::counts::Decision;
use crate::lattice::Coset;
use crate::planner::{BaseOrder, Task};
use crate::stored_plan::StoredPlan;
use crate::system::System;
use crate::{Arithmetic, Mass, Path, Plan, PlanError, Range, Search, Sink, Watch};

impl Children<'_> {
    pub fn fill(&mut self, piece: &Piece, flat: &Flat) -> Result<(), Refusal> {
        let mut so_far = self
            .take_up(piece, flat)
            .unwrap_or_else(|| FillingSoFar { flat: flat.to_bytes(), ..Default::default() });
        let (pieces, mut piece) = (self.pieces, piece.clone().plain());
        let Ok(mut spaces) = pieces.propagate(&mut piece) else { return Ok(()) };
        let innermost = spaces.pop().expect("the whole space encloses the others");
        let (section, choices) = if piece.unfilled > 0 {
            (innermost.section, vec![innermost.counts])
        } else {
            let section = pieces.section(&[*flat]).ok_or(PlanError::WrongPiece)?;
            let sizes = so_far.count..=section.matrix.point_count();
            let choices = sizes.filter_map(|size| section.counts(&innermost.counts, size).ok()).collect();
            (section, choices)
        };
        let stabiliser = pieces.form_with(&piece, flat, &OrbitSet::default()).stabiliser;

        for mut counts in choices {
            let mut points = section.restricted(&piece.points);
            if counts
                .propagate_fully(&section.matrix, &mut points)
                .and(counts.check_moments(&section.matrix))
                .is_err()
            {
                continue;
            }
            if so_far.count != counts.size {
                so_far = FillingSoFar { flat: so_far.flat, count: counts.size, ..Default::default() };
            }
            let system = System::new(&section.matrix, &points, &counts);
            let open: Vec<_> = system.orbits.iter().map(|&i| section.orbits[usize::from(i)]).collect();
            let group = Arc::new(induced(&stabiliser, &open));
            let moves_ways = group.rough_order() > 1.0;
            if !so_far.is_listed {
                let coset = Coset::new(&system, self.watch)?;
                self.list_ways(
                    &Task { row: piece.row, system: Rc::new(system), coset, group, shared: None },
                    &section,
                    &mut so_far,
                )?;
            }
            self.add_ways(&piece, flat, moves_ways.then_some(&stabiliser), &mut so_far)?;
        }
        Ok(())
    }

    /// Finds at least one way of each orbit of the task's group.
    fn list_ways(
        &mut self,
        task: &Task,
        section: &Section,
        so_far: &mut FillingSoFar,
    ) -> Result<(), Refusal> {
        let begun =
            so_far.plan.take().map(|stored| stored.plan(task.row)).filter(|plan| task.check(plan).is_ok());
        let plan = match begun {
            Some(plan) => plan,
            None => self.plan_ways(task, so_far)?,
        };
        let mut search =
            Search::of_system((*task.system).clone(), &task.group, plan.clone(), Arithmetic::Fastest, None)?;
        let range = Range { start: Path(std::mem::take(&mut so_far.rest)), end: None };
        let most_ways = self.limit.children.saturating_mul(SURPLUS_OF_WAYS);
        let mut sink = Ways { so_far, section, most_ways, watch: self.watch, step: &self.step };
        let (rest, is_too_dear) = (search.run(&range, 1, &mut sink).pop(), sink.is_too_dear());
        self.watch.check()?;
        match rest {
            Some(_) if is_too_dear => Err(Refusal::TooDear),
            Some(Path(rest)) => {
                (so_far.plan, so_far.rest) = (Some(StoredPlan::new(&plan)), rest);
                Err(self.pause(so_far))
            }
            None => {
                so_far.is_listed = true;
                so_far.ways.reverse();
                Ok(())
            }
        }
    }

    /// Starts the search for ways afresh.
    fn plan_ways(&mut self, task: &Task, so_far: &mut FillingSoFar) -> Result<Plan, Refusal> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.limit.seed);
        // With no congruence there is nothing for a reduced basis to find, and the tree is plain orderly generation.
        let is_orderly = task.system.step == 1 || task.system.orbit_count() <= SMALL_SECTION;
        let list = if is_orderly { BaseOrder::new(&task.group, &mut rng).order } else { Vec::new() };
        let mut planner = task.glance(&list, rng)?;
        planner.improve(SECTION_PLANNING_SECONDS.min(self.limit.seconds))?;
        self.spent += planner.seconds_spent();
        let seconds = planner.search_seconds().unwrap_or(self.limit.seconds);
        if seconds > self.limit.seconds {
            return Err(Refusal::TooDear);
        }
        self.spent += seconds;
        (so_far.rest, so_far.ways) = Default::default();
        so_far.nodes_left = self.limit.seconds / planner.node_seconds();
        let plan = planner.finish(0.0)?.plan;
        task.check(&plan)?;
        Ok(plan)
    }

    /// Makes a child of one way of each orbit of the stabiliser. With none given, each way is an orbit.
    fn add_ways(
        &mut self,
        piece: &Piece,
        flat: &Flat,
        stabiliser: Option<&Symmetry>,
        so_far: &mut FillingSoFar,
    ) -> Result<(), Refusal> {
        let mut seen: HashSet<_> = so_far.seen.drain(..).collect();
        while let Some(way) = so_far.ways.pop() {
            self.watch.check()?;
            let way = OrbitSet::from_bytes(&way, piece.points.len()).ok_or(PlanError::WrongPiece)?;
            let Some((child, ties)) = self.filled(piece, flat, &way) else { continue };
            // The search may give several ways of one orbit.
            let orbit_length = stabiliser.map_or(Some(BigUint::from(1u8)), |stabiliser| {
                let form = self.pieces.form_with(piece, flat, &way);
                seen.insert(form.key.to_vec()).then(|| &stabiliser.order / form.stabiliser.order)
            });
            if let Some(length) = orbit_length {
                self.add(child, Mass::fraction(length, ties))?;
            }
            if self.step.is_late() && !so_far.ways.is_empty() {
                so_far.seen.extend(seen);
                return Err(self.pause(so_far));
            }
        }
        Ok(())
    }

    /// The piece with the flat filled in one way, and the number of flats that tie for the anchor that this settles.
    /// `None` if the way breaks that anchor.
    fn filled(&self, piece: &Piece, flat: &Flat, way: &OrbitSet) -> Option<(Piece, u64)> {
        let (mut child, mut ties) = (piece.clone(), 1);
        if piece.unfilled > 0 {
            if let Some(inner) = piece.anchors.get(piece.unfilled) {
                let family = self.pieces.family(&chain_of(&piece.anchors))?;
                ties = family.ties(inner, self.pieces.matrix().point_sizes(), way)?;
            }
            // All that was decided follows from the flat's points. Starting again from them alone lets the child merge
            // with those that reach the same section from another of its flats.
            let anchors = piece.anchors[..piece.unfilled].to_vec();
            child = Piece { anchors, unfilled: piece.unfilled - 1, ..piece.own_root() };
        }
        for orbit in flat.orbits() {
            child.points[orbit] = if way.contains(orbit) { Decision::In } else { Decision::Out };
        }
        Some((child, ties))
    }

    fn pause(&self, so_far: &mut FillingSoFar) -> Refusal {
        let stored = |child: &Child| StoredChild {
            piece: child.piece.to_bytes(),
            key: child.key.0.clone(),
            times: child.times.to_string(),
        };
        let filling =
            FillingSoFar { children: self.made.iter().map(stored).collect(), ..std::mem::take(so_far) };
        Refusal::Paused(Checkpoint { filling: Some(filling), planning: None }.encode_to_vec())
    }

    /// Where an earlier step left the filling of this flat. The children that it had made are taken over.
    fn take_up(&mut self, piece: &Piece, flat: &Flat) -> Option<FillingSoFar> {
        let mut so_far = Checkpoint::decode(&piece.checkpoint[..])
            .ok()?
            .filling
            .filter(|so_far| so_far.flat == flat.to_bytes())?;
        let read = |StoredChild { piece, key, times }| {
            Some(Child {
                piece: self.pieces.read(&piece).ok()?,
                key: PieceKey(key),
                times: times.parse().ok()?,
            })
        };
        let children: Vec<_> = so_far.children.drain(..).map(read).collect::<Option<_>>()?;
        self.restore(children);
        Some(so_far)
    }
}

/// Collects the ways, numbered as in the whole space.
struct Ways<'a> {
    so_far: &'a mut FillingSoFar,
    section: &'a Section,
    most_ways: usize,
    watch: &'a Watch,
    step: &'a Watch,
}

impl Ways<'_> {
    fn is_too_dear(&self) -> bool {
        self.so_far.ways.len() > self.most_ways || self.so_far.nodes_left < 0.0
    }
}

impl Sink for Ways<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        let way: OrbitSet = set.orbits().map(|i| usize::from(self.section.orbits[i])).collect();
        self.so_far.ways.push(way.to_bytes());
        self.visited(0)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.so_far.nodes_left -= nodes as f64;
        let is_over = self.is_too_dear() || self.step.is_late() || self.watch.check().is_err();
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
