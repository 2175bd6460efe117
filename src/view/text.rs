//! Jobs, merged tables and workers, for people.

use segre_geometry::{Dimensions, Parameters};
use segre_proto::v1;

use super::job::JobExt;
use super::scope::Scope;
use super::summary::summary;
use super::table::Table;
use super::words::{counted, duration, list, percent, rough, runs};

/// The titles of [`parameter_cells`].
pub const PARAMETER_COLUMNS: [&str; 7] = ["n", "h1", "h2", "w1", "w2", "point graph", "code graph"];

/// The cells that every table of parameters starts with.
pub fn parameter_cells(space: Dimensions, row: Parameters) -> impl Iterator<Item = String> {
    let ([w1, w2], graphs) = (row.weights(), [row.point_graph(space), row.code_graph(space)]);
    [row.n, row.h1, row.h2, w1, w2]
        .map(|number| number.to_string())
        .into_iter()
        .chain(graphs.map(|graph| graph.to_string()))
}

fn tally_cells(tally: &v1::Tally) -> [String; 2] {
    let orders = tally.stabilisers.iter().map(|count| format!("{}^{}", count.order, count.classes));
    [tally.classes.to_string(), list(orders, " ")]
}

/// An unfinished job's table says how far each size has come.
pub fn results(job: &v1::JobOverview) -> Table {
    let searched = (!job.is_complete()).then_some("searched");
    let mut table =
        Table::new(PARAMETER_COLUMNS.into_iter().chain(searched).chain(["sets", "classes", "stabilisers"]));
    for size in &job.sizes {
        let tally = size.tally.clone().unwrap_or_default();
        let share = searched.map(|_| percent(&size.progress.unwrap_or_default()));
        table.push(
            parameter_cells(job.space(), tally.row())
                .chain(share)
                .chain([size.sets.clone()])
                .chain(tally_cells(&tally)),
        );
    }
    table
}

/// Names a job, its group and its sizes.
pub fn heading(job: &v1::JobOverview) -> String {
    let sizes = Scope::of_job(job).phrase();
    format!("Job {}: {}, group {}, {} orbits, {sizes}", job.id, job.space(), job.group, job.orbits)
}

/// A bare "Complete:" is kept for a table that leaves out no size.
fn complete(scope: &Scope, classes: u64) -> String {
    let classes = counted(classes, "class", "classes");
    if scope.is_whole() {
        format!("Complete: {classes}.")
    } else {
        format!("Complete only for {}: {classes}.", scope.covered())
    }
}

/// What may be claimed of a job.
pub fn verdict(job: &v1::JobOverview) -> String {
    let scope = Scope::of_job(job);
    let outcome = match job.state() {
        v1::JobState::Complete if !job.sizes.is_empty() => complete(&scope, job.classes),
        v1::JobState::Complete if scope.is_whole() => {
            "Complete: no parameters are feasible, so there is no set, apart from subspaces and their complements.".to_owned()
        }
        v1::JobState::Complete => "Nothing was searched: none of the chosen sizes is feasible.".to_owned(),
        state => format!(
            "PARTIAL: {} so far. The job is {}, and its search is not complete.",
            counted(job.classes, "class", "classes"),
            state.word()
        ),
    };
    [vec![outcome], scope.gaps()].concat().join(" ")
}

fn with_set_aside(job: &v1::JobOverview, mut text: String) -> String {
    for v1::SetAside { subproblem, parameters, error } in &job.set_aside {
        let row = Parameters::from(parameters.unwrap_or_default());
        // A size whose two counts differ has no subproblem to blame.
        text += &match subproblem {
            0 => format!("NOT COMPLETE: the two counts of {row} differ: {error}\n"),
            _ => format!("Set aside until `segre resume`: subproblem {subproblem} of {row}: {error}\n"),
        };
    }
    text
}

/// A job's results, with their heading and verdict.
pub fn job(job: &v1::JobOverview) -> String {
    with_set_aside(job, format!("{}\n{}{}\n", heading(job), results(job), verdict(job)))
}

