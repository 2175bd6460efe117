//! The flats of one job: its walls, their sections, and the families of anchors. All are made on first use.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock};

use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{OrbitMatrix, OrbitSet, Orbits};

use super::piece::{Anchor, Extreme, Flat};
use super::section::Section;

/// What each cache may hold. All the planes of PG(3,11) take less.
const CACHED_BYTES: usize = 128 << 20;

/// A largest flat below a space. With no group, the walls are the hyperplanes.
pub(super) struct Wall {
    pub flat: Flat,
    pub orbit_count: usize,
    /// Its number among the space's hyperplane orbits, if it is a hyperplane.
    pub hyperplane: Option<usize>,
}

/// The images of an anchor's flat.
pub(super) struct Family {
    pub flats: Vec<Flat>,
    /// Those that are hyperplanes of the space around them, by their numbers there.
    pub hyperplanes: Vec<usize>,
}

pub(super) struct Atlas {
    pub orbits: Orbits,
    pub whole: Arc<Section>,
    dual: OnceLock<OrbitMatrix>,
    walls: OnceLock<Vec<Wall>>,
    /// By the chain of flats that leads to each.
    sections: Cache<Vec<Flat>, Section>,
    families: Cache<Vec<Flat>, Family>,
}

impl Atlas {
    pub fn new(orbits: Orbits) -> Self {
        let whole = Arc::new(Section::whole(orbits.matrix().clone(), orbits.space().q()));
        let sections = Cache::new(|section: &Section| size_of_val(section.matrix.entries()));
        let families = Cache::new(|family: &Family| size_of_val(&family.flats[..]));
        Self { orbits, whole, dual: OnceLock::new(), walls: OnceLock::new(), sections, families }
    }

    pub fn matrix(&self) -> &OrbitMatrix {
        self.orbits.matrix()
    }

    /// The orbit matrix of the dual space: the hyperplanes of orbit j through a point of orbit i.
    pub fn dual(&self) -> &OrbitMatrix {
        self.dual.get_or_init(|| {
            let matrix = self.matrix();
            let (points, hyperplanes) = (matrix.point_sizes(), matrix.hyperplane_sizes());
            let entry = |j: usize, i: usize| {
                u64::from(hyperplanes[j]) * u64::from(matrix.row(i)[j]) / u64::from(points[i])
            };
            let all = 0..matrix.orbit_count();
            let entries = all.clone().flat_map(|j| all.clone().map(move |i| entry(j, i) as u32)).collect();
            OrbitMatrix::from_parts(hyperplanes.to_vec(), points.to_vec(), entries)
                .expect("the dual is a space too")
        })
    }

    pub fn walls(&self) -> &[Wall] {
        self.walls.get_or_init(|| walls_of(&self.whole))
    }

    /// The section by the last of a chain of flats, each inside the one before. `None` if they are no such chain.
    pub fn section(&self, chain: &[Flat]) -> Option<Arc<Section>> {
        let Some((flat, outer)) = chain.split_last() else { return Some(self.whole.clone()) };
        self.sections.get_or_make(chain.to_vec(), || self.section(outer)?.cut(flat))
    }

    /// The family of the last flat of a chain. `None` if it has more members than a space can have walls.
    pub fn family(&self, chain: &[Flat]) -> Option<Arc<Family>> {
        let (flat, outer) = chain.split_last()?;
        self.families.get_or_make(chain.to_vec(), || {
            let flats = images(flat, &self.stabiliser_of_chain(outer))?;
            let (space, members) = (self.section(outer)?, HashSet::<&Flat>::from_iter(&flats));
            let is_member =
                |&j: &usize| space.matrix.hyperplane_sizes()[j] == 1 && members.contains(&space.flat_of(j));
            let hyperplanes = (0..space.orbits.len()).filter(is_member).collect();
            Some(Family { flats, hyperplanes })
        })
    }

    /// Generators of the subgroup of H that keeps each flat.
    pub fn stabiliser_of_chain(&self, chain: &[Flat]) -> Vec<Vec<u16>> {
        let count = self.orbits.count();
        let depths: Vec<_> = (0..count).map(|orbit| depth(chain, orbit)).collect();
        self.orbits.colouring_form(&depths, &vec![0; count]).stabiliser.generators
    }

