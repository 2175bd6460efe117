//! The subproblems of a tree must cover it, each leaf once. They are read in path order, a page at a time.

use segre_coordinator::status::SizeStatus;
use segre_coordinator::{Database, PieceId, StoredSize, StoredSubproblem};
use segre_geometry::Parameters;
use segre_solver::{Path, Range};

use super::findings::Faults;
use crate::error::Result;

/// Sums over the subproblems of a tree.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SubproblemSums {
    /// Finished subproblems, as they were before neighbours were merged.
    pub finished: u64,
    /// The ranges that they are stored as.
    pub finished_ranges: u64,
    pub open: u64,
    /// As reported.
    pub solutions: u64,
}

impl std::ops::AddAssign for SubproblemSums {
    fn add_assign(&mut self, other: Self) {
        self.finished = self.finished.saturating_add(other.finished);
        self.finished_ranges += other.finished_ranges;
        self.open += other.open;
        self.solutions = self.solutions.saturating_add(other.solutions);
    }
}

impl SubproblemSums {
    fn count(&mut self, subproblem: &StoredSubproblem) {
        if subproblem.is_finished {
            self.finished = self.finished.saturating_add(subproblem.parts);
            self.finished_ranges += 1;
        } else {
            self.open += 1;
        }
        self.solutions = self.solutions.saturating_add(subproblem.solutions);
    }
}

/// Checks the tree of one piece of a size.
pub(super) async fn check(
    database: &Database,
    size: &StoredSize,
    piece: PieceId,
    faults: &mut Faults,
) -> Result<SubproblemSums> {
    let (row, mut totals) = (size.parameters, SubproblemSums::default());
    let gap = |start, end| format!("no subproblem covers the paths {}", Range { start, end });
    // Everything before this path is covered. `None` is past the end.
    let mut covered = Some(Path::default());
    let mut page = database.subproblem_page(size.id, piece, None).await?;
    while !page.is_empty() {
        for subproblem @ StoredSubproblem { id, range, .. } in &page {
            match covered {
                Some(reached) if reached == range.start && range.contains(&range.start) => {}
                Some(reached) if reached < range.start => {
                    faults.at(row, gap(reached, Some(range.start.clone())))
                }
                _ => faults.at(row, format_args!("subproblem {id}, {range}, is empty or overlaps another")),
            }
            covered = range.end.clone();
            totals.count(subproblem);
        }
        page = database.subproblem_page(size.id, piece, page.last()).await?;
    }
    if let Some(reached) = covered {
        faults.at(row, gap(reached, None));
    }
    Ok(totals)
}

/// Checks what the table says of a size against the sums over its trees.
pub(super) fn check_totals(
    row: Parameters,
    totals: SubproblemSums,
    claimed: &SizeStatus,
    stored_orbits: usize,
    faults: &mut Faults,
) {
    let (SubproblemSums { finished, open, solutions, .. }, progress) = (totals, claimed.progress);
    let claimed_open = progress.open();
    if (finished, open) != (progress.finished, claimed_open) || claimed.is_complete != (open == 0) {
        faults.at(
            row,
            format_args!(
                "{finished} subproblems are finished and {open} are open, but the table counts {} and {claimed_open}",
                progress.finished
            ),
        );
    }
    if claimed.is_complete && (solutions < stored_orbits as u64 || (solutions > 0 && stored_orbits == 0)) {
        faults.at(
            row,
            format_args!("the subproblems reported {solutions} solutions, but {stored_orbits} are stored"),
        );
    }
}
