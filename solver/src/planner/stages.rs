//! Planning one tree in stages, so that the caller can stop when it has seen enough.

use std::rc::Rc;
use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use segre_geometry::Parameters;

use super::estimate::{Estimate, Interval, Planned};
use super::layout::Layout;
use super::layouts::{Layouts, SharedLayouts};
use super::race::{Draft, Entrant, Race};
use super::tunables::{ESTIMATING_SHARE, FIRST_REDUCTION, GLANCE};
use crate::lattice::Coset;
use crate::symmetry::Chain;
use crate::system::System;
use crate::{Plan, PlanError};

/// What is to be planned.
pub(crate) struct Task {
    pub row: Parameters,
    pub system: Rc<System>,
    /// `None` if the system has no solution. Its watch is also the planner's.
    pub coset: Option<Coset>,
    /// It keeps the system, and permutes its open orbits.
    pub group: Arc<Chain>,
    /// Where other trees under the same group keep their layouts.
    pub shared: Option<Arc<SharedLayouts>>,
}

pub(crate) struct Planner(Stage);

enum Stage {
    /// The coset has one point or none.
    Done(Box<Planned>),
    Racing(Box<Racing>),
}

struct Racing {
    race: Race,
    champion: Entrant,
    /// Whether the champion has met a properly reduced basis with inclusion levels.
    is_opened: bool,
}

impl Task {
    /// Proves, in integers, that the leaves of a plan's tree include every solution.
    pub fn check(&self, plan: &Plan) -> Result<(), PlanError> {
        if plan.parameters != self.row {
            return Err(PlanError::Misshapen);
        }
        plan.check_in(&self.system, self.coset.as_ref())
    }

    /// Takes a first look at the tree: inclusion levels for a list, over a basis that is only LLL-reduced. A root takes
    /// the winner of another size instead.
    pub fn glance(&self, list: &[u16], rng: ChaCha8Rng) -> Result<Planner, PlanError> {
        self.start(rng, |mut race| {
            if let Some(champion) = race.favourite()? {
                return Ok(Racing { race, champion, is_opened: true });
            }
            let champion = match race.entrant_with(list, GLANCE) {
                Err(PlanError::IllConditioned) => race.entrant_with(&[], FIRST_REDUCTION),
                other => other,
            };
            Ok(Racing { champion: champion?, race, is_opened: false })
        })
    }

    /// The same tree with no look at it. Making it costs less than sampling it, so a tiny tree is best just searched.
    pub fn unsampled(&self, list: &[u16], mut rng: ChaCha8Rng) -> Result<Plan, PlanError> {
        match self.coset.clone() {
            Some(Coset { basis, point }) if basis.rank() > 0 => {
                Layout::new(basis, list, &self.group, GLANCE, &mut rng)?.plan(&self.system, self.row, point)
            }
            coset => Ok(Plan::without_levels(
                self.row,
                self.system.orbit_count(),
                coset.map(|coset| coset.point).as_ref(),
            )),
        }
    }

    /// Goes on from a draft on which so many seconds were spent.
    pub fn resume(&self, draft: &Draft, spent: f64, rng: ChaCha8Rng) -> Result<Planner, PlanError> {
        self.check(&draft.plan)?;
        self.start(rng, |mut race| {
            race.spent = spent;
            Ok(Racing { champion: race.resume(draft)?, race, is_opened: true })
        })
    }

    fn start(
        &self,
        rng: ChaCha8Rng,
        with_champion: impl FnOnce(Race) -> Result<Racing, PlanError>,
    ) -> Result<Planner, PlanError> {
        let Some(coset) = self.coset.clone().filter(|coset| coset.basis.rank() > 0) else {
            let point = self.coset.as_ref().map(|coset| &coset.point);
            let plan = Plan::without_levels(self.row, self.system.orbit_count(), point);
            let at_most_one = Interval { low: 0.0, likely: 0.0, high: f64::from(point.is_some()) };
            let estimate = Estimate { nodes: at_most_one, classes: at_most_one, ..Estimate::default() };
            return Ok(Planner(Stage::Done(Box::new(Planned { plan, estimate }))));
        };
        let watch = coset.basis.watch.clone();
        let layouts = Layouts::new(&self.system, coset.basis, self.group.clone(), self.shared.clone())?;
        let race = Race::new(self.system.clone(), self.row, coset.point, layouts, watch, rng);
        Ok(Planner(Stage::Racing(Box::new(with_champion(race)?))))
    }
}

