//! Planning the one tree of a piece or a section, in stages, so that the caller can stop when it has seen enough.

use std::rc::Rc;

use rand_chacha::ChaCha8Rng;
use segre_geometry::Parameters;

use super::layout::narrowed;
use super::race::{Entrant, Race};
use super::tunables::{ESTIMATING_SHARE, FIRST_REDUCTION, GLANCE};
use super::workshop::Workshop;
use super::{Estimate, Interval, Planned};
use crate::lattice::{Coset, Vector};
use crate::symmetry::Chain;
use crate::system::System;
use crate::{Plan, PlanError, Watch};

pub(crate) struct Planner(Stage);

enum Stage {
    /// The coset has one point or none.
    Done(Box<Planned>),
    Racing(Box<Racing>),
}

struct Racing {
    workshop: Workshop,
    race: Race,
    champion: Entrant,
    /// Whether the champion has met a properly reduced basis with inclusion levels.
    is_opened: bool,
}

impl Planner {
    /// Takes a first look at the tree: `inclusion_orbits` over a basis that is only LLL-reduced.
    pub fn glance(
        system: Rc<System>,
        coset: Coset,
        h: Rc<Chain>,
        inclusion_orbits: &[u16],
        row: Parameters,
        watch: &Watch,
        rng: ChaCha8Rng,
    ) -> Result<Self, PlanError> {
        let point = match coset.point {
            Some(point) if coset.basis.rank() > 0 => point,
            point => return Ok(Self(Stage::Done(Box::new(without_levels(&system, row, point))))),
        };
        let workshop = Workshop::new(coset.basis, h)?;
        let mut race = Race::new(system, row, point, rng, watch.clone());
        let champion = race.entrant_with(&workshop, inclusion_orbits, GLANCE)?;
        Ok(Self(Stage::Racing(Box::new(Racing { workshop, race, champion, is_opened: false }))))
    }

    /// The modelled time of the search with the best plan so far, if the samples can tell.
    pub fn search_seconds(&self) -> Option<f64> {
        match &self.0 {
            Stage::Done(_) => Some(0.0),
            Stage::Racing(racing) => (!racing.champion.is_unknown()).then(|| racing.champion.seconds()),
        }
    }

    /// The modelled time of the planning so far.
    pub fn seconds_spent(&self) -> f64 {
        match &self.0 {
            Stage::Done(_) => 0.0,
            Stage::Racing(racing) => racing.race.spent,
        }
    }

    /// The orbits of the inclusion levels, and for each mark of the tree those of them that it includes.
    pub fn top_levels(&self) -> (Vec<u16>, Vec<Vec<u16>>) {
        match &self.0 {
            Stage::Done(_) => Default::default(),
            Stage::Racing(racing) => racing.champion.top_levels(),
        }
    }

    /// Plans on, until planning has had its share of the search, or `allowance` in all.
    pub fn improve(self, allowance: f64) -> Result<Self, PlanError> {
        let Stage::Racing(racing) = self.0 else { return Ok(self) };
        let mut racing = racing.opened()?;
        racing.champion = racing.race.improve(racing.champion, &mut racing.workshop, allowance)?;
        Ok(Self(Stage::Racing(Box::new(racing))))
    }

    /// Plans just enough for a fair figure: the opening of the race, and then up to `more` seconds.
    pub fn quickly(self, more: f64) -> Result<Self, PlanError> {
        let Stage::Racing(racing) = self.0 else { return Ok(self) };
        let racing = racing.opened()?;
        let allowance = (racing.race.spent + more) / (1.0 - ESTIMATING_SHARE);
        Self(Stage::Racing(Box::new(racing))).improve(allowance)
    }

    pub fn finish(self, allowance: f64) -> Result<Planned, PlanError> {
        match self.0 {
            Stage::Done(planned) => Ok(*planned),
            Stage::Racing(mut racing) => racing.race.finish(racing.champion, allowance),
        }
    }
}

impl Racing {
    /// A better basis often shrinks a glanced tree many times over, so it is made unless the glance cost more than that tree.
    fn opened(mut self) -> Result<Self, PlanError> {
        let is_worth_it = self.champion.is_unknown() || self.champion.seconds() > self.race.spent;
        if !self.is_opened && is_worth_it && !self.race.watch.is_late() {
            // A list that the caller chose is given a proper basis before any other is tried.
            let first = match self.champion.layout.list().to_vec() {
                list if list.is_empty() || list.len() == self.race.system.orbit_count() => {
                    self.race.open(&mut self.workshop)?
                }
                list => self.race.entrant_with(&self.workshop, &list, FIRST_REDUCTION)?,
            };
            if self.champion.is_unknown() || first.beats(&self.champion) {
                self.champion = first;
            }
            self.is_opened = true;
        }
        Ok(self)
    }
}

/// The plan of a coset that has one point, or none.
pub(super) fn without_levels(system: &System, row: Parameters, point: Option<Vector>) -> Planned {
    let at_most_one = Interval { low: 0.0, likely: 0.0, high: f64::from(point.is_some()) };
    let origin = narrowed(point.as_slice()).pop();
    let plan = Plan { order: (0..system.orbit_count() as u16).collect(), origin, ..Plan::empty(row) };
    Planned { plan, estimate: Estimate { nodes: at_most_one, classes: at_most_one, ..Estimate::default() } }
}
