//! Flags that several commands share. Each becomes a checked value here, once.

mod cluster;
mod conditions;
mod input;
mod problem;
mod selection;
mod values;

pub use cluster::{ClusterArgs, parse_address};
pub use conditions::ConditionArgs;
pub use input::NotationArgs;
pub use problem::{JobArgs, ProblemArgs, SpaceArgs, prime_of, sizes};
pub use selection::{DatabaseArgs, SelectionArgs};
pub use values::{Graph, ThreadArgs, parse_seconds};
