//! The error bound against real rounding errors, and the way from f32 to f64 to a refusal.

use std::sync::Arc;
use std::time::Duration;

use segre_geometry::{Collineation, Orbits, Sizes, Space};

use super::layer::Layer;
use super::margins::margins;
use super::numbers::LANES;
use super::*;
use crate::{Examined, Piece, Pieces, Planning, Tuning};

#[derive(Default)]
struct Leaves(Vec<Path>);

impl Visitor for Leaves {
    fn batch(&mut self, _: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn leaf(&mut self, path: &Path) -> ControlFlow<()> {
        self.0.push(path.clone());
        if self.0.len() < 20 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

fn whole(q: u64, k: u64, order: u64, n: u64) -> (Orbits, Plan) {
    let space = Arc::new(Space::new(q, k).unwrap());
    let orbits = Orbits::new(space.clone(), vec![Collineation::singer(&space, order).unwrap()]).unwrap();
    let rows = orbits.feasible(&Sizes::Only(vec![n]));
    let plan = crate::plan(orbits.matrix(), &orbits.symmetry(), &rows, Duration::from_secs(1))
        .unwrap()
        .remove(0)
        .plan;
    (orbits, plan)
}

fn search(orbits: &Orbits, plan: &Plan) -> Result<Search, PlanError> {
    Search::new(orbits.matrix().clone(), &orbits.symmetry().generators, plan.clone(), Arithmetic::Fastest)
}

/// The searches of some pieces that have sets, for a size with no group.
fn pieces(q: u64, k: u64, n: u64) -> Vec<Search> {
    let orbits = Orbits::new(Arc::new(Space::new(q, k).unwrap()), Vec::new()).unwrap();
    let (pieces, mut searches) = (Pieces::new(&orbits), Vec::new());
    let mut open = vec![Piece::whole(orbits.feasible(&Sizes::Only(vec![n]))[0], orbits.count())];
    while let Some(piece) = open.pop().filter(|_| searches.len() < 4) {
        match pieces.examine(&piece, &Planning::within(Duration::from_secs(5))).unwrap() {
            Examined::Split(split) => open.extend(split.children.into_iter().map(|child| child.piece)),
            Examined::Search(mut tree) => {
                let mut sets = Vec::new();
                tree.search.run(&Range::default(), 1, &mut sets);
                searches.extend((!sets.is_empty()).then_some(tree.search));
            }
        }
    }
    searches
}

/// Follows some solutions' paths in f32, and returns the largest share of each margin that the real error uses:
/// of the vector on the points, of that on the hyperplanes, of the norm, and of the offset.
fn shares_used(Search { system, plan, .. }: &Search, kernels: Kernels<f32>) -> [f64; 4] {
    let mut worst = [0.0_f64; 4];
    let Some(origin) = plan.origin.as_ref().filter(|_| !plan.basis.is_empty()) else { return worst };
    let (gram_schmidt, trivial) = (
        GramSchmidt::new(system, plan, origin),
        action(&Chain::new(system.orbit_count(), &[]), &plan.order, &system.most),
    );
    let expander = |tuning: &Tuning| {
        Expander::new(
            plan,
            &trivial,
            Tables::new(&gram_schmidt, tuning, kernels.blocks).unwrap(),
            kernels,
            RELAXED_BATCH,
        )
    };
    let (margins, mut leaves) = (margins(&gram_schmidt, f64::from(f32::EPSILON) / 2.0), Leaves::default());
    Walk::new(expander(&plan.tuning)).run(&Range::default(), 1, &mut leaves);

    // Near a leaf, a solution's gap in the relaxation is zero but for rounding. So only the margin saves it.
    let relaxed_throughout = Tuning { relaxed_depths: 0..gram_schmidt.levels(), ..plan.tuning.clone() };
    let (mut expander, mut point) = (expander(&relaxed_throughout), Vec::new());
    for path in leaves.0 {
        plan.point_at(&path, &mut point);
        if !system.is_solution(&point, &mut Vec::new()) {
            continue;
        }
        let (mut above, mut offsets, mut norm) =
            (Layer::above_root(&expander.tables), gram_schmidt.offsets.clone(), 0.0);
        let mut exact = [0, 1].map(|side| gram_schmidt.sides[side].centre.clone());
        for (depth, margin) in margins.iter().enumerate() {
            let mut nodes = Layer::new(&expander.tables, 1, true);
            nodes.len = 1;
            if let Some(level) = depth.checked_sub(1) {
                nodes.choices[0] = path.0[level];
                let (z, t) = (f64::from(path.0[level]), f64::from(path.0[level]) + offsets[level]);
                norm += (t * gram_schmidt.lengths[level]).powi(2);
                offsets.iter_mut().zip(&gram_schmidt.mu[level]).for_each(|(offset, mu)| *offset += z * mu);
                for (w, side) in exact.iter_mut().zip(&gram_schmidt.sides) {
                    w.iter_mut().zip(&side.directions[level]).for_each(|(w, g)| *w += t * g);
                }
            }
            expander.expand(depth, &above, &mut nodes);
            let [vector, untilt] =
                [nodes.vectors.row(0), expander.tables.untilt.row(0)].map(|row| row.as_flattened());
            for (i, side) in gram_schmidt.sides.iter().enumerate() {
                let first = i * expander.tables.side_blocks * LANES;
                let computed = |orbit: usize| {
                    (f64::from(vector[first + orbit]) + f64::from(untilt[first + orbit])) / side.shares[orbit]
                };
                let squares = exact[i]
                    .iter()
                    .enumerate()
                    .map(|(orbit, w)| (computed(orbit) - w).powi(2) * side.shares[orbit]);
                worst[i] = worst[i].max((squares.sum::<f64>() / side.stretch.max(1.0)).sqrt() / margin.drift);
            }
            worst[2] = worst[2].max((f64::from(nodes.scalars[0].norm[0]) - norm).abs() / margin.norm);
            if let Some(&z) = path.0.get(depth) {
                worst[3] = worst[3]
                    .max((f64::from(nodes.scalars[0].offset[0]) - offsets[depth]).abs() / margin.interval);
                assert!((nodes.first[0]..=nodes.last[0]).contains(&z), "a solution is cut at depth {depth}");
            }
            above = nodes;
        }
        // The f64 data must itself be right: at the leaf it gives ξ and η, whose entries lie between −1 and 1.
        assert!(exact.iter().flatten().all(|entry| entry.abs() < 1.0 + 1e-9));
    }
    worst
}

#[test]
fn real_rounding_errors_stay_within_the_margins() {
    let wholes = [(3, 6, 7, 182), (4, 4, 5, 35), (2, 8, 17, 119)].map(|(q, k, order, n)| {
        let (orbits, plan) = whole(q, k, order, n);
        vec![search(&orbits, &plan).unwrap()]
    });
    for searches in wholes.into_iter().chain([pieces(4, 4, 35), pieces(3, 6, 56)]) {
        for kernels in available_kernels() {
            let largest = |a: [f64; 4], b: [f64; 4]| std::array::from_fn(|i| a[i].max(b[i]));
            let shares = searches.iter().map(|search| shares_used(search, kernels)).fold([0.0; 4], largest);
            assert!(shares.iter().all(|&share| 0.0 < share && share < 0.5), "{shares:?}");
        }
    }
}

#[test]
fn a_skewed_basis_is_searched_in_f64_and_a_worse_one_is_refused() {
    let (orbits, good) = whole(3, 6, 7, 112);
    // Adding deeper basis vectors to a level changes the coefficients of the leaves, and nothing else.
    let skewed = |times: i32, levels: usize| {
        let mut plan = good.clone();
        for level in 25..25 + levels {
            let deeper = good.basis[level + 1].iter();
            plan.basis[level].iter_mut().zip(deeper).for_each(|(x, y)| *x += times * y);
        }
        search(&orbits, &plan)
    };
    let outcome = |mut search: Search| {
        let mut sets: Vec<OrbitSet> = Vec::new();
        search.run(&Range::default(), 1, &mut sets);
        sets.sort();
        (sets, matches!(&search.shape, Shape::Levels(walk) if matches!(**walk, ByPrecision::Double(_))))
    };
    let (expected, is_double) = outcome(skewed(0, 0).unwrap());
    assert!(expected.len() >= 54 && !is_double);
    assert_eq!(outcome(skewed(10_000, 1).unwrap()), (expected, true));
    assert_eq!(skewed(100, 5).err(), Some(PlanError::IllConditioned));
}
