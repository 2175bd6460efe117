//! Jobs, merged tables and workers, for people.

use std::collections::BTreeMap;
use std::fmt::Display;

use segre_coordinator::status::{
    JobState, JobStatus, MergedTable, SetAside, SizeStatus, Tally, WorkerStatus,
};
use segre_geometry::{Conditions, Dimensions, Parameters};

use super::scope::Scope;
use super::summary::summary;
use super::table::Table;
use super::words::{counted, duration, list, percent, rough, runs};

/// The titles of [`row_cells`].
pub const ROW_COLUMNS: [&str; 3] = ["n", "h1", "h2"];

/// The cells that name a row.
pub fn row_cells(row: Parameters) -> impl Iterator<Item = String> {
    [row.n, row.h1, row.h2].into_iter().map(|number| number.to_string())
}

/// The titles of [`parameter_cells`].
pub const PARAMETER_COLUMNS: [&str; 7] = ["n", "h1", "h2", "w1", "w2", "point graph", "code graph"];

/// The cells that every table of parameters starts with.
pub fn parameter_cells(space: Dimensions, row: Parameters) -> impl Iterator<Item = String> {
    let graphs = [row.point_graph(space), row.code_graph(space)].map(|graph| graph.to_string());
    row_cells(row).chain(row.weights().map(|weight| weight.to_string())).chain(graphs)
}

/// How many of the columns of a row, or of its parameters, a table has. With conditions only n says anything of its codes.
pub fn columns_under(conditions: &Conditions) -> usize {
    if conditions.is_two_weight() { PARAMETER_COLUMNS.len() } else { 1 }
}

fn cells_under(conditions: &Conditions, space: Dimensions, row: Parameters) -> Vec<String> {
    if conditions.is_two_weight() { parameter_cells(space, row).collect() } else { vec![row.n.to_string()] }
}

/// "8^759 12^2576": how often each number occurs.
pub fn powers(counts: &BTreeMap<impl Display, u64>) -> String {
    list(counts.iter().map(|(number, count)| format!("{number}^{count}")), " ")
}

fn tally_cells(tally: &Tally) -> [String; 2] {
    [tally.classes.to_string(), powers(&tally.stabilisers)]
}

/// An unfinished job's table says how far each size has come.
pub fn results(job: &JobStatus) -> Table {
    let searched = (!job.is_complete()).then_some("searched");
    let columns = PARAMETER_COLUMNS.into_iter().take(columns_under(&job.conditions));
    let mut table = Table::new(columns.chain(searched).chain(["sets", "classes", "stabilisers"]));
    for size in &job.sizes {
        let share = searched.map(|_| percent(&size.progress));
        table.push(
            cells_under(&job.conditions, job.space, size.tally.row)
                .into_iter()
                .chain(share)
                .chain([size.sets.to_string()])
                .chain(tally_cells(&size.tally)),
        );
    }
    table
}

/// Names a job, its group and its sizes.
pub fn heading(job: &JobStatus) -> String {
    let scope = Scope::of_job(job);
    let (subject, sizes) = (scope.subject(job.space), scope.phrase());
    format!("Job {}: {subject}, group {}, {} orbits, {sizes}", job.id, job.group, job.orbits)
}

/// A bare "Complete:" is kept for a table that covers all sizes. With conditions it ends with the rest of the problem.
fn complete(scope: &Scope, classes: u64, space: Dimensions, groups: &str) -> String {
    let classes = counted(classes, "class", "classes");
    if let Some(codes) = scope.codes() {
        format!("Complete for {}: {classes} of {codes}, in {space}, {groups}.", scope.covered())
    } else if scope.is_whole() {
        format!("Complete: {classes}.")
    } else {
        format!("Complete only for {}: {classes}.", scope.covered())
    }
}

/// What may be claimed of a job.
pub fn verdict(job: &JobStatus) -> String {
    let scope = Scope::of_job(job);
    let outcome = match job.state {
        JobState::Complete if !job.sizes.is_empty() => complete(&scope, job.classes(), job.space, &format!("group {}", job.group)),
        JobState::Complete if scope.is_whole() && job.conditions.is_two_weight() => {
            "Complete: no parameters are feasible, so there is no set, apart from subspaces and their complements.".to_owned()
        }
        JobState::Complete => "Nothing was searched: none of the chosen sizes is feasible.".to_owned(),
        state => format!(
            "PARTIAL: {} so far. The job is {state}, and its search is not complete.",
            counted(job.classes(), "class", "classes")
        ),
    };
    [vec![outcome], scope.gaps()].concat().join(" ")
}

fn with_set_aside(job: &JobStatus, mut text: String) -> String {
    for SetAside { subproblem, row, error, .. } in &job.set_aside {
        text += &match subproblem {
            Some(id) => format!("Set aside until `segre resume`: subproblem {id} of {row}: {error}\n"),
            None => format!("NOT COMPLETE: the two counts of {row} differ: {error}\n"),
        };
    }
    text
}

/// A job's results, with their heading and verdict.
pub fn job(job: &JobStatus) -> String {
    with_set_aside(job, format!("{}\n{}{}\n", heading(job), results(job), verdict(job)))
}