impl Planner {
    fn racing(&self) -> Option<&Racing> {
        match &self.0 {
            Stage::Done(_) => None,
            Stage::Racing(racing) => Some(racing),
        }
    }

    /// The modelled time of the search with the best plan so far, if the samples can tell.
    pub fn search_seconds(&self) -> Option<f64> {
        self.racing()
            .map_or(Some(0.0), |Racing { champion, .. }| (!champion.is_unknown()).then(|| champion.seconds()))
    }

    /// The modelled time of one of its nodes, with its share of the relaxation and of the lexicographic test.
    pub fn node_seconds(&self) -> f64 {
        let sample = self.racing().and_then(|racing| racing.champion.samples.last());
        sample.map_or(0.0, |sample| sample.seconds() / sample.nodes())
    }

    /// The modelled time of the planning so far.
    pub fn seconds_spent(&self) -> f64 {
        self.racing().map_or(0.0, |racing| racing.race.spent)
    }

    /// The orbits of the inclusion levels, and for each mark of the tree those of them that it includes.
    pub fn top_levels(&self) -> (Vec<u16>, Vec<Vec<u16>>) {
        self.racing().map(|racing| racing.champion.top_levels()).unwrap_or_default()
    }

    /// What the samples so far say of the best plan.
    pub fn estimate(&self) -> Option<Estimate> {
        self.racing().map(|racing| racing.race.estimate(&racing.champion))
    }

    /// Plans on, until planning has had its share of the search, or `allowance` in all, or the watch is late.
    pub fn improve(&mut self, allowance: f64) -> Result<(), PlanError> {
        let Stage::Racing(racing) = &mut self.0 else { return Ok(()) };
        racing.open()?;
        racing.race.improve(&mut racing.champion, allowance)
    }

    /// Where the planning stands, if the watch has stopped it short of this allowance.
    pub fn unfinished(&self, allowance: f64) -> Option<Draft> {
        let Racing { race, champion, .. } = self.racing()?;
        race.has_budget(champion, allowance).then(|| race.draft(champion))
    }

    /// Plans just enough for a fair figure: the opening of the race, and then up to `more` seconds.
    pub fn improve_briefly(&mut self, more: f64) -> Result<(), PlanError> {
        if let Stage::Racing(racing) = &mut self.0 {
            racing.open()?;
        }
        self.improve((self.seconds_spent() + more) / (1.0 - ESTIMATING_SHARE))
    }

    pub fn finish(self, allowance: f64) -> Result<Planned, PlanError> {
        match self.0 {
            Stage::Done(planned) => Ok(*planned),
            Stage::Racing(mut racing) => {
                if racing.is_opened && !racing.champion.is_unknown() {
                    racing.race.favour(&racing.champion);
                }
                racing.race.finish(racing.champion, allowance)
            }
        }
    }
}

impl Racing {
    /// A better basis often shrinks a glanced tree many times over, so it is made unless the glance cost more than that tree.
    fn open(&mut self) -> Result<(), PlanError> {
        let is_worth_it = self.champion.is_unknown() || self.champion.seconds() > self.race.spent;
        if self.is_opened || !is_worth_it || self.race.watch.is_late() {
            return Ok(());
        }
        self.is_opened = true;
        // A list that the caller chose is given a proper basis before any other is tried.
        let first = match self.champion.layout.list().to_vec() {
            list if list.is_empty() || list.len() == self.race.system.orbit_count() => self.race.open(),
            list => self.race.entrant_with(&list, FIRST_REDUCTION),
        };
        match first {
            Ok(first) if self.champion.is_unknown() || first.beats(&self.champion) => self.champion = first,
            Ok(_) | Err(PlanError::IllConditioned) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
