//! The choice of a plan for one tree: a champion meets challengers, until planning has had its share of the time.
//!
//! Samples are noisy, and the least of several is biased low. So a challenger that looks better must
//! win again on a fresh sample, and only fresh samples count towards the champion's figure.

use std::rc::Rc;

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use segre_geometry::Parameters;

use super::Planned;
use super::estimate::{Estimate, marks, sets_by_chance};
use super::layout::{Layout, Reduction};
use super::moves::{Move, Standing};
use super::tunables::*;
use super::workshop::Workshop;
use crate::lattice::Vector;
use crate::search::{Frame, Sample, sample};
use crate::system::System;
use crate::{Plan, PlanError, Tuning, Watch};

/// A plan with its samples.
pub(super) struct Entrant {
    pub layout: Rc<Layout>,
    plan: Plan,
    frame: Rc<Frame>,
    samples: Vec<Sample>,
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

    fn standing(&self, favourites: usize) -> Standing<'_> {
        let is_sparse = self.frame.sides.iter().any(|side| side.mean.abs() > SPARSE_MEAN);
        Standing { tuning: &self.plan.tuning, levels: self.plan.basis.len(), is_sparse, favourites }
    }

    fn retuned(&self, tuning: Tuning) -> Self {
        let plan = Plan { tuning, ..self.plan.clone() };
        Self { layout: self.layout.clone(), plan, frame: self.frame.clone(), samples: Vec::new() }
    }
}

pub(super) struct Race {
    pub system: Rc<System>,
    parameters: Parameters,
    coset_point: Vector,
    pub rng: ChaCha8Rng,
    pub watch: Watch,
    /// In modelled seconds.
    pub spent: f64,
    /// Nodes a depth in each sample.
    width: usize,
    round: usize,
}

impl Race {
    pub fn new(
        system: Rc<System>,
        row: Parameters,
        coset_point: Vector,
        rng: ChaCha8Rng,
        watch: Watch,
    ) -> Self {
        let width = least_width(system.longer_side());
        Self { system, parameters: row, coset_point, rng, watch, spent: 0.0, width, round: 0 }
    }

    /// The first champion: the last size's winner, or else the most promising list.
    pub fn open(&mut self, workshop: &mut Workshop) -> Result<Entrant, PlanError> {
        let layout = match workshop.favourites.first() {
            Some(favourite) => Some(favourite.clone()),
            None => {
                workshop.next_layout(&self.system, FIRST_REDUCTION, &self.watch, &mut self.rng)?.map(Rc::new)
            }
        };
        let first = match layout.map(|layout| self.first_entrant(layout)) {
            Some(Ok(entrant)) if !entrant.is_unknown() || self.watch.is_late() => return Ok(entrant),
            Some(Ok(entrant)) => Some(entrant),
            Some(Err(PlanError::IllConditioned)) | None => None,
            Some(Err(error)) => return Err(error),
        };
        // Very many inclusion levels can spoil the conditioning of a large basis, or defeat the sampler.
        let plain = self.entrant_with(workshop, &[], FIRST_REDUCTION)?;
        Ok(first.filter(|_| plain.is_unknown()).unwrap_or(plain))
    }

    /// A sampled entrant with these inclusion levels.
    pub fn entrant_with(
        &mut self,
        workshop: &Workshop,
        inclusion_orbits: &[u16],
        reduction: Reduction,
    ) -> Result<Entrant, PlanError> {
        let layout = workshop.layout(inclusion_orbits, reduction, &self.watch, &mut self.rng)?;
        self.spent += layout.seconds_spent();
        self.first_entrant(Rc::new(layout))
    }

    fn first_entrant(&mut self, layout: Rc<Layout>) -> Result<Entrant, PlanError> {
        let (mut entrant, watch) =
            (self.enter(layout, Tuning::default()), self.watch.with_grace(GRACE_FOR_A_FIRST_SAMPLE));
        if entrant.plan.basis.len() < LEVELS_THAT_NEED_RELAXATION {
            self.sample_under(&mut entrant, &watch)?;
        }
        if entrant.is_unknown() {
            entrant = entrant.retuned(entrant.standing(0).first_relaxation());
            self.sample_under(&mut entrant, &watch)?;
        }
        Ok(entrant)
    }

