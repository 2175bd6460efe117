//! What follows from a piece's decisions. Nothing here changes the sets of a piece: it only says more of them.
//!
//! All of it is in integers. How much it concludes is no part of the database's format: a stored split has its children's
//! decisions, and a stored plan has those that it was made for.

use std::sync::Arc;

use segre_geometry::{CodeType, Dimensions, Parameters, griesmer_bound};

use super::job::{Pieces, Strength, Wall, chain_of};
use super::piece::{Extreme, Piece};
use super::section::Section;
use crate::counts::{Contradiction, Counts, Decision};
use crate::lattice::Coset;
use crate::system::System;
use crate::vector::gcd;
use crate::{PlanError, Watch};

/// A wall with at most this many orbits is used as soon as its count is known. A larger one is used only when it is
/// filled, since it costs the square of this, and its open hyperplanes seldom say anything.
const SMALL_WALL: usize = 100;

/// The walls in use have at most this many matrix entries together, which keeps a round to a few milliseconds.
const WALL_ENTRIES: usize = 1 << 22;

/// A space on the way to a piece's innermost unfilled flat, with its counts. The first is the whole space.
pub(super) struct Enclosing {
    pub section: Arc<Section>,
    pub counts: Counts,
}

/// A piece from which the lattice concludes nothing more, with its system.
pub(super) struct Propagated {
    pub piece: Piece,
    pub system: System,
    pub coset: Coset,
}

impl Pieces {
    /// Makes every decision that the bounds on counts force.
    pub(super) fn propagate(&self, piece: &mut Piece) -> Result<Vec<Enclosing>, Contradiction> {
        self.propagate_at(self.strength, piece)
    }

    fn propagate_at(&self, strength: Strength, piece: &mut Piece) -> Result<Vec<Enclosing>, Contradiction> {
        if !self.has_sections(piece) {
            return Ok(Vec::new());
        }
        let mut spaces = self.spaces(piece)?;
        loop {
            let mut changed = spaces[0].counts.propagate(self.matrix(), &mut piece.points)?;
            for inner in 1..spaces.len() {
                let [outer, own] = &mut spaces[inner - 1..=inner] else {
                    unreachable!("two spaces were taken")
                };
                changed |= own.section.propagate(&mut piece.points, &mut own.counts, &mut outer.counts)?;
            }
            changed |=
                piece.code_type.is_two_weight() && self.propagate_in_dual(piece, &mut spaces[0].counts)?;
            if !changed
                && (strength < Strength::Walls || !self.propagate_in_walls(piece, &mut spaces[0].counts)?)
            {
                spaces.iter().try_for_each(|level| level.counts.check_moments(&level.section.matrix))?;
                return Ok(spaces);
            }
        }
    }

    /// The hyperplanes with h2 points are a two-intersection set of the dual space, whose hyperplanes are the points.
    fn propagate_in_dual(&self, piece: &mut Piece, counts: &mut Counts) -> Result<bool, Contradiction> {
        let dual_row = piece.row.dual(self.orbits.space().dimensions()).ok_or(Contradiction)?;
        piece.hyperplanes = decisions_of(counts, piece.row);
        let mut dual = counts_of(&piece.points, &dual_row.into());
        let changed = dual.propagate(self.dual(), &mut piece.hyperplanes)?;
        if changed {
            piece.points = decisions_of(&dual, dual_row);
            *counts = counts_of(&piece.hyperplanes, &piece.code_type);
        }
        Ok(changed)
    }

    /// The counts that the anchors imply, from the outside in.
    fn spaces(&self, piece: &Piece) -> Result<Vec<Enclosing>, Contradiction> {
        let chain = chain_of(&piece.anchors);
        let mut spaces = vec![Enclosing {
            section: self.whole().clone(),
            counts: counts_of(&piece.hyperplanes, &piece.code_type),
        }];
        for (i, anchor) in piece.anchors.iter().enumerate() {
            let (outer, count) = (&mut spaces[i].counts, i64::from(anchor.count));
            for &hyperplane in &self.family(&chain[..=i]).expect("the anchors were checked").hyperplanes {
                match anchor.extreme {
                    Extreme::Fullest => outer.narrow(hyperplane, 0, count)?,
                    Extreme::Emptiest => outer.narrow(hyperplane, count, piece.row.n.into())?,
                };
            }
            if i < piece.unfilled {
                let section = self.section(&chain[..=i]).expect("the anchors were checked");
                let counts = section.counts(outer, anchor.count)?;
                spaces.push(Enclosing { section, counts });
            }
        }
        Ok(spaces)
    }

