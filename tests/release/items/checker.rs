//! `segre-checker`.

use segre_checker::*;
use segre_geometry::{OrbitMatrix, Parameters};

fn functions() {
    let _: fn(&OrbitMatrix, &[Parameters]) -> Vec<Result<u64, OutOfReach>> = recount;
}

fn types() {
    variants!(OutOfReach: TooManyOrbits(usize), TooManySets);
}

fn traits() {
    implements!(OutOfReach: Send, Sync, Copy, Eq, std::error::Error);
}