/// How far each size of a job has come.
pub fn job_progress(job: &v1::JobOverview) -> String {
    let mut table = Table::new([
        "n",
        "h1",
        "h2",
        "done",
        "time left (estimate)",
        "nodes/s",
        "waiting",
        "leased",
        "finished",
        "set aside",
        "classes",
    ]);
    for size in &job.sizes {
        let (tally, progress) = (size.tally.clone().unwrap_or_default(), size.progress.unwrap_or_default());
        let left = match progress.seconds_left {
            _ if size.complete => String::new(),
            _ if !progress.is_known() => "unknown".to_owned(),
            Some(seconds) => duration(seconds),
            None => format!("{} on one core", duration(progress.core_seconds_left)),
        };
        let row = [tally.row().n, tally.row().h1, tally.row().h2].map(|number| number.to_string());
        let counts =
            [progress.waiting, progress.leased, progress.finished, progress.set_aside, tally.classes];
        let pace = [percent(&progress), left, rough(progress.nodes_per_second)];
        table.push(row.into_iter().chain(pace).chain(counts.map(|count| count.to_string())));
    }
    let state = job.state().word();
    with_set_aside(
        job,
        format!("{}\n{table}PARTIAL, {state}: {}\n", heading(job), summary(std::slice::from_ref(job))),
    )
}

/// Names a merged table and its sizes.
pub fn merged_heading(merged: &v1::TableOverview) -> String {
    let space = Dimensions { q: merged.q, k: merged.k };
    let jobs = match merged.jobs[..] {
        [] => "no jobs".to_owned(),
        [only] => format!("job {only}"),
        _ => format!("jobs {}", runs(&merged.jobs)),
    };
    let scope = Scope::of_merged(merged);
    let sets = if merged.complete && scope.is_whole() { "All sets" } else { "Sets" };
    let sizes = scope.phrase();
    match merged.prime {
        Some(prime) => format!("{sets} of {space} with an automorphism of order {prime}, {sizes} ({jobs})"),
        None => format!("The catalogue of {space} for the groups of its jobs, {sizes} ({jobs})"),
    }
}

/// The classes of a merged table.
pub fn merged_results(merged: &v1::TableOverview) -> Table {
    let mut table = Table::new(PARAMETER_COLUMNS.into_iter().chain(["classes", "stabilisers"]));
    for tally in &merged.sizes {
        table.push(
            parameter_cells(Dimensions { q: merged.q, k: merged.k }, tally.row()).chain(tally_cells(tally)),
        );
    }
    table
}

/// The line for a subgroup that has no job.
pub fn not_searched(subgroup: impl std::fmt::Display) -> String {
    format!("Not searched, past the limits: {subgroup}")
}

/// What may be claimed of a merged table, a line for each point.
pub fn merged_verdict(merged: &v1::TableOverview) -> Vec<String> {
    let (scope, classes) = (Scope::of_merged(merged), merged.sizes.iter().map(|tally| tally.classes).sum());
    let in_part = merged.sizes.iter().filter(|tally| merged.sizes_in_part.contains(&tally.row().n));
    let outcome = match in_part.map(|tally| tally.classes).sum() {
        _ if !merged.complete => {
            format!("PARTIAL: {} so far. This table is not complete.", counted(classes, "class", "classes"))
        }
        0 => complete(&scope, classes),
        more => format!("{} The other sizes have {more} so far.", complete(&scope, classes - more)),
    };
    let mut lines: Vec<_> = merged.not_searched.iter().map(not_searched).collect();
    lines.push([vec![outcome], scope.gaps()].concat().join(" "));
    lines
}

/// A merged table, with its heading and verdict.
pub fn merged(merged: &v1::TableOverview) -> String {
    format!("{}\n{}{}\n", merged_heading(merged), merged_results(merged), merged_verdict(merged).join("\n"))
}

/// Refused, stuck and silent workers come first, since they are the ones to look at.
pub fn workers(workers: &[v1::WorkerOverview]) -> String {
    let mut table = Table::new(["worker", "host", "threads", "leases", "nodes/s", "last word", ""]);
    let mut workers: Vec<_> = workers.iter().collect();
    workers.sort_by_key(|worker| {
        (worker.refusal.is_empty(), worker.stuck_leases == 0, worker.seconds_since_last_word < 10.0)
    });
    for worker in workers {
        table.push([
            worker.name.clone(),
            worker.host.clone(),
            worker.threads.to_string(),
            worker.leases.to_string(),
            rough(worker.nodes_per_second),
            format!("{} ago", duration(worker.seconds_since_last_word)),
            match (worker.refusal.as_str(), worker.stuck_leases) {
                ("", 0) => String::new(),
                ("", stuck) => {
                    format!("STUCK: {} taken back", counted(stuck.into(), "lease", "leases"))
                }
                (refusal, _) => format!("REFUSED: {refusal}"),
            },
        ]);
    }
    if table.rows.is_empty() { "No workers.\n".to_owned() } else { table.to_string() }
}
