//! The choice of a plan for one size: a champion meets challengers, until planning has had its share of the time.
//!
//! Samples are noisy, and the least of several is biased low. So a challenger that looks better must
//! win again on a fresh sample, and only fresh samples count towards the champion's figure.

use std::rc::Rc;

use rand::Rng;
use rand::seq::IndexedRandom;
use segre_geometry::{OrbitMatrix, Parameters};

use super::estimate::{Estimate, sets_by_chance};
use super::layout::{Layout, Reduction};
use super::{Planned, Workshop};
use crate::lattice::Vector;
use crate::search::{Frame, Sample, sample};
use crate::{Plan, PlanError, Tuning};

/// What planning may take of a search of so many seconds. Its gains soon dwindle, and it runs on one core.
fn share(seconds: f64) -> f64 {
    (0.15 * seconds).min(0.55 + 0.04 * seconds)
}

/// A node of a large problem is dear, so its samples start narrow.
pub(super) fn least_width(matrix: &OrbitMatrix) -> usize {
    (1_500_000 / matrix.orbit_count().pow(2)).clamp(12, 128)
}

struct Entrant {
    layout: Rc<Layout>,
    plan: Plan,
    frame: Rc<Frame>,
    samples: Vec<Sample>,
}

impl Entrant {
    fn died_out(&self) -> bool {
        self.samples.iter().any(|sample| sample.died_out)
    }

    fn beats(&self, other: &Self) -> bool {
        !self.died_out() && self.seconds() < other.seconds()
    }

    fn seconds(&self) -> f64 {
        self.samples.iter().map(Sample::seconds).sum::<f64>() / self.samples.len() as f64
    }
}

pub(super) struct Race<'a, R> {
    pub matrix: &'a OrbitMatrix,
    pub parameters: Parameters,
    pub coset_point: Vector,
    pub rng: &'a mut R,
    /// The most that planning may take, however large the tree.
    pub allowance: f64,
    pub spent: f64,
    /// Nodes a depth in each sample.
    pub width: usize,
}

