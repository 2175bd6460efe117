//! Any way of splitting gives the table of one piece.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use num_bigint::BigUint;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{
    ClassId, Collineation, OrbitKey, OrbitSet, Orbits, Parameters, Sizes, Space, subgroups_of_prime_order,
};

use super::children::{Children, Limit};
use super::examiner::Examiner;
use super::graph::{Visited, walk};
use super::job::{Strength, chain_of, walls_of};
use super::piece::{Extreme, Variable};
use super::rule::Rule;
use super::*;
use crate::counts::Decision;
use crate::{Arithmetic, Mass, PlanError, Range, Search, Sink, Watch};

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
fn random_rule(pieces: &Pieces, piece: &Piece, rng: &mut ChaCha8Rng) -> Option<Rule> {
    let open = |decisions: &[Decision], orbit: &u16| decisions[usize::from(*orbit)] == Decision::Open;
    let all = || 0..piece.points.len() as u16;
    let inside = |orbit: &u16| piece.unfilled_flat().is_none_or(|flat| flat.contains((*orbit).into()));
    let mut variables: Vec<_> =
        all().filter(|i| open(&piece.points, i) && inside(i)).map(Variable::Point).collect();
    let mut rules = Vec::new();
    if pieces.is_bare(piece) {
        let walls = walls_of(&pieces.section(&chain_of(&piece.anchors)).unwrap());
        for extreme in [Extreme::Fullest, Extreme::Emptiest, Extreme::Fullest, Extreme::Emptiest] {
            rules.extend(walls.choose(rng).map(|wall| Rule::Anchor(wall.flat, extreme)));
        }
    }
    let length = rng.random_range(1..=4);
    let list = all().map(usize::from).choose_multiple(rng, length).into_iter().collect();
    rules.extend(pieces.list_anchors(piece, &list));
    if let Some(flat) = piece.unfilled_flat() {
        rules.extend([Rule::Fill(*flat), Rule::Fill(*flat)]);
    } else {
        variables.extend(all().filter(|j| open(&piece.hyperplanes, j)).map(Variable::Hyperplane));
        let walls = pieces.walls().iter().filter(|wall| piece.open_in(&wall.flat) > 0);
        rules.extend(walls.choose(rng).map(|wall| Rule::Fill(wall.flat)));
        let decision = if rng.random() { Decision::In } else { Decision::Out };
        rules.extend(
            pieces.pencils(piece).choose(rng).map(|pencil| Rule::Pick(pencil.variables.clone(), decision)),
        );
    }
    let mut chosen: Vec<_> = variables.choose_multiple(rng, 2).copied().collect();
    chosen.sort();
    if !chosen.is_empty() {
        rules.push(Rule::Branch(chosen));
    }
    rules.choose(rng).cloned()
}

