//! Small groups of many spaces. Their pieces have lattices of all shapes, some with integers that pass 32 bits.
//! `SEGRE_SWEEP_ROUNDS` asks for more groups of each space.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{Collineation, Orbits, Parameters, Sizes, Space, subgroups_of_prime_order};
use segre_solver::{Piece, Pieces, PlanError, Planning, Traversal, Watch};

/// A size is given up when the solver has asked its watch this often, which takes it some tenths of a second.
const POLLS_FOR_A_SIZE: u64 = 30_000;

/// The stabilisers of the classes' H-orbits, after checking both counts. `None` if the size was given up.
fn stabilisers(orbits: &Orbits, row: Parameters, most_polls: u64) -> Option<Vec<BigUint>> {
    let (polls, sets) = (AtomicU64::new(0), Mutex::new(Vec::new()));
    let mut planning = Planning::within(Duration::from_secs(10));
    planning.watch = Watch::new(move || match polls.fetch_add(1, Ordering::Relaxed) < most_polls {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    });
    let case = format!("{}, {:?}, {row}", orbits.space(), orbits.generators());
    let root = Piece::whole(row, orbits.count());
    let mass = match Traversal::new(planning)
        .run(&Pieces::new(orbits), root, &|set| sets.lock().unwrap().push(set))
    {
        Err(PlanError::Interrupted) => return None,
        outcome => outcome.expect(&case).sets,
    };
    let order = orbits.symmetry().order;
    let mut found: Vec<_> =
        sets.into_inner().unwrap().iter().map(|set| orbits.classify(set, &order)).collect();
    found.sort_by_key(|class| (class.id, class.orbit_key));
    found.dedup();
    assert_eq!(mass, Some(found.iter().map(|class| &class.orbit_length).sum::<BigUint>().into()), "{case}");
    Some(found.into_iter().map(|class| class.stabiliser).collect())
}

#[test]
fn no_small_group_makes_the_solver_fail() {
    let rounds = std::env::var("SEGRE_SWEEP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (mut rng, mut finished) = (ChaCha8Rng::seed_from_u64(1), 0);
    let planes = [7, 8, 9, 11, 13, 16, 19, 23, 25, 27].map(|q| (q, 3));
    for (q, k) in
        planes.into_iter().chain([(3, 4), (4, 4), (5, 4), (7, 4), (3, 5), (4, 5), (2, 6), (3, 6), (2, 8)])
    {
        let space = Arc::new(Space::new(q, k).unwrap());
        let primes = space.collineation_primes().into_iter().filter(|&prime| prime <= 7);
        let groups: Vec<_> =
            primes.flat_map(|prime| subgroups_of_prime_order(&space, prime).unwrap()).collect();
        for group in groups.choose_multiple(&mut rng, 2 * rounds) {
            let orbits = Orbits::new(space.clone(), vec![group.generator.clone()]).unwrap();
            let rows = orbits.feasible(&Sizes::All);
            for &row in rows[..rows.len().min(3 * rounds)].choose_multiple(&mut rng, rounds) {
                finished +=
                    usize::from(stabilisers(&orbits, row, POLLS_FOR_A_SIZE * rounds as u64).is_some());
            }
        }
    }
    assert!(finished >= 12, "only {finished} sizes were finished");
}

/// On the way, the equations of some pieces have only solutions whose entries would pass 32 bits.
#[test]
fn the_baer_subplanes_of_order_5_are_one_class() {
    let space = Arc::new(Space::new(25, 3).unwrap());
    let orbits =
        Orbits::new(space.clone(), vec![Collineation::field_automorphism(&space, 2).unwrap()]).unwrap();
    let found = stabilisers(&orbits, Parameters { n: 31, h1: 1, h2: 6 }, u64::MAX).unwrap();
    assert!(!found.is_empty() && found.iter().all(|order| *order == 744_000u32.into()), "{found:?}");
}
