//! Lifts, sections and a brute force give one table.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use num_bigint::BigUint;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{
    ClassId, CodeType, Conditions, Multiset, OrbitKey, Orbits, Sizes, Space, subgroups_of_prime_order,
};

use segre_solver::{Examined, Piece, Pieces, Planning, Route, Traversal};

/// The orbits of H on the solutions, with their lengths.
type Table = BTreeMap<(ClassId, OrbitKey), BigUint>;

/// Searches with both counts.
fn search(orbits: &Orbits, code_type: &CodeType, planning: Planning) -> Table {
    let (found, order) = (Mutex::new(Table::new()), orbits.symmetry().order);
    let record = |solution: Multiset| {
        assert!(orbits.is_solution(code_type, &solution));
        let class = orbits.classify_multiset(&solution, &order);
        found.lock().unwrap().insert((class.id, class.orbit_key), class.orbit_length);
    };
    let (root, case) = (
        Piece::root(code_type.clone(), orbits.count()),
        format!("{}, {code_type:?}, {planning:?}", orbits.space()),
    );
    let mass = Traversal::new(planning).run_any(&Pieces::new(orbits), root, &record).expect(&case).sets;
    let found = found.into_inner().unwrap();
    assert_eq!(mass, Some(found.values().sum::<BigUint>().into()), "{case}");
    found
}

/// The number of solutions, by trying every multiset whose counts stay low enough. `None` if that takes too long.
fn brute_force(orbits: &Orbits, code_type: &CodeType) -> Option<u64> {
    fn extend(
        orbits: &Orbits,
        code_type: &CodeType,
        first: usize,
        missing: u32,
        counts: &[u32],
        steps: &mut u32,
    ) -> Option<u64> {
        *steps = steps.checked_sub(1)?;
        if counts.iter().any(|&count| count > code_type.window().h2) {
            return Some(0);
        }
        let mut total = u64::from(missing == 0 && counts.iter().all(|&count| code_type.allows(count)));
        for orbit in first..orbits.count() {
            for times in 1..=code_type.multiplicity().min(missing / orbits.sizes()[orbit]) {
                let more: Vec<_> = counts
                    .iter()
                    .zip(orbits.matrix().row(orbit))
                    .map(|(count, entry)| count + times * entry)
                    .collect();
                total += extend(
                    orbits,
                    code_type,
                    orbit + 1,
                    missing - times * orbits.sizes()[orbit],
                    &more,
                    steps,
                )?;
            }
        }
        Some(total)
    }
    extend(orbits, code_type, 0, code_type.n(), &vec![0; orbits.count()], &mut 300_000)
}

fn random_type(space: &Space, longest: u64, rng: &mut ChaCha8Rng) -> Option<CodeType> {
    let n = rng.random_range(space.k() as u64..=longest);
    let mut text = match rng.random_range(0..4) {
        0 => format!("distance={}", rng.random_range(1..=n * 2 / 3 + 1)),
        1 => format!("divisor={}", rng.random_range(2..=4)),
        2 => format!("intersections={}-{}", rng.random_range(0..2), rng.random_range(2..6)),
        _ => format!(
            "weights={}",
            Vec::from_iter((0..5).map(|_| rng.random_range(1..=n).to_string())).join(",")
        ),
    };
    text += [" multiplicity=any", " multiplicity=2", "", ""].choose(rng)?;
    let conditions: Conditions = text.parse().ok()?;
    conditions.code_type(space, *conditions.rows(space, &Sizes::Only(vec![n])).ok()?.first()?)
}