    /// The points of a set in a flat.
    pub fn count(&self, set: &OrbitSet, flat: &Flat) -> u32 {
        count(self.matrix().point_sizes(), set, flat)
    }
}

fn count(sizes: &[u32], set: &OrbitSet, flat: &Flat) -> u32 {
    set.orbits().filter(|&orbit| flat.contains(orbit)).map(|orbit| sizes[orbit]).sum()
}

/// How many flats of a chain hold an orbit.
pub(super) fn depth(chain: &[Flat], orbit: usize) -> u8 {
    chain.iter().filter(|flat| flat.contains(orbit)).count() as u8
}

pub(super) fn chain_of(anchors: &[Anchor]) -> Vec<Flat> {
    anchors.iter().map(|anchor| anchor.flat).collect()
}

impl Family {
    /// How many flats hold the anchor's count of the set, unless one is more extreme than that or none reaches it.
    pub fn ties(&self, anchor: &Anchor, sizes: &[u32], set: &OrbitSet) -> Option<u64> {
        let members: Vec<_> = set.orbits().collect();
        let mut ties = 0;
        for flat in &self.flats {
            let count: u32 =
                members.iter().map(|&orbit| sizes[orbit] * u32::from(flat.contains(orbit))).sum();
            let is_beyond = match anchor.extreme {
                Extreme::Fullest => count > anchor.count,
                Extreme::Emptiest => count < anchor.count,
            };
            if is_beyond {
                return None;
            }
            ties += u64::from(count == anchor.count);
        }
        (ties > 0).then_some(ties)
    }
}

/// The flats of a space that lie in no larger one, the largest first.
pub(super) fn walls_of(space: &Section) -> Vec<Wall> {
    let wall = |j: usize| {
        let (flat, is_hyperplane) = (space.flat_of(j), space.matrix.hyperplane_sizes()[j] == 1);
        Wall { orbit_count: flat.orbits().count(), flat, hyperplane: is_hyperplane.then_some(j) }
    };
    let mut flats: Vec<_> = (0..space.orbits.len()).map(wall).filter(|wall| wall.orbit_count > 0).collect();
    flats.sort_by_key(|wall| (wall.hyperplane.is_none(), std::cmp::Reverse(wall.orbit_count)));
    let mut walls: Vec<Wall> = Vec::new();
    for candidate in flats {
        let lies_in = |wall: &Wall| candidate.flat.orbits().all(|orbit| wall.flat.contains(orbit));
        if candidate.hyperplane.is_some() || !walls.iter().any(lies_in) {
            walls.push(candidate);
        }
    }
    walls
}

/// The orbit of a flat under permutations of the orbits, starting with the flat itself, unless it is too long.
pub(super) fn images(flat: &Flat, generators: &[Vec<u16>]) -> Option<Vec<Flat>> {
    let (mut all, mut seen) = (vec![*flat], HashSet::from([*flat]));
    let mut next = 0;
    while let Some(&flat) = all.get(next) {
        for generator in generators {
            let image: Flat = flat.orbits().map(|orbit| usize::from(generator[orbit])).collect();
            if seen.insert(image) {
                all.push(image);
            }
        }
        next += 1;
        if all.len() > MAX_ORBITS {
            return None;
        }
    }
    Some(all)
}

/// Remembers values, and forgets them all when it is full.
struct Cache<K, V> {
    /// With the bytes that they take.
    entries: Mutex<(HashMap<K, Arc<V>>, usize)>,
    bytes_of: fn(&V) -> usize,
}

impl<K: Hash + Eq, V> Cache<K, V> {
    fn new(bytes_of: fn(&V) -> usize) -> Self {
        Self { entries: Mutex::default(), bytes_of }
    }

    fn get_or_make(&self, key: K, make: impl FnOnce() -> Option<V>) -> Option<Arc<V>> {
        let lock = || self.entries.lock().expect("nothing panics while it holds the cache");
        if let Some(known) = lock().0.get(&key) {
            return Some(known.clone());
        }
        let made = Arc::new(make()?);
        let (entries, bytes) = &mut *lock();
        if *bytes > CACHED_BYTES {
            entries.clear();
            *bytes = 0;
        }
        *bytes += (self.bytes_of)(&made);
        entries.insert(key, made.clone());
        Some(made)
    }
}
