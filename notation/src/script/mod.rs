//! Stage 4, for data in statements. GAP, Magma, Sage, Python and JSON share one grammar. Only variables,
//! fields, scalars and the functions that wrap a matrix are evaluated.

mod arithmetic;
mod calls;
mod fields;
mod matrix;
pub(crate) mod modulus;
mod record;
mod run;
pub(crate) mod syntax;
mod tree;
mod value;

pub(crate) use run::Script;
pub(crate) use value::{Located, Value};
