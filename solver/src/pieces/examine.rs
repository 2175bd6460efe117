//! Whether a piece is split or searched.
//!
//! A piece on its way to a first section, or one with a very large stabiliser, is split. Any other gets a quick plan,
//! and if its tree is dear, that is compared with what its splits would cost (`lookahead`). The cheapest wins.

use std::rc::Rc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::OrbitSet;

use super::atlas::Atlas;
use super::form::{induced, order_on_orbits};
use super::piece::Piece;
use super::propagate::Tight;
use super::rule::Rule;
use super::split::{Child, Limit, Refusal};
use super::tunables::*;
use crate::planner::Planner;
use crate::symmetry::Chain;
use crate::{Arithmetic, PlanError, Planned, Planning, Search, Watch};

/// What becomes of a piece.
#[non_exhaustive]
pub enum Verdict {
    /// Other pieces replace it. There are none if it has no set.
    Split(Split),
    /// Its own tree is to be searched.
    Search(Box<Ready>),
}

/// The pieces that replace one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Split {
    /// How they were made, for [`Pieces::split_again`](super::Pieces::split_again).
    pub rule: Vec<u8>,
    /// They are pairwise inequivalent.
    pub children: Vec<Child>,
}

/// A piece's plan, checked in integers, and a search of it.
#[non_exhaustive]
pub struct Ready {
    /// The plan and its estimate.
    pub planned: Planned,
    /// Nothing has been searched yet.
    pub search: Search,
}

pub(super) struct Examiner<'a> {
    pub atlas: &'a Atlas,
    pub watch: Watch,
    pub allowance: f64,
    pub rng: ChaCha8Rng,
    pub seed: u64,
    /// On splits and quick plans, in modelled seconds.
    pub spent: f64,
}

/// A piece's own tree, quickly planned.
pub(super) struct Tree {
    tight: Tight,
    stabiliser: Rc<Chain>,
    pub planner: Planner,
}

impl<'a> Examiner<'a> {
    pub fn new(atlas: &'a Atlas, planning: &Planning) -> Self {
        let allowance = planning.allowance.as_secs_f64();
        let (watch, rng) =
            (planning.watch.hurried_after(allowance), ChaCha8Rng::seed_from_u64(planning.seed));
        Self { atlas, watch, allowance, rng, seed: planning.seed, spent: 0.0 }
    }

    pub fn examine(&mut self, piece: &Piece) -> Result<Verdict, PlanError> {
        if self.atlas.settle(&mut piece.clone()).is_err() {
            return Ok(verdict(&Rule::Refute, Vec::new()));
        }
        if let Some((rule, children)) = self.unmeasured_split(piece)? {
            return Ok(verdict(&rule, children));
        }
        match self.measured(piece) {
            // Fewer open orbits make a smaller plan, with smaller rounding errors.
            Err(error @ (PlanError::IllConditioned | PlanError::TooLarge)) => {
                let rule = self.atlas.last_resort(piece).ok_or(error)?;
                Ok(verdict(&rule, self.try_split(piece, &rule, self.widest_limit())?.ok_or(error)?))
            }
            other => other,
        }
    }

    fn measured(&mut self, piece: &Piece) -> Result<Verdict, PlanError> {
        let Some(mut tree) = self.quick_tree(piece)? else { return Ok(verdict(&Rule::Refute, Vec::new())) };
        let seconds = tree.planner.search_seconds().unwrap_or(f64::INFINITY);
        if seconds > CHEAP_SEARCH_SECONDS
            && piece.unfilled == 0
            && let Some((rule, children)) = self.cheaper_split(piece, seconds)?
        {
            return Ok(verdict(&rule, children));
        }
        if seconds > LONG_SEARCH_SECONDS && piece.anchors.is_empty() && self.atlas.is_bare(piece) {
            tree.planner = tree.planner.improve(self.allowance.min(CHOOSING_A_LIST_SHARE * seconds))?;
            if let Some((rule, children)) = self.split_on_list(piece, &tree)? {
                return Ok(verdict(&rule, children));
            }
        }

        let Tree { tight, stabiliser, planner } = tree;
        let allowance = match piece.list {
            Some(_) => self.allowance.min(QUICK_PLANNING_SECONDS + SHARE_WITH_A_LIST * seconds),
            None => self.allowance,
        };
        let planned = planner.improve(allowance)?.finish(allowance)?;
        // An entry takes a byte in a message, or two from 64 on.
        let entries =
            planned.plan.basis.iter().chain(planned.estimate.marks.iter().map(|mark| &mark.0)).flatten();
        if entries.map(|entry| 1 + entry.unsigned_abs().checked_ilog(64).unwrap_or(0) as usize).sum::<usize>()
            > BYTES_OF_A_REPORT
        {
            return Err(PlanError::TooLarge);
        }
        planned.plan.check_in(&tight.system, &tight.coset)?;
        let search = self.atlas.search(tight, &stabiliser, planned.plan.clone(), Arithmetic::Fastest)?;
        Ok(Verdict::Search(Box::new(Ready { planned, search })))
    }

