//! Reading, describing and comparing codes.

use pyo3::prelude::*;
use segre::{Field, Matrix};

use crate::errors::exception;
use crate::plain::{Views, graph_kind, rows_of};
use crate::results::Database;
use crate::source::{Remarks, Source};
use crate::waiting::abandonable;

/// A generator matrix over GF(q).
#[pyclass(frozen, module = "segre._native")]
#[derive(Clone)]
pub struct Code {
    q: u64,
    matrix: Matrix,
}

impl Code {
    fn spanned(&self) -> segre::Result<segre::Code> {
        Ok(segre::Code::of_any_dimension(&Field::new(self.q)?, &self.matrix)?)
    }
}

#[pymethods]
impl Code {
    fn rows(&self) -> Vec<Vec<u8>> {
        rows_of(&self.matrix)
    }

    fn graph6(&self, py: Python<'_>, kind: &str) -> PyResult<String> {
        let (code, kind) = (self.clone(), graph_kind(kind)?);
        abandonable(py, move || segre::graph6(code.q, &code.matrix, kind))
    }
}

#[pyfunction]
pub fn read_codes(py: Python<'_>, q: u64, source: Source) -> PyResult<(Vec<Code>, Remarks)> {
    let field = Field::new(q).map_err(exception)?;
    let (matrices, remarks) = abandonable(py, move || source.codes(&field))?;
    Ok((matrices.into_iter().map(|matrix| Code { q, matrix }).collect(), remarks))
}

#[pyfunction]
pub fn inspect(py: Python<'_>, code: &Code, database: Option<&Database>) -> PyResult<Views> {
    let (code, database) = (code.clone(), database.map(|database| database.0.clone()));
    abandonable(py, move || {
        let mut inspection = segre::inspect(code.spanned()?);
        if let Some(database) = database {
            inspection.holdings = Some(database.look_up(&inspection)?);
        }
        Ok((inspection.to_json(), inspection.to_string()))
    })
}

#[pyfunction]
pub fn equivalent(py: Python<'_>, first: &Code, second: &Code) -> PyResult<Views> {
    let (first, second) = (first.clone(), second.clone());
    abandonable(py, move || {
        let answer = segre::equivalent(&first.spanned()?, &second.spanned()?);
        Ok((answer.to_json(), answer.to_string()))
    })
}