/// How far each size of a job has come.
pub fn job_progress(job: &JobStatus) -> String {
    let pace = ["done", "time left (estimate)", "time spent", "pieces examined", "nodes/s"];
    let counts = ["waiting", "leased", "finished", "set aside", "classes"];
    let columns = columns_under(&job.conditions);
    let mut table = Table::new(ROW_COLUMNS.into_iter().take(columns).chain(pace).chain(counts));
    for SizeStatus { tally, progress, is_complete, .. } in &job.sizes {
        let left = match progress.seconds_left() {
            _ if *is_complete => String::new(),
            _ if !progress.is_known() => "unknown".to_owned(),
            Some(seconds) => duration(seconds),
            None => format!("{} on one core", duration(progress.core_seconds_left)),
        };
        let spent = if progress.core_seconds > 0.0 { duration(progress.core_seconds) } else { String::new() };
        let pieces = match progress.pieces_made {
            0 => "unknown".to_owned(),
            made => format!("{} of {made}", progress.pieces_examined),
        };
        let pace = [percent(progress), left, spent, pieces, rough(progress.nodes_per_second)];
        let counts =
            [progress.waiting, progress.leased, progress.finished, progress.set_aside, tally.classes];
        table.push(
            row_cells(tally.row).take(columns).chain(pace).chain(counts.map(|count| count.to_string())),
        );
    }
    let summary = summary(std::slice::from_ref(job));
    with_set_aside(job, format!("{}\n{table}PARTIAL, {}: {summary}\n", heading(job), job.state))
}

fn groups_of(merged: &MergedTable) -> String {
    match merged.prime {
        Some(prime) => format!("any group of order {prime}"),
        None => "the groups of the jobs".to_owned(),
    }
}

/// Names a merged table and its sizes.
pub fn merged_heading(merged: &MergedTable) -> String {
    let jobs = match merged.jobs[..] {
        [] => "no jobs".to_owned(),
        [only] => format!("job {only}"),
        _ => format!("jobs {}", runs(&Vec::from_iter(merged.jobs.iter().map(|&job| job.into())))),
    };
    let scope = Scope::of_merged(merged);
    let sets = if merged.is_complete && scope.is_whole() { "All sets" } else { "Sets" };
    let (space, sizes) = (scope.subject(merged.space), scope.phrase());
    match merged.prime {
        _ if !merged.conditions.is_two_weight() => {
            format!("{space}, {}, {sizes} ({jobs})", groups_of(merged))
        }
        Some(prime) => format!("{sets} of {space} with an automorphism of order {prime}, {sizes} ({jobs})"),
        None => format!("The catalogue of {space} for the groups of its jobs, {sizes} ({jobs})"),
    }
}

/// The classes of a merged table.
pub fn merged_results(merged: &MergedTable) -> Table {
    let columns = PARAMETER_COLUMNS.into_iter().take(columns_under(&merged.conditions));
    let mut table = Table::new(columns.chain(["classes", "stabilisers"]));
    for tally in &merged.tallies {
        table.push(
            cells_under(&merged.conditions, merged.space, tally.row).into_iter().chain(tally_cells(tally)),
        );
    }
    table
}

/// The line for a subgroup that has no job.
pub fn not_searched(subgroup: impl Display) -> String {
    format!("Not searched, past the limits: {subgroup}")
}

/// What may be claimed of a merged table, a line for each point.
pub fn merged_verdict(merged: &MergedTable) -> Vec<String> {
    let (scope, classes) = (Scope::of_merged(merged), merged.classes());
    let in_part = merged.tallies.iter().filter(|tally| merged.sizes_in_part.contains(&tally.row.n));
    let complete = |classes| complete(&scope, classes, merged.space, &groups_of(merged));
    let outcome = match in_part.map(|tally| tally.classes).sum() {
        _ if !merged.is_complete => {
            format!("PARTIAL: {} so far. This table is not complete.", counted(classes, "class", "classes"))
        }
        0 => complete(classes),
        more => format!("{} The other sizes have {more} so far.", complete(classes - more)),
    };
    let mut lines: Vec<_> = merged.not_searched.iter().map(not_searched).collect();
    lines.push([vec![outcome], scope.gaps()].concat().join(" "));
    lines
}

/// A merged table, with its heading and verdict.
pub fn merged(merged: &MergedTable) -> String {
    format!("{}\n{}{}\n", merged_heading(merged), merged_results(merged), merged_verdict(merged).join("\n"))
}

/// Refused, stuck and silent workers come first, since they are the ones to look at.
pub fn workers(workers: &[WorkerStatus]) -> String {
    let mut table = Table::new(["worker", "host", "threads", "leases", "nodes/s", "last word", ""]);
    let mut workers: Vec<_> = workers.iter().collect();
    workers.sort_by_key(|worker| {
        (worker.refusal.is_none(), worker.stuck_leases == 0, worker.seconds_since_last_word < 10.0)
    });
    for worker in workers {
        table.push([
            worker.name.clone(),
            worker.host.clone(),
            worker.threads.to_string(),
            worker.leases.to_string(),
            rough(worker.nodes_per_second),
            format!("{} ago", duration(worker.seconds_since_last_word)),
            match (&worker.refusal, worker.stuck_leases) {
                (None, 0) => String::new(),
                (None, stuck) => {
                    format!("STUCK: {} taken back", counted(stuck.into(), "lease", "leases"))
                }
                (Some(refusal), _) => format!("REFUSED: {refusal}"),
            },
        ]);
    }
    if table.rows.is_empty() { "No workers.\n".to_owned() } else { table.to_string() }
}
