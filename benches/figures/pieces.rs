//! Jobs that are searched in pieces, and their estimates.

use crate::measure::{Solved, number, rounds, segre};
use crate::support::reference::{assert_table, problem, sizes};
use crate::support::{Folder, items};

/// Prints whether the time lies in the estimate's range. That time is of all threads together, and leaves out storage.
fn compare_with_estimate(folder: &Folder, arguments: &str, solved: &Solved) {
    let run = segre(folder, &format!("estimate {arguments} --json"));
    let estimate: serde_json::Value = serde_json::from_str(&folder.read("out")).unwrap();
    let rows: Vec<_> = items(&estimate["jobs"]).iter().flat_map(|job| items(&job["results"])).collect();
    let total = |end: &str| {
        3600.0 * rows.iter().map(|row| row["core_hours"][end].as_f64().unwrap_or(f64::INFINITY)).sum::<f64>()
    };
    let seconds: f64 = ["planning", "search", "classification"]
        .iter()
        .map(|part| solved.median(&format!("/seconds/{part}")))
        .sum();
    let (low, high) = (total("low"), total("high"));
    let verdict = if (low..=high).contains(&seconds) { "inside" } else { "OUTSIDE" };
    println!(
        "  {seconds:.1} core seconds, {verdict} the estimate of {low:.1} to {high:.1}, which took {:.1} s",
        run.seconds
    );
}

pub fn no_group() {
    for case in ["pg5-3", "pg7-2", "pg3-4", "pg3-5", "pg3-7", "pg4-4", "pg2-16"]
        .map(|space| format!("{space}-trivial"))
    {
        let (folder, arguments) = (Folder::new(), format!("{} {}", problem(&case), sizes(&case, u64::MAX)));
        let solved = Solved::measure(&folder, &format!("{arguments} --threads 2"), rounds(3));
        for status in &solved.statuses {
            assert_table(&case, u64::MAX, status);
        }
        solved.print(&case);
        compare_with_estimate(&folder, &arguments, &solved);
    }
}

pub fn larger() {
    for (name, arguments) in [
        ("PG(2,9), every size", "--q 9 --k 3 --group trivial"),
        ("PG(5,3), order 3, n ≤ 84", "--q 3 --k 6 --group prime:3 --max-size 84"),
    ] {
        let folder = Folder::new();
        let solved = Solved::measure(&folder, &format!("{arguments} --threads 2"), rounds(3));
        let classes: f64 = items(&solved.statuses[0]["jobs"]).iter().map(|job| number(&job["classes"])).sum();
        solved.print(&format!("{name}, {classes} classes in its jobs"));
        compare_with_estimate(&folder, arguments, &solved);
    }
}
