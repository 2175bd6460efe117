//! The table of a find, in words, cells and JSON.

use segre_coordinator::status::JobStatus;
use segre_coordinator::status::{Existence, ExistenceRow, FindState, FindStatus};
use serde_json::{Value, json};

use super::json::{integer, joined, parameters};
use super::scope::Scope;
use super::table::Table;
use super::text::{ROW_COLUMNS, row_cells};
use super::words::{counted, duration, list};

/// What every view of a table with open rows says of them.
const OPEN: &str = "Open means undecided by segre: such a set may exist or not.";

/// Whether a job is a find's unfinished attempt at a proof. It claims nothing, so the tables leave it out.
pub fn is_attempt(job: &JobStatus, finds: &[FindStatus]) -> bool {
    !job.is_complete() && finds.iter().any(|find| find.jobs.contains(&job.id))
}

/// The sizes that the table covers. `None` if q and k name no space that this version can build.
pub fn scope(find: &FindStatus) -> Option<Scope> {
    let rows: Vec<_> = find.rows.iter().map(|row| row.parameters).collect();
    Some(Scope::of_rows(find.space, &rows, find.feasible_rows()?))
}

/// Names the space and the sizes of the table.
pub fn heading(find: &FindStatus) -> String {
    let sizes = scope(find).map_or_else(|| "only the sizes listed".to_owned(), |scope| scope.phrase());
    format!("Existence of two-intersection sets in {}, {sizes}", find.space)
}

fn counts(find: &FindStatus) -> String {
    let [exist, impossible, open] =
        [Existence::Exists, Existence::Impossible, Existence::Open].map(|existence| find.count(existence));
    format!("{exist} with a set, {impossible} impossible, {open} open")
}

/// One line for a bar or a log.
pub fn progress(find: &FindStatus) -> String {
    let (rows, groups) = (find.rows.len(), counted(find.groups_tried, "group", "groups"));
    format!(
        "{} of {rows} rows decided ({}), {groups} tried",
        rows - find.count(Existence::Open),
        counts(find)
    )
}

/// Its state and its time left, as a sentence.
pub fn state(find: &FindStatus) -> String {
    match find.state {
        FindState::Finished => "The find is finished.".to_owned(),
        state => format!("The find is {state}, with {} left.", duration(find.seconds_left)),
    }
}

/// Its progress and its state.
pub fn live(find: &FindStatus) -> String {
    format!("{}. {}", progress(find), state(find))
}

/// What may be claimed, a sentence for each line.
pub fn verdict(find: &FindStatus) -> Vec<String> {
    let gaps = scope(find).map(|scope| scope.gaps()).unwrap_or_default();
    if find.rows.is_empty() {
        return [vec!["No row is feasible among these sizes. Subspaces are not listed.".to_owned()], gaps]
            .concat();
    }
    let (rows, groups) =
        (counted(find.rows.len() as u64, "row", "rows"), counted(find.groups_tried, "group", "groups"));
    let mut lines = vec![format!("{rows}: {}. Tried {groups} in {}.", counts(find), duration(find.seconds))];
    if find.count(Existence::Open) > 0 {
        lines.push(OPEN.to_owned());
    }
    let short: Vec<_> = find.rows.iter().filter(|row| row.classes > 0 && row.lacks_sets()).collect();
    if !short.is_empty() {
        lines.push(format!(
            "Fewer classes than were wanted: n = {}.",
            list(short.iter().map(|row| row.parameters.n), ", ")
        ));
    }
    lines.extend(gaps);
    lines
}

/// The rows as cells. A row's classes are "at least", unless a complete search has counted them.
pub fn results(find: &FindStatus) -> Table {
    let mut table =
        Table::new(ROW_COLUMNS.into_iter().chain(["status", "classes", "id", "stabiliser", "reason"]));
    for row in &find.rows {
        let classes = match row.existence {
            Existence::Exists if row.is_classified => row.classes.to_string(),
            Existence::Exists => format!("≥ {}", row.classes),
            _ => String::new(),
        };
        let id = row.id.map(|id| id.to_string()).unwrap_or_default();
        let stabiliser = row.stabiliser.as_ref().map(ToString::to_string).unwrap_or_default();
        let known = [row.existence.to_string(), classes, id, stabiliser, row.reason.clone()];
        table.push(row_cells(row.parameters).chain(known));
    }
    table
}

/// The whole table, as `segre find` prints it.
pub fn text(find: &FindStatus) -> String {
    let rows = if find.rows.is_empty() { String::new() } else { format!("{}\n", results(find)) };
    format!("{}\n\n{rows}{}\n", heading(find), list(verdict(find), "\n"))
}

/// The whole table, as `segre find --json` prints it.
pub fn json(find: &FindStatus) -> Value {
    let row = |row: &ExistenceRow| {
        let known = json!({
            "status": row.existence.to_string(), "id": row.id.map(|id| id.to_string()),
            "stabiliser": row.stabiliser.as_ref().map(integer), "reason": row.reason,
            "classes": row.classes, "classified": row.is_classified, "groups_without": row.groups_without,
        });
        joined(parameters(find.space, row.parameters), known)
    };
    json!({
        "q": find.space.q, "k": find.space.k, "rows": Vec::from_iter(find.rows.iter().map(row)),
        "exists": find.count(Existence::Exists), "impossible": find.count(Existence::Impossible),
        "open": find.count(Existence::Open), "groups_tried": find.groups_tried,
        "seconds": find.seconds, "seconds_left": find.seconds_left,
        "sizes_left_out": scope(find).map(|scope| scope.sizes_left_out()), "state": find.state.to_string(),
    })
}

/// A status with the field `finds`, if there are any.
pub fn with_finds(mut status: Value, finds: &[FindStatus]) -> Value {
    if !finds.is_empty() {
        status["finds"] = finds.iter().map(json).collect();
    }
    status
}
