//! Lists B of orbits for the inclusion levels.
//!
//! A good B is short, and its stabiliser in H induces a large group on it: the tree shrinks by about
//! the order of that group, and grows with every level taken from the reduced basis.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::tunables::{COST_OF_A_LIST, LISTED_ORDER};
use crate::symmetry::{Chain, Permutation, compose, inverse};
use crate::system::System;
use crate::vector::add_row;
use crate::{PlanError, Watch};

/// A base order costs about as much as this many random subgroups.
const SUBGROUPS_PER_ORDER: usize = 128;

#[derive(Debug, Clone)]
struct Candidate {
    orbits: Vec<u16>,
    /// The logarithm of the order of the induced group, or of a guess at it.
    gain: f64,
}

impl Candidate {
    /// A guess at the logarithm of the speed-up. It only decides the order in which lists are sampled.
    fn promise(&self, orbit_count: usize) -> f64 {
        self.gain - COST_OF_A_LIST * (self.orbits.len() as f64 / orbit_count as f64).powi(2)
    }
}

/// The empty list, and others drawn from `attempts` random subgroups. The most promising come first.
pub(super) fn candidates(
    system: &System,
    h: &Chain,
    attempts: usize,
    watch: &Watch,
    rng: &mut impl Rng,
) -> Result<Vec<Vec<u16>>, PlanError> {
    let elements = (h.order() <= LISTED_ORDER.into()).then(|| h.elements());
    let images_of = |x: usize| Vec::from_iter(elements.iter().flatten().map(|element| element[x]));
    let (images, mut found) = (Vec::from_iter((0..h.degree()).map(images_of)), BTreeMap::new());
    let mut offer = |orbits: Vec<u16>, guess: f64| {
        // Lists that H maps to each other meet the hyperplanes alike, and one of them is enough.
        let mut meets = vec![0; system.hyperplanes.len()];
        for &orbit in &orbits {
            add_row(&mut meets, system.row(orbit.into()));
        }
        meets.push(orbits.len() as u32);
        meets.sort_unstable();
        found.entry(meets).or_insert_with(|| {
            let gain = if elements.is_some() { induced_order(&images, &orbits).ln() } else { guess };
            Candidate { orbits, gain }
        });
    };
    offer(Vec::new(), 0.0);
    for _ in 0..attempts.div_ceil(SUBGROUPS_PER_ORDER) {
        watch.check()?;
        prefixes(h, rng).into_iter().for_each(|prefix| offer(prefix.orbits, prefix.gain));
        if watch.is_late() {
            break;
        }
    }
    if let Some(elements) = elements.as_ref().filter(|elements| elements.len() > 1) {
        // A small group has few subgroups.
        for _ in (0..attempts.min(8 * elements.len())).take_while(|_| !watch.is_late()) {
            watch.check()?;
            unions_of_suborbits(elements, rng).into_iter().for_each(|orbits| offer(orbits, 0.0));
        }
    }
    let mut found: Vec<_> =
        found.into_values().filter(|list| list.orbits.is_empty() || list.gain > 0.0).collect();
    found.sort_by(|a, b| b.promise(h.degree()).total_cmp(&a.promise(h.degree())));
    Ok(found.into_iter().map(|candidate| candidate.orbits).collect())
}

/// `images` has the images of each orbit under all elements of a group.
fn induced_order(images: &[Vec<u16>], orbits: &[u16]) -> f64 {
    let mut member = vec![false; images.len()];
    orbits.iter().for_each(|&x| member[usize::from(x)] = true);
    let mut stabiliser = Vec::from_iter(0..images[0].len() as u32);
    for images in orbits.iter().map(|&x| &images[usize::from(x)]) {
        // Each element is written, and only some are kept: a branch could not be predicted.
        let mut kept = 0;
        for i in 0..stabiliser.len() {
            stabiliser[kept] = stabiliser[i];
            kept += usize::from(member[usize::from(images[stabiliser[kept] as usize])]);
        }
        stabiliser.truncate(kept);
    }
    let fixes_all = |h: &&u32| orbits.iter().all(|&x| images[usize::from(x)][**h as usize] == x);
    (stabiliser.len() / stabiliser.iter().filter(fixes_all).count()) as f64
}

