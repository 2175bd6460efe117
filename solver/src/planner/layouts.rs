//! Makes layouts of one lattice, with a given list for the inclusion levels or with the next that looks promising.

use std::rc::Rc;

use rand::Rng;

use super::candidates::{Candidate, candidates};
use super::layout::Layout;
use super::tunables::{GLANCE, Reduction, SUBGROUPS_PER_ORBIT};
use crate::PlanError;
use crate::lattice::Basis;
use crate::symmetry::Chain;
use crate::system::System;
use crate::vector::Vector;

pub(super) struct Layouts {
    lattice: Basis,
    h: Rc<Chain>,
    /// The lists for the inclusion levels, once they are needed.
    candidates: Option<Vec<Candidate>>,
    /// How many of them have been tried.
    pub tried: usize,
}

impl Layouts {
    pub fn new(mut lattice: Basis, h: Rc<Chain>) -> Result<Self, PlanError> {
        lattice.lll()?;
        Ok(Self { lattice, h, candidates: None, tried: 0 })
    }

    /// The next list, unless all have been tried.
    pub fn next_list(&mut self, system: &System, rng: &mut impl Rng) -> Result<Option<Vec<u16>>, PlanError> {
        if self.candidates.is_none() {
            let attempts = SUBGROUPS_PER_ORBIT * system.orbit_count();
            self.candidates = Some(candidates(system, &self.h, attempts, &self.lattice.watch, rng)?);
        }
        self.tried += 1;
        Ok(self.candidates.iter().flatten().nth(self.tried - 1).map(|candidate| candidate.orbits.clone()))
    }

    /// The layout that a basis came from. LLL finds nothing to exchange in it, so its tree stays the same.
    pub fn with_basis(
        &self,
        vectors: Vec<Vector>,
        list: &[u16],
        rng: &mut impl Rng,
    ) -> Result<Layout, PlanError> {
        Layout::new(self.lattice.with_vectors(vectors), list, &self.h, GLANCE, rng)
    }

    pub fn with_list(
        &self,
        list: &[u16],
        reduction: Reduction,
        rng: &mut impl Rng,
    ) -> Result<Layout, PlanError> {
        Layout::new(self.lattice.clone(), list, &self.h, reduction, rng)
    }
}
