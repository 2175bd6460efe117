//! Small values as they cross between the languages.

use pyo3::prelude::*;
use segre::{GraphKind, Matrix};

use crate::errors::InputError;

/// A result as JSON, and as the command line's text.
pub type Views = (String, String);

/// Each row becomes `bytes`.
pub fn rows_of(matrix: &Matrix) -> Vec<Vec<u8>> {
    matrix.rows().map(|row| row.iter().map(|entry| entry.number() as u8).collect()).collect()
}

pub fn graph_kind(name: &str) -> PyResult<GraphKind> {
    match name {
        "point" => Ok(GraphKind::Point),
        "code" => Ok(GraphKind::Code),
        _ => Err(InputError::new_err(format!("no graph is named {name}: there are point and code"))),
    }
}