    /// The points of the set in a wall, if that number is known.
    pub(super) fn count_in(&self, piece: &Piece, wall: &Wall) -> Option<u32> {
        match wall.hyperplane.map(|j| piece.hyperplanes[j]) {
            Some(Decision::Out) => Some(piece.row.h1),
            Some(Decision::In) => Some(piece.row.h2),
            Some(Decision::Open) if piece.code_type.is_two_weight() => None,
            _ => (piece.open_in(&wall.flat) == 0).then(|| self.count(&piece.included(), &wall.flat)),
        }
    }

    /// Propagates in the walls whose counts are known, to the end. So the result does not depend on their order.
    fn propagate_in_walls(&self, piece: &mut Piece, whole: &mut Counts) -> Result<bool, Contradiction> {
        // The pencils of a plane are its points, which the dual has seen to.
        if self.orbits.space().k() == 3 && piece.code_type.is_two_weight() {
            return Ok(false);
        }
        let is_filled = |wall: &Wall| wall.flat.orbits().all(|orbit| piece.points[orbit] != Decision::Open);
        let mut walls = Vec::new();
        for wall in self.walls() {
            if let Some(count) =
                self.count_in(piece, wall).filter(|_| wall.orbit_count <= SMALL_WALL || is_filled(wall))
            {
                walls.push((wall, count));
            }
        }
        if walls.iter().map(|(wall, _)| wall.orbit_count.pow(2)).sum::<usize>() > WALL_ENTRIES {
            return Ok(false);
        }
        let mut has_changed = false;
        loop {
            let before = (piece.points.clone(), whole.clone());
            for &(wall, count) in &walls {
                let section = self.section(&[wall.flat]).expect("a wall is a flat");
                let mut own = section.counts(whole, count)?;
                while section.propagate(&mut piece.points, &mut own, whole)? {}
            }
            if before.0 == piece.points && before.1 == *whole {
                return Ok(has_changed);
            }
            has_changed = true;
        }
    }

    /// The equations and congruences of a piece as it stands.
    pub(super) fn system(&self, piece: &Piece) -> System {
        let (code_type, counts) = (&piece.code_type, counts_of(&piece.hyperplanes, &piece.code_type));
        // The points beside one point are its projection, which keeps the distance.
        let smaller =
            Dimensions { k: self.orbits.space().dimensions().k - 1, ..self.orbits.space().dimensions() };
        let most =
            u64::from(piece.row.n).saturating_sub(griesmer_bound(smaller, piece.row.n - piece.row.h2)) as u32;
        let most = most
            .min(piece.row.n / self.orbits.sizes().iter().min().unwrap_or(&1))
            .clamp(1, code_type.multiplicity());
        let mut system = System::new(self.matrix(), &piece.points, &counts).of_type(code_type, most);
        for anchor in piece.marked() {
            system.require(self.matrix(), &anchor.flat, anchor.count);
        }
        if let Some(list) = &piece.list {
            self.require_even_images(&mut system, list, piece.row);
        }
        system
    }

    /// Propagates a piece, and also makes the decisions that the equations and congruences force together.
    /// `None` if it has no set.
    pub(super) fn propagate_with_lattice(
        &self,
        strength: Strength,
        piece: &Piece,
        watch: &Watch,
    ) -> Result<Option<Propagated>, PlanError> {
        let mut piece = piece.clone().plain();
        while self.propagate_at(strength, &mut piece).is_ok() {
            let system = self.system(&piece);
            let Some(coset) = Coset::new(&system, watch)? else { break };
            match if self.has_sections(&piece) {
                decide_by_lattice(&mut piece, &system, &coset)
            } else {
                Ok(false)
            } {
                Err(Contradiction) => break,
                Ok(false) => return Ok(Some(Propagated { piece, system, coset })),
                Ok(true) => {}
            }
        }
        Ok(None)
    }

