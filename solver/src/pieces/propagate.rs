//! What follows from a piece's decisions. Nothing here changes the sets of a piece: it only says more of them.
//!
//! Stored splits are checked by making them again, so what is concluded here is part of the database's format.

use std::sync::Arc;

use segre_geometry::Parameters;

use super::atlas::{Atlas, Wall, chain_of};
use super::piece::{Extreme, Piece};
use super::section::Section;
use crate::counts::{Contradiction, Counts, Decision};
use crate::lattice::{Coset, gcd};
use crate::system::System;
use crate::{PlanError, Watch};

/// A wall with at most this many orbits is used as soon as its count is known. A larger one is used only when it is
/// filled, since it costs the square of this, and its open hyperplanes seldom say anything.
const SMALL_WALL: usize = 100;

/// The walls in use have at most this many matrix entries together, which keeps a round to a few milliseconds.
const WALL_ENTRIES: usize = 1 << 22;

/// A space on the way to a piece's innermost unfilled flat, with its counts. The first is the whole space.
pub(super) struct Level {
    pub section: Arc<Section>,
    pub counts: Counts,
}

/// A piece from which the lattice concludes nothing more, with its system.
pub(super) struct Tight {
    pub piece: Piece,
    pub system: System,
    pub coset: Coset,
}

impl Atlas {
    /// Makes every decision that the bounds on counts force.
    pub fn settle(&self, piece: &mut Piece) -> Result<Vec<Level>, Contradiction> {
        let dual_row = piece.row.dual(self.orbits.space().dimensions()).ok_or(Contradiction)?;
        let mut levels = self.levels(piece)?;
        loop {
            let mut changed = levels[0].counts.propagate(self.matrix(), &mut piece.points)?;
            for inner in 1..levels.len() {
                let [outer, own] = &mut levels[inner - 1..=inner] else {
                    unreachable!("two levels were taken")
                };
                changed |= own.section.propagate(&mut piece.points, &mut own.counts, &mut outer.counts)?;
            }
            // The hyperplanes with h2 points are a two-intersection set of the dual space.
            piece.hyperplanes = decisions_of(&levels[0].counts, piece.row);
            let mut dual = counts_of(&piece.points, dual_row);
            if dual.propagate(self.dual(), &mut piece.hyperplanes)? {
                piece.points = decisions_of(&dual, dual_row);
                levels[0].counts = counts_of(&piece.hyperplanes, piece.row);
            } else if !changed && !self.propagate_in_walls(piece, &mut levels[0].counts)? {
                levels.iter().try_for_each(|level| level.counts.check_moments(&level.section.matrix))?;
                return Ok(levels);
            }
        }
    }

    /// The counts that the anchors imply, from the outside in.
    fn levels(&self, piece: &Piece) -> Result<Vec<Level>, Contradiction> {
        let chain = chain_of(&piece.anchors);
        let mut levels =
            vec![Level { section: self.whole.clone(), counts: counts_of(&piece.hyperplanes, piece.row) }];
        for (i, anchor) in piece.anchors.iter().enumerate() {
            let (outer, count) = (&mut levels[i].counts, i64::from(anchor.count));
            for &hyperplane in &self.family(&chain[..=i]).expect("the anchors were checked").hyperplanes {
                match anchor.extreme {
                    Extreme::Fullest => outer.narrow(hyperplane, 0, count)?,
                    Extreme::Emptiest => outer.narrow(hyperplane, count, piece.row.n.into())?,
                };
            }
            if i < piece.unfilled {
                let section = self.section(&chain[..=i]).expect("the anchors were checked");
                let counts = section.counts(outer, anchor.count)?;
                levels.push(Level { section, counts });
            }
        }
        Ok(levels)
    }

    /// The points of the set in a wall, if that number is known.
    pub fn count_in(&self, piece: &Piece, wall: &Wall) -> Option<u32> {
        match wall.hyperplane.map(|j| piece.hyperplanes[j]) {
            Some(Decision::Open) => None,
            Some(Decision::Out) => Some(piece.row.h1),
            Some(Decision::In) => Some(piece.row.h2),
            None => (piece.open_in(&wall.flat) == 0).then(|| self.count(&piece.included(), &wall.flat)),
        }
    }

    /// Propagates in the walls whose counts are known, to the end. So the result does not depend on their order.
    fn propagate_in_walls(&self, piece: &mut Piece, whole: &mut Counts) -> Result<bool, Contradiction> {
        // The pencils of a plane are its points, which the dual has seen to.
        if self.orbits.space().k() == 3 {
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

    /// Settles a piece, and also makes the decisions that the equations and congruences force together.
    /// `None` if it has no set.
    pub fn tighten(&self, piece: &Piece, watch: &Watch) -> Result<Option<Tight>, PlanError> {
        let mut piece = piece.clone();
        loop {
            let Ok(levels) = self.settle(&mut piece) else { return Ok(None) };
            let mut system = System::new(self.matrix(), &piece.points, &levels[0].counts);
            for anchor in piece.marked() {
                system.require(self.matrix(), &anchor.flat, anchor.count);
            }
            if let Some(list) = &piece.list {
                self.require_even_images(&mut system, list, piece.row);
            }
            let coset = Coset::new(&system, watch)?;
            match decide_by_lattice(&mut piece, &system, &coset) {
                Err(Contradiction) => return Ok(None),
                Ok(false) => return Ok(Some(Tight { piece, system, coset })),
                Ok(true) => {}
            }
        }
    }
}

/// Decides each orbit that the coset leaves only one value. Returns whether there was any.
fn decide_by_lattice(piece: &mut Piece, system: &System, coset: &Coset) -> Result<bool, Contradiction> {
    let point = coset.point.as_ref().ok_or(Contradiction)?;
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
        if of_hyperplanes.iter().any(|&modulus| modulus != width) {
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
    for (j, count) in system.intersections(point).into_iter().enumerate() {
        let decision = &mut piece.hyperplanes[usize::from(system.hyperplanes[j])];
        decide(decision, count - system.least[j], of_hyperplanes[j], width)?;
    }
    Ok(changed)
}

/// The counts of hyperplanes with these decisions.
fn counts_of(hyperplanes: &[Decision], row: Parameters) -> Counts {
    let mut counts = Counts::of_row(hyperplanes.len(), row);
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
