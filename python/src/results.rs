//! Databases, and the classes in them.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use segre::{BigUint, Conditions, ExportOptions, Filter, OutputFile, Parameters, Rerun, VerifyOptions};

use crate::errors::{InputError, exception};
use crate::plain::{Views, graph_kind, rows_of};
use crate::waiting::{Watcher, abandonable, watched};

/// Classes that cross into Python at once: few enough to read in some milliseconds, as Ctrl-C waits for that.
const PAGE: usize = 256;

#[pyclass(frozen, module = "segre._native")]
pub struct Database(pub segre::Database);

#[pymethods]
impl Database {
    #[new]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        abandonable(py, move || segre::Database::open(path)).map(Self)
    }

    /// Orders are in decimal.
    fn select(
        &self,
        py: Python<'_>,
        jobs: Vec<u64>,
        sizes: Vec<u32>,
        stabilisers: Vec<String>,
        min_stabiliser: Option<String>,
        two_weight: bool,
    ) -> PyResult<Classification> {
        let order = |decimal: &String| {
            decimal.parse::<BigUint>().map_err(|_| InputError::new_err(format!("{decimal} is not an order")))
        };
        let (database, mut filter) = (self.0.clone(), Filter::default());
        filter.jobs = jobs;
        filter.conditions = two_weight.then(Conditions::default);
        filter.sizes = sizes;
        filter.stabilisers = stabilisers.iter().map(order).collect::<PyResult<_>>()?;
        filter.min_stabiliser = min_stabiliser.as_ref().map(order).transpose()?;
        abandonable(py, move || database.select(&filter)).map(Classification)
    }

    fn report(&self, py: Python<'_>, jobs: Vec<u64>, path: Option<PathBuf>) -> PyResult<String> {
        let database = self.0.clone();
        let page = abandonable(py, move || database.report(&jobs))?;
        if let Some(path) = path {
            let mut file = OutputFile::create(&path)?;
            file.write_all(page.as_bytes())?;
            file.finish()?;
        }
        Ok(page)
    }
}

#[pyclass(frozen, module = "segre._native")]
pub struct Classification(pub segre::Classification);

/// The arguments of an export.
#[derive(FromPyObject)]
pub struct Export {
    format: String,
    path: Option<PathBuf>,
    graph: String,
    complements: bool,
    duals: bool,
    reduce_to: Option<u64>,
    variable: Option<String>,
    threads: Option<usize>,
}

#[pymethods]
impl Classification {
    fn views(&self) -> Views {
        (self.0.to_json(), self.0.to_string())
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn sizes_left_out(&self) -> Vec<u32> {
        self.0.sizes_left_out()
    }

    fn caveats(&self) -> Vec<String> {
        self.0.caveats()
    }

    fn class_count(&self, py: Python<'_>) -> PyResult<u64> {
        let classification = self.0.clone();
        abandonable(py, move || classification.class_count())
    }

    fn classes(&self) -> Classes {
        Classes(self.0.classes())
    }

    /// The text, unless it went to a file.
    fn export(&self, py: Python<'_>, export: Export, watcher: Watcher<'_>) -> PyResult<Option<String>> {
        let mut options = ExportOptions::new(export.format.parse().map_err(exception)?);
        options.graph = graph_kind(&export.graph)?;
        options.complements = export.complements;
        options.duals = export.duals;
        options.reduce_to = export.reduce_to;
        options.variable = export.variable;
        options.threads = export.threads;
        let classification = self.0.clone();
        watched(py, &watcher, move |control| {
            let Some(path) = export.path else {
                let mut text = Vec::new();
                classification.export(&options, &mut text, control)?;
                return Ok(Some(String::from_utf8_lossy(&text).into_owned()));
            };
            let mut file = OutputFile::create(&path)?;
            classification.export(&options, &mut file, control)?;
            file.finish()?;
            Ok(None)
        })
    }

    fn by_weights(&self, py: Python<'_>, watcher: Watcher<'_>) -> PyResult<Views> {
        let classification = self.0.clone();
        let table = watched(py, &watcher, move |control| classification.by_weights(control))?;
        Ok((table.to_json(), table.to_string()))
    }

    fn graphs(
        &self,
        py: Python<'_>,
        kind: &str,
        threads: Option<usize>,
        watcher: Watcher<'_>,
    ) -> PyResult<Views> {
        let (classification, kind) = (self.0.clone(), graph_kind(kind)?);
        let census =
            watched(py, &watcher, move |control| classification.graphs_with_threads(kind, threads, control))?;
        Ok((census.to_json(), census.to_string()))
    }
}

#[pyclass(module = "segre._native")]
pub struct Classes(segre::Classes);

/// The id; q, k, n, h1 and h2; the stabiliser's order in decimal; the generator matrix; and the nonzero weights.
type Class = (String, [u32; 5], String, Vec<Vec<u8>>, BTreeMap<u32, u64>);

#[pymethods]
impl Classes {
    /// Empty after the last class.
    fn next_page(&mut self, py: Python<'_>) -> PyResult<Vec<Class>> {
        let plain = |class: segre::Class| {
            let Parameters { n, h1, h2 } = class.parameters;
            let numbers = [class.space.q, class.space.k, n, h1, h2];
            (
                class.id.to_string(),
                numbers,
                class.stabiliser.to_string(),
                rows_of(&class.generator),
                class.weight_distribution,
            )
        };
        let page = py.detach(|| self.0.by_ref().take(PAGE).map(|class| class.map(plain)).collect());
        segre::Result::map_err(page, exception)
    }
}

/// What `verify` is to check, besides all that is quick.
#[derive(FromPyObject)]
pub struct Checks {
    jobs: Vec<u64>,
    recount: bool,
    rerun: Option<f64>,
    replan: Option<f64>,
    seed: Option<u32>,
    threads: Option<usize>,
}

#[pyfunction]
pub fn verify(py: Python<'_>, path: PathBuf, checks: Checks, watcher: Watcher<'_>) -> PyResult<Views> {
    let mut options = VerifyOptions::default();
    options.jobs = checks.jobs;
    options.recount = checks.recount;
    options.threads = checks.threads;
    let choice = |share: Option<f64>| share.map(|share| Rerun::new(share, checks.seed)).transpose();
    options.rerun = choice(checks.rerun).map_err(exception)?;
    options.replan = choice(checks.replan).map_err(exception)?;
    let verdict = watched(py, &watcher, move |control| segre::verify(path, &options, control))?;
    Ok((verdict.to_json(), verdict.to_string()))
}
