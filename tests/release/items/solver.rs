//! `segre-solver`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{AddAssign, ControlFlow, Mul};
use std::str::FromStr;
use std::time::Duration;

use num_bigint::BigUint;
use segre_geometry::{OrbitMatrix, OrbitSet, Orbits, Parameters, Symmetry};
use segre_solver::*;

fn functions() {
    let _: fn(&Range, &Path) -> bool = Range::contains;
    let _: fn(&Range, &[Path]) -> Option<Vec<Range>> = Range::split;
    let _: fn(&mut Ledger, u64, &Weight) = Ledger::add_solutions;
    let _: fn(&mut Ledger, u64, u64, Weight) = Ledger::add_child;
    let _: fn(Ledger, u64) -> Option<Weight> = Ledger::total;
    let _: fn(Parameters, usize) -> Piece = Piece::whole;
    let _: fn(&Piece) -> Parameters = Piece::parameters;
    let _: fn(&Piece) -> Vec<u8> = Piece::to_bytes;
    let _: fn(&Pieces, Parameters, &Planning) -> Result<Estimate, PlanError> = Pieces::estimate;
    let _: fn(&Orbits) -> Pieces = Pieces::new;
    let _: fn(&Orbits, &Symmetry) -> bool = Pieces::suit;
    let _: fn(Planning) -> Planning = Pieces::sparing_long_sizes;
    let _: fn(&Pieces, &[u8]) -> Result<Piece, PlanError> = Pieces::read;
    let _: fn(&Pieces, &Piece) -> PieceKey = Pieces::key;
    let _: fn(&Pieces, &Piece, &Planning) -> Result<Verdict, PlanError> = Pieces::examine;
    let _: fn(&Pieces, &Piece, &[u8], &Watch) -> Result<Vec<Child>, PlanError> = Pieces::split_again;
    let _: fn(&Pieces, &Piece, &Plan, &Watch) -> Result<(), PlanError> = Pieces::check;
    let _: fn(&Pieces, &Piece, Plan, Arithmetic, &Watch) -> Result<Search, PlanError> = Pieces::search;
    let _: fn(Planning) -> Tour = Tour::new;
    let _: fn(&Tour, &Pieces, Piece, &(dyn Fn(OrbitSet) + Sync)) -> Result<Toured, PlanError> = Tour::run;
    let _: fn(Parameters) -> Plan = Plan::empty;
    let _: fn(&Plan) -> bool = Plan::is_empty;
    let _: fn(&Plan, &OrbitMatrix) -> Result<(), PlanError> = Plan::check;
    let _: fn() -> Estimate = Estimate::unknown;
    let _: fn(&Estimate) -> bool = Estimate::knows_classes;
    let _: fn(Interval) -> bool = Interval::is_known;
    let _: Duration = PLANNING_ALLOWANCE;
    let _: fn(Duration) -> Planning = Planning::within;
    let _: fn(&Planning, &OrbitMatrix, &Symmetry, &[Parameters]) -> Result<Vec<Planned>, PlanError> =
        Planning::plan;
    let _: fn(Watch) -> Trial = Trial::first;
    let _: fn(&Trial, &OrbitMatrix, &[Parameters]) -> Result<Vec<Tried>, PlanError> = Trial::run;
    let _: fn(&OrbitMatrix, &Symmetry, &[Parameters], Duration) -> Result<Vec<Planned>, PlanError> = plan;
    let _: fn(OrbitMatrix, &[Vec<u16>], Plan, Arithmetic) -> Result<Search, PlanError> = Search::new;
    let _: fn(&mut Search, &Range, usize, &mut dyn Sink) -> Vec<Path> = Search::run;
    let _: fn(&mut Search) -> Weight = Search::take_weight;
    let _: fn(usize, &[Vec<u16>]) -> Result<BigUint, PlanError> = group_order;

    let _ = || -> Watch { Watch::new(|| ControlFlow::Continue(())) };
}

fn types() {
    let _: fn(Vec<i32>) -> Path = Path;
    literal!(Range { start: Path, end: Option<Path> });
    readable!(Child { piece: Piece, key: PieceKey, times: Weight });
    let _: fn(Vec<u8>) -> PieceKey = PieceKey;
    readable!(Ready { planned: Planned, search: Search });
    readable!(Split { rule: Vec<u8>, children: Vec<Child> });
    readable!(Tour { planning: Planning, share: f64, threads: usize, arithmetic: Arithmetic });
    readable!(Toured { sets: Option<Weight>, pieces: usize });
    variants!(Verdict: Split(Split), Search(Box<Ready>));
    literal!(
        Plan { parameters: Parameters, order: Vec<u16>, inclusion_levels: usize, basis: Vec<Vec<i32>>,
        origin: Option<Vec<i32>>, tuning: Tuning }
    );
    variants!(
        PlanError: Misshapen, IllConditioned, WrongLattice, WrongOrigin, WrongPiece, TooLarge, Interrupted
    );
    literal!(Tuning { relaxed_depths: std::ops::Range<usize>, tilt: u32 });
    literal!(Estimate { nodes: Interval, core_seconds: Interval, classes: Interval, marks: Vec<Path> });
    literal!(Interval { low: f64, likely: f64, high: f64 });
    literal!(Planned { plan: Plan, estimate: Estimate });
    readable!(Planning { allowance: Duration, seed: u64, watch: Watch });
    readable!(Trial { effort: u32, most_sets: usize, seed: u64, watch: Watch });
    readable!(Tried { row: Parameters, sets: Vec<OrbitSet>, is_exhausted: bool, shortfall: f64 });
    variants!(Arithmetic: Fastest, Narrow, Portable, Double);
}

fn traits() {
    implements!(Path: Send, Sync, Debug, Clone, Default, Ord, Hash, Display);
    implements!(Range: Send, Sync, Debug, Clone, Default, Eq, Display);
    implements!(Child: Send, Sync, Debug, Clone, Eq);
    implements!(Ledger: Send, Sync, Debug, Default);
    implements!(Piece: Send, Sync, Debug, Clone, Eq);
    implements!(PieceKey: Send, Sync, Debug, Clone, Ord, Hash);
    implements!(Pieces: Send, Sync);
    implements!(Ready: Send, Sync);
    implements!(Split: Send, Sync, Debug, Clone);
    implements!(Tour: Send, Sync, Debug, Clone);
    implements!(Toured: Send, Sync, Debug, Clone, Default);
    implements!(Verdict: Send, Sync);
    implements!(
        Weight: Send, Sync, Debug, Clone, Eq, Default, From<BigUint>, AddAssign<&'static Weight>, Display,
        FromStr
    );
    implements!(Plan: Send, Sync, Debug, Clone, Eq);
    implements!(PlanError: Send, Sync, Copy, Eq, std::error::Error);
    implements!(Tuning: Send, Sync, Debug, Clone, Default, Eq);
    implements!(Estimate: Send, Sync, Debug, Clone, Default, PartialEq);
    implements!(Interval: Send, Sync, Debug, Copy, Default, PartialEq);
    implements!(Planned: Send, Sync, Debug, Clone, PartialEq);
    implements!(Planning: Send, Sync, Debug, Clone);
    implements!(Trial: Send, Sync, Debug, Clone);
    implements!(Tried: Send, Sync, Debug, Clone);
    implements!(Arithmetic: Send, Sync, Debug, Copy, Default, Eq);
    implements!(Search: Send, Sync);
    implements!(Watch: Send, Sync, Clone, Default, Debug);
    implements!(&'static Weight: Mul);
}
