//! The choice of a plan for one tree: a champion meets challengers, until planning has had its share of the time.
//!
//! Samples are noisy, and the least of several is biased low. So a challenger that looks better must
//! win again on a fresh sample, and only fresh samples count towards the champion's figure.

use std::rc::Rc;

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use segre_geometry::Parameters;

use super::estimate::{Estimate, Planned, marks, sets_by_chance};
use super::layout::Layout;
use super::layouts::{Favourite, Layouts};
use super::moves::{Move, Standing};
use super::tunables::*;
use crate::search::{GramSchmidt, Sample, sample};
use crate::system::System;
use crate::time_model::{gram_schmidt_seconds, tables_seconds};
use crate::vector::Vector;
use crate::{Plan, PlanError, Tuning, Watch};

/// A plan with its samples.
pub(super) struct Entrant {
    pub layout: Rc<Layout>,
    pub plan: Plan,
    gram_schmidt: Rc<GramSchmidt>,
    pub samples: Vec<Sample>,
}

/// How far a race has come, so that another can go on from there.
pub(crate) struct Draft {
    /// The champion's.
    pub plan: Plan,
    /// The length of its list, and of that list before any extension.
    pub listed: usize,
    pub core: usize,
    pub duels: usize,
    pub lists_tried: usize,
}

impl Entrant {
    /// Whether the samples say nothing of how large the tree may be.
    pub fn is_unknown(&self) -> bool {
        self.samples.is_empty() || self.samples.iter().any(|sample| sample.died_out)
    }

    pub fn seconds(&self) -> f64 {
        self.samples.iter().map(Sample::seconds).sum::<f64>() / self.samples.len().max(1) as f64
    }

    pub fn beats(&self, other: &Self) -> bool {
        !self.is_unknown() && (other.is_unknown() || self.seconds() < other.seconds())
    }

    /// The list B less its extensions, and for each mark of the tree the orbits of B that it includes.
    pub fn top_levels(&self) -> (Vec<u16>, Vec<Vec<u16>>) {
        let (list, mut point, mut tops) = (self.layout.core_list(), Vec::new(), Vec::new());
        for mark in self.samples.iter().flat_map(|sample| marks(&sample.widest)) {
            self.plan.point_at(&mark, &mut point);
            tops.push(list.iter().copied().filter(|&orbit| point[usize::from(orbit)] == 1).collect());
        }
        (list.to_vec(), tops)
    }

    fn standing(&self) -> Standing<'_> {
        let is_sparse =
            self.gram_schmidt.sides.iter().any(|side| side.mean.is_some_and(|mean| mean.abs() > SPARSE_MEAN));
        Standing { tuning: &self.plan.tuning, levels: self.plan.basis.len(), is_sparse }
    }

    fn retuned(&self, tuning: Tuning) -> Self {
        let plan = Plan { tuning, ..self.plan.clone() };
        Self {
            layout: self.layout.clone(),
            plan,
            gram_schmidt: self.gram_schmidt.clone(),
            samples: Vec::new(),
        }
    }
}

pub(super) struct Race {
    pub system: Rc<System>,
    parameters: Parameters,
    coset_point: Vector,
    layouts: Layouts,
    rng: ChaCha8Rng,
    pub watch: Watch,
    /// In modelled seconds.
    pub spent: f64,
    /// Nodes a depth in each sample.
    width: usize,
    duels: usize,
}

impl Race {
    pub fn new(
        system: Rc<System>,
        parameters: Parameters,
        coset_point: Vector,
        layouts: Layouts,
        watch: Watch,
        rng: ChaCha8Rng,
    ) -> Self {
        let width = least_width(system.longer_side());
        Self { system, parameters, coset_point, layouts, rng, watch, spent: 0.0, width, duels: 0 }
    }

    pub fn draft(&self, champion: &Entrant) -> Draft {
        let (listed, core) = (champion.layout.list().len(), champion.layout.core_list().len());
        Draft {
            plan: champion.plan.clone(),
            listed,
            core,
            duels: self.duels,
            lists_tried: self.layouts.tried,
        }
    }

    /// Takes up a draft of this coset, and returns its champion.
    pub fn resume(&mut self, draft: &Draft) -> Result<Entrant, PlanError> {
        (self.duels, self.layouts.tried) = (draft.duels, draft.lists_tried);
        let list = &draft.plan.order[..draft.listed.min(draft.plan.order.len())];
        let layout = self.layouts.with_basis(draft.plan.deepest_first(), list, &mut self.rng)?;
        self.spent += layout.seconds_spent();
        self.sampled(layout.with_core(draft.core), Some(draft.plan.tuning.clone()))
    }

