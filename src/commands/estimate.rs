//! `segre estimate`: plans a search as `solve` would, and prints what the samples say of it.

use std::time::Duration;

use anyhow::Result;
use segre_geometry::{Case, Sizes};
use segre_solver::{Estimate, Interval, PLANNING_ALLOWANCE, Planned};
use serde_json::{Value, json};

use crate::args::{ProblemArgs, parse_seconds};
use crate::output;
use crate::view::{Meter, Scope, Table, duration, json, list, rough, text};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// About the most time for planning one job [default: 40]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    planning_seconds: Option<Duration>,
    #[command(flatten)]
    problem: ProblemArgs,
}

const COLUMNS: [&str; 3] = ["nodes", "core_hours", "classes"];

fn figures(estimate: &Estimate) -> [Interval; 3] {
    let Interval { low, likely, high } = estimate.core_seconds;
    [
        estimate.nodes,
        Interval { low: low / 3600.0, likely: likely / 3600.0, high: high / 3600.0 },
        estimate.classes,
    ]
}

pub fn run(args: &Args) -> Result<()> {
    let cases = args.problem.problem()?.cases()?;
    let meter = Meter::start("planning the search");
    let (mut texts, mut jobs) = (Vec::new(), Vec::new());
    for case in &cases.searched {
        let symmetry = case.orbits.symmetry();
        let allowance = args.planning_seconds.unwrap_or(PLANNING_ALLOWANCE);
        let plans = segre_solver::plan(case.orbits.matrix(), &symmetry, &case.rows, allowance)?;
        let on_orbits = segre_solver::group_order(case.orbits.count(), &symmetry.generators)?;
        let (space, orbits) = (case.orbits.space(), case.orbits.count());
        let scope = Scope::of_rows(space.dimensions(), &case.rows, &case.orbits.feasible(&Sizes::All));
        texts.push(format!(
            "{space}, group {}, {orbits} orbits, {}\nH has order {on_orbits} on the orbits, and {} as a group of collineations.\n{}",
            case.label,
            scope.phrase(),
            symmetry.order,
            table(&plans)
        ));
        jobs.push(json!({
            "q": space.q(), "k": space.k(), "group": case.label, "orbits": orbits,
            "sizes_left_out": scope.sizes_left_out(),
            "symmetry_order": json::integer(&symmetry.order), "symmetry_order_on_orbits": json::integer(on_orbits),
            "results": Vec::from_iter(plans.iter().map(|planned| row_json(case, planned))),
        }));
    }
    drop(meter);
    if args.json {
        output::print(json!({"jobs": jobs, "not_searched": cases.not_searched}))
    } else {
        output::print(list(texts.into_iter().chain(cases.not_searched.iter().map(text::not_searched)), "\n"))
    }
}

fn row_json(case: &Case, planned: &Planned) -> Value {
    let mut row = json::parameters(case.orbits.space().dimensions(), planned.plan.parameters);
    for (name, Interval { low, likely, high }) in COLUMNS.into_iter().zip(figures(&planned.estimate)) {
        row[name] = json!({"low": low, "likely": likely, "high": high});
    }
    row
}

fn table(plans: &[Planned]) -> String {
    let mut table = Table::new(["n", "h1", "h2", "nodes", "core-hours", "classes"]);
    for Planned { plan, estimate } in plans {
        let [nodes, hours, classes] = figures(estimate);
        let whole = Interval { low: classes.low.floor(), high: classes.high.ceil(), ..classes };
        let ranges =
            [nodes, hours, whole].map(|range| format!("{} to {}", rough(range.low), rough(range.high)));
        let row = [plan.parameters.n, plan.parameters.h1, plan.parameters.h2];
        table.push(row.map(|number| number.to_string()).into_iter().chain(ranges));
    }
    let seconds = |end: fn(&Interval) -> f64| {
        duration(plans.iter().map(|planned| end(&planned.estimate.core_seconds)).sum())
    };
    format!(
        "{table}In all, an estimated {} to {} of search on one core.\n",
        seconds(|time| time.low),
        seconds(|time| time.high)
    )
}