    /// Whether all of a piece's decisions follow from its anchors, and none of their flats is filled.
    pub(super) fn is_bare(&self, piece: &Piece) -> bool {
        let anchors = piece.anchors.clone();
        let mut bare = Piece { anchors, unfilled: piece.anchors.len(), ..piece.own_root() };
        // If the anchors alone allow no set, then anything follows from them.
        piece.refines(&bare)
            && (bare.refines(piece) || self.propagate(&mut bare).is_err() || bare.refines(piece))
    }

    /// Whether a piece is all of its size: the root, or the root after propagation.
    pub(super) fn is_root(&self, piece: &Piece) -> bool {
        piece.anchors.is_empty() && self.is_bare(piece)
    }
}

/// Decides each orbit that the coset leaves only one value. Returns whether there was any.
fn decide_by_lattice(piece: &mut Piece, system: &System, coset: &Coset) -> Result<bool, Contradiction> {
    let (point, is_two_weight) = (&coset.point, piece.code_type.is_two_weight());
    // Over the coset, each entry of x and of xM runs through one residue class. These are the moduli.
    let (mut of_points, mut of_hyperplanes) =
        (vec![0; system.orbit_count()], vec![0; system.hyperplanes.len()]);
    let (width, absorb) = (i64::from(system.width), |moduli: &mut [i64], entries: &[i64], finest: i64| {
        for (modulus, entry) in moduli.iter_mut().zip(entries).filter(|(modulus, _)| **modulus != finest) {
            *modulus = gcd(*modulus, entry.abs());
        }
    });
    for vector in &coset.basis.vectors {
        absorb(&mut of_points, vector, 1);
        if is_two_weight && of_hyperplanes.iter().any(|&modulus| modulus != width) {
            absorb(&mut of_hyperplanes, &system.intersections(vector), width);
        }
    }

    let mut changed = false;
    let mut decide = |decision: &mut Decision, value: i64, modulus: i64, if_in: i64| {
        let allows = |target: i64| (value - target).checked_rem(modulus).unwrap_or(value - target) == 0;
        *decision = match (allows(0), allows(if_in)) {
            (true, true) => return Ok(()),
            (true, false) => Decision::Out,
            (false, true) => Decision::In,
            (false, false) => return Err(Contradiction),
        };
        changed = true;
        Ok(())
    };
    for (i, &orbit) in system.orbits.iter().enumerate() {
        decide(&mut piece.points[usize::from(orbit)], point[i], of_points[i], 1)?;
    }
    for (j, count) in system.intersections(point).into_iter().enumerate().filter(|_| is_two_weight) {
        let decision = &mut piece.hyperplanes[system.hyperplanes[j]];
        decide(decision, count - system.least[j], of_hyperplanes[j], width)?;
    }
    Ok(changed)
}

/// The counts of hyperplanes with these decisions.
pub(super) fn counts_of(hyperplanes: &[Decision], code_type: &CodeType) -> Counts {
    let mut counts = Counts::of_type(hyperplanes.len(), code_type);
    for (j, decision) in hyperplanes.iter().enumerate() {
        match decision {
            Decision::Open => {}
            Decision::Out => counts.high[j] = counts.low[j],
            Decision::In => counts.low[j] = counts.high[j],
        }
    }
    counts
}

fn decisions_of(counts: &Counts, row: Parameters) -> Vec<Decision> {
    let decision = |(&low, &high): (&i32, &i32)| match (low == row.h2 as i32, high == row.h1 as i32) {
        (true, _) => Decision::In,
        (_, true) => Decision::Out,
        _ => Decision::Open,
    };
    counts.low.iter().zip(&counts.high).map(decision).collect()
}
