//! `segre._native`: the library's face, in plain values. The package in `segre/` gives it Python's types and manners,
//! and `segre/_native.pyi` declares all that is here.

mod codes;
mod errors;
mod plain;
mod problems;
mod results;
mod source;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::codes::{Code, equivalent, inspect, read_codes};
    #[pymodule_export]
    use crate::problems::{Group, Problem, classify, estimate, find};
    #[pymodule_export]
    use crate::results::{Classes, Classification, Database, verify};
    #[pymodule_export]
    use crate::waiting::before_fork;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
