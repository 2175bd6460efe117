//! What a split would cost: a few of its children are planned quickly, and stand for the rest.

use rand::seq::IndexedRandom;

use super::children::{Child, Limit};
use super::examiner::Examiner;
use super::piece::Piece;
use super::rule::Rule;
use super::tunables::{
    CHILDREN_SAMPLED, LEAST_GAIN, LONGEST_LOOKAHEAD, LOOKAHEAD_SHARE, PIECE_SECONDS, QUICK_PLANNING_SECONDS,
};
use crate::PlanError;

/// What a split has to beat, and what it may use.
#[derive(Clone, Copy)]
struct Bounds {
    /// A cost above this is as good as infinite.
    to_beat: f64,
    /// The examiner's `spent` at which it gives up.
    budget: f64,
    splits_left: usize,
}

impl Examiner<'_> {
    /// The cheapest split, if it clearly beats a search of so many seconds.
    pub(super) fn cheaper_split(
        &mut self,
        piece: &Piece,
        seconds: f64,
    ) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let (mut to_beat, mut best, start) = (seconds / LEAST_GAIN, None, self.spent);
        for rule in self.pieces.choices(piece, self.seed) {
            let budget = LOOKAHEAD_SHARE * self.allowance.min(LEAST_GAIN * to_beat);
            if self.spent - start > budget || self.hurried.is_late() {
                break;
            }
            let bounds =
                Bounds { to_beat, budget: self.spent + 2.0 * budget, splits_left: LONGEST_LOOKAHEAD };
            let Some(children) = self.try_split(piece, &rule, self.limit_for(to_beat))? else { continue };
            let cost = self.cost_of_all(&rule, &children, bounds)?;
            // Where nothing can be measured, smaller pieces are the only way to learn more.
            if cost < to_beat || (to_beat.is_infinite() && best.is_none()) {
                (to_beat, best) = (cost, Some((rule, children)));
            }
        }
        Ok(best)
    }

    /// What a split may make and cost, if it is to beat so many seconds.
    fn limit_for(&self, to_beat: f64) -> Limit {
        let widest = self.widest_limit();
        let seconds = widest.seconds.min(LOOKAHEAD_SHARE * to_beat.min(self.allowance));
        Limit { children: widest.children.min((to_beat / PIECE_SECONDS) as usize), seconds, ..widest }
    }

    /// The cost of all these children, from a sample of them. It is infinite if it cannot be told.
    fn cost_of_all(&mut self, rule: &Rule, children: &[Child], bounds: Bounds) -> Result<f64, PlanError> {
        // Only the first split is sampled widely, so that the work does not multiply with the depth.
        let wanted = if bounds.splits_left == LONGEST_LOOKAHEAD { CHILDREN_SAMPLED } else { 1 };
        let sample: Vec<_> = children.choose_multiple(&mut self.rng, wanted).collect();
        let stands_for = children.len() as f64 / sample.len().max(1) as f64;
        let mut total = 0.0;
        for child in sample {
            let to_beat = (bounds.to_beat - total) / stands_for;
            total +=
                stands_for * (PIECE_SECONDS + self.cost(rule, &child.piece, Bounds { to_beat, ..bounds })?);
            if total >= bounds.to_beat {
                return Ok(f64::INFINITY);
            }
        }
        Ok(total)
    }

    fn cost(&mut self, made_by: &Rule, piece: &Piece, bounds: Bounds) -> Result<f64, PlanError> {
        if self.hurried.is_late() || self.spent > bounds.budget || bounds.splits_left == 0 {
            return Ok(f64::INFINITY);
        }
        let mut cost = f64::INFINITY;
        if piece.unfilled == 0 && !self.is_too_symmetric(piece) {
            cost = match self.quick_tree(piece, QUICK_PLANNING_SECONDS) {
                Ok(Some(tree)) => {
                    tree.planner.seconds_spent() + tree.planner.search_seconds().unwrap_or(cost)
                }
                Ok(None) => 0.0,
                Err(PlanError::IllConditioned) => cost,
                Err(error) => return Err(error),
            };
        }
        // Deciding hyperplanes gains little by itself: it prepares the filling of one.
        let is_halfway = matches!(made_by, Rule::Pick(..) | Rule::Branch(_));
        if cost.is_finite() && !(is_halfway && cost > PIECE_SECONDS) {
            return Ok(cost);
        }
        let mut choices = self.pieces.choices(piece, self.seed).into_iter();
        let rule =
            if is_halfway { choices.find(|rule| matches!(rule, Rule::Fill(_))) } else { choices.next() };
        let (to_beat, before) = (bounds.to_beat.min(cost), self.spent);
        if let Some(rule) = rule
            && let Some(children) = self.try_split(piece, &rule, self.limit_for(to_beat))?
        {
            let (splitting, splits_left) = (self.spent - before, bounds.splits_left - 1);
            cost = cost.min(
                splitting + self.cost_of_all(&rule, &children, Bounds { to_beat, splits_left, ..bounds })?,
            );
        }
        Ok(cost)
    }
}
