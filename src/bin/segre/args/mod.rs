//! Flags that several commands share. Each becomes a checked value here, once.

mod input;
mod problem;
mod selection;
mod values;

pub use input::NotationArgs;
pub use problem::{JobArgs, ProblemArgs, SpaceArgs, prime_of, sizes};
pub use selection::{DatabaseArgs, SelectionArgs};
pub use values::{Graph, ThreadArgs, parse_address, parse_seconds};
