//! Plans a search as [`classify`](crate::classify()) would, and gives what the samples say of it.

use std::fmt;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use rayon::prelude::*;
use segre_geometry::{Case, Conditions, Dimensions, Parameters, Sizes};
use segre_solver::{Estimate, Interval, PLANNING_ALLOWANCE, Piece, Pieces, PlanError, Planning};
use serde_json::{Value, json};

use crate::control::Control;
use crate::disk::bytes_of_a_class;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::runtime::block_on;
use crate::view::{Scope, Table, bytes, duration, json, list, rough, text};

/// How to estimate.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct EstimateOptions {
    /// About the most time for planning one job.
    pub planning_time: Option<Duration>,
    /// How many jobs of a prime order to estimate at once, each on one thread. With `None`, one.
    pub threads: Option<usize>,
}

/// What a problem would cost.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Estimates {
    /// One for a group, and for a prime order one for each conjugacy class.
    pub jobs: Vec<JobEstimate>,
    /// The subgroups of a prime order that are past the limits.
    pub not_searched: Vec<String>,
}

/// What the search for one group would cost.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct JobEstimate {
    /// q and k.
    pub space: Dimensions,
    /// What the codes must meet.
    pub conditions: Conditions,
    /// The label of the group.
    pub group: String,
    /// The number of the group's orbits on points.
    pub orbits: usize,
    /// The order of H, the group of all collineations that permute the orbits.
    pub symmetry_order: BigUint,
    /// The order of H as a group of permutations of the orbits.
    pub symmetry_order_on_orbits: BigUint,
    /// One for each feasible (n, h1, h2).
    pub rows: Vec<RowEstimate>,
    scope: Scope,
}

/// What the search for one size and type would cost. Of an interval that is not [known](Interval::is_known), only the
/// low end says anything.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RowEstimate {
    /// The size, with the least and the greatest intersection number that is allowed.
    pub parameters: Parameters,
    /// The nodes of the search.
    pub nodes: Interval,
    /// Its time on one core of this machine, with splitting, planning and classifying.
    pub core_seconds: Interval,
    /// The classes that it will find.
    pub classes: Interval,
    /// Whether the samples say anything of the classes. Otherwise they are only bounded by the nodes.
    pub knows_classes: bool,
}

/// Estimates the nodes, time and classes of a search, from samples of its tree.
pub fn estimate(problem: &Problem, options: &EstimateOptions, control: &Control) -> Result<Estimates> {
    let (cases, conditions) = (problem.cases()?, problem.conditions.clone());
    let allowance = options.planning_time.unwrap_or(PLANNING_ALLOWANCE);
    let (own, done, searched) = (control.clone(), AtomicUsize::new(0), cases.searched);
    let estimate_all = move || {
        let estimate = |case| {
            own.report(done.load(Relaxed) as f64 / searched.len() as f64, "planning the search");
            JobEstimate::of(case, &conditions, allowance, &own).inspect(|_| _ = done.fetch_add(1, Relaxed))
        };
        searched.par_iter().with_max_len(1).map(estimate).collect::<Result<_>>()
    };
    let jobs = block_on(|| control.compute(options.threads.unwrap_or(1), estimate_all))??;
    Ok(Estimates { jobs, not_searched: cases.not_searched })
}

/// Each size may overrun its part of the allowance. Once all of them have taken this many times the whole, and so many
/// seconds more, the rest are left unknown.
const OVERRUN: f64 = 1.25;
const SECONDS_FOR_ANY_PLAN: f64 = 2.0;

/// The smallest sizes come first. They are the cheapest, and leave their time to the others.
fn estimates(
    case: &Case,
    conditions: &Conditions,
    allowance: Duration,
    control: &Control,
) -> Result<Vec<Estimate>, PlanError> {
    let (start, pieces) = (Instant::now(), Pieces::new(&case.orbits));
    let estimate = |(done, &row): (usize, &Parameters)| {
        if start.elapsed().as_secs_f64() > OVERRUN * allowance.as_secs_f64() + SECONDS_FOR_ANY_PLAN {
            return Ok(Estimate::unknown());
        }
        let mut planning =
            Planning::within(allowance.saturating_sub(start.elapsed()) / (case.rows.len() - done) as u32);
        planning.watch = control.watch();
        let code_type = conditions.code_type(case.orbits.space(), row).ok_or(PlanError::WrongPiece)?;
        pieces.estimate_root(&Piece::root(code_type, case.orbits.count()), &planning)
    };
    case.rows.iter().enumerate().map(estimate).collect()
}

impl Estimates {
    /// What `segre estimate --json` prints.
    pub fn to_json(&self) -> String {
        let jobs: Vec<_> = self.jobs.iter().map(JobEstimate::json).collect();
        json!({"jobs": jobs, "not_searched": self.not_searched}).to_string()
    }
}

impl fmt::Display for Estimates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let jobs = self.jobs.iter().map(JobEstimate::to_string);
        f.write_str(&list(jobs.chain(self.not_searched.iter().map(text::not_searched)), "\n"))
    }
}

