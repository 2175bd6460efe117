//! Whether a piece is split or searched.
//!
//! 1. A piece on its way to a first section, or one with a very large stabiliser, is split with no look at its tree.
//! 2. Any other gets a quick plan. If that tree is dear, it is compared with what the splits would cost (`lookahead`).
//! 3. A root whose tree is long may be split by an anchor on that tree's own list.
//! 4. Otherwise the plan is improved and checked.
//!
//! The first and the last can take long, and may pause at a `checkpoint`.

use prost::Message;
use segre_geometry::{OrbitSet, Orbits, Symmetry};

use super::checkpoint::{Checkpoint, FillingSoFar, PlanningSoFar};
use super::children::{Child, Limit, Refusal};
use super::examiner::{Examiner, OwnTree, Planning};
use super::form::order_on_orbits;
use super::job::Pieces;
use super::piece::Piece;
use super::rule::Rule;
use super::tunables::*;
use crate::lifts::Lifted;
use crate::planner::Draft;
use crate::stored_plan::StoredPlan;
use crate::vector::integer_bytes;
use crate::{Arithmetic, Estimate, Mass, PlanError, Planned, Search};

/// What becomes of a piece.
#[non_exhaustive]
pub enum Examined {
    /// Other pieces replace it. There are none if it has no set.
    Split(Split),
    /// Its own tree is to be searched.
    Search(Box<PlannedSearch>),
}

/// The pieces that replace one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Split {
    /// How they were made, for [`Pieces::split_again`].
    pub rule: Vec<u8>,
    /// They are pairwise inequivalent.
    pub children: Vec<Child>,
    /// What the piece's own tree would have cost, if that was looked at.
    pub(super) unsplit: Option<Box<Estimate>>,
    /// The codes that [lifting](Piece::is_lifted) has found on the way. They belong to no child.
    pub found: Lifted,
}

/// A piece's plan, checked in integers, and a search of it.
#[non_exhaustive]
pub struct PlannedSearch {
    /// The plan and its estimate.
    pub planned: Planned,
    /// Nothing has been searched yet.
    pub search: Search,
    /// The planned piece.
    pub(super) piece: Piece,
}

impl Pieces {
    /// Splits a piece by its decisions or plans it, whichever is measured to be cheaper.
    pub(super) fn examine_by_sections(
        &self,
        piece: &Piece,
        planning: &Planning,
    ) -> Result<Examined, PlanError> {
        let checkpoint = Checkpoint::decode(&piece.checkpoint[..]).unwrap_or_default();
        let earlier_seconds = checkpoint.planning.as_ref().map_or(0.0, |so_far| so_far.clock_seconds);
        let mut examiner = Examiner::new(self, planning, earlier_seconds);
        examiner.type_bytes = 3 * piece.code_type.intersections().len();
        match examiner.examine(piece, checkpoint) {
            // Fewer open orbits make a smaller plan, with smaller integers and smaller rounding errors.
            Err(error @ (PlanError::IllConditioned | PlanError::TooLarge)) => {
                let rule = self.last_resort(piece).ok_or(error)?;
                Ok(split(&rule, examiner.try_split(piece, &rule, Limit::NONE)?.ok_or(error)?, None))
            }
            other => other,
        }
    }
}

/// Whether a job is so large, or so symmetric, that splitting its roots is likely to pay even where their trees are short.
pub(crate) fn splits_are_likely(orbits: &Orbits, symmetry: &Symmetry) -> bool {
    let is_symmetric = order_on_orbits(orbits, symmetry) > SMALL_SYMMETRY;
    orbits.count() > MANY_ORBITS || (orbits.count() > FEW_ORBITS && is_symmetric)
}

