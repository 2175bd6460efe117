//! Forms of colourings of point orbits and hyperplane orbits, against orbits that are listed in full.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::*;

/// The colours of the point orbits, and then those of the hyperplane orbits.
type Colours = Vec<u8>;

/// The trivial group, and each subgroup of order 2 or 3.
fn small_groups(q: u64, k: u64) -> Vec<Orbits> {
    let space = Arc::new(Space::new(q, k).unwrap());
    let mut groups = vec![Vec::new()];
    for prime in [2, 3] {
        groups
            .extend(subgroups_of_prime_order(&space, prime).unwrap().into_iter().map(|g| vec![g.generator]));
    }
    groups.into_iter().map(|generators| Orbits::new(space.clone(), generators).unwrap()).collect()
}

/// The generators of H on point orbits and hyperplane orbits together, read off the orbit matrix.
fn generators_of_h(orbits: &Orbits) -> Vec<Vec<usize>> {
    let (matrix, n) = (orbits.matrix(), orbits.count());
    let column = |j: usize, rows: &[usize]| rows.iter().map(|&i| matrix.row(i)[j]).collect::<Vec<_>>();
    let identity: Vec<_> = (0..n).collect();
    let extend = |g: &Vec<u16>| {
        let mut g: Vec<_> = g.iter().map(|&i| usize::from(i)).collect();
        let place: BTreeMap<_, _> = (0..n).map(|j| (column(j, &g), n + j)).collect();
        g.extend((0..n).map(|j| place[&column(j, &identity)]));
        g
    };
    orbits.symmetry().generators.iter().map(extend).collect()
}

fn moved(colours: &Colours, g: &[usize]) -> Colours {
    g.iter().map(|&from| colours[from]).collect()
}

fn form(orbits: &Orbits, colours: &Colours) -> ColouringForm {
    let (points, hyperplanes) = colours.split_at(orbits.count());
    orbits.colouring_form(points, hyperplanes)
}

/// Colours about `count` point orbits, inside up to two hyperplane orbits, and up to three hyperplane orbits.
fn random_colours(orbits: &Orbits, count: usize, rng: &mut ChaCha8Rng) -> Colours {
    let n = orbits.count();
    let mut inside: Vec<_> = (0..n).collect();
    for _ in 0..rng.random_range(0..3) {
        let j = rng.random_range(0..n);
        inside.retain(|&i| orbits.matrix().row(i)[j] == orbits.matrix().point_sizes()[i]);
    }
    let mut colours = vec![0; 2 * n];
    for _ in 0..count.min(inside.len()) {
        colours[inside[rng.random_range(0..inside.len())]] = rng.random_range(1..3);
    }
    for _ in 0..rng.random_range(0..4) {
        colours[n + rng.random_range(0..n)] = [1, 255][rng.random_range(0..2)];
    }
    colours
}

#[test]
fn keys_and_stabilisers_agree_with_listed_orbits() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for orbits in [(2, 3), (2, 4), (3, 3), (4, 3)].into_iter().flat_map(|(q, k)| small_groups(q, k)) {
        let (h, order) = (generators_of_h(&orbits), orbits.symmetry().order);
        let mut least_of_key = BTreeMap::new();
        let mut key_of_least = BTreeMap::new();
        for _ in 0..12 {
            let colours = random_colours(&orbits, rng.random_range(0..6), &mut rng);
            let (mut images, mut stack) = (BTreeSet::from([colours.clone()]), vec![colours.clone()]);
            while let Some(last) = stack.pop() {
                stack.extend(h.iter().map(|g| moved(&last, g)).filter(|image| images.insert(image.clone())));
            }
            let (found, least) = (form(&orbits, &colours), images.first().unwrap());
            assert_eq!(found.stabiliser.order * BigUint::from(images.len()), order, "{colours:?}");
            assert_eq!(form(&orbits, least).key, found.key);
            assert_eq!(least_of_key.entry(found.key).or_insert(least.clone()), least);
            assert_eq!(*key_of_least.entry(least.clone()).or_insert(found.key), found.key);
        }
    }
}

#[test]
fn keys_are_invariant_in_larger_spaces() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let spaces = [(2, 8), (3, 6), (4, 4), (5, 4), (8, 3), (9, 3), (16, 3)];
    for orbits in spaces.into_iter().flat_map(|(q, k)| small_groups(q, k)) {
        let (h, order) = (generators_of_h(&orbits), orbits.symmetry().order);
        for count in [0, 2, 4, 6, 9, 15, 400] {
            let mut colours = random_colours(&orbits, count, &mut rng);
            let found = form(&orbits, &colours);
            for g in &found.stabiliser.generators {
                assert!(g.iter().zip(&colours).all(|(&to, &colour)| colours[usize::from(to)] == colour));
            }
            for _ in 0..30 {
                colours = moved(&colours, &h[rng.random_range(0..h.len())]);
            }
            let again = form(&orbits, &colours);
            assert_eq!((again.key, again.stabiliser.order), (found.key, found.stabiliser.order));

            // A set alone has the stabiliser that the rule for stored keys finds.
            if count <= 4 {
                let set: OrbitSet = (0..orbits.count()).filter(|&i| colours[i] != 0).collect();
                let colours =
                    (0..2 * orbits.count()).map(|i| u8::from(i < orbits.count() && set.contains(i)));
                let stabiliser = form(&orbits, &colours.collect()).stabiliser;
                assert_eq!(stabiliser.order * orbits.classify(&set, &order).orbit_length, order);
            }
        }
    }
}