impl JobEstimate {
    fn of(case: &Case, conditions: &Conditions, allowance: Duration, control: &Control) -> Result<Self> {
        let (orbits, symmetry) = (&case.orbits, case.orbits.symmetry());
        let estimates = estimates(case, conditions, allowance, control);
        control.check()?;
        let estimates = estimates.map_err(Error::failed)?;
        // Only the trivial group has no matrix, and H then acts faithfully on its orbits.
        let on_orbits = match orbits.has_matrix() {
            true => segre_solver::group_order(orbits.count(), &symmetry.generators).map_err(Error::failed)?,
            false => symmetry.order.clone(),
        };
        let space = orbits.space().dimensions();
        let scope = match conditions.is_two_weight() {
            true => Scope::of_rows(space, &case.rows, &orbits.feasible(&Sizes::All)),
            false => Scope::under(conditions, space, case.rows.iter().map(|row| row.n), &[]),
        };
        Ok(Self {
            space,
            conditions: conditions.clone(),
            group: case.label.clone(),
            orbits: orbits.count(),
            symmetry_order: symmetry.order,
            symmetry_order_on_orbits: on_orbits,
            rows: case
                .rows
                .iter()
                .zip(estimates)
                .map(|(&row, estimate)| RowEstimate::of(row, &estimate))
                .collect(),
            scope,
        })
    }

    /// The feasible sizes up to half the space that have no row.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        self.scope.sizes_left_out()
    }

    /// If the classes are likely to be very many, what storing them would take.
    fn warning(&self) -> Option<String> {
        const VERY_MANY_CLASSES: f64 = 1e8;
        let classes: f64 =
            self.rows.iter().map(|row| row.classes.likely).filter(|likely| likely.is_finite()).sum();
        let size = bytes(classes * bytes_of_a_class(self.space, self.orbits as f64));
        (classes >= VERY_MANY_CLASSES && !self.conditions.is_two_weight()).then(|| {
            format!(
                "Warning: the samples suggest {} classes, which would take about {size} of disk.",
                rough(classes)
            )
        })
    }

    fn json(&self) -> Value {
        let fields = json!({
            "q": self.space.q, "k": self.space.k, "group": self.group, "orbits": self.orbits,
            "sizes_left_out": self.sizes_left_out(),
            "symmetry_order": json::integer(&self.symmetry_order),
            "symmetry_order_on_orbits": json::integer(&self.symmetry_order_on_orbits),
            "results": Vec::from_iter(self.rows.iter().map(|row| row.json(&self.conditions, self.space))),
        });
        json::with_conditions(fields, &self.conditions)
    }
}

impl fmt::Display for JobEstimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = self.scope.subject(self.space);
        writeln!(f, "{subject}, group {}, {} orbits, {}", self.group, self.orbits, self.scope.phrase())?;
        writeln!(
            f,
            "H has order {} on the orbits, and {} as a group of collineations.",
            self.symmetry_order_on_orbits, self.symmetry_order
        )?;
        if let Some(warning) = self.warning() {
            writeln!(f, "{warning}")?;
        }
        let columns = text::columns_under(&self.conditions);
        let mut table =
            Table::new(text::ROW_COLUMNS.into_iter().take(columns).chain(["nodes", "core-hours", "classes"]));
        for row in &self.rows {
            table.push(text::row_cells(row.parameters).take(columns).chain(row.cells()));
        }
        let low = duration(self.rows.iter().map(|row| row.core_seconds.low).sum());
        let high: f64 = self.rows.iter().map(|row| row.core_seconds.high).sum();
        if high.is_finite() {
            writeln!(f, "{table}In all, an estimated {low} to {} on one core.", duration(high))
        } else {
            writeln!(
                f,
                "{table}In all, the time is unknown: at least {low} on one core, and perhaps far more."
            )?;
            writeln!(f, "The samples bound no size marked unknown. More --planning-seconds may tell more.")
        }
    }
}

impl RowEstimate {
    fn of(parameters: Parameters, estimate: &Estimate) -> Self {
        Self {
            parameters,
            knows_classes: estimate.knows_classes(),
            nodes: estimate.nodes,
            core_seconds: estimate.core_seconds,
            classes: estimate.classes,
        }
    }

    fn core_hours(&self) -> Interval {
        let Interval { low, likely, high } = self.core_seconds;
        Interval { low: low / 3600.0, likely: likely / 3600.0, high: high / 3600.0 }
    }

    fn json(&self, conditions: &Conditions, space: Dimensions) -> Value {
        let mut row = json::row(conditions, space, self.parameters);
        for (name, Interval { low, likely, high }, known) in [
            ("nodes", self.nodes, self.nodes.is_known()),
            ("core_hours", self.core_hours(), self.core_seconds.is_known()),
            ("classes", self.classes, self.knows_classes),
        ] {
            row[name] = json!({"low": low, "likely": likely, "high": high, "known": known});
        }
        row
    }

    fn cells(&self) -> [String; 3] {
        let range = |low, high: f64| match (low, high.is_finite()) {
            (_, true) => format!("{} to {}", rough(low), rough(high)),
            (0.0, false) => "unknown".to_owned(),
            (_, false) => format!("unknown, at least {}", rough(low)),
        };
        let most_classes = if self.knows_classes { self.classes.high.ceil() } else { f64::INFINITY };
        let hours = self.core_hours();
        [
            range(self.nodes.low, self.nodes.high),
            range(hours.low, hours.high),
            range(self.classes.low.floor(), most_classes),
        ]
    }
}
