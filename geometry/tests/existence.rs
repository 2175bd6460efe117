//! Obstructions against sets that are known to exist, and the sets that one set gives.

use std::sync::Arc;

use segre_geometry::{Canonical, Dimensions, Obstruction, Parameters, PointSet, Sizes, Space, Supply};

fn spaces() -> impl Iterator<Item = Space> {
    let all = (2..=32).flat_map(|q| (3..=12).map(move |k| (q, k)));
    all.filter(|&(q, k): &(u64, u32)| q.pow(k) <= 1 << 15 && (q > 2 || k < 12))
        .filter_map(|(q, k)| Space::new(q, k.into()).ok())
}

fn all_rows(space: &Space) -> Vec<Parameters> {
    space.feasible(&Sizes::Only((1..space.point_count() as u64).collect()))
}

/// The sizes and intersection numbers of the classical families (Calderbank and Kantor, 1986), by their formulas.
fn classical_rows(Dimensions { q, k }: Dimensions) -> Vec<Parameters> {
    let (q, mut rows) = (i64::from(q), Vec::new());
    let mut add = |n: i64, a: i64, b: i64| {
        rows.push(Parameters { n: n as u32, h1: a.min(b) as u32, h2: a.max(b) as u32 })
    };
    if k.is_multiple_of(2) {
        for sign in [1, -1] {
            let quadric = |m: u32| (q.pow(m) - sign) * (q.pow(m - 1) + sign) / (q - 1);
            add(quadric(k / 2), (q.pow(k - 2) - 1) / (q - 1), 1 + q * quadric(k / 2 - 1));
        }
    }
    if q.isqrt().pow(2) == q {
        let root = q.isqrt();
        let hermitian = |m: u32| ((-root).pow(m) - 1) * (1 - (-root).pow(m.max(1) - 1)) / (q - 1);
        add(hermitian(k), hermitian(k - 1), 1 + q * hermitian(k - 2));
        let baer = |m: u32| (root.pow(m) - 1) / (root - 1);
        add(baer(k), baer(k - 1), baer(k - 2));
    }
    if k == 3 && q % 2 == 0 {
        for degree in (1..q.ilog2()).map(|exponent| 1 << exponent) {
            add(degree * (q + 1) - q, 0, degree);
        }
    }
    rows
}

#[test]
fn no_obstruction_meets_a_row_that_has_a_set() {
    let mut checked = 0;
    for space in spaces() {
        let (here, feasible) = (space.dimensions(), all_rows(&space));
        let mut rows = classical_rows(here);
        assert!(rows.iter().all(|row| feasible.contains(row)), "{space}: {rows:?}");
        for larger in here.extensions().into_iter().filter(|larger| larger.k >= 3) {
            rows.extend(classical_rows(larger).into_iter().map(|row| row.reduced(larger, here)));
        }
        let is_constructed = |row: &&Parameters| {
            space.union_of_spread(**row, 0).or(space.complement_of_subspace(**row)).is_some()
        };
        rows.extend(feasible.iter().filter(is_constructed));
        for row in rows {
            for row in row.relatives(here).into_iter().map(|(_, other)| other).chain([row]) {
                assert!(feasible.contains(&row), "{space}: {row}");
                assert_eq!(row.obstruction(here), None, "{space}: {row}");
                checked += 1;
            }
        }
    }
    assert!(checked > 2000, "{checked}");
}

#[test]
fn obstructions_name_their_proofs() {
    let proof = |q, k, n, h1, h2| Parameters { n, h1, h2 }.obstruction(Dimensions { q, k });
    assert!(
        matches!(proof(3, 6, 28, 1, 10), Some(Obstruction::NegativeParameter(graph)) if graph.lambda == -17)
    );
    // Its section would be a [7, 4, 4] code over GF(4) with even weights.
    assert_eq!(proof(4, 5, 55, 7, 15), Some(Obstruction::Section(7)));
    // No quick test shows that this one has no set.
    assert_eq!(proof(3, 6, 70, 16, 25), None);
}

#[test]
fn related_rows_have_obstructions_together() {
    for space in spaces() {
        let here = space.dimensions();
        for row in all_rows(&space) {
            for (relation, other) in row.relatives(here) {
                assert!(other.relatives(here).contains(&(relation, row)), "{space}: {relation} of {row}");
                let has_one = |row: Parameters| row.obstruction(here).is_some();
                assert_eq!(has_one(row), has_one(other), "{space}: {relation} of {row}");
            }
        }
    }
}

#[test]
fn relatives_and_reductions_have_the_parameters_of_their_formulas() {
    for (q, k) in [(4, 4), (9, 4), (16, 4), (3, 6), (4, 3)] {
        let space = Space::new(q, k).unwrap();
        let made = |row| Some((row, space.union_of_spread(row, 7).or(space.complement_of_subspace(row))?));
        let sets: Vec<(_, PointSet)> = all_rows(&space).into_iter().filter_map(made).collect();
        assert!(!sets.is_empty());
        for (row, set) in sets.into_iter().rev().step_by(1 + 4 * usize::from(q == 16) * 10) {
            assert_eq!(set.parameters(&space), Some(row));
            for (relation, other) in row.relatives(space.dimensions()) {
                let related = relation.apply(&space, &set);
                assert_eq!(related.parameters(&space), Some(other), "{space}: {relation} of {row}");
                assert_eq!(relation.apply(&space, &related), set, "{space}: {relation} of {row}");
            }
            for to in space.dimensions().reductions() {
                let larger = Space::new(to.q.into(), to.k.into()).unwrap();
                let reduced = set.reduced(&space, &larger).unwrap();
                assert_eq!(
                    reduced.parameters(&larger),
                    Some(row.reduced(space.dimensions(), to)),
                    "{space}: {row}"
                );
            }
        }
    }
}

#[test]
fn the_supply_has_every_family_and_its_groups_speed_up_forms_without_changing_them() {
    let space = Arc::new(Space::new(2, 6).unwrap());
    let (supply, rows) = (Supply::new(space.clone()), space.feasible(&Sizes::All));
    let spread = space.union_of_spread(Parameters { n: 21, h1: 9, h2: 13 }, 0).unwrap();
    let stabilisers = [Canonical::of_set(&space, &spread).stabiliser_generators()];
    let groups: Vec<_> = (0..600).flat_map(|seed| supply.draw(&stabilisers, 40, &rows, seed)).collect();
    for family in ["cyclic", "Singer", "block", "monomial", "triangular", "over GF(4)", "stabiliser", "its H"]
    {
        assert!(groups.iter().any(|group| group.family.contains(family)), "{family}");
    }
    for group in groups.iter().take(60) {
        let generators = group.orbits.generators();
        assert!(group.orbits.count() <= 40);
        assert!(!group.family.contains("stabiliser") || spread.is_invariant(&space, generators));
        let set = group.orbits.union(&(0..group.orbits.count()).step_by(2).collect());
        let (plain, helped) =
            (Canonical::of_set(&space, &set), Canonical::of_set_with(&space, &set, generators));
        assert_eq!((plain.id(), plain.stabiliser_order()), (helped.id(), helped.stabiliser_order()));
    }
}
