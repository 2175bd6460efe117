//! Examining any piece: by its decisions, or by lifts. A root with no group may have the choice, and takes the cheaper.

use std::time::Duration;

use super::children::{Child, Limit};
use super::examine::{Examined, Split, split};
use super::examiner::{Examiner, Planning, Route};
use super::job::Pieces;
use super::piece::Piece;
use super::rule::Rule;
use super::tunables::{
    BYTES_OF_A_REPORT, DIVING_SECONDS, FEW_CODES, GLANCE_AT_LIFTS, GLANCE_AT_SECTIONS, LONGER_LOOK,
    SHARE_FOR_A_ROUTE,
};
use crate::lifts::{Lifter, Projections, with_possible_weights};
use crate::{Estimate, Mass, PlanError};

impl Pieces {
    /// Splits a piece or plans it, whichever is measured to be cheaper.
    pub fn examine(&self, piece: &Piece, planning: &Planning) -> Result<Examined, PlanError> {
        if piece.is_lifted() {
            return self.lift(piece, planning);
        }
        if self.route(piece, planning)? == Route::Sections {
            return self.examine_by_sections(piece, planning);
        }
        let limit = Limit { seed: planning.seed, ..Limit::NONE };
        let children = Examiner::new(self, planning, 0.0).try_split(piece, &Rule::Project, limit)?;
        Ok(split(&Rule::Project, children.ok_or(PlanError::WrongPiece)?, None))
    }

    /// Estimates a size of any type within the allowance. Its time includes splitting and planning, and it has no marks.
    pub fn estimate_root(&self, root: &Piece, planning: &Planning) -> Result<Estimate, PlanError> {
        match self.route(root, planning)? {
            Route::Sections => self.estimate_sections(root, planning),
            Route::Lifts => self.estimate_lifts(root, planning, planning.allowance),
        }
    }

    /// The same for two weights.
    pub fn estimate(
        &self,
        row: segre_geometry::Parameters,
        planning: &Planning,
    ) -> Result<Estimate, PlanError> {
        self.estimate_root(&Piece::whole(row, self.orbits.count()), planning)
    }

    fn route(&self, piece: &Piece, planning: &Planning) -> Result<Route, PlanError> {
        match planning.route {
            _ if !self.can_lift(piece) && !self.orbits.has_matrix() => return Err(PlanError::TooLarge),
            _ if !self.can_lift(piece) => return Ok(Route::Sections),
            _ if !self.orbits.has_matrix() => return Ok(Route::Lifts),
            Some(route) => return Ok(route),
            // Its workers may be too old to lift.
            None if piece.code_type.is_two_weight() => return Ok(Route::Sections),
            // One tree would be all that is left, and that cannot use the whole of PΓL.
            None if !self.has_sections(piece) => return Ok(Route::Lifts),
            // Lifts can dive.
            None if planning.most_solutions <= FEW_CODES => return Ok(Route::Lifts),
            None => {}
        }
        // Both routes are estimated for longer and longer, until one is so cheap that going on would not pay.
        let (most, mut time) = (planning.allowance.min(planning.step / 3) / 2, GLANCE_AT_LIFTS);
        loop {
            let seconds = |estimate: Estimate| {
                Some(estimate.core_seconds)
                    .filter(|seconds| seconds.is_known())
                    .map_or(f64::INFINITY, |seconds| seconds.likely)
            };
            let (lifts, enough) = (
                seconds(self.estimate_lifts(piece, planning, time)?),
                time.as_secs_f64() / SHARE_FOR_A_ROUTE,
            );
            let is_last = time >= most;
            let sections = if lifts > enough && (is_last || time >= GLANCE_AT_SECTIONS) {
                seconds(self.estimate_sections(
                    piece,
                    &Planning { allowance: time, step: time, ..planning.clone() },
                )?)
            } else {
                f64::INFINITY
            };
            if is_last || lifts.min(sections) <= enough {
                return Ok(if sections < lifts { Route::Sections } else { Route::Lifts });
            }
            time = most.min(LONGER_LOOK * time);
        }
    }

    /// `None` if the piece's type has no code.
    fn lifter(&self, piece: &Piece, planning: &Planning, salt: u64) -> Option<Lifter<'_>> {
        Some(Lifter {
            spaces: &self.spaces,
            code_type: with_possible_weights(self.orbits.space(), &piece.code_type)?,
            salt,
            allowance: planning.allowance.min(planning.step / 2).as_secs_f64(),
            watch: planning.watch.clone(),
        })
    }

    fn estimate_lifts(
        &self,
        root: &Piece,
        planning: &Planning,
        time: Duration,
    ) -> Result<Estimate, PlanError> {
        let Some(lifter) = self.lifter(root, planning, planning.seed) else { return Ok(Estimate::default()) };
        let first = Projections::first(&self.spaces, &lifter.code_type, planning.seed);
        lifter.estimate(first, time)
    }

    fn lift(&self, piece: &Piece, planning: &Planning) -> Result<Examined, PlanError> {
        let code_type =
            with_possible_weights(self.orbits.space(), &piece.code_type).ok_or(PlanError::WrongPiece)?;
        let mut projections = Projections::from_bytes(&piece.projections, &self.spaces, &code_type)?;
        let step = planning.cut_short.hurried_after(planning.step.as_secs_f64());
        // The children repeat the type, and the stack may pass its room by one lift's worth.
        let parts = planning.parts.min(BYTES_OF_A_REPORT / 16 / piece.own_root().to_bytes().len()).max(1);
        let lifter = self.lifter(piece, planning, projections.salt()).ok_or(PlanError::WrongPiece)?;
        let dives = planning.most_solutions <= FEW_CODES && projections.is_at_start();
        let early = if dives {
            lifter.dive(planning.most_solutions, &step.hurried_after(DIVING_SECONDS))?
        } else {
            Vec::new()
        };
        // Even then one lift is made, so that the piece is not its own child.
        let step = if early.is_empty() { step } else { step.hurried_after(0.0) };
        let mut found =
            lifter.lift_all(&mut projections, &step, planning.most_solutions, BYTES_OF_A_REPORT / 2)?;
        found.codes.extend(early.into_iter().take(planning.most_solutions.saturating_sub(found.codes.len())));

        let mut children: Vec<Child> = Vec::new();
        for part in projections.dealt(parts) {
            let child = Piece { projections: part.to_bytes(), ..piece.own_root() };
            match children.iter_mut().find(|other| other.piece == child) {
                Some(same) => same.times += &Mass::one(),
                None => children.push(Child { key: self.key(&child), piece: child, times: Mass::one() }),
            }
        }
        Ok(Examined::Split(Split { rule: Rule::Lift.to_bytes(), children, unsplit: None, found }))
    }
}
