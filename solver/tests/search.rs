//! The search against brute force and against itself, on seeded random problems.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{
    Collineation, OrbitMatrix, OrbitSet, Orbits, Parameters, Sizes, Space, subgroups_of_prime_order,
};
use segre_solver::{Arithmetic, Plan, PlanError, Range, Search, Sink, Tuning};

const ARITHMETICS: [Arithmetic; 4] =
    [Arithmetic::Fastest, Arithmetic::Narrow, Arithmetic::Portable, Arithmetic::Double];

/// Keeps the solutions, and stops the search at random.
struct Collector {
    solutions: Vec<OrbitSet>,
    nodes: usize,
    chance_of_stop: f64,
    rng: ChaCha8Rng,
}

impl Collector {
    fn new(chance_of_stop: f64) -> Self {
        Self { solutions: Vec::new(), nodes: 0, chance_of_stop, rng: ChaCha8Rng::seed_from_u64(7) }
    }
}

impl Sink for Collector {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.solutions.push(set);
        self.visited(0)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.nodes += nodes;
        if self.rng.random_bool(self.chance_of_stop) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

fn singer(q: u64, k: u64, order: u64) -> Orbits {
    let space = Arc::new(Space::new(q, k).unwrap());
    Orbits::new(space.clone(), vec![Collineation::singer(&space, order).unwrap()]).unwrap()
}

fn plans(orbits: &Orbits, sizes: &Sizes) -> Vec<Plan> {
    let planned = segre_solver::plan(
        orbits.matrix(),
        &orbits.symmetry(),
        &orbits.feasible(sizes),
        Duration::from_secs(1),
    );
    planned.unwrap().into_iter().map(|planned| planned.plan).collect()
}

fn search(orbits: &Orbits, symmetry: &[Vec<u16>], plan: &Plan, arithmetic: Arithmetic) -> Collector {
    let mut collector = Collector::new(0.0);
    let mut search = Search::new(orbits.matrix().clone(), symmetry, plan.clone(), arithmetic).unwrap();
    assert_eq!(search.run(&Range::default(), 1, &mut collector), []);
    collector
}

fn brute_force(matrix: &OrbitMatrix, row: Parameters) -> BTreeSet<OrbitSet> {
    let count = matrix.orbit_count();
    let members = |bits: u32| (0..count).filter(move |i| bits >> i & 1 == 1);
    let is_solution = |&bits: &u32| {
        members(bits).map(|i| matrix.point_sizes()[i]).sum::<u32>() == row.n
            && (0..count).all(|j| [row.h1, row.h2].contains(&members(bits).map(|i| matrix.row(i)[j]).sum()))
    };
    (0..1 << count).filter(is_solution).map(|bits| members(bits).collect()).collect()
}

fn closure(sets: &[OrbitSet], generators: &[Vec<u16>]) -> BTreeSet<OrbitSet> {
    let (mut all, mut stack) = (BTreeSet::new(), sets.to_vec());
    while let Some(set) = stack.pop() {
        if all.insert(set) {
            stack.extend(
                generators.iter().map(|g| set.orbits().map(|i| usize::from(g[i])).collect::<OrbitSet>()),
            );
        }
    }
    all
}

#[test]
fn the_search_equals_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut rows, mut with_solutions) = (0, 0);
    for (q, k) in [(2, 4), (2, 6), (3, 4), (3, 5), (4, 3), (4, 4), (5, 4), (9, 3), (2, 8), (3, 6), (16, 3)] {
        let space = Arc::new(Space::new(q, k).unwrap());
        let primes = space.collineation_primes().into_iter();
        let mut pool: Vec<_> =
            primes.flat_map(|p| subgroups_of_prime_order(&space, p).unwrap()).map(|g| g.generator).collect();
        pool.extend((2..100).flat_map(|order| Collineation::singer(&space, order)));
        pool.extend((2..7).flat_map(|order| Collineation::field_automorphism(&space, order)));
        let mut group = || {
            let count = rng.random_range(1..=2);
            Orbits::new(space.clone(), pool.choose_multiple(&mut rng, count).cloned().collect()).unwrap()
        };
        let groups: Vec<_> =
            (0..200).map(|_| group()).filter(|orbits| orbits.count() <= 16).take(20).collect();
        for orbits in groups {
            let symmetry = orbits.symmetry().generators;
            for mut plan in plans(&orbits, &Sizes::Only((1..space.point_count() as u64).collect())) {
                assert_eq!(plan.check(orbits.matrix()), Ok(()));
                let expected = brute_force(orbits.matrix(), plan.parameters);
                plan.tuning = Tuning {
                    relaxed_depths: rng.random_range(0..3)..rng.random_range(0..20),
                    tilt: rng.random_range(0..=100),
                };
                let arithmetic = *ARITHMETICS.choose(&mut rng).unwrap();
                let mut all = search(&orbits, &[], &plan, arithmetic).solutions;
                all.sort();
                assert!(all.iter().eq(&expected), "{space}, {}", plan.parameters);
                let pruned = search(&orbits, &symmetry, &plan, arithmetic).solutions;
                assert_eq!(closure(&pruned, &symmetry), expected, "{space}, {}", plan.parameters);
                rows += 1;
                with_solutions += usize::from(!expected.is_empty());
            }
        }
    }
    assert!(rows > 500 && with_solutions > 100, "{rows} rows, {with_solutions} with solutions");
}

