//! Whether a piece is split or searched.
//!
//! A piece on its way to a first section, or one with a very large stabiliser, is split. Any other gets a quick plan,
//! and if its tree is dear, each promising split is tried, and a few children of each are planned in the same way.
//! The cheapest wins.

use std::rc::Rc;
use std::time::Instant;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::atlas::Atlas;
use super::form::induced;
use super::piece::Piece;
use super::propagate::Tight;
use super::rule::Rule;
use super::split::{Child, Limit, Refusal};
use super::tunables::*;
use super::weight::rough;
use super::{Ready, Split, Verdict};
use crate::planner::Planner;
use crate::symmetry::Chain;
use crate::{Arithmetic, PlanError, Planning, Watch};

pub(super) struct Examiner<'a> {
    atlas: &'a Atlas,
    watch: Watch,
    allowance: f64,
    rng: ChaCha8Rng,
}

/// A piece's own tree, quickly planned.
struct Tree {
    tight: Tight,
    stabiliser: Rc<Chain>,
    planner: Planner,
}

impl<'a> Examiner<'a> {
    pub fn new(atlas: &'a Atlas, planning: &Planning) -> Self {
        let allowance = planning.allowance.as_secs_f64();
        let (watch, rng) =
            (planning.watch.hurried_after(allowance), ChaCha8Rng::seed_from_u64(planning.seed));
        Self { atlas, watch, allowance, rng }
    }

    pub fn examine(&mut self, piece: &Piece) -> Result<Verdict, PlanError> {
        if self.atlas.settle(&mut piece.clone()).is_err() {
            return Ok(verdict(&Rule::Refute, Vec::new()));
        }
        let is_too_symmetric = self.is_too_symmetric(piece);
        if is_too_symmetric || piece.unfilled > 0 {
            if let Some((rule, children)) = self.first_split(piece, is_too_symmetric)? {
                return Ok(verdict(&rule, children));
            }
        }
        let Some(tree) = self.quick_tree(piece)? else { return Ok(verdict(&Rule::Refute, Vec::new())) };
        let seconds = tree.planner.search_seconds().unwrap_or(f64::INFINITY);
        if seconds > CHEAP_SEARCH_SECONDS
            && piece.unfilled == 0
            && let Some((rule, children)) = self.cheaper_split(piece, seconds)?
        {
            return Ok(verdict(&rule, children));
        }

        let Tree { tight, stabiliser, planner } = tree;
        let planned = planner.improve(self.allowance)?.finish(self.allowance)?;
        planned.plan.check_in(&tight.system, &tight.coset)?;
        let search = self.atlas.search(tight, &stabiliser, planned.plan.clone(), Arithmetic::Fastest)?;
        Ok(Verdict::Search(Box::new(Ready { planned, search })))
    }

    fn is_too_symmetric(&self, piece: &Piece) -> bool {
        let is_open = piece.points.contains(&crate::counts::Decision::Open);
        // G fixes every orbit, and is at least as large as any.
        let least_kernel =
            self.atlas.matrix().point_sizes().iter().max().map_or(1.0, |&size| f64::from(size));
        is_open && rough(&self.atlas.stabiliser(piece).order) / least_kernel > LARGEST_PLANNED_STABILISER
    }

    fn widest_limit(&self) -> Limit {
        // A child has four sets of orbits and the flats of its anchors, and about this much else.
        const KEY_AND_WEIGHT: usize = 200;
        let bytes =
            (4 + self.atlas.orbits.space().k()) * self.atlas.orbits.count().div_ceil(8) + KEY_AND_WEIGHT;
        Limit { children: BYTES_OF_CHILDREN / bytes, seconds: LONGEST_FILL_SECONDS }
    }

    fn try_split(&self, piece: &Piece, rule: &Rule, limit: Limit) -> Result<Option<Vec<Child>>, PlanError> {
        match self.atlas.split(piece, rule, limit, &self.watch) {
            Ok(children) => Ok(Some(children)),
            Err(Refusal::TooDear | Refusal::Error(PlanError::IllConditioned)) => Ok(None),
            Err(Refusal::Error(error)) => Err(error),
        }
    }

