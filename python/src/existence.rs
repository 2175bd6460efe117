//! Deciding whether sets exist.

use std::path::PathBuf;

use pyo3::prelude::*;
use segre::FindOptions;

use crate::plain::Views;
use crate::problems::{sizes_of, time_of};
use crate::results::Classification;
use crate::waiting::{Watcher, watched};

/// The arguments of a find.
#[derive(FromPyObject)]
pub struct Find {
    q: u64,
    k: u64,
    sizes: Option<Vec<u64>>,
    max_size: Option<u64>,
    classes: u64,
    seconds: f64,
    seed: u64,
    db: PathBuf,
    threads: Option<usize>,
}

/// The table, and its sets.
#[pyfunction]
pub fn find(py: Python<'_>, request: Find, watcher: Watcher<'_>) -> PyResult<(Views, Classification)> {
    let mut options = FindOptions::default();
    options.sizes = sizes_of(request.sizes, request.max_size)?;
    options.classes = request.classes;
    options.time = time_of(Some(request.seconds))?.unwrap_or(options.time);
    options.seed = request.seed;
    options.database = Some(request.db);
    options.threads = request.threads;
    let table = watched(py, &watcher, move |control| segre::find(request.q, request.k, &options, control))?;
    Ok(((table.to_json(), table.to_string()), Classification(table.sets().clone())))
}
