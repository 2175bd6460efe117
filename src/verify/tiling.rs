//! The subproblems of a size must cover its tree, each leaf once.

use segre_coordinator::StoredSubproblem;
use segre_geometry::Parameters;
use segre_proto::v1;
use segre_solver::{Path, Range};

use super::Findings;

pub(super) fn check(
    row: Parameters,
    subproblems: &[StoredSubproblem],
    claimed: &v1::SizeStatus,
    stored_orbits: usize,
    findings: &mut Findings,
) {
    let mut sorted: Vec<_> = subproblems.iter().collect();
    sorted.sort_by(|a, b| a.range.start.cmp(&b.range.start));
    // Everything before this path is covered. `None` is past the end.
    let mut covered = Some(Path::default());
    for StoredSubproblem { id, range, .. } in sorted {
        match covered {
            Some(reached) if reached == range.start && range.contains(&range.start) => {}
            Some(start) if start < range.start => {
                findings.fault(
                    row,
                    format!(
                        "no subproblem covers the paths {}",
                        Range { start, end: Some(range.start.clone()) }
                    ),
                );
            }
            _ => findings.fault(row, format!("subproblem {id}, {range}, is empty or overlaps another")),
        }
        covered = range.end.clone();
    }
    if let Some(start) = covered {
        findings.fault(row, format!("no subproblem covers the paths {}", Range { start, end: None }));
    }

    let finished = subproblems.iter().filter(|subproblem| subproblem.is_finished).count();
    let counted = claimed.progress.unwrap_or_default().finished;
    if finished as u64 != counted || claimed.complete != (finished == subproblems.len()) {
        findings.fault(
            row,
            format!(
                "{finished} of {} subproblems are finished, but the table counts {counted}",
                subproblems.len()
            ),
        );
    }
    let reported =
        subproblems.iter().fold(0, |sum: u64, subproblem| sum.saturating_add(subproblem.solutions));
    if claimed.complete && (reported < stored_orbits as u64 || (reported > 0 && stored_orbits == 0)) {
        findings.fault(
            row,
            format!("the subproblems reported {reported} solutions, but {stored_orbits} are stored"),
        );
    }
}
