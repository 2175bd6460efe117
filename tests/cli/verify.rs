//! `verify` passes sound databases, and names the place in damaged ones.

use crate::support::reference::problem;
use crate::support::{Folder, PAPER, items};

#[test]
fn the_second_solver_agrees_with_the_first() {
    let folder = Folder::new();
    let cases = [
        "pg5-3-order7",
        "pg5-3-order13-a",
        "pg5-4-order13x3",
        "pg2-16-semilinear",
        "pg4-3-order5",
        "pg2-4-trivial",
        "pg7-2-order17",
    ];
    for case in cases {
        folder.ok(&format!("solve {}", problem(case)));
    }
    folder.ok("solve --q 4 --k 3 --group singer:7");
    folder.ok(&format!("solve {} --size 56", problem("pg5-3-order5")));
    let text = folder.ok("verify --db segre.db --recount --rerun 50%");
    assert!(
        text.contains("by the second solver, for 13 of 13 sizes") && text.ends_with("Passed.\n"),
        "{text}"
    );
    assert_eq!(text.matches("Checked: the number of sets").count(), 8, "{text}");
    assert!(text.contains("out of reach"));
}

#[test]
fn damage_is_found_and_placed() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --max-size 98"));
    let class = "(SELECT min(id) FROM classes WHERE n = 84 AND stabiliser = '7')";
    let size = "(SELECT id FROM sizes WHERE n = 84)";
    let hidden = format!(
        "DELETE FROM solutions WHERE class = {class}; DELETE FROM classes WHERE id = {class};
         UPDATE sizes SET classes = 5, sets = '1040', mass = '1040' WHERE n = 84; UPDATE stabilisers SET classes = 3 WHERE size = {size} AND stabiliser = '7'"
    );
    let (sets, counts) = ("stored sets", "their orbit lengths");
    for (damage, flags, check, message) in [
        (format!("DELETE FROM classes WHERE id = {class}"), "", sets, "is missing from the catalogue"),
        (
            format!("DELETE FROM solutions WHERE class = {class}; DELETE FROM classes WHERE id = {class}"),
            "",
            counts,
            "add up to 1040",
        ),
        (
            format!("UPDATE classes SET stabiliser = '14' WHERE id = {class}"),
            "",
            sets,
            "its stabiliser order",
        ),
        (
            format!("UPDATE classes SET form = zeroblob(46) WHERE id = {class}"),
            "",
            sets,
            "its canonical form",
        ),
        (
            format!("UPDATE solutions SET orbits = x'ff0f' WHERE class = {class}"),
            "",
            sets,
            "not a set of this size and type",
        ),
        (format!("UPDATE solutions SET orbit_length = '1' WHERE class = {class}"), "", sets, "orbit length"),
        (
            format!("DELETE FROM subproblems WHERE size = {size}"),
            "",
            "tile the trees",
            "no subproblem covers",
        ),
        (
            "UPDATE piece_plans SET plan = (SELECT plan FROM piece_plans WHERE piece = (SELECT root FROM sizes WHERE n = 56))".to_owned(),
            "",
            "each stored plan",
            "the plan does not fit",
        ),
        (hidden.clone(), "--recount", "the number of sets", "counts 1352 sets, not 1040"),
        (hidden, "--rerun 1", "searched again", "that is not stored"),
    ] {
        std::fs::copy(folder.path("segre.db"), folder.path("damaged.db")).unwrap();
        folder.sql("damaged.db", &damage);
        let text = folder.run(&format!("verify --db damaged.db {flags}")).expect(1).stdout;
        assert!(
            text.lines().any(|line| line.contains("FAULT: n = 84") && line.contains(message)),
            "{damage}\n{text}"
        );
        let is_listed = |word| text.lines().any(|line| line.starts_with(word) && line.contains(check));
        assert!(is_listed("  Failed: ") && !is_listed("  Checked: "), "{damage}\n{text}");
    }
    folder.sql("segre.db", "DELETE FROM sizes WHERE n = 70");
    assert!(folder.run("verify --db segre.db").expect(1).stdout.contains("list of sizes"));
}

/// The faults that `verify` finds in a copy of segre.db after the damage.
fn faults_after(folder: &Folder, damage: &str) -> String {
    std::fs::copy(folder.path("segre.db"), folder.path("damaged.db")).unwrap();
    folder.sql("damaged.db", damage);
    let verdict = folder.run("verify --db damaged.db --json").expect(1).json();
    assert!(verdict["passed"] == false && verdict["complete"] == false, "{damage}");
    items(&verdict["sections"]).iter().map(|section| section["faults"].to_string()).collect()
}

