//! Canonical forms, stabilisers and graphs, on seeded random sets and maps.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::*;

const SPACES: [(u64, u64); 11] =
    [(2, 3), (2, 5), (2, 7), (3, 4), (3, 6), (4, 3), (4, 4), (5, 3), (8, 3), (9, 3), (16, 3)];

fn random_map(space: &Space, rng: &mut ChaCha8Rng) -> Collineation {
    loop {
        let matrix = Matrix::from_fn(space.k(), space.k(), |_, _| {
            space.field().element(rng.random_range(0..space.q())).unwrap()
        });
        if let Ok(map) = Collineation::new(space, matrix, rng.random_range(0..8)) {
            return map;
        }
    }
}

fn random_union(orbits: &Orbits, rng: &mut ChaCha8Rng) -> OrbitSet {
    let density = [0.02, 0.1, 0.5, 0.95][rng.random_range(0..4)];
    (0..orbits.count()).filter(|_| rng.random_bool(density)).collect()
}

fn all_unions(orbits: &Orbits) -> impl Iterator<Item = OrbitSet> {
    (0..1u32 << orbits.count()).map(|bits| (0..32).filter(|i| bits >> i & 1 == 1).collect())
}

fn singer(q: u64, k: u64, order: u64) -> Orbits {
    let space = Arc::new(Space::new(q, k).unwrap());
    Orbits::new(space.clone(), vec![Collineation::singer(&space, order).unwrap()]).unwrap()
}

#[test]
fn the_form_depends_on_the_class_alone() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (q, k) in SPACES {
        let space = Arc::new(Space::new(q, k).unwrap());
        let subgroups = space
            .collineation_primes()
            .into_iter()
            .flat_map(|p| subgroups_of_prime_order(&space, p).unwrap());
        for generator in subgroups.map(|subgroup| subgroup.generator).chain([random_map(&space, &mut rng)]) {
            let orbits = Orbits::new(space.clone(), vec![generator]).unwrap();
            let symmetry = orbits.symmetry();
            for _ in 0..4 {
                let union = random_union(&orbits, &mut rng);
                let (set, known) = (orbits.union(&union), orbits.classify(&union, &symmetry.order));
                let image = random_map(&space, &mut rng).image_of_set(&space, &set);
                let (here, there) = (Canonical::of_set(&space, &set), Canonical::of_set(&space, &image));
                assert_eq!(
                    (there.id(), there.form(), there.stabiliser_order()),
                    (known.id, known.form.clone(), &known.stabiliser)
                );
                assert_eq!(here.map_onto(&there).unwrap().image_of_set(&space, &set), image);
                assert!(here.stabiliser_generators().iter().all(|g| g.image_of_set(&space, &set) == set));
                if let Some(h) = symmetry.generators.last() {
                    let moved = union.orbits().map(|orbit| usize::from(h[orbit])).collect();
                    assert_eq!(orbits.classify(&moved, &symmetry.order), known);
                }
            }
        }
    }
}

/// By the orbit–stabiliser theorem, a class merged with another, split, or given a wrong order shows here.
#[test]
fn orbit_lengths_count_every_set() {
    for orbits in
        [singer(2, 4, 1), singer(3, 3, 1), singer(4, 3, 3), singer(3, 4, 4), singer(2, 6, 7), singer(9, 3, 7)]
    {
        let (symmetry, mut counts) = (orbits.symmetry(), BTreeMap::new());
        for union in all_unions(&orbits) {
            let class = orbits.classify(&union, &symmetry.order);
            *counts.entry((class.id, class.orbit_key, class.orbit_length)).or_insert(BigUint::ZERO) += 1u8;
        }
        assert!(counts.iter().all(|((_, _, length), count)| length == count), "{}", orbits.space());
    }
}

#[test]
fn the_empty_set_has_the_whole_group() {
    for (q, k) in SPACES.into_iter().chain([(2, 10), (27, 3)]) {
        let space = Space::new(q, k).unwrap();
        assert_eq!(
            *Canonical::of_set(&space, &PointSet::new(&space, [])).stabiliser_order(),
            space.collineation_count()
        );
    }
}

/// Databases store these forms. If this test fails, mend the code and not the test.
#[test]
fn ids_never_change() {
    let mut ids = Vec::new();
    for (q, k, order) in
        [(2, 6, 1), (2, 10, 11), (3, 6, 7), (3, 6, 13), (4, 4, 17), (5, 4, 13), (9, 3, 7), (16, 3, 21)]
    {
        let orbits = singer(q, k, order);
        let unions =
            [vec![], vec![0], vec![0, 1, 3], (0..orbits.count()).filter(|i| i * i % 7 < 2).collect()];
        let id = |union: Vec<usize>| {
            Canonical::of_set(orbits.space(), &orbits.union(&union.into_iter().collect())).id()
        };
        ids.push(unions.map(|union| id(union).to_string()[..8].to_owned()).join(" "));
    }
    assert_eq!(ids, include_str!("ids.txt").lines().collect::<Vec<_>>());
}

#[test]
fn both_graphs_have_their_parameters_and_a_true_invariant() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut seen = BTreeSet::new();
    for orbits in [
        singer(2, 6, 7),
        singer(2, 8, 17),
        singer(3, 4, 5),
        singer(4, 3, 3),
        singer(4, 4, 17),
        singer(9, 3, 13),
    ] {
        let space = orbits.space();
        for row in orbits.feasible(&Sizes::All) {
            let Some(union) = all_unions(&orbits).find(|union| orbits.matrix().is_solution(row, union))
            else {
                continue;
            };
            let set = orbits.union(&union);
            assert_eq!(set.intersection_numbers(space), [row.h1, row.h2]);
            let kinds = [
                (GraphKind::Point, row.point_graph(space.dimensions())),
                (GraphKind::Code, row.code_graph(space.dimensions())),
            ];
            for (kind, expected) in kinds {
                let graph = CayleyGraph::new(space, &set, kind).unwrap();
                let (a, vertices) = (rng.random_range(0..space.vector_count()), 0..space.vector_count());
                for b in vertices.clone() {
                    let common = vertices
                        .clone()
                        .filter(|&c| graph.are_adjacent(a, c) && graph.are_adjacent(c, b))
                        .count();
                    let wanted = if a == b {
                        expected.degree
                    } else if graph.are_adjacent(a, b) {
                        expected.lambda
                    } else {
                        expected.mu
                    };
                    assert_eq!(common as i64, wanted, "{space}, {row}, {kind:?}");
                }
                let image = random_map(space, &mut rng).image_of_set(space, &set);
                assert_eq!(CayleyGraph::new(space, &image, kind).unwrap().invariant(), graph.invariant());
                seen.insert(graph.invariant());
            }
        }
    }
    assert!(seen.len() > 15);
}
