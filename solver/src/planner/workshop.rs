//! Makes layouts of one lattice. Sizes with the same d share a workshop, and so each other's best layouts.

use std::rc::Rc;

use rand::Rng;

use super::candidates::{Candidate, candidates};
use super::layout::{Layout, Reduction};
use super::tunables::{FAVOURITES, SUBGROUPS_PER_ORBIT};
use crate::lattice::Basis;
use crate::symmetry::Chain;
use crate::system::System;
use crate::{PlanError, Watch};

pub(super) struct Workshop {
    lattice: Basis,
    pub h: Rc<Chain>,
    /// The lists for the inclusion levels, once they are needed.
    pub candidates: Option<Rc<[Candidate]>>,
    /// How many of them the present size has tried.
    tried: usize,
    /// The winners of the last few sizes, the latest first.
    pub favourites: Vec<Rc<Layout>>,
}

impl Workshop {
    pub fn new(mut lattice: Basis, h: Rc<Chain>) -> Result<Self, PlanError> {
        lattice.lll()?;
        Ok(Self { lattice, h, candidates: None, tried: 0, favourites: Vec::new() })
    }

    /// A layout for the next list, unless all have been tried.
    pub fn next_layout(
        &mut self,
        system: &System,
        reduction: Reduction,
        watch: &Watch,
        rng: &mut impl Rng,
    ) -> Result<Option<Layout>, PlanError> {
        if self.candidates.is_none() {
            let attempts = SUBGROUPS_PER_ORBIT * system.orbit_count();
            self.candidates = Some(candidates(system, &self.h, attempts, watch, rng)?.into());
        }
        let Some(candidate) = self.candidates.as_ref().and_then(|all| all.get(self.tried)) else {
            return Ok(None);
        };
        self.tried += 1;
        self.layout(&candidate.orbits, reduction, watch, rng).map(Some)
    }

    pub fn layout(
        &self,
        inclusion_orbits: &[u16],
        reduction: Reduction,
        watch: &Watch,
        rng: &mut impl Rng,
    ) -> Result<Layout, PlanError> {
        let mut lattice = self.lattice.clone();
        lattice.watch = watch.clone();
        Layout::new(lattice, inclusion_orbits, &self.h, reduction, rng)
    }

    /// Ends one size's turn.
    pub fn favour(&mut self, winner: &Rc<Layout>) {
        self.favourites.retain(|other| !Rc::ptr_eq(other, winner));
        self.favourites.insert(0, winner.clone());
        self.favourites.truncate(FAVOURITES);
        self.tried = 0;
    }
}
