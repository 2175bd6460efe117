//! Databases that earlier releases left unfinished. Each must open whole, and finish with the right tables.
//!
//! `data/format-1.sql` has a complete job, and one that was stopped. `data/format-2.sql` has these:
//!
//! | Job | Is | Holds |
//! |---|---|---|
//! | 1 | Complete | |
//! | 2 | Stopped | Sizes that are single trees, one of them partly searched |
//! | 3 | Stopped | Anchors of both kinds, fills, open pieces, and a planned piece that is partly searched |
//! | 4, 5 | Stopped | The same, with a branch and picks of both kinds |
//! | 6 to 8 | Stopped | The survey of a prime order |
//! | 9 | Interrupted | An anchor on a list, whose children are open |
//! | 10, 11 | A find's | A complete search that proves a row impossible, and one that was interrupted with its find |

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::reference::{lines, lines_of_complete};
use crate::support::{Folder, items};

/// The job of format 2 that takes a minute to finish.
const TAU: &str = "--q 4 --k 6 --group tau --size 390 --planning-seconds 10";

/// A folder whose `segre.db` is the fixture, after a check of its jobs' states, of its ids, and by `verify`.
fn opened(fixture: &str, states: &str) -> Folder {
    let folder = Folder::new();
    let script = folder.read(fixture);
    folder.sql("segre.db", &script);
    let status = folder.json("status --db segre.db");
    let found = items(&status["jobs"]).iter().map(|job| job["state"].as_str().unwrap());
    assert_eq!(Vec::from_iter(found).join(" "), states);

    let stored: Vec<_> = script.lines().filter(|line| line.starts_with("INSERT INTO classes ")).collect();
    let exported = ids(&folder);
    assert_eq!(exported.len(), stored.len());
    assert!(exported.iter().all(|id| stored.iter().any(|line| line.contains(id))));
    // This computes every id again, and makes every stored split again.
    folder.ok("verify --db segre.db");
    folder
}

fn ids(folder: &Folder) -> BTreeSet<String> {
    let id = |line| serde_json::from_str::<Value>(line).unwrap()["id"].as_str().unwrap().to_owned();
    folder.ok("export --db segre.db --format jsonl").lines().map(id).collect()
}

/// Asserts that the problem is the stored job of this number, and ends with this table.
#[track_caller]
fn assert_finishes(folder: &Folder, id: u64, problem: &str, table: &[impl AsRef<str>]) {
    let job = &folder.json(&format!("solve {problem}"))["jobs"][0];
    assert_eq!(job["id"], id, "{problem}");
    assert_eq!(lines_of_complete(job), Vec::from_iter(table.iter().map(AsRef::as_ref)), "{problem}");
}

/// The rows of a reference table for these sizes.
fn rows(case: &str, sizes: &[u64]) -> Vec<String> {
    let mut all = lines(case, u64::MAX);
    all.retain(|line| sizes.iter().any(|n| line.starts_with(&format!("{n}\t"))));
    all
}

#[test]
fn a_database_of_format_1_opens_whole_and_finishes() {
    let folder = opened("data/format-1.sql", "complete stopped");
    folder.ok("verify --db segre.db --recount --rerun 1");
    assert_finishes(&folder, 2, "--q 16 --k 3 --group singer:7", &lines("pg2-16-order7", u64::MAX));
    assert!(folder.ok("verify --db segre.db --recount").ends_with("Passed.\n"));
}

fn of_format_2() -> Folder {
    let states = "complete stopped stopped stopped stopped stopped stopped stopped running complete running";
    opened("data/format-2.sql", states)
}

#[test]
fn a_database_of_format_2_opens_whole_and_finishes() {
    let folder = of_format_2();
    let before = ids(&folder);
    let order_5 = "--q 3 --k 5 --group data/reference/pg4-3-order5.group";
    assert_finishes(&folder, 1, order_5, &lines("pg4-3-order5", u64::MAX));
    assert_finishes(&folder, 2, "--q 16 --k 3 --group singer:7", &lines("pg2-16-order7", u64::MAX));
    assert_finishes(
        &folder,
        3,
        "--q 4 --k 4 --group trivial --size 20 30",
        &rows("pg3-4-trivial", &[20, 30]),
    );
    // As release 0.1.0 finishes it.
    let size_39 = "39\t3\t6\t552076560\t22\t1^2 2^5 3^2 4^1 6^3 8^3 18^1 24^1 26^1 36^1 39^1 48^1";
    assert_finishes(&folder, 4, "--q 9 --k 3 --group trivial --size 39", &[size_39]);
    let complements = rows("pg2-9-trivial", &[35])[0].replace("35\t2\t5", "56\t5\t8");
    assert_finishes(&folder, 5, "--q 9 --k 3 --group trivial --size 56", &[complements]);

    let survey = &folder.json("solve --q 4 --k 3 --group prime:3")["merged"];
    assert_eq!((&survey["jobs"], &survey["complete"]), (&json!([6, 7, 8]), &json!(true)));
    let stabilisers = items(&survey["results"]).iter().map(|row| row["stabilisers"].clone());
    assert_eq!(Value::from_iter(stabilisers), json!([{"720": 1}, {"336": 1}, {"432": 1}]));

    let tau = folder.run(&format!("solve {TAU} --stop-after 1 --json")).expect(3).json();
    assert_eq!((&tau["jobs"][0]["id"], &tau["jobs"][0]["state"]), (&json!(9), &json!("stopped")));

    assert!(ids(&folder).is_superset(&before));
    let verdict = folder.ok("verify --db segre.db");
    assert!(verdict.contains("Checked: the sets counted twice"), "{verdict}");
}

#[test]
fn a_find_of_format_2_goes_on_with_its_own_job() {
    let folder = of_format_2();
    let table = folder.json("find --q 9 --k 3 --size 21 26 --classes 4 --seconds 600");
    let [impossible, exists] = items(&table["rows"]) else { panic!("{table}") };
    assert_eq!(impossible["reason"], "complete search with no group: job 10");
    assert_eq!((&exists["classes"], &exists["classified"]), (&json!(3), &json!(true)));

    let status = folder.json("status --db segre.db");
    let [.., own] = items(&status["jobs"]) else { panic!("{status}") };
    assert_eq!((&own["id"], &own["group"]), (&json!(11), &json!("trivial (for find)")));
    assert_eq!(lines_of_complete(own), rows("pg2-9-trivial", &[26]));
    folder.ok("verify --db segre.db");
}

#[test]
#[ignore = "it searches for a minute"]
fn an_anchor_on_a_list_of_format_2_finishes() {
    let folder = of_format_2();
    // As release 0.1.0 finishes it.
    assert_finishes(&folder, 9, TAU, &["390\t86\t102\t363300\t306\t13^279 26^2 39^25"]);
    folder.ok("verify --db segre.db --job 9");
}