impl Examiner<'_> {
    fn examine(&mut self, piece: &Piece, checkpoint: Checkpoint) -> Result<Examined, PlanError> {
        let (pieces, refuted) = (self.pieces, split(&Rule::Refute, Vec::new(), None));
        if pieces.propagate(&mut piece.clone()).is_err() {
            return Ok(refuted);
        }
        if let Some(so_far) = checkpoint.planning {
            let draft = so_far.draft(piece);
            match self.own_tree(piece, |task, _, rng| task.resume(&draft, so_far.modelled_seconds, rng)) {
                Ok(Some(tree)) => return self.plan(piece, tree),
                Err(PlanError::Interrupted) => return Err(PlanError::Interrupted),
                _ => {}
            }
        }

        if !pieces.has_sections(piece) {
            let Some(tree) = self.quick_tree(piece, FIRST_PLANNING_SECONDS)? else { return Ok(refuted) };
            return self.plan(piece, tree);
        }
        let prefers_tree = pieces.is_root(piece) && !splits_are_likely(&pieces.orbits, pieces.symmetry());
        if !prefers_tree && let Some(examined) = self.unmeasured_split(piece, checkpoint.filling)? {
            return Ok(examined);
        }
        let (planning, cheap) = if prefers_tree {
            (FIRST_PLANNING_SECONDS, LONG_SEARCH_SECONDS)
        } else {
            (QUICK_PLANNING_SECONDS, CHEAP_SEARCH_SECONDS)
        };
        let Some(tree) = self.quick_tree(piece, planning)? else { return Ok(refuted) };
        let seconds = tree.planner.search_seconds().unwrap_or(f64::INFINITY);
        if seconds > cheap
            && piece.unfilled == 0
            && let Some((rule, children)) = self.cheaper_split(piece, seconds)?
        {
            return Ok(split(&rule, children, Some(&tree)));
        }
        self.plan(piece, tree)
    }

    /// The split of a piece whose own tree is not worth a look, if it is such a piece.
    fn unmeasured_split(
        &mut self,
        piece: &Piece,
        begun: Option<FillingSoFar>,
    ) -> Result<Option<Examined>, PlanError> {
        let is_too_symmetric = self.is_too_symmetric(piece);
        let (mut rules, limit) = if is_too_symmetric || piece.unfilled > 0 {
            // A flat that is too dear to fill at once is filled in parts, unless the piece is small enough to search.
            let must_split = is_too_symmetric || piece.open_count() > MANY_OPEN_ORBITS;
            let mut rules = self.pieces.choices(piece, self.seed);
            rules.extend(self.pieces.last_resort(piece).filter(|_| must_split));
            (rules, self.widest_limit())
        } else if piece.open_count() > MANY_OPEN_ORBITS {
            // Planning takes time in the cube of the open orbits, so a few smaller pieces are planned sooner than this one.
            let mut rules = self.pieces.choices(piece, self.seed);
            rules.retain(|rule| matches!(rule, Rule::Fill(_)));
            (rules, Limit { children: FEW_CHILDREN, seconds: QUICK_PLANNING_SECONDS, seed: self.seed })
        } else {
            return Ok(None);
        };
        // The rules before the one that was begun have been found too dear.
        let is_begun = |rule: &Rule| matches!((rule, &begun), (Rule::Fill(flat), Some(so_far)) if flat.to_bytes() == so_far.flat);
        for rule in rules.split_off(rules.iter().position(is_begun).unwrap_or(0)) {
            match self.split(piece, &rule, limit) {
                Ok(children) => return Ok(Some(split(&rule, children, None))),
                Err(Refusal::Paused(checkpoint)) if checkpoint.len() <= BYTES_OF_A_REPORT => {
                    return Ok(Some(self.pause(piece, checkpoint)));
                }
                Err(Refusal::Paused(_) | Refusal::TooDear) => {}
                Err(Refusal::Error(error)) => return Err(error),
            }
        }
        Ok(None)
    }

    fn plan(&mut self, piece: &Piece, mut tree: OwnTree) -> Result<Examined, PlanError> {
        let seconds = tree.planner.search_seconds().unwrap_or(f64::INFINITY);
        if seconds > LONG_SEARCH_SECONDS
            && self.allowance >= LEAST_ALLOWANCE_FOR_LISTS
            && self.pieces.has_sections(piece)
            && self.pieces.is_root(piece)
        {
            if let Some(paused) =
                self.improve(piece, &mut tree, self.allowance.min(CHOOSING_A_LIST_SHARE * seconds))?
            {
                return Ok(paused);
            }
            if let Some((rule, children)) = self.split_on_list(piece, &tree)? {
                return Ok(split(&rule, children, Some(&tree)));
            }
        }
        let allowance = match piece.list {
            Some(_) => self.allowance.min(QUICK_PLANNING_SECONDS + SHARE_WITH_A_LIST * seconds),
            None => self.allowance,
        };
        if let Some(paused) = self.improve(piece, &mut tree, allowance)? {
            return Ok(paused);
        }

        let OwnTree { piece, task, planner } = tree;
        let planned = planner.finish(allowance)?;
        let marks: usize = planned.estimate.marks.iter().map(|mark| integer_bytes(&mark.0)).sum();
        if planned.plan.bytes() + marks > BYTES_OF_A_REPORT {
            return Err(PlanError::TooLarge);
        }
        task.check(&planned.plan)?;
        let (system, ties) = ((*task.system).clone(), Some(self.pieces.ties(&piece)));
        let search = Search::of_system(system, &task.group, planned.plan.clone(), Arithmetic::Fastest, ties)?;
        Ok(Examined::Search(Box::new(PlannedSearch { planned, search, piece })))
    }

    /// Plans on, and pauses if this step ends before the allowance does.
    fn improve(
        &self,
        piece: &Piece,
        tree: &mut OwnTree,
        allowance: f64,
    ) -> Result<Option<Examined>, PlanError> {
        tree.planner.improve(allowance)?;
        let draft = tree
            .planner
            .unfinished(allowance)
            .filter(|draft| !self.watch.is_late() && draft.plan.bytes() <= BYTES_OF_A_REPORT);
        Ok(draft.map(|draft| {
            let so_far = PlanningSoFar {
                plan: StoredPlan::new(&draft.plan),
                listed: draft.listed as u32,
                core: draft.core as u32,
                duels: draft.duels as u32,
                lists_tried: draft.lists_tried as u32,
                modelled_seconds: tree.planner.seconds_spent(),
                clock_seconds: self.clock_seconds(),
            };
            self.pause(piece, Checkpoint { planning: Some(so_far), filling: None }.encode_to_vec())
        }))
    }

    /// Anchors the tree's own list of inclusion orbits. The counts that are left out are a part of that same tree, so its
    /// marks tell what is saved.
    fn split_on_list(
        &mut self,
        piece: &Piece,
        tree: &OwnTree,
    ) -> Result<Option<(Rule, Vec<Child>)>, PlanError> {
        let Some(seconds) = tree.planner.search_seconds() else { return Ok(None) };
        let in_whole_space = |open: &[u16]| -> OrbitSet {
            open.iter().map(|&i| usize::from(tree.task.system.orbits[usize::from(i)])).collect()
        };
        let (list, tops) = tree.planner.top_levels();
        let list = in_whole_space(&list);
        let counts: Vec<_> =
            tops.iter().map(|included| self.pieces.count(&in_whole_space(included), &list)).collect();
        let (mut to_beat, mut best) = (seconds / LEAST_GAIN, None);
        for rule in self.pieces.list_anchors(piece, &list) {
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

    /// The split whose one child is the piece itself, with a checkpoint. Its key ends in the count of steps and one
    /// more byte. Anchors add four bytes each, so it merges neither with its parent nor with any ordinary piece.
    fn pause(&self, piece: &Piece, checkpoint: Vec<u8>) -> Examined {
        let mut next = Piece { steps: piece.steps.saturating_add(1), checkpoint, ..piece.clone() };
        self.pieces.propagate(&mut next).expect("the piece was seen to have no contradiction");
        let mut key = self.pieces.key(&next);
        key.0.extend(next.steps.to_le_bytes().into_iter().chain([u8::MAX]));
        split(&Rule::Branch(Vec::new()), vec![Child { piece: next, key, times: Mass::one() }], None)
    }
}

impl PlanningSoFar {
    fn draft(&self, piece: &Piece) -> Draft {
        let [listed, core, duels, lists_tried] =
            [self.listed, self.core, self.duels, self.lists_tried].map(|count| count as usize);
        Draft { plan: self.plan.plan(piece.row), listed, core, duels, lists_tried }
    }
}

pub(super) fn split(rule: &Rule, children: Vec<Child>, tree: Option<&OwnTree>) -> Examined {
    let unsplit = tree.and_then(|tree| tree.planner.estimate()).map(Box::new);
    Examined::Split(Split { rule: rule.to_bytes(), children, unsplit, found: Lifted::default() })
}