    /// Holds duels until the budget is spent.
    pub fn improve(
        &mut self,
        mut champion: Entrant,
        workshop: &mut Workshop,
        allowance: f64,
    ) -> Result<Entrant, PlanError> {
        while self.spent < self.budget(&champion, allowance) && !self.watch.is_late() {
            let budget = self.budget(&champion, allowance);
            self.widen(&champion, budget);
            let challenger = self.challenger(&champion, workshop, budget)?;
            champion = self.duel(champion, challenger)?;
            self.round += 1;
        }
        Ok(champion)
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
        let by_chance = sets_by_chance(&self.system, &champion.frame);
        let estimate = Estimate::new(&champion.samples, by_chance, champion.layout.h.rough_order());
        Ok(Planned { plan: champion.plan, estimate })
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

    fn challenger(
        &mut self,
        champion: &Entrant,
        workshop: &mut Workshop,
        budget: f64,
    ) -> Result<Entrant, PlanError> {
        let chosen = champion.standing(workshop.favourites.len()).next_move(self.round, &mut self.rng);
        let layout = match chosen {
            Move::Retune(tuning) => return Ok(champion.retuned(tuning)),
            Move::Borrow(favourite) => workshop.favourites[favourite].clone(),
            Move::NewList | Move::LongerList | Move::NewBasis => {
                let reduction = self.reduction(budget / champion.layout.seconds_spent());
                let listed = match chosen {
                    Move::NewList => {
                        workshop.next_layout(&self.system, reduction, &self.watch, &mut self.rng)?
                    }
                    Move::LongerList => {
                        let list = champion.layout.extended_list(&mut self.rng);
                        let layout = list
                            .map(|list| workshop.layout(&list, reduction, &self.watch, &mut self.rng))
                            .transpose()?;
                        layout.map(|layout| layout.with_core_of(&champion.layout))
                    }
                    _ => None,
                };
                let layout = match listed {
                    Some(layout) => layout,
                    None => champion.layout.varied(reduction, &self.watch, &mut self.rng)?,
                };
                self.spent += layout.seconds_spent();
                Rc::new(layout)
            }
        };
        Ok(self.enter(layout, champion.plan.tuning.clone()))
    }

    fn reduction(&mut self, affordable_bases: f64) -> Reduction {
        let sizes =
            if affordable_bases < BASES_BEFORE_LARGE_BLOCKS { &BLOCK_SIZES[..1] } else { &BLOCK_SIZES };
        Reduction { block_size: *sizes.choose(&mut self.rng).expect("there is a block size"), tours: TOURS }
    }

    fn enter(&mut self, layout: Rc<Layout>, tuning: Tuning) -> Entrant {
        let plan = Plan { tuning, ..layout.plan(&self.system, self.parameters, self.coset_point.clone()) };
        let frame = Frame::new(&self.system, &plan, plan.origin.as_deref().unwrap_or_default());
        self.spent += frame_seconds(self.system.longer_side(), plan.basis.len());
        Entrant { layout, plan, frame: Rc::new(frame), samples: Vec::new() }
    }

    fn sample(&mut self, entrant: &mut Entrant) -> Result<(), PlanError> {
        self.sample_under(entrant, &self.watch.clone())
    }

    fn sample_under(&mut self, entrant: &mut Entrant, watch: &Watch) -> Result<(), PlanError> {
        self.spent += tables_seconds(self.system.longer_side(), entrant.plan.basis.len());
        let Entrant { layout, plan, frame, .. } = &*entrant;
        let sample = sample(frame, plan, &layout.h, self.width, watch, &mut self.rng)?;
        self.spent += sample.seconds_spent;
        entrant.samples.push(sample);
        Ok(())
    }

    fn duel(&mut self, mut champion: Entrant, mut challenger: Entrant) -> Result<Entrant, PlanError> {
        if challenger.samples.is_empty() {
            match self.sample(&mut challenger) {
                Err(PlanError::IllConditioned) => return Ok(champion),
                other => other?,
            }
        }
        if !challenger.beats(&champion) {
            return Ok(champion);
        }
        challenger.samples.clear();
        self.sample(&mut challenger)?;
        let is_close = challenger.seconds() > champion.seconds() / 2.0;
        if is_close && champion.samples.len() < SAMPLES_OF_A_CHAMPION && !champion.is_unknown() {
            self.sample(&mut champion)?;
            if self.watch.is_late() {
                champion.samples.pop();
            }
        }
        Ok(if challenger.beats(&champion) { challenger } else { champion })
    }
}
