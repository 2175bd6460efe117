//! Listing the ways to fill a flat. A section is a small problem of the same kind as the whole, with a wider choice of
//! counts, so the same planner and the same search solve it.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::rc::Rc;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::OrbitSet;

use super::atlas::chain_of;
use super::form::induced;
use super::piece::{Flat, Piece};
use super::section::Section;
use super::split::{Brood, Refusal};
use super::tunables::{SECTION_PLANNING_SECONDS, SMALL_SECTION, SURPLUS_OF_WAYS};
use super::weight::Weight;
use crate::counts::{Counts, Decision};
use crate::lattice::Coset;
use crate::planner::tunables::node_seconds;
use crate::planner::{Flag, Planner};
use crate::search::in_order_of;
use crate::symmetry::Chain;
use crate::system::System;
use crate::{Arithmetic, Range, Search, Sink, Watch};

impl Brood<'_> {
    pub fn fill(&mut self, piece: &Piece, flat: &Flat) -> Result<(), Refusal> {
        let (atlas, mut piece) = (self.atlas, piece.clone());
        let Ok(mut levels) = atlas.settle(&mut piece) else { return Ok(()) };
        let innermost = levels.pop().expect("the whole space is a level");
        let (section, choices) = if piece.unfilled > 0 {
            (innermost.section, vec![innermost.counts])
        } else {
            let section = atlas.section(&[*flat]).ok_or(crate::PlanError::WrongPiece)?;
            let sizes = 0..=section.matrix.point_count();
            let choices = sizes.filter_map(|size| section.counts(&innermost.counts, size).ok()).collect();
            (section, choices)
        };

        let stabiliser = atlas.form_with(&piece, flat, &OrbitSet::default()).stabiliser;
        let mut ways = Vec::new();
        for mut counts in choices {
            let mut points = section.restricted(&piece.points);
            let mut narrowing = Ok(true);
            while narrowing == Ok(true) {
                narrowing = counts.propagate(&section.matrix, &mut points);
            }
            if narrowing.is_ok() && counts.check_moments(&section.matrix).is_ok() {
                let open =
                    (0..points.len()).filter(|&i| points[i] == Decision::Open).map(|i| section.orbits[i]);
                let group = induced(&stabiliser, &Vec::from_iter(open));
                let is_rigid = group.rough_order() == 1.0;
                let found = self.ways_to_fill(&piece, &section, &points, &counts, group)?;
                ways.extend(found.into_iter().map(|set| (set, is_rigid)));
            }
        }

        // The search may give several sets of one orbit.
        let mut seen = HashSet::new();
        for (set, is_rigid) in ways {
            self.watch.check()?;
            let Some((child, ties)) = self.filled(&piece, flat, &set) else { continue };
            let mut orbit_length = BigUint::from(1u8);
            if !is_rigid {
                let form = atlas.form_with(&piece, flat, &set);
                if !seen.insert(form.key) {
                    continue;
                }
                orbit_length = &stabiliser.order / form.stabiliser.order;
            }
            self.add(child, Weight::fraction(orbit_length, ties))?;
        }
        Ok(())
    }

    /// The piece with the flat filled by a set, and the number of flats that tie for the anchor that this settles.
    /// `None` if the set breaks that anchor.
    fn filled(&self, piece: &Piece, flat: &Flat, set: &OrbitSet) -> Option<(Piece, u64)> {
        let (mut child, mut ties) = (piece.clone(), 1);
        if piece.unfilled > 0 {
            if let Some(inner) = piece.anchors.get(piece.unfilled) {
                let family = self.atlas.family(&chain_of(&piece.anchors))?;
                ties = family.ties(inner, self.atlas.matrix().point_sizes(), set)?;
            }
            // All that was decided follows from the flat's points. Starting again from them alone lets the child merge
            // with those that reach the same section from another of its flats.
            let anchors = piece.anchors[..piece.unfilled].to_vec();
            child = Piece {
                anchors,
                unfilled: piece.unfilled - 1,
                ..Piece::whole(piece.row, piece.points.len())
            };
        }
        for orbit in flat.orbits() {
            child.points[orbit] = if set.contains(orbit) { Decision::In } else { Decision::Out };
        }
        Some((child, ties))
    }

    /// At least one set of each orbit of the group, among those that fit the counts. They are numbered as in the whole space.
    fn ways_to_fill(
        &mut self,
        piece: &Piece,
        section: &Section,
        points: &[Decision],
        counts: &Counts,
        group: Chain,
    ) -> Result<Vec<OrbitSet>, Refusal> {
        let system = Rc::new(System::new(&section.matrix, points, counts));
        let (group, mut rng) = (Rc::new(group), ChaCha8Rng::seed_from_u64(self.limit.seed));
        let coset = Coset::new(&system, self.watch)?;
        // With no congruence there is nothing for a reduced basis to find, and the tree is plain orderly generation.
        let is_orderly = system.step == 1 || system.orbit_count() <= SMALL_SECTION;
        let inclusion_orbits = if is_orderly { Flag::new(&group, &mut rng).order } else { Vec::new() };
        let planner = Planner::glance(
            system.clone(),
            coset.clone(),
            group.clone(),
            &inclusion_orbits,
            piece.row,
            self.watch,
            rng,
        )?
        .improve(SECTION_PLANNING_SECONDS.min(self.limit.seconds))?;
        *self.spent += planner.seconds_spent();
        if planner.search_seconds().is_some_and(|seconds| seconds > self.limit.seconds) {
            return Err(Refusal::TooDear);
        }
        *self.spent += planner.search_seconds().unwrap_or(self.limit.seconds);
        let plan = planner.finish(0.0)?.plan;
        plan.check_in(&system, &coset)?;

        let mut ways = Ways {
            sets: Vec::new(),
            most_sets: self.limit.children.saturating_mul(SURPLUS_OF_WAYS),
            nodes_left: self.limit.seconds / node_seconds(system.longer_side()),
            watch: self.watch,
        };
        let h = in_order_of(&plan, &group);
        let mut search = Search::of_system((*system).clone(), &h, plan, Arithmetic::Fastest, None)?;
        if !search.run(&Range::default(), 1, &mut ways).is_empty() {
            self.watch.check()?;
            return Err(Refusal::TooDear);
        }
        let renumbered = |set: &OrbitSet| set.orbits().map(|i| usize::from(section.orbits[i])).collect();
        Ok(ways.sets.iter().map(renumbered).collect())
    }
}

struct Ways<'a> {
    sets: Vec<OrbitSet>,
    most_sets: usize,
    nodes_left: f64,
    watch: &'a Watch,
}

impl Sink for Ways<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.sets.push(set);
        if self.sets.len() > self.most_sets { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.nodes_left -= nodes as f64;
        if self.nodes_left < 0.0 || self.watch.check().is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
