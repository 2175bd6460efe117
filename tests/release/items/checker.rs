//! `segre-checker`.

use segre_checker::*;
use segre_geometry::{OrbitMatrix, Parameters};

fn functions() {
    let _: fn(&OrbitMatrix, &[Parameters]) -> Vec<Result<u64, OutOfReach>> = recount;
}

fn types() {
    let _ = |value: OutOfReach| matches!(value, OutOfReach::TooManyOrbits(_) | OutOfReach::TooManySets);
}