/// The orbits of some permutations, among the points from `first` on.
fn cycles(generators: &[Permutation], first: usize) -> Vec<Vec<u16>> {
    let mut seen = vec![false; generators[0].len()];
    let mut cycles = Vec::new();
    for start in first..seen.len() {
        let (mut cycle, mut stack) = (Vec::new(), vec![start as u16]);
        while let Some(x) = stack.pop() {
            if !std::mem::replace(&mut seen[usize::from(x)], true) {
                cycle.push(x);
                stack.extend(generators.iter().map(|g| g[usize::from(x)]));
            }
        }
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    cycles
}

/// A few unions of the orbits of a random subgroup, each within half of all points.
fn unions_of_suborbits(elements: &[Permutation], rng: &mut impl Rng) -> Vec<Vec<u16>> {
    let mut generators = Vec::new();
    for _ in 0..rng.random_range(1..=3) {
        let element = elements.choose(rng).expect("a group has an element");
        let exponent = *[1, 1, 2, 3, 4, 5, 6, 7].choose(rng).expect("the list has an entry");
        generators.push((1..exponent).fold(element.clone(), |power, _| compose(&power, element)));
    }
    let mut suborbits = cycles(&generators, 0);
    suborbits.shuffle(rng);
    if rng.random() {
        suborbits.sort_by_key(Vec::len);
    }
    let mut unions: Vec<Vec<u16>> = Vec::new();
    for suborbit in suborbits.iter().take(5) {
        let union = [unions.last().map_or(&[][..], |last| last), suborbit].concat();
        unions.extend((2 * union.len() <= elements[0].len()).then_some(union));
    }
    unions
}

/// An order in which each point has a shortest orbit under the stabiliser of those before it. For PΓL its prefixes
/// are subspaces and unions of them.
pub(crate) struct BaseOrder {
    pub order: Permutation,
    /// For each point of the order, that orbit.
    basic_orbits: Vec<Vec<u16>>,
}

/// Random elements that stand for a stabiliser. Should they generate less, the order is only a poorer one.
const RANDOM_GENERATORS: usize = 8;

impl BaseOrder {
    pub fn new(h: &Chain, rng: &mut impl Rng) -> Self {
        let degree = h.degree();
        let (mut chain, mut names): (Chain, Permutation) = (h.clone(), (0..degree as u16).collect());
        let mut basic_orbits: Vec<Vec<u16>> = Vec::new();
        while basic_orbits.len() < degree {
            let placed = basic_orbits.len();
            let generators: Vec<_> =
                (0..RANDOM_GENERATORS).map(|_| chain.random_element(placed, rng)).collect();
            let mut orbits = cycles(&generators, placed);
            orbits.shuffle(rng);
            orbits.sort_by_key(Vec::len);
            // The fixed points come next, and then one point of a shortest orbit.
            let next =
                orbits.iter().position(|orbit| orbit.len() > 1).map_or(orbits.len(), |moved| moved + 1);
            let name = |orbit: &Vec<u16>| orbit.iter().map(|&x| names[usize::from(x)]).collect();
            basic_orbits.extend(orbits[..next].iter().map(name));
            let order: Permutation = (0..placed as u16).chain(orbits.into_iter().flatten()).collect();
            chain = chain.renamed(&order, rng);
            names = compose(&names, &order);
        }
        Self { order: names, basic_orbits }
    }
}

/// The prefixes of a random base order that end one of its orbits, or are a multiple of three long.
fn prefixes(h: &Chain, rng: &mut impl Rng) -> Vec<Candidate> {
    if h.rough_order() == 1.0 {
        return Vec::new();
    }
    let (degree, BaseOrder { order: names, basic_orbits }) = (h.degree(), BaseOrder::new(h, rng));
    let places = inverse(&names);
    let is_before = |x: u16, length: usize| usize::from(places[usize::from(x)]) < length;
    let prefix = |length: usize| {
        let orbits = &names[..length];
        let inside = |orbit: &Vec<u16>| orbit.iter().filter(|&&x| is_before(x, length)).count();
        let gain = basic_orbits[..length].iter().map(|orbit| (inside(orbit) as f64).ln()).sum();
        Candidate { orbits: orbits.to_vec(), gain }
    };
    let ends_an_orbit = |length: usize| {
        let is_whole = |orbit: &Vec<u16>| orbit.iter().all(|&x| is_before(x, length));
        basic_orbits[..length]
            .iter()
            .any(|orbit| orbit.len() > 1 && orbit.contains(&names[length - 1]) && is_whole(orbit))
    };
    (1..=degree * 2 / 3)
        .filter(|&length| length.is_multiple_of(3) || ends_an_orbit(length))
        .map(prefix)
        .collect()
}