impl<R: Rng> Race<'_, R> {
    pub fn run(mut self, workshop: &mut Workshop) -> Result<Planned, PlanError> {
        let mut champion = self.enter(workshop.favourites[0].clone(), Tuning::default());
        if self.sample(&mut champion).is_err() || champion.died_out() {
            // Very many inclusion levels can spoil the conditioning of a large basis, or defeat the sampler.
            let layout = Rc::new(workshop.plain_layout(self.rng));
            champion = self.enter(layout, Tuning::default());
            self.sample(&mut champion)?;
        }
        let mut round = 0;
        while self.spent < self.budget(&champion) {
            self.widen(&champion);
            let challenger = self.challenger(round, &champion, workshop);
            champion = self.duel(champion, challenger)?;
            round += 1;
        }
        workshop.favour(&champion.layout);

        let limit = self.spent + self.budget(&champion) / 4.0;
        while champion.samples.len() < 6 && self.spent < limit && champion.seconds() > 0.01 {
            self.sample(&mut champion)?;
        }
        let by_chance = sets_by_chance(self.matrix, &champion.frame, self.parameters.n);
        let estimate = Estimate::new(&champion.samples, by_chance, champion.layout.h.rough_order());
        Ok(Planned { plan: champion.plan, estimate })
    }

    fn budget(&self, champion: &Entrant) -> f64 {
        self.allowance.min(share(champion.seconds()))
    }

    /// Sizes the samples so that the budget buys about fifty.
    fn widen(&mut self, champion: &Entrant) {
        let Some(last) = champion.samples.last() else { return };
        let per_node = last.seconds_spent / last.widest.len().max(self.width / 2) as f64;
        self.width =
            ((self.budget(champion) / 50.0 / per_node) as usize).clamp(least_width(self.matrix), 4096);
    }

    /// First the tunings and the other sizes' winners, then in turn a new list B, a new basis and a new tuning.
    fn challenger(&mut self, round: usize, champion: &Entrant, workshop: &mut Workshop) -> Entrant {
        let levels = champion.plan.basis.len();
        let Tuning { relaxed_depths, tilt } = champion.plan.tuning.clone();
        let relaxed_to = |end: usize, tilt| Tuning { relaxed_depths: 0..end.min(levels), tilt };
        let retuned = |tuning| Entrant {
            layout: champion.layout.clone(),
            plan: Plan { tuning, ..champion.plan.clone() },
            frame: champion.frame.clone(),
            samples: Vec::new(),
        };
        let is_sparse = champion.frame.sides.iter().any(|side| side.mean.abs() > 0.4);
        let layout = match round {
            0 => return retuned(relaxed_to(levels / 2, if is_sparse { 30 } else { 0 })),
            1 if relaxed_depths.is_empty() => return retuned(relaxed_to(levels * 2 / 5, tilt)),
            1 => return retuned(relaxed_to(levels * 3 / 5, tilt)),
            _ if round - 1 < workshop.favourites.len() => workshop.favourites[round - 1].clone(),
            _ if round % 4 == 1 && is_sparse && self.rng.random_ratio(1, 3) => {
                return retuned(relaxed_to(relaxed_depths.end, self.rng.random_range(0..60)));
            }
            _ if round % 4 == 1 => {
                let end = if relaxed_depths.is_empty() { levels * 2 / 5 } else { relaxed_depths.end };
                let shift = self.rng.random_range(2..=2.max(levels as i64 / 10))
                    * [-1, 1][self.rng.random_range(0..2)];
                return retuned(relaxed_to(end.saturating_add_signed(shift as isize), tilt));
            }
            _ => {
                let reduction = self.reduction(champion);
                let layout = (round % 4 != 3 && (round < 40 || round.is_multiple_of(4)))
                    .then(|| workshop.next_layout(reduction, self.rng))
                    .flatten()
                    .unwrap_or_else(|| champion.layout.varied(reduction, self.rng));
                self.spent += layout.seconds_spent();
                Rc::new(layout)
            }
        };
        self.enter(layout, champion.plan.tuning.clone())
    }

    fn reduction(&mut self, champion: &Entrant) -> Reduction {
        let affordable = self.budget(champion) / champion.layout.seconds_spent();
        let block_sizes: &[usize] = if affordable < 10.0 { &[30] } else { &[30, 30, 36, 42] };
        Reduction { block_size: *block_sizes.choose(self.rng).unwrap_or(&30), tours: 3 }
    }

    fn enter(&mut self, layout: Rc<Layout>, tuning: Tuning) -> Entrant {
        let plan =
            Plan { tuning, ..layout.plan(self.matrix, self.parameters, Some(self.coset_point.clone())) };
        let frame = Frame::new(self.matrix, &plan, plan.origin.as_deref().unwrap_or_default());
        self.spent += 2e-9 * (self.matrix.orbit_count() as f64).powi(3);
        Entrant { layout, plan, frame: Rc::new(frame), samples: Vec::new() }
    }

    fn sample(&mut self, entrant: &mut Entrant) -> Result<(), PlanError> {
        let sample = sample(&entrant.frame, &entrant.plan, &entrant.layout.h, self.width, self.rng)?;
        self.spent += sample.seconds_spent + 1e-9 * (self.matrix.orbit_count() as f64).powi(3) + 50e-6;
        entrant.samples.push(sample);
        Ok(())
    }

    fn duel(&mut self, mut champion: Entrant, mut challenger: Entrant) -> Result<Entrant, PlanError> {
        if self.sample(&mut challenger).is_err() || !challenger.beats(&champion) {
            return Ok(champion);
        }
        challenger.samples.clear();
        self.sample(&mut challenger)?;
        if challenger.seconds() > champion.seconds() / 2.0 && champion.samples.len() < 4 {
            self.sample(&mut champion)?;
        }
        Ok(if challenger.beats(&champion) { challenger } else { champion })
    }
}