/// Splits at random while there are few pieces. The `maker` may propagate less than the `checker`, which must still accept
/// all that would be stored, and search it. Returns the second count.
fn split_at_random(
    [maker, checker]: [&Pieces; 2],
    row: Parameters,
    sets: &mut Vec<OrbitSet>,
    kinds: &mut [usize; 10],
    rng: &mut ChaCha8Rng,
) -> Mass {
    let (watch, mut room) = (Watch::default(), rng.random_range(3..30_usize));
    let mut visit = |piece: &Piece| {
        assert_eq!(checker.read(&piece.to_bytes()).as_ref(), Ok(piece));
        let mut children =
            Children::new(maker, Limit { children: 20, seconds: 0.05, seed: rng.random() }, &watch);
        if let Some(rule) = random_rule(maker, piece, rng).filter(|_| room > 0)
            && children.split(piece, &rule).is_ok()
        {
            assert_eq!(Rule::from_bytes(&rule.to_bytes(), maker.orbits.count()).as_ref(), Ok(&rule));
            let stored = children.made.iter().map(|child| (child.piece.clone(), child.times.clone()));
            assert_eq!(
                checker.is_split(piece, &rule.to_bytes(), stored.collect(), &watch),
                Ok(true),
                "{rule:?} on {piece:?}"
            );
            kinds[usize::from(rule.to_bytes()[1])] += 1;
            room = room.saturating_sub(children.made.len());
            return Visited::Split(children.made, Mass::default());
        }
        let planning = Planning { seed: rng.random(), ..Planning::within(Duration::from_secs(1)) };
        let Some(tree) = Examiner::new(maker, &planning, 0.0).quick_tree(piece, 0.05).unwrap() else {
            return Visited::Split(Vec::new(), Mass::default());
        };
        let mut plan = tree.planner.finish(0.0).unwrap().plan;
        plan.tuning.tilt = rng.random_range(0..=100);
        assert_eq!(checker.check(piece, &plan, &watch), Ok(()));
        assert_eq!(checker.has_same_sets(&tree.piece, piece, &watch), Ok(true));
        let arithmetic = *[Arithmetic::Fastest, Arithmetic::Double].choose(rng).unwrap();
        let mut search = checker.search(&tree.piece, plan, arithmetic, &watch).unwrap();
        search.run(&Range::default(), 1, sets);
        Visited::Searched(search.take_mass())
    };
    let root = Piece::whole(row, maker.orbits.count());
    walk(root, 3, |batch| Ok(batch.iter().map(&mut visit).collect())).unwrap().sets.unwrap()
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
        let (mut maker, checker) = (Pieces::new(&orbits), Pieces::new(&orbits));
        let sizes = Sizes::Only((1..orbits.space().point_count() as u64).collect());
        for &row in orbits.feasible(&sizes).choose_multiple(&mut rng, 3) {
            let (expected, mut sets) = (as_one_piece(&orbits, row), Vec::new());
            // Poor splits meet each set hundreds of times.
            if expected.len() > 30 {
                continue;
            }
            maker.strength = *Strength::STRONGEST_FIRST.choose(&mut rng).unwrap();
            let count = split_at_random([&maker, &checker], row, &mut sets, &mut kinds, &mut rng);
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
fn a_traversal_finds_the_hyperovals_of_order_16_and_counts_them_twice() {
    let orbits = Orbits::new(Arc::new(Space::new(16, 3).unwrap()), Vec::new()).unwrap();
    let (row, sets) = (Parameters { n: 18, h1: 0, h2: 2 }, Mutex::new(Vec::new()));
    let traversal = Traversal { threads: 2, ..Traversal::new(Planning::within(Duration::from_secs(10))) };
    let traversed = traversal
        .run(&Pieces::new(&orbits), Piece::whole(row, 273), &|set| sets.lock().unwrap().push(set))
        .unwrap();
    assert_eq!(traversed.sets, "119857920".parse().ok());
    assert_eq!(table(&orbits, row, &sets.into_inner().unwrap()).len(), 2);
}

/// Each step does the least that it may, so every fill pauses at each batch of nodes and at each way.
#[test]
fn examining_in_the_shortest_steps_changes_no_table() {
    for (q, k, n) in [(4, 4, 17), (2, 6, 28)] {
        let orbits = Orbits::new(Arc::new(Space::new(q, k).unwrap()), Vec::new()).unwrap();
        let (pieces, row) = (Pieces::new(&orbits), orbits.feasible(&Sizes::Only(vec![n]))[0]);
        let run = |step| {
            let (planning, found) =
                (Planning { step, ..Planning::within(Duration::from_secs(10)) }, Mutex::new(Vec::new()));
            let traversed =
                Traversal::new(planning)
                    .run(&pieces, Piece::whole(row, orbits.count()), &|set| found.lock().unwrap().push(set));
            (traversed.unwrap(), table(&orbits, row, &found.into_inner().unwrap()))
        };
        let ((at_once, expected), (in_steps, found)) = (run(Duration::MAX), run(Duration::ZERO));
        assert_eq!((&in_steps.sets, &found), (&at_once.sets, &expected));
        assert_eq!(in_steps.sets, Some(expected.values().sum::<BigUint>().into()));
        assert!(
            in_steps.pieces > 2 * at_once.pieces,
            "{} pieces against {}",
            in_steps.pieces,
            at_once.pieces
        );
    }
}

#[test]
fn planning_goes_on_from_its_checkpoint_and_a_damaged_one_is_dropped() {
    let space = Arc::new(Space::new(4, 6).unwrap());
    let orbits = Orbits::new(space.clone(), vec![Collineation::tau(&space).unwrap()]).unwrap();
    let (pieces, row) = (Pieces::new(&orbits), orbits.feasible(&Sizes::Only(vec![325]))[0]);
    let examine = |piece: &Piece, step| {
        pieces.examine(piece, &Planning { step, ..Planning::within(Duration::from_secs(9)) }).unwrap()
    };
    let pause = |piece: &Piece| {
        let Examined::Split(mut split) = examine(piece, Duration::ZERO) else { panic!("a late step pauses") };
        let stored = split.children.iter().map(|child| (child.piece.clone(), child.times.clone())).collect();
        assert_eq!(pieces.is_split(piece, &split.rule, stored, &Watch::default()), Ok(true));
        split.children.remove(0).piece
    };
    let draft = |piece: &Piece| {
        <checkpoint::Checkpoint as prost::Message>::decode(&piece.checkpoint[..]).unwrap().planning.unwrap()
    };

    let first = pause(&Piece::whole(row, orbits.count()));
    let mut second = pause(&first);
    assert!(second.steps == 2 && draft(&second).modelled_seconds > draft(&first).modelled_seconds);
    assert_eq!(draft(&second).plan.plan(row).order, draft(&first).plan.plan(row).order);
    for damage in [0, 1] {
        let middle = second.checkpoint.len() / 2;
        second.checkpoint[middle] ^= damage;
        let Examined::Search(tree) = examine(&second, Duration::MAX) else {
            panic!("a short tree is not split")
        };
        assert_eq!(pieces.check(&second, &tree.planned.plan, &Watch::default()), Ok(()));
    }
}

#[test]
fn damaged_pieces_and_rules_are_refused_without_a_panic() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let orbits = Orbits::new(Arc::new(Space::new(3, 4).unwrap()), Vec::new()).unwrap();
    let (pieces, watch) = (Pieces::new(&orbits), Watch::default());
    let (mut piece, mut refused) = (Piece::whole(Parameters { n: 15, h1: 3, h2: 6 }, 40), 0);
    while let Some(rule) = pieces.choices(&piece, 0).into_iter().next() {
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
