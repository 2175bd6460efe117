//! Examining any piece: by its decisions, or by lifts. A root with no group may have the choice, and takes the cheaper.

use std::time::Duration;

use super::children::{Child, Limit};
use super::examine::{Examined, Split, split};
use super::examiner::{Examiner, Planning, Route};
use super::job::Pieces;
use super::piece::Piece;
use super::rule::Rule;
use super::tunables::{BYTES_OF_A_REPORT, CHEAP_LIFTS_SECONDS, GLANCE_AT_LIFTS, SHARE_FOR_A_ROUTE};
use crate::lifts::{Lifter, Projections};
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
            None => {}
        }
        let lifts = self.estimate_lifts(piece, planning, GLANCE_AT_LIFTS)?.core_seconds;
        if lifts.is_known() && lifts.likely < CHEAP_LIFTS_SECONDS {
            return Ok(Route::Lifts);
        }
        // Each estimate gets a third of the step at the most.
        let most = planning.allowance.min(planning.step / 3);
        let time_for = |seconds: f64| {
            Duration::try_from_secs_f64(SHARE_FOR_A_ROUTE * seconds).map_or(most, |time| time.min(most))
        };
        let lifts =
            self.estimate_lifts(piece, planning, time_for(lifts.likely).max(GLANCE_AT_LIFTS))?.core_seconds;
        let allowance = time_for(if lifts.is_known() { lifts.likely } else { f64::INFINITY });
        let sections = self
            .estimate_sections(piece, &Planning { allowance, step: allowance, ..planning.clone() })?
            .core_seconds;
        let is_cheaper = sections.is_known() && (sections.likely < lifts.likely || !lifts.is_known());
        Ok(if is_cheaper { Route::Sections } else { Route::Lifts })
    }

    fn lifter<'a>(&'a self, piece: &'a Piece, planning: &Planning, salt: u64) -> Lifter<'a> {
        let allowance = planning.allowance.min(planning.step / 2).as_secs_f64();
        Lifter {
            spaces: &self.spaces,
            code_type: &piece.code_type,
            salt,
            allowance,
            watch: planning.watch.clone(),
        }
    }

    fn estimate_lifts(
        &self,
        root: &Piece,
        planning: &Planning,
        time: Duration,
    ) -> Result<Estimate, PlanError> {
        let first = Projections::first(&self.spaces, &root.code_type, planning.seed);
        self.lifter(root, planning, planning.seed).estimate(first, time)
    }

    fn lift(&self, piece: &Piece, planning: &Planning) -> Result<Examined, PlanError> {
        let mut projections = Projections::from_bytes(&piece.projections, &self.spaces, &piece.code_type)?;
        let step = planning.cut_short.hurried_after(planning.step.as_secs_f64());
        // The children repeat the type, and the stack may pass its room by one lift's worth.
        let parts =
            planning.parts.clamp(2, (BYTES_OF_A_REPORT / 16 / piece.own_root().to_bytes().len()).max(2));
        let lifter = self.lifter(piece, planning, projections.salt());
        let found =
            lifter.lift_all(&mut projections, &step, planning.most_solutions, BYTES_OF_A_REPORT / 2)?;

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
