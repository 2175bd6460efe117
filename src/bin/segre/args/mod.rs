//! Flags that several commands share. Each becomes a checked value here, once.

mod cluster;
mod conditions;
mod input;
mod local;
mod problem;
mod selection;
mod values;

pub use cluster::{ClusterArgs, parse_address};
pub use conditions::ConditionArgs;
pub use input::NotationArgs;
pub use local::LocalArgs;
pub use problem::{JobArgs, ProblemArgs, SizeArgs, SpaceArgs, prime_of};
pub use selection::{DatabaseArgs, SelectionArgs};
pub use values::{Graph, ThreadArgs, parse_seconds};