#[test]
fn stopping_anywhere_and_resuming_on_any_kernel_changes_nothing() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (orbits, n) in [(singer(3, 6, 7), 126), (singer(4, 4, 5), 35), (singer(4, 3, 1), 9)] {
        let (symmetry, mut plan) =
            (orbits.symmetry().generators, plans(&orbits, &Sizes::Only(vec![n])).remove(0));
        let mut expected = search(&orbits, &symmetry, &plan, Arithmetic::Fastest).solutions;
        expected.sort();
        assert!(!expected.is_empty());
        for (chance_of_stop, relaxed_to) in [(0.02, 0), (0.1, 25), (0.5, 0)] {
            plan.tuning.relaxed_depths = 0..relaxed_to;
            let new = |arithmetic| {
                Search::new(orbits.matrix().clone(), &symmetry, plan.clone(), arithmetic).unwrap()
            };
            let (mut searches, mut collector) = (ARITHMETICS.map(new), Collector::new(chance_of_stop));
            let mut open = vec![Range::default()];
            while !open.is_empty() {
                let range = open.swap_remove(rng.random_range(0..open.len()));
                let rest = searches[rng.random_range(0..ARITHMETICS.len())].run(
                    &range,
                    rng.random_range(1..5),
                    &mut collector,
                );
                open.extend(range.split(&rest).expect("the rest lies inside the range").into_iter().skip(1));
            }
            collector.solutions.sort();
            assert_eq!(collector.solutions, expected);
        }
    }
}

#[test]
fn the_relaxation_cuts_nodes_and_no_solution() {
    let orbits = singer(3, 6, 7);
    let (symmetry, mut plan) =
        (orbits.symmetry().generators, plans(&orbits, &Sizes::Only(vec![154])).remove(0));
    plan.tuning = Tuning::default();
    let plain = search(&orbits, &symmetry, &plan, Arithmetic::Fastest);
    assert_eq!(plain.solutions.len(), 1158);
    plan.tuning.relaxed_depths = 0..52;
    for arithmetic in ARITHMETICS {
        let relaxed = search(&orbits, &symmetry, &plan, arithmetic);
        assert_eq!(relaxed.solutions, plain.solutions);
        assert!(relaxed.nodes < plain.nodes * 3 / 4, "{} against {}", relaxed.nodes, plain.nodes);
    }
}

#[test]
fn a_plan_that_would_lose_solutions_is_refused() {
    let orbits = singer(4, 4, 5);
    let good = plans(&orbits, &Sizes::Only(vec![35])).remove(0);
    let check = |alter: fn(&mut Plan)| {
        let mut plan = good.clone();
        alter(&mut plan);
        plan.check(orbits.matrix())
    };
    assert_eq!(check(|plan| plan.basis[5].iter_mut().for_each(|x| *x *= 2)), Err(PlanError::WrongLattice));
    assert_eq!(check(|plan| plan.basis[5] = plan.basis[4].clone()), Err(PlanError::WrongLattice));
    assert_eq!(check(|plan| plan.origin = None), Err(PlanError::WrongOrigin));
    assert_eq!(check(|plan| plan.order[0] = plan.order[1]), Err(PlanError::Misshapen));
}