#[test]
fn every_claim_of_a_heading_or_a_merged_table_is_checked() {
    let folder = Folder::new();
    folder.ok("solve --q 3 --k 4 --group prime:2 --max-size 15");
    folder.ok("solve --q 3 --k 4 --group singer:5 --group frobenius:2");
    folder.run("solve --q 2 --k 13 --group prime:3").expect(3);
    let passed = folder.ok("verify --db segre.db");
    assert!(passed.contains("Checked: that each subgroup of order 2 has a job"), "{passed}");
    let singer = "label LIKE 'singer%'";
    for (damage, message) in [
        ("UPDATE surveys SET jobs = '[1]' WHERE id = 1", "no job of the table searches"),
        ("UPDATE surveys SET jobs = json_insert(jobs, '$[#]', 99) WHERE id = 1", "job 99 is missing"),
        (
            "UPDATE surveys SET jobs = json_insert(jobs, '$[#]', (SELECT max(id) FROM jobs)) WHERE id = 1",
            "is not that of a subgroup",
        ),
        ("UPDATE surveys SET jobs = 'all' WHERE id = 1", "survey 1"),
        ("UPDATE surveys SET prime = 7 WHERE id = 1", "is not that of a subgroup"),
        ("UPDATE surveys SET prime = 4 WHERE id = 1", "prime"),
        ("UPDATE surveys SET q = 4 WHERE id = 1", "is not that of a subgroup"),
        ("UPDATE surveys SET k = 3 WHERE id = 1", "is not that of a subgroup"),
        ("UPDATE surveys SET not_searched = '[]'", "not named as not searched"),
        ("UPDATE surveys SET not_searched = '[\"x\"]' WHERE id = 1", "no subgroup past the limits"),
        ("UPDATE survey_counts SET classes = classes + 1", "but the table says"),
        ("DELETE FROM catalogue_counts", "but the table says 0"),
        ("UPDATE catalogue_counts SET stabiliser = stabiliser || '0'", "stabiliser orders"),
        ("UPDATE coverage SET other_sizes = '[]'", "said to leave out"),
        ("UPDATE coverage SET orbit_partition = x''", "said to leave out"),
        ("UPDATE jobs SET orbits = orbits + 1 WHERE id = 1", "but the heading says"),
        ("UPDATE jobs SET symmetry_order = '1' WHERE id = 1", "not the group H"),
        ("UPDATE jobs SET label = (SELECT label FROM jobs WHERE id = 2) WHERE id = 1", "has other orbits"),
        (&format!("UPDATE jobs SET label = 'trivial' WHERE {singer}"), "has other orbits"),
        (&format!("UPDATE jobs SET label = 'singer:40 + some.g' WHERE {singer}"), "has other orbits"),
        (&format!("UPDATE jobs SET label = 'singer:7' WHERE {singer}"), "names no group"),
        ("UPDATE sizes SET subproblems = subproblems + 1 WHERE id = 1", "but the table counts"),
    ] {
        let faults = faults_after(&folder, damage);
        assert!(faults.contains(message), "{damage}: {faults}");
    }
    folder.sql("segre.db", &format!("UPDATE jobs SET label = 'some.g' WHERE {singer}"));
    assert!(folder.ok("verify --db segre.db").contains("Not checked: that the label some.g describes"));
    assert!(
        folder.ok("verify --db segre.db --job 1").contains("Not checked: any other job, the merged tables")
    );
}

/// Replaces the subproblems of a size that has no sets by 3601 finished ranges: more than a page.
fn many_ranges(n: u32) -> String {
    let size = format!("(SELECT id FROM sizes WHERE n = {n})");
    let cuts: Vec<[u8; 2]> = (0..60).flat_map(|a| (0..60).map(move |b| [a, b])).collect();
    // A path of two small entries, as a field of the message Range.
    let field = |tag: u8, [a, b]: [u8; 2]| format!("{tag:02x}040a02{:02x}{:02x}", 2 * a, 2 * b);
    let mut rows = vec![format!("(x'{}', x'')", field(0x12, cuts[0]))];
    for (i, &[a, b]) in cuts.iter().enumerate() {
        let end = cuts.get(i + 1).map(|&end| field(0x12, end)).unwrap_or_default();
        rows.push(format!("(x'{}{end}', x'{a:02x}{b:02x}')", field(0x0a, [a, b])));
    }
    // The ids go against the order of the paths.
    rows.reverse();
    format!(
        "DELETE FROM subproblems WHERE size = {size};
         INSERT INTO subproblems (size, piece, state, nodes, paths, start_key) SELECT {size}, 1, 'finished', 1, * FROM (VALUES {});
         UPDATE sizes SET subproblems = 3601, finished = 3601 WHERE id = {size}",
        rows.join(",")
    )
}

#[test]
fn subproblems_are_checked_across_pages() {
    let folder = Folder::new();
    assert_eq!(folder.json(&format!("solve {PAPER} --size 70"))["jobs"][0]["classes"], 0);
    folder.sql("segre.db", &many_ranges(70));
    let text = folder.ok("verify --db segre.db --rerun 1%");
    assert!(
        text.contains("Checked: that the 3601 subproblems tile") && text.contains("Checked: 37 of 3601"),
        "{text}"
    );
    folder.ok("report --db segre.db --output page.html");

    // The first range of the second page.
    let place = "start_key = x'2207'";
    assert!(
        faults_after(&folder, &format!("DELETE FROM subproblems WHERE {place}"))
            .contains("from [34, 7] to [34, 8]")
    );
    let twice = format!(
        "INSERT INTO subproblems (size, piece, state, paths, start_key) SELECT size, piece, state, paths, start_key FROM subproblems WHERE {place}"
    );
    assert!(faults_after(&folder, &twice).contains("overlaps another"));
}

#[test]
fn a_search_counts_as_checked_only_if_it_was_repeated_in_full() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --size 56"));
    for (flags, is_repeated) in [("", false), ("--rerun 0.5", false), ("--rerun 1", true), ("--replan", true)]
    {
        let text = folder.ok(&format!("verify --db segre.db {flags}"));
        assert_eq!(text.contains("Not checked: that the search missed no set"), !is_repeated, "{text}");
    }
    assert!(!folder.ok("--help").contains("trusting"));
}
