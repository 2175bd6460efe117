//! Any way of splitting gives the table of one piece.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use num_bigint::BigUint;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{
    ClassId, Collineation, OrbitKey, OrbitSet, Parameters, Space, subgroups_of_prime_order,
};

use super::atlas::walls_of;
use super::piece::{Extreme, Variable};
use super::*;
use crate::counts::Decision;
use crate::planner::Planner;
use crate::{Range, Sink};

/// The orbits of H on the sets, with their lengths.
type Table = BTreeMap<(ClassId, OrbitKey), BigUint>;

impl Sink for Vec<OrbitSet> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.push(set);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

fn table(orbits: &Orbits, row: Parameters, sets: &[OrbitSet]) -> Table {
    let order = orbits.symmetry().order;
    assert!(sets.iter().all(|set| orbits.matrix().is_solution(row, set)));
    let classified = sets.iter().map(|set| orbits.classify(set, &order));
    classified.map(|class| ((class.id, class.orbit_key), class.orbit_length)).collect()
}

fn as_one_piece(orbits: &Orbits, row: Parameters) -> Table {
    let (symmetry, mut sets) = (orbits.symmetry(), Vec::new());
    let plan =
        crate::plan(orbits.matrix(), &symmetry, &[row], Duration::from_secs(1)).unwrap().remove(0).plan;
    let search = Search::new(orbits.matrix().clone(), &symmetry.generators, plan, Arithmetic::Fastest);
    search.unwrap().run(&Range::default(), 1, &mut sets);
    table(orbits, row, &sets)
}

/// Any rule that applies, however unwise.
fn random_rule(atlas: &Atlas, piece: &Piece, rng: &mut ChaCha8Rng) -> Option<Rule> {
    let open = |decisions: &[Decision], orbit: &u16| decisions[usize::from(*orbit)] == Decision::Open;
    let all = || 0..piece.points.len() as u16;
    let inside = |orbit: &u16| piece.unfilled_flat().is_none_or(|flat| flat.contains((*orbit).into()));
    let mut variables: Vec<_> =
        all().filter(|i| open(&piece.points, i) && inside(i)).map(Variable::Point).collect();
    let mut rules = Vec::new();
    if atlas.is_bare(piece) {
        let walls = walls_of(&atlas.section(&chain_of(&piece.anchors)).unwrap());
        for extreme in [Extreme::Fullest, Extreme::Emptiest, Extreme::Fullest, Extreme::Emptiest] {
            rules.extend(walls.choose(rng).map(|wall| Rule::Anchor(wall.flat, extreme)));
        }
    }
    let length = rng.random_range(1..=4);
    let list = all().map(usize::from).choose_multiple(rng, length).into_iter().collect();
    rules.extend(atlas.list_anchors(piece, &list));
    if let Some(flat) = piece.unfilled_flat() {
        rules.extend([Rule::Fill(*flat), Rule::Fill(*flat)]);
    } else {
        variables.extend(all().filter(|j| open(&piece.hyperplanes, j)).map(Variable::Hyperplane));
        let walls = atlas.walls().iter().filter(|wall| piece.open_in(&wall.flat) > 0);
        rules.extend(walls.choose(rng).map(|wall| Rule::Fill(wall.flat)));
        let decision = if rng.random() { Decision::In } else { Decision::Out };
        rules.extend(
            atlas.pencils(piece).choose(rng).map(|pencil| Rule::Pick(pencil.variables.clone(), decision)),
        );
    }
    let mut chosen: Vec<_> = variables.choose_multiple(rng, 2).copied().collect();
    chosen.sort();
    if !chosen.is_empty() {
        rules.push(Rule::Branch(chosen));
    }
    rules.choose(rng).cloned()
}

/// Splits at random while there are few pieces, passing everything through its stored form. Returns the second count.
fn split_at_random(
    pieces: &Pieces,
    row: Parameters,
    sets: &mut Vec<OrbitSet>,
    kinds: &mut [usize; 10],
    rng: &mut ChaCha8Rng,
) -> Weight {
    let (atlas, watch) = (&pieces.atlas, Watch::default());
    let (mut ledger, mut numbers) = (Ledger::default(), HashMap::new());
    let (mut open, most) = (vec![(0, Piece::whole(row, atlas.orbits.count()))], rng.random_range(3..30));
    while !open.is_empty() {
        let (number, piece) = open.swap_remove(rng.random_range(0..open.len()));
        assert_eq!(pieces.read(&piece.to_bytes()).as_ref(), Ok(&piece));
        if let Some(rule) = random_rule(atlas, &piece, rng).filter(|_| numbers.len() < most)
            && let Ok(children) =
                atlas.split(&piece, &rule, Limit { children: 20, seconds: 0.05, seed: rng.random() }, &watch)
        {
            assert_eq!(Rule::from_bytes(&rule.to_bytes(), atlas.orbits.count()).as_ref(), Ok(&rule));
            kinds[usize::from(rule.to_bytes()[1])] += 1;
            for child in children {
                let next = numbers.len() as u64 + 1;
                let known = *numbers.entry(child.key).or_insert(next);
                ledger.add_child(number, known, child.times);
                if known == next {
                    open.push((known, child.piece));
                }
            }
        } else if let Some(Tight { piece: tight, system, coset }) = atlas.tighten(&piece, &watch).unwrap() {
            let group = Rc::new(induced(&atlas.stabiliser(&tight), &system.orbits));
            let planner =
                Planner::glance(Rc::new(system), coset, group, &[], row, &watch, ChaCha8Rng::from_rng(rng));
            let mut plan = planner.unwrap().improve(0.05).unwrap().finish(0.0).unwrap().plan;
            plan.tuning.tilt = rng.random_range(0..=100);
            assert_eq!(pieces.check(&piece, &plan, &watch), Ok(()));
            let arithmetic = *[Arithmetic::Fastest, Arithmetic::Double].choose(rng).unwrap();
            let mut search = pieces.search(&piece, plan, arithmetic, &watch).unwrap();
            search.run(&Range::default(), 1, sets);
            ledger.add_solutions(number, &search.take_weight());
        }
    }
    ledger.total(0).unwrap()
}

