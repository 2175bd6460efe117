//! Makes layouts of one lattice, with a given list for the inclusion levels or with the next that looks promising.
//!
//! The roots of all sizes with one d have the same lattice and the same group, and so the same layouts. They mostly like the
//! same ones too, so each starts from the *favourite*: the winner of the longest search so far. With several threads, a root's
//! plan therefore depends on which others were planned before it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::candidates::candidates;
use super::layout::Layout;
use super::tunables::{GLANCE, PRICE_OF_A_SHARED_LAYOUT, Reduction, SUBGROUPS_PER_ORBIT};
use crate::PlanError;
use crate::cache::Cache;
use crate::lattice::Basis;
use crate::symmetry::Chain;
use crate::system::System;
use crate::vector::Vector;

/// A hash of a lattice's basis, its open orbits and a seed. A clash could only give a plan that fails its check.
type LatticeKey = u64;

/// What the trees under one group have made.
pub(crate) struct SharedLayouts {
    lists: Cache<LatticeKey, Vec<Vec<u16>>>,
    layouts: Cache<(LatticeKey, Vec<u16>, Reduction), Layout>,
    favourites: Mutex<HashMap<LatticeKey, Favourite>>,
}

struct Favourite {
    layout: Layout,
    search_seconds: f64,
    lists_tried: usize,
}

impl SharedLayouts {
    fn favourites(&self) -> MutexGuard<'_, HashMap<LatticeKey, Favourite>> {
        self.favourites.lock().expect("nothing panics while it holds the favourites")
    }
}

impl Default for SharedLayouts {
    fn default() -> Self {
        let list_bytes = |lists: &Vec<Vec<u16>>| lists.iter().map(|list| size_of_val(&list[..])).sum();
        Self {
            lists: Cache::new(list_bytes),
            layouts: Cache::new(Layout::bytes),
            favourites: Mutex::default(),
        }
    }
}

pub(super) struct Layouts {
    lattice: Basis,
    h: Arc<Chain>,
    key: LatticeKey,
    shared: Option<Arc<SharedLayouts>>,
    /// The lists for the inclusion levels, once they are needed.
    lists: Option<Arc<Vec<Vec<u16>>>>,
    /// How many of them have been tried.
    pub tried: usize,
}

impl Layouts {
    pub fn new(
        system: &System,
        mut lattice: Basis,
        h: Arc<Chain>,
        seed: u64,
        shared: Option<Arc<SharedLayouts>>,
    ) -> Result<Self, PlanError> {
        let mut hasher = DefaultHasher::new();
        (&lattice.vectors, &system.orbits, seed).hash(&mut hasher);
        lattice.lll()?;
        Ok(Self { lattice, h, key: hasher.finish(), shared, lists: None, tried: 0 })
    }

    fn rng(&self) -> ChaCha8Rng {
        ChaCha8Rng::seed_from_u64(self.key)
    }

    /// Work that is hurried is not kept for others.
    fn cache(&self) -> Option<&SharedLayouts> {
        self.shared.as_deref().filter(|_| !self.lattice.watch.is_late())
    }

    /// The favourite, if there is one. The lists that it has beaten then count as tried.
    pub fn favourite(&mut self) -> Option<Layout> {
        let favourites = self.shared.as_ref()?.favourites();
        let favourite = favourites.get(&self.key)?;
        self.tried = favourite.lists_tried;
        Some(favourite.layout.clone())
    }

    /// Offers the winner for a search of so many seconds.
    pub fn favour(&self, layout: &Layout, search_seconds: f64) {
        let Some(mut favourites) = self.shared.as_ref().map(|shared| shared.favourites()) else { return };
        if favourites.get(&self.key).is_none_or(|favourite| favourite.search_seconds <= search_seconds) {
            favourites.insert(
                self.key,
                Favourite { layout: layout.clone(), search_seconds, lists_tried: self.tried },
            );
        }
    }

    /// The next list, unless all have been tried.
    pub fn next_list(&mut self, system: &System) -> Result<Option<Vec<u16>>, PlanError> {
        if self.lists.is_none() {
            let make = || {
                candidates(
                    system,
                    &self.h,
                    SUBGROUPS_PER_ORBIT * system.orbit_count(),
                    &self.lattice.watch,
                    &mut self.rng(),
                )
            };
            self.lists = Some(match self.cache() {
                Some(cache) => cache.lists.get_or_make(self.key, make)?,
                None => Arc::new(make()?),
            });
        }
        self.tried += 1;
        Ok(self.lists.as_ref().and_then(|lists| lists.get(self.tried - 1).cloned()))
    }

    /// The layout, and the modelled seconds that this tree is charged for it.
    pub fn with_list(&self, list: &[u16], reduction: Reduction) -> Result<(Layout, f64), PlanError> {
        let make = || Layout::new(self.lattice.clone(), list, &self.h, reduction, &mut self.rng());
        let (layout, price) = match self.cache() {
            Some(cache) => (
                (*cache.layouts.get_or_make((self.key, list.to_vec(), reduction), make)?).clone(),
                PRICE_OF_A_SHARED_LAYOUT,
            ),
            None => (make()?, 1.0),
        };
        let seconds = price * layout.seconds_spent();
        Ok((layout, seconds))
    }

    /// The layout that a basis came from. LLL finds nothing to exchange in it, so its tree stays the same.
    pub fn with_basis(&self, vectors: Vec<Vector>, list: &[u16]) -> Result<Layout, PlanError> {
        Layout::new(self.lattice.with_vectors(vectors), list, &self.h, GLANCE, &mut self.rng())
    }
}