    /// The first split that is not too dear.
    fn first_split(&self, piece: &Piece, is_needed: bool) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let last_resort = if is_needed { self.atlas.last_resort(piece) } else { None };
        for rule in self.atlas.choices(piece).into_iter().chain(last_resort) {
            if let Some(children) = self.try_split(piece, &rule, self.widest_limit())? {
                return Ok(Some((rule, children)));
            }
        }
        Ok(None)
    }

    /// `None` if the piece has no set.
    fn quick_tree(&mut self, piece: &Piece) -> Result<Option<Tree>, PlanError> {
        let Some(tight) = self.atlas.tighten(piece, &self.watch)? else { return Ok(None) };
        let stabiliser = Rc::new(induced(&self.atlas.stabiliser(&tight.piece), &tight.system.orbits));
        let (system, coset, rng) =
            (Rc::new(tight.system.clone()), tight.coset.clone(), ChaCha8Rng::from_rng(&mut self.rng));
        let planner = Planner::glance(system, coset, stabiliser.clone(), &[], piece.row, &self.watch, rng)?;
        Ok(Some(Tree { planner: planner.quickly(QUICK_PLANNING_SECONDS)?, tight, stabiliser }))
    }

    /// The cheapest split, if it clearly beats a search of so many seconds.
    fn cheaper_split(
        &mut self,
        piece: &Piece,
        seconds: f64,
    ) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let (mut to_beat, mut best, start) = (seconds / LEAST_GAIN, None, Instant::now());
        let unhurried = self.watch.clone();
        for rule in self.atlas.choices(piece) {
            let budget = LOOKAHEAD_SHARE * self.allowance.min(LEAST_GAIN * to_beat);
            if start.elapsed().as_secs_f64() > budget {
                break;
            }
            self.watch = unhurried.hurried_after(2.0 * budget);
            let Some(children) = self.try_split(piece, &rule, self.limit_for(to_beat))? else { continue };
            let forecast = self.forecast(&rule, &children, to_beat, LONGEST_LOOKAHEAD)?;
            // Where nothing can be measured, smaller pieces are the only way to learn more.
            if forecast < to_beat || (to_beat.is_infinite() && best.is_none()) {
                (to_beat, best) = (forecast, Some((rule, children)));
            }
        }
        self.watch = unhurried;
        Ok(best)
    }

    /// What a split may make and cost, if it is to beat so many seconds.
    fn limit_for(&self, to_beat: f64) -> Limit {
        let widest = self.widest_limit();
        let seconds = widest.seconds.min(LOOKAHEAD_SHARE * to_beat.min(self.allowance));
        Limit { children: widest.children.min((to_beat / PIECE_SECONDS) as usize), seconds }
    }

    /// The cost of all these children, from a sample of them. It is infinite if it cannot be told.
    fn forecast(
        &mut self,
        rule: &Rule,
        children: &[Child],
        to_beat: f64,
        splits_left: usize,
    ) -> Result<f64, PlanError> {
        // Only the first split is sampled widely, so that the work does not multiply with the depth.
        let wanted = if splits_left == LONGEST_LOOKAHEAD { CHILDREN_SAMPLED } else { 1 };
        let sample: Vec<_> = children.choose_multiple(&mut self.rng, wanted).collect();
        let stands_for = children.len() as f64 / sample.len().max(1) as f64;
        let mut total = 0.0;
        for child in sample {
            total +=
                stands_for * self.cost(rule, &child.piece, (to_beat - total) / stands_for, splits_left)?;
            if total >= to_beat {
                return Ok(f64::INFINITY);
            }
        }
        Ok(total)
    }

    fn cost(
        &mut self,
        made_by: &Rule,
        piece: &Piece,
        to_beat: f64,
        splits_left: usize,
    ) -> Result<f64, PlanError> {
        if self.watch.is_late() || splits_left == 0 {
            return Ok(f64::INFINITY);
        }
        let must_split = piece.unfilled > 0 || self.is_too_symmetric(piece);
        let mut cost = f64::INFINITY;
        if !must_split {
            cost = match self.quick_tree(piece) {
                Ok(Some(Tree { planner, .. })) => {
                    planner.seconds_spent() + planner.search_seconds().unwrap_or(cost)
                }
                Ok(None) => 0.0,
                Err(PlanError::IllConditioned) => cost,
                Err(error) => return Err(error),
            };
        }
        // Deciding hyperplanes gains little by itself: it prepares the filling of one.
        let is_halfway = matches!(made_by, Rule::Pick(..) | Rule::Branch(_));
        if must_split || cost.is_infinite() || (is_halfway && cost > PIECE_SECONDS) {
            let to_beat = to_beat.min(cost);
            let mut choices = self.atlas.choices(piece).into_iter();
            let rule =
                if is_halfway { choices.find(|rule| matches!(rule, Rule::Fill(_))) } else { choices.next() };
            if let Some(rule) = rule {
                let start = Instant::now();
                if let Some(children) = self.try_split(piece, &rule, self.limit_for(to_beat))? {
                    let splitting = start.elapsed().as_secs_f64();
                    cost = cost.min(splitting + self.forecast(&rule, &children, to_beat, splits_left - 1)?);
                }
            }
        }
        Ok(PIECE_SECONDS + cost)
    }
}

fn verdict(rule: &Rule, children: Vec<Child>) -> Verdict {
    Verdict::Split(Split { rule: rule.to_bytes(), children })
}
