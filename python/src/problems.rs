//! Posing a problem, and searching, estimating or deciding it.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use segre::{ClassifyOptions, Conditions, EstimateOptions, FindOptions, Sizes, Space};

use crate::errors::{InputError, exception};
use crate::plain::Views;
use crate::results::Classification;
use crate::source::{Remarks, Source};
use crate::waiting::{Watcher, abandonable, watched};

#[pyclass(frozen, from_py_object, module = "segre._native")]
#[derive(Clone)]
pub struct Group(segre::Group);

#[pymethods]
impl Group {
    /// `None` if this has not the shape of a name.
    #[staticmethod]
    fn named(name: &str) -> PyResult<Option<Self>> {
        Ok(segre::Group::named(name).transpose().map_err(exception)?.map(Self))
    }

    #[staticmethod]
    fn read(py: Python<'_>, q: u64, k: u64, label: String, source: Source) -> PyResult<(Self, Remarks)> {
        let (generators, remarks) =
            abandonable(py, move || source.generators(&Space::of_any_dimension(q, k)?))?;
        Ok((Self(segre::Group::Generated { label, generators }), remarks))
    }
}

#[pyclass(frozen, module = "segre._native")]
pub struct Problem {
    problem: segre::Problem,
    /// The same for problems that were posed in the same way.
    #[pyo3(get)]
    key: String,
}

#[pymethods]
impl Problem {
    #[new]
    fn new(
        py: Python<'_>,
        q: u64,
        k: u64,
        groups: Vec<Group>,
        sizes: Option<Vec<u64>>,
        max_size: Option<u64>,
        conditions: &str,
    ) -> PyResult<Self> {
        let group = match &groups[..] {
            [] => segre::Group::Trivial,
            [only] => only.0.clone(),
            _ => segre::Group::Joined(groups.into_iter().map(|group| group.0).collect()),
        };
        let sizes = sizes_of(sizes, max_size)?;
        let conditions: Conditions = conditions.parse().map_err(exception)?;
        let key = format!("{q} {k} {group:?} {sizes:?} {conditions}");
        let problem = abandonable(py, move || segre::Problem::of_codes(q, k, group, conditions))?;
        Ok(Self { problem: problem.with_sizes(sizes), key })
    }
}

fn sizes_of(sizes: Option<Vec<u64>>, max_size: Option<u64>) -> PyResult<Sizes> {
    match (sizes, max_size) {
        (Some(_), Some(_)) => Err(InputError::new_err("give sizes or max_size, but not both")),
        (Some(sizes), None) => Ok(Sizes::Only(sizes)),
        (None, Some(most)) => Ok(Sizes::UpTo(most)),
        (None, None) => Ok(Sizes::All),
    }
}

fn time_of(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    match seconds {
        Some(seconds) if !(0.001..=1e9).contains(&seconds) => {
            Err(InputError::new_err(format!("give a number of seconds from 0.001 to 1e9, not {seconds}")))
        }
        _ => Ok(seconds.map(Duration::from_secs_f64)),
    }
}

#[pyfunction]
pub fn classify(
    py: Python<'_>,
    problem: &Problem,
    db: PathBuf,
    threads: Option<usize>,
    stop_after: Option<u64>,
    planning_seconds: Option<f64>,
    watcher: Watcher<'_>,
) -> PyResult<Classification> {
    let (problem, mut options) = (problem.problem.clone(), ClassifyOptions::default());
    options.database = Some(db);
    options.threads = threads;
    options.stop_after = stop_after;
    options.planning_time = time_of(planning_seconds)?;
    watched(py, &watcher, move |control| segre::classify(&problem, &options, control)).map(Classification)
}

#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    problem: &Problem,
    threads: Option<usize>,
    planning_seconds: Option<f64>,
    watcher: Watcher<'_>,
) -> PyResult<Views> {
    let (problem, mut options) = (problem.problem.clone(), EstimateOptions::default());
    options.threads = threads;
    options.planning_time = time_of(planning_seconds)?;
    let estimates = watched(py, &watcher, move |control| segre::estimate(&problem, &options, control))?;
    Ok((estimates.to_json(), estimates.to_string()))
}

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
