//! Trials of random groups, against a look at every union of orbits.

use std::collections::BTreeSet;
use std::sync::Arc;

use segre_geometry::{Collineation, OrbitSet, Orbits, Sizes, Space, Supply};
use segre_solver::{Trial, Watch};

#[test]
fn a_row_is_exhausted_only_with_all_its_sets() {
    let (mut empty, mut filled) = (0, 0);
    for (q, k) in [(2, 6), (2, 8), (3, 5), (4, 3), (4, 4), (9, 3)] {
        let space = Arc::new(Space::new(q, k).unwrap());
        let (supply, rows) = (Supply::new(space.clone()), space.feasible(&Sizes::All));
        for seed in 0..60 {
            for group in supply.draw(&[], 13, &rows, seed) {
                let (matrix, count) = (group.orbits.matrix(), group.orbits.count());
                let union =
                    |bits: u32| (0..count).filter(|orbit| bits >> orbit & 1 == 1).collect::<OrbitSet>();
                let mut trial = Trial::first(Watch::default());
                (trial.effort, trial.seed) = (seed as u32 % 2, seed);
                trial.most_sets = [1, 3, 10_000][seed as usize % 3];
                for tried in trial.run(matrix, &rows).unwrap() {
                    let all: BTreeSet<_> =
                        (0..1 << count).map(union).filter(|set| matrix.is_solution(tried.row, set)).collect();
                    let found = BTreeSet::from_iter(tried.sets.iter().copied());
                    assert!(found.is_subset(&all), "{space}, seed {seed}: {}", tried.row);
                    assert_eq!(
                        tried.sets.len(),
                        all.len().min(trial.most_sets),
                        "{space}, seed {seed}: {}",
                        tried.row
                    );
                    assert_eq!(
                        tried.is_exhausted,
                        all.len() < trial.most_sets,
                        "{space}, seed {seed}: {}",
                        tried.row
                    );
                    empty += usize::from(all.is_empty());
                    filled += usize::from(!all.is_empty());
                }
            }
        }
    }
    assert!(empty > 100 && filled > 100, "{empty} and {filled}");
}

/// These rows have thousands of sets with this group, and their trees are far wider than a beam.
#[test]
fn a_beam_finds_sets_in_a_large_tree_and_claims_nothing() {
    let space = Arc::new(Space::new(3, 6).unwrap());
    let orbits = Orbits::new(space.clone(), vec![Collineation::tau(&space).unwrap()]).unwrap();
    let rows = space.feasible(&Sizes::Only(vec![154, 168, 182]));
    let mut trial = Trial::first(Watch::default());
    trial.most_sets = 10_000;
    for tried in trial.run(orbits.matrix(), &rows).unwrap() {
        assert!(!tried.sets.is_empty() && !tried.is_exhausted, "{}", tried.row);
        assert!(tried.sets.iter().all(|set| orbits.matrix().is_solution(tried.row, set)));
    }
}