fn small_groups(rng: &mut ChaCha8Rng) -> Vec<Orbits> {
    let mut groups = Vec::new();
    for (q, k) in [(2, 4), (2, 5), (4, 3), (3, 4), (2, 6), (7, 3), (4, 4), (9, 3), (3, 5), (2, 8), (3, 6)] {
        let space = Arc::new(Space::new(q, k).unwrap());
        let subgroups = space
            .collineation_primes()
            .into_iter()
            .flat_map(|p| subgroups_of_prime_order(&space, p).unwrap());
        let pool: Vec<Collineation> = subgroups.map(|subgroup| subgroup.generator).collect();
        let group =
            |count| Orbits::new(space.clone(), pool.choose_multiple(rng, count).cloned().collect()).unwrap();
        let small = [0]
            .into_iter()
            .chain([1, 1, 2].repeat(10))
            .map(group)
            .filter(|orbits| (8..=40).contains(&orbits.count()));
        groups.extend(small.take(5));
    }
    groups
}

#[test]
fn any_way_of_splitting_gives_the_table_of_one_piece() {
    let mut rng =
        ChaCha8Rng::seed_from_u64(std::env::var("SEGRE_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let (mut kinds, mut with_sets) = ([0; 10], [0; 2]);
    for orbits in small_groups(&mut rng) {
        let (pieces, sizes) =
            (Pieces::new(&orbits), Sizes::Only((1..orbits.space().point_count() as u64).collect()));
        for &row in orbits.feasible(&sizes).choose_multiple(&mut rng, 3) {
            let (expected, mut sets) = (as_one_piece(&orbits, row), Vec::new());
            // Poor splits meet each set hundreds of times.
            if expected.len() > 30 {
                continue;
            }
            let count = split_at_random(&pieces, row, &mut sets, &mut kinds, &mut rng);
            let case = format!("{}, {} orbits, {row}", orbits.space(), orbits.count());
            assert_eq!(table(&orbits, row, &sets), expected, "{case}");
            assert_eq!(count, expected.values().sum::<BigUint>().into(), "{case}");
            with_sets[usize::from(orbits.generators().is_empty())] += usize::from(!expected.is_empty());
        }
    }
    assert!(kinds[2..].iter().all(|&count| count >= 10), "each rule is used: {kinds:?}");
    assert!(
        with_sets[0] >= 30 && with_sets[1] >= 6,
        "{with_sets:?} rows have sets, with a group and without"
    );
}

#[test]
fn a_tour_finds_the_hyperovals_of_order_16_and_counts_them_twice() {
    let orbits = Orbits::new(Arc::new(Space::new(16, 3).unwrap()), Vec::new()).unwrap();
    let (row, sets) = (Parameters { n: 18, h1: 0, h2: 2 }, Mutex::new(Vec::new()));
    let tour = Tour { threads: 2, ..Tour::new(Planning::within(Duration::from_secs(10))) };
    let toured = tour
        .run(&Pieces::new(&orbits), Piece::whole(row, 273), &|set| sets.lock().unwrap().push(set))
        .unwrap();
    assert_eq!(toured.sets, "119857920".parse().ok());
    assert_eq!(table(&orbits, row, &sets.into_inner().unwrap()).len(), 2);
}

#[test]
fn damaged_pieces_and_rules_are_refused_without_a_panic() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let orbits = Orbits::new(Arc::new(Space::new(3, 4).unwrap()), Vec::new()).unwrap();
    let (pieces, watch) = (Pieces::new(&orbits), Watch::default());
    let (mut piece, mut refused) = (Piece::whole(Parameters { n: 15, h1: 3, h2: 6 }, 40), 0);
    while let Some(rule) = pieces.atlas.choices(&piece, 0).into_iter().next() {
        for _ in 0..100 {
            let mut both = [piece.to_bytes(), rule.to_bytes()];
            let bytes = &mut both[rng.random_range(0..2)];
            let place = rng.random_range(0..bytes.len());
            bytes[place] ^= 1 << rng.random_range(0..8);
            let outcome =
                pieces.read(&both[0]).and_then(|piece| pieces.split_again(&piece, &both[1], &watch));
            refused += usize::from(outcome == Err(PlanError::WrongPiece));
        }
        let Some(child) = pieces.split_again(&piece, &rule.to_bytes(), &watch).unwrap().pop() else { break };
        piece = child.piece;
    }
    assert!(refused > 100, "{refused}");
}
