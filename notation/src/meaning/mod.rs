//! What entries stand for, and the matrices that they make. Every stage after the first uses this.

mod context;
mod matrices;
pub(crate) mod polynomial;

pub(crate) use context::{CUSTOMARY_NAMES, Context, Goal, Integers, RUN_LIKE, Shape, is_entry, is_missing};
pub use matrices::rows_look_like_points;
pub(crate) use matrices::{Found, Row, flat, rectangle};
