//! What is known of jobs and finds.

mod find;
mod find_wire;

pub use find::{Existence, ExistenceRow, FindState, FindStatus};