#[test]
fn lifts_sections_and_a_brute_force_give_one_table() {
    let mut rng =
        ChaCha8Rng::seed_from_u64(std::env::var("SEGRE_SEED").map_or(1, |seed| seed.parse().unwrap()));
    // With solutions: those that a brute force has confirmed, with no group and with one, and those with multiplicities.
    let mut seen = [0; 3];
    for (q, k, longest) in [
        (2, 1, 9),
        (4, 1, 9),
        (2, 2, 12),
        (4, 2, 10),
        (8, 2, 7),
        (2, 3, 12),
        (2, 4, 10),
        (2, 5, 9),
        (3, 3, 9),
        (3, 4, 7),
        (4, 3, 7),
        (8, 3, 5),
    ] {
        let space = Arc::new(Space::of_any_dimension(q, k).unwrap());
        let primes = space.collineation_primes().into_iter().filter(|_| k > 1);
        let groups: Vec<_> =
            primes.flat_map(|prime| subgroups_of_prime_order(&space, prime).unwrap()).collect();
        for _ in 0..14 {
            let generators = Vec::from_iter(
                groups.choose(&mut rng).filter(|_| rng.random()).map(|group| group.generator.clone()),
            );
            let Some(code_type) =
                random_type(&space, longest + 3 * generators.len() as u64 * u64::from(q < 8), &mut rng)
            else {
                continue;
            };
            let orbits = Orbits::new(space.clone(), generators).unwrap();
            let mut by = |route| {
                let mut planning = Planning::within(Duration::from_secs(1));
                // The shortest steps store and read each lift, and cut some into ranges.
                (planning.route, planning.seed) = (Some(route), rng.random());
                planning.most_solutions = *[1, 3, usize::MAX].choose(&mut rng).unwrap();
                search(&orbits, &code_type, planning)
            };
            let (table, case) =
                (by(Route::Lifts), format!("{space}, {:?}, {code_type:?}", orbits.generators()));
            if orbits.generators().is_empty() && (code_type.multiplicity() == 1 || orbits.count() <= 15) {
                assert_eq!(by(Route::Sections), table, "{case}");
            }
            if let Some(count) = brute_force(&orbits, &code_type) {
                assert_eq!(table.values().sum::<BigUint>(), count.into(), "{case}");
                seen[orbits.generators().len()] += usize::from(count > 0);
                seen[2] += usize::from(count > 0 && code_type.multiplicity() > 1);
            }
        }
    }
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}

#[test]
fn a_dive_finds_a_code_where_there_are_too_many_to_list() {
    for (q, k, n, conditions) in [
        (2, 10, 40, "distance=8 multiplicity=any"),
        (2, 9, 30, "distance=8"),
        (3, 6, 30, "distance=12"),
        (2, 10, 40, "divisor=4"),
    ] {
        let (space, conditions) =
            (Arc::new(Space::new(q, k).unwrap()), conditions.parse::<Conditions>().unwrap());
        let code_type =
            conditions.code_type(&space, conditions.rows(&space, &Sizes::Only(vec![n])).unwrap()[0]).unwrap();
        let orbits = Orbits::new(space, Vec::new()).unwrap();
        let (pieces, mut planning) = (Pieces::new(&orbits), Planning::within(Duration::from_secs(1)));
        (planning.most_solutions, planning.step) = (1, Duration::from_secs(5));
        let split = |piece: &Piece| match pieces.examine(piece, &planning).unwrap() {
            Examined::Split(split) => split,
            _ => panic!("lifts are splits"),
        };
        let first = split(&Piece::root(code_type.clone(), orbits.count())).children.remove(0).piece;
        assert!(
            matches!(&split(&first).found.codes[..], [code] if orbits.is_solution(&code_type, code)),
            "{conditions:?}"
        );
    }
}

/// The doubly even codes of length 24 and dimension 12 number ∏ (2ⁱ + 1) over i from 0 to 10 (MacWilliams, Sloane and
/// Thompson, 1972). None has a zero column. A multiset stands for n!/∏ mᵢ! matrices, and a code for |GL(12,2)| of them.
#[test]
fn the_doubly_even_self_dual_codes_satisfy_the_mass_formula() {
    for (n, classes) in [(8, 1), (16, 2), (24, 9)] {
        let space = Arc::new(Space::new(2, n / 2).unwrap());
        let conditions: Conditions = "divisor=4 multiplicity=any".parse().unwrap();
        let code_type =
            conditions.code_type(&space, conditions.rows(&space, &Sizes::Only(vec![n])).unwrap()[0]).unwrap();
        let table = search(
            &Orbits::or_points(space.clone(), Vec::new()).unwrap(),
            &code_type,
            Planning::within(Duration::from_secs(1)),
        );
        // A self-dual code with no word of weight 2 is projective.
        let matrices = table.values().sum::<BigUint>() * (1..=n).product::<BigUint>();
        let codes: BigUint = (0..=n / 2 - 2).map(|i| (1_u64 << i) + 1).product();
        assert_eq!((table.len(), matrices), (classes, codes * space.collineation_count()));
    }
}