    /// The split of a piece whose own tree is not worth a look, if it is such a piece.
    fn unmeasured_split(&mut self, piece: &Piece) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let is_too_symmetric = self.is_too_symmetric(piece);
        let (rules, limit) = if is_too_symmetric || piece.unfilled > 0 {
            // A flat that is too dear to fill at once is filled in parts, unless the piece is small enough to search.
            let must_split = is_too_symmetric || piece.open_count() > MANY_OPEN_ORBITS;
            let last_resort = self.atlas.last_resort(piece).filter(|_| must_split);
            (
                self.atlas.choices(piece, self.seed).into_iter().chain(last_resort).collect(),
                self.widest_limit(),
            )
        } else if piece.open_count() > MANY_OPEN_ORBITS {
            // Planning takes time in the cube of the open orbits, so a few smaller pieces are planned sooner than this one.
            let fills =
                self.atlas.choices(piece, self.seed).into_iter().filter(|rule| matches!(rule, Rule::Fill(_)));
            (
                fills.collect(),
                Limit { children: FEW_CHILDREN, seconds: QUICK_PLANNING_SECONDS, seed: self.seed },
            )
        } else {
            (Vec::new(), Limit::NONE)
        };
        for rule in rules {
            if let Some(children) = self.try_split(piece, &rule, limit)? {
                return Ok(Some((rule, children)));
            }
        }
        Ok(None)
    }

    pub(super) fn is_too_symmetric(&self, piece: &Piece) -> bool {
        piece.open_count() > 0
            && order_on_orbits(&self.atlas.orbits, &self.atlas.stabiliser(piece)) > LARGEST_PLANNED_STABILISER
    }

    pub(super) fn widest_limit(&self) -> Limit {
        // A child has four sets of orbits and the flats of its anchors, and about this much else.
        const KEY_AND_WEIGHT: usize = 200;
        let bytes =
            (4 + self.atlas.orbits.space().k()) * self.atlas.orbits.count().div_ceil(8) + KEY_AND_WEIGHT;
        Limit { children: BYTES_OF_A_REPORT / bytes, seconds: LONGEST_FILL_SECONDS, seed: self.seed }
    }

    /// `None` if the split would pass its limit.
    pub(super) fn try_split(
        &mut self,
        piece: &Piece,
        rule: &Rule,
        limit: Limit,
    ) -> Result<Option<Vec<Child>>, PlanError> {
        match self.atlas.split_at_cost(piece, rule, limit, &self.watch, &mut self.spent) {
            Ok(children) => Ok(Some(children)),
            Err(Refusal::TooDear | Refusal::Error(PlanError::IllConditioned)) => Ok(None),
            Err(Refusal::Error(error)) => Err(error),
        }
    }

    /// `None` if the piece has no set.
    pub(super) fn quick_tree(&mut self, piece: &Piece) -> Result<Option<Tree>, PlanError> {
        let Some(tight) = self.atlas.tighten(piece, &self.watch)? else { return Ok(None) };
        let stabiliser = Rc::new(induced(&self.atlas.stabiliser(&tight.piece), &tight.system.orbits));
        let is_listed = |&open: &u16| {
            piece.list.iter().any(|list| list.flat.contains(tight.system.orbits[usize::from(open)].into()))
        };
        let listed: Vec<_> = (0..tight.system.orbit_count() as u16).filter(is_listed).collect();
        let (system, coset, rng) =
            (Rc::new(tight.system.clone()), tight.coset.clone(), ChaCha8Rng::from_rng(&mut self.rng));
        let planner =
            Planner::glance(system, coset, stabiliser.clone(), &listed, piece.row, &self.watch, rng)?
                .quickly(QUICK_PLANNING_SECONDS)?;
        self.spent += planner.seconds_spent();
        Ok(Some(Tree { planner, tight, stabiliser }))
    }

    /// Anchors the tree's own list of inclusion orbits. The counts that are left out are a part of that same tree, so its
    /// marks tell what is saved.
    fn split_on_list(&mut self, piece: &Piece, tree: &Tree) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let Some(seconds) = tree.planner.search_seconds() else { return Ok(None) };
        let in_whole_space = |open: &[u16]| -> OrbitSet {
            open.iter().map(|&i| usize::from(tree.tight.system.orbits[usize::from(i)])).collect()
        };
        let (list, tops) = tree.planner.top_levels();
        let list = in_whole_space(&list);
        let counts: Vec<_> =
            tops.iter().map(|included| self.atlas.count(&in_whole_space(included), &list)).collect();
        let (mut to_beat, mut best) = (seconds / LEAST_GAIN, None);
        for rule in self.atlas.list_anchors(piece, &list) {
            let Some(children) = self.try_split(piece, &rule, self.widest_limit())? else { continue };
            let has_child = |count: &&u32| {
                children.iter().flat_map(|child| &child.piece.list).any(|anchor| anchor.count == **count)
            };
            let share = counts.iter().filter(has_child).count() as f64 / counts.len() as f64;
            let cost = share * seconds + children.len() as f64 * QUICK_PLANNING_SECONDS;
            if cost < to_beat {
                (to_beat, best) = (cost, Some((rule, children)));
            }
        }
        Ok(best)
    }
}

fn verdict(rule: &Rule, children: Vec<Child>) -> Verdict {
    Verdict::Split(Split { rule: rule.to_bytes(), children })
}