    /// The winner of another size, if there is one and it serves here.
    pub fn favourite(&mut self) -> Result<Option<Entrant>, PlanError> {
        let Some(Favourite { layout, tuning, duels, .. }) = self.layouts.favourite() else { return Ok(None) };
        // The race goes on where that one ended, unless the opening, which tries the relaxation, is still to be won.
        let is_relaxed = !tuning.relaxed_depths.is_empty();
        match self.sampled(layout, is_relaxed.then_some(tuning)) {
            Ok(entrant) if !entrant.is_unknown() => {
                self.duels = if is_relaxed { duels } else { 0 };
                Ok(Some(entrant))
            }
            Ok(_) | Err(PlanError::IllConditioned) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Offers a champion to the other sizes.
    pub fn favour(&self, champion: &Entrant) {
        self.layouts.favour(&champion.layout, &champion.plan.tuning, self.duels, champion.seconds());
    }

    /// The first champion, with the most promising list.
    pub fn open(&mut self) -> Result<Entrant, PlanError> {
        let list = self.layouts.next_list(&self.system, &mut self.rng)?;
        let first = match list.map(|list| self.entrant_with(&list, FIRST_REDUCTION)) {
            Some(Ok(entrant)) if !entrant.is_unknown() || self.watch.is_late() => return Ok(entrant),
            Some(Ok(entrant)) => Some(entrant),
            Some(Err(PlanError::IllConditioned)) | None => None,
            Some(Err(error)) => return Err(error),
        };
        // Very many inclusion levels can spoil the conditioning of a large basis, or defeat the sampler.
        let plain = self.entrant_with(&[], FIRST_REDUCTION)?;
        Ok(first.filter(|_| plain.is_unknown()).unwrap_or(plain))
    }

    /// A sampled entrant with these inclusion levels.
    pub fn entrant_with(&mut self, list: &[u16], reduction: Reduction) -> Result<Entrant, PlanError> {
        let layout = self.layouts.with_list(list, reduction, &mut self.rng)?;
        self.spent += layout.seconds_spent();
        self.sampled(layout, None)
    }

    /// With no tuning given, it takes the relaxation if a sample needs that.
    fn sampled(&mut self, layout: Layout, tuning: Option<Tuning>) -> Result<Entrant, PlanError> {
        let (is_tuned, watch) = (tuning.is_some(), self.watch.with_grace(GRACE_FOR_A_FIRST_SAMPLE));
        let mut entrant = self.enter(layout, tuning.unwrap_or_default())?;
        if is_tuned || entrant.plan.basis.len() < LEVELS_THAT_NEED_RELAXATION {
            self.sample_under(&mut entrant, &watch)?;
        }
        if !is_tuned && entrant.is_unknown() {
            entrant = entrant.retuned(entrant.standing().first_relaxation());
            self.sample_under(&mut entrant, &watch)?;
        }
        Ok(entrant)
    }

    /// Holds duels until the budget is spent.
    pub fn improve(&mut self, champion: &mut Entrant, allowance: f64) -> Result<(), PlanError> {
        while self.has_budget(champion, allowance) && !self.watch.is_late() {
            let budget = self.budget(champion, allowance);
            self.widen(champion, budget);
            match self.challenger(champion, budget).and_then(|challenger| self.duel(champion, challenger)) {
                // A basis whose numbers are too large has lost.
                Err(PlanError::IllConditioned) => self.spent += champion.layout.seconds_spent(),
                other => other?,
            }
            self.duels += 1;
        }
        Ok(())
    }

    /// Takes the samples behind the estimate.
    pub fn finish(&mut self, mut champion: Entrant, allowance: f64) -> Result<Planned, PlanError> {
        let limit =
            self.spent + self.budget(&champion, allowance) * ESTIMATING_SHARE / (1.0 - ESTIMATING_SHARE);
        while champion.samples.len() < FINAL_SAMPLES
            && self.spent < limit
            && champion.seconds() > NEGLIGIBLE_SECONDS
        {
            self.sample(&mut champion)?;
            if self.watch.is_late() {
                // The last sample was cut short.
                champion.samples.truncate((champion.samples.len() - 1).max(1));
                break;
            }
        }
        Ok(Planned { estimate: self.estimate(&champion), plan: champion.plan })
    }

    pub fn estimate(&self, champion: &Entrant) -> Estimate {
        let by_chance = sets_by_chance(&self.system, &champion.gram_schmidt);
        Estimate::new(&champion.samples, by_chance, champion.layout.h.rough_order())
    }

    pub fn has_budget(&self, champion: &Entrant, allowance: f64) -> bool {
        self.spent < self.budget(champion, allowance)
    }

    /// A tree of unknown size is at least as large as the part that was seen, and as what looking has cost.
    fn budget(&self, champion: &Entrant, allowance: f64) -> f64 {
        let seconds =
            if champion.is_unknown() { UNKNOWN_FACTOR * champion.seconds() } else { champion.seconds() };
        planning_share(seconds).min(allowance * (1.0 - ESTIMATING_SHARE))
    }

    fn widen(&mut self, champion: &Entrant, budget: f64) {
        let Some(last) = champion.samples.last() else { return };
        let per_node = last.seconds_spent / last.widest.len().max(self.width / 2) as f64;
        let affordable = (budget / SAMPLES_IN_A_BUDGET / per_node) as usize;
        self.width = affordable.clamp(least_width(self.system.longer_side()), WIDEST_SAMPLE);
    }

    fn challenger(&mut self, champion: &Entrant, budget: f64) -> Result<Entrant, PlanError> {
        let chosen = champion.standing().next_move(self.duels, &mut self.rng);
        if let Move::Retune(tuning) = chosen {
            return Ok(champion.retuned(tuning));
        }
        let reduction = self.reduction(budget / champion.layout.seconds_spent());
        let (old, rng) = (&champion.layout, &mut self.rng);
        let (list, core) = match chosen {
            Move::NewList => (self.layouts.next_list(&self.system, rng)?, usize::MAX),
            Move::LongerList => (old.extended_list(rng), old.core_list().len()),
            _ => (None, 0),
        };
        let layout = match list {
            Some(list) => self.layouts.with_list(&list, reduction, rng)?.with_core(core),
            None => old.varied(reduction, &self.watch, rng)?,
        };
        self.spent += layout.seconds_spent();
        self.enter(layout, champion.plan.tuning.clone())
    }

    fn reduction(&mut self, affordable_bases: f64) -> Reduction {
        let sizes =
            if affordable_bases < BASES_BEFORE_LARGE_BLOCKS { &BLOCK_SIZES[..1] } else { &BLOCK_SIZES };
        Reduction { block_size: *sizes.choose(&mut self.rng).expect("there is a block size"), tours: TOURS }
    }

    fn enter(&mut self, layout: Layout, tuning: Tuning) -> Result<Entrant, PlanError> {
        let plan = Plan { tuning, ..layout.plan(&self.system, self.parameters, self.coset_point.clone())? };
        let gram_schmidt = GramSchmidt::new(&self.system, &plan, plan.origin.as_deref().unwrap_or_default());
        self.spent += gram_schmidt_seconds(self.system.longer_side(), plan.basis.len());
        Ok(Entrant {
            layout: Rc::new(layout),
            plan,
            gram_schmidt: Rc::new(gram_schmidt),
            samples: Vec::new(),
        })
    }

    fn sample(&mut self, entrant: &mut Entrant) -> Result<(), PlanError> {
        self.sample_under(entrant, &self.watch.clone())
    }

    fn sample_under(&mut self, entrant: &mut Entrant, watch: &Watch) -> Result<(), PlanError> {
        self.spent += tables_seconds(self.system.longer_side(), entrant.plan.basis.len());
        let Entrant { layout, plan, gram_schmidt, .. } = &*entrant;
        let sample = sample(&self.system, gram_schmidt, plan, &layout.h, self.width, watch, &mut self.rng)?;
        self.spent += sample.seconds_spent;
        entrant.samples.push(sample);
        Ok(())
    }

    /// Makes the winner the champion.
    fn duel(&mut self, champion: &mut Entrant, mut challenger: Entrant) -> Result<(), PlanError> {
        self.sample(&mut challenger)?;
        if !challenger.beats(champion) {
            return Ok(());
        }
        challenger.samples.clear();
        self.sample(&mut challenger)?;
        let is_close = challenger.seconds() > champion.seconds() / 2.0;
        if is_close && champion.samples.len() < SAMPLES_OF_A_CHAMPION && !champion.is_unknown() {
            self.sample(champion)?;
            if self.watch.is_late() {
                champion.samples.pop();
            }
        }
        if challenger.beats(champion) {
            *champion = challenger;
        }
        Ok(())
    }
}
