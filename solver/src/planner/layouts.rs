//! Makes layouts of one lattice, with a given list for the inclusion levels or with the next that looks promising.
//!
//! The roots of all sizes with one d have the same lattice and the same group, and mostly like the same layouts. So each goes
//! on from the *favourite*: the winner of the longest search so far. With several threads, a root's plan therefore depends on
//! which others were planned before it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use rand::Rng;

use super::candidates::candidates;
use super::layout::Layout;
use super::tunables::{GLANCE, Reduction, SUBGROUPS_PER_ORBIT};
use crate::lattice::Basis;
use crate::symmetry::Chain;
use crate::system::System;
use crate::vector::Vector;
use crate::{PlanError, Tuning};

/// A hash of a lattice's basis and its open orbits. A clash could only give a plan that fails its check.
type LatticeKey = u64;

/// The favourites of the trees under one group.
#[derive(Default)]
pub(crate) struct SharedLayouts(Mutex<HashMap<LatticeKey, Favourite>>);

const UNPOISONED: &str = "nothing panics while it holds the favourites";

#[derive(Clone)]
pub(super) struct Favourite {
    pub layout: Layout,
    pub tuning: Tuning,
    /// Those that led to it.
    pub duels: usize,
    search_seconds: f64,
    lists: Option<Arc<[Vec<u16>]>>,
    lists_tried: usize,
}

pub(super) struct Layouts {
    lattice: Basis,
    h: Arc<Chain>,
    key: LatticeKey,
    shared: Option<Arc<SharedLayouts>>,
    /// The lists for the inclusion levels, once they are needed.
    lists: Option<Arc<[Vec<u16>]>>,
    /// How many of them have been tried.
    pub tried: usize,
}

impl Layouts {
    pub fn new(
        system: &System,
        mut lattice: Basis,
        h: Arc<Chain>,
        shared: Option<Arc<SharedLayouts>>,
    ) -> Result<Self, PlanError> {
        let mut hasher = DefaultHasher::new();
        (&lattice.vectors, &system.orbits).hash(&mut hasher);
        lattice.lll()?;
        Ok(Self { lattice, h, key: hasher.finish(), shared, lists: None, tried: 0 })
    }

    /// The favourite, if there is one. The lists that it has beaten then count as tried.
    pub fn favourite(&mut self) -> Option<Favourite> {
        let favourite = self.shared.as_ref()?.0.lock().expect(UNPOISONED).get(&self.key)?.clone();
        (self.lists, self.tried) = (favourite.lists.clone(), favourite.lists_tried);
        Some(favourite)
    }

    /// Offers the winner for a search of so many seconds.
    pub fn favour(&self, layout: &Layout, tuning: &Tuning, duels: usize, search_seconds: f64) {
        let Some(mut favourites) = self.shared.as_ref().map(|shared| shared.0.lock().expect(UNPOISONED))
        else {
            return;
        };
        if favourites.get(&self.key).is_none_or(|favourite| favourite.search_seconds <= search_seconds) {
            let (layout, tuning, lists) = (layout.clone(), tuning.clone(), self.lists.clone());
            favourites.insert(
                self.key,
                Favourite { layout, tuning, duels, search_seconds, lists, lists_tried: self.tried },
            );
        }
    }

    /// The next list, unless all have been tried.
    pub fn next_list(&mut self, system: &System, rng: &mut impl Rng) -> Result<Option<Vec<u16>>, PlanError> {
        if self.lists.is_none() {
            let attempts = SUBGROUPS_PER_ORBIT * system.orbit_count();
            self.lists = Some(candidates(system, &self.h, attempts, &self.lattice.watch, rng)?.into());
        }
        self.tried += 1;
        Ok(self.lists.as_ref().and_then(|lists| lists.get(self.tried - 1).cloned()))
    }

    pub fn with_list(
        &self,
        list: &[u16],
        reduction: Reduction,
        rng: &mut impl Rng,
    ) -> Result<Layout, PlanError> {
        Layout::new(self.lattice.clone(), list, &self.h, reduction, rng)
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
}
