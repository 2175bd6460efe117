//! `segre-solver`.

use std::time::Duration;

use num_bigint::BigUint;
use segre_geometry::{OrbitMatrix, Parameters, Symmetry};
use segre_solver::*;

fn functions() {
    let _: fn(&Range, &Path) -> bool = Range::contains;
    let _: fn(&Range, &[Path]) -> Option<Vec<Range>> = Range::split;
    let _: fn(&Plan, &OrbitMatrix) -> Result<(), PlanError> = Plan::check;
    let _: fn(&OrbitMatrix, &Symmetry, &[Parameters], Duration) -> Result<Vec<Planned>, PlanError> = plan;
    let _: fn(OrbitMatrix, &[Vec<u16>], Plan, Arithmetic) -> Result<Search, PlanError> = Search::new;
    let _: fn(&mut Search, &Range, usize, &mut dyn Sink) -> Vec<Path> = Search::run;
    let _: fn(usize, &[Vec<u16>]) -> Result<BigUint, PlanError> = group_order;
}

fn types() {
    literal!(Range { start: Path, end: Option<Path> });
    literal!(Plan { parameters: Parameters, order: Vec<u16>, inclusion_levels: usize, basis: Vec<Vec<i32>>, origin: Option<Vec<i32>>, tuning: Tuning });
    literal!(Tuning { relaxed_depths: std::ops::Range<usize>, tilt: u32 });
    let _ = |value: PlanError| {
        matches!(
            value,
            PlanError::Misshapen
                | PlanError::IllConditioned
                | PlanError::WrongLattice
                | PlanError::WrongOrigin
        )
    };
    literal!(Interval { low: f64, likely: f64, high: f64 });
    literal!(Estimate { nodes: Interval, core_seconds: Interval, classes: Interval, marks: Vec<Path> });
    literal!(Planned { plan: Plan, estimate: Estimate });
    let _ = |value: Arithmetic| {
        matches!(value, Arithmetic::Fastest | Arithmetic::Narrow | Arithmetic::Portable | Arithmetic::Double)
    };
    let _: (Path, Duration) = (Path(vec![0]), PLANNING_ALLOWANCE);
}
