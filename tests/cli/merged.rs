//! The counts of merged tables are kept as classes arrive, and agree with the classes themselves.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::publish::lines;
use crate::support::{Folder, items};

/// Asserts that a table counts the classes that `export` lists for its jobs, and returns their number.
#[track_caller]
fn assert_counts(folder: &Folder, table: &Value) -> u64 {
    let jobs: String = items(&table["jobs"]).iter().map(|job| format!(" --job {job}")).collect();
    let mut expected = BTreeMap::<_, u64>::new();
    for class in lines(&folder.ok(&format!("export --db segre.db --format jsonl{jobs}"))) {
        *expected
            .entry([&class["n"], &class["h1"], &class["stabiliser"]].map(Value::to_string))
            .or_default() += 1;
    }
    let mut counted = BTreeMap::new();
    for row in items(&table["results"]) {
        for (order, classes) in row["stabilisers"].as_object().unwrap() {
            counted.insert(
                [row["n"].to_string(), row["h1"].to_string(), order.clone()],
                classes.as_u64().unwrap(),
            );
        }
    }
    assert_eq!(counted, expected, "{jobs}");
    counted.values().sum()
}

#[test]
fn each_class_counts_once_in_whatever_order_jobs_and_surveys_come() {
    let folder = Folder::new();
    folder.ok("solve --q 2 --k 6 --group singer:3");
    folder.run("solve --q 2 --k 6 --group prime:3 --stop-after 2").expect(3);
    for problem in ["prime:7", "prime:3", "prime:3", "prime:3 --max-size 27", "trivial"] {
        folder.ok(&format!("solve --q 2 --k 6 --group {problem}"));
    }
    let status = folder.json("status --db segre.db --catalogue");
    assert_eq!(assert_counts(&folder, &status["catalogues"][0]), 16);
    assert_eq!(items(&status["surveys"]).len(), 3);
    for survey in items(&status["surveys"]) {
        assert!(assert_counts(&folder, survey) > 0);
    }
    for jobs in ["--job 1", "--job 1 --job 3"] {
        assert_counts(
            &folder,
            &folder.json(&format!("status --db segre.db --catalogue {jobs}"))["catalogues"][0],
        );
    }
    folder.ok("verify --db segre.db");

    // A status that read the classes would miss them now.
    folder.sql("segre.db", "DELETE FROM solutions; DELETE FROM classes");
    assert_eq!(folder.json("status --db segre.db --catalogue"), status);
}

#[test]
fn a_database_of_the_first_format_gets_its_counts_and_its_sizes_left_out() {
    let folder = Folder::new();
    folder.sql("segre.db", &folder.read("data/format-1.sql"));
    // In PG(3,4) all subgroups of order 17 are conjugate, and job 1 is one of them.
    folder.sql("segre.db", "INSERT INTO surveys VALUES (1, 4, 4, 17, '[1]', '[]')");
    let status = folder.json("status --db segre.db --catalogue");
    assert_eq!(assert_counts(&folder, &status["merged"]), 2);
    assert_eq!(assert_counts(&folder, &status["catalogues"][1]), 9);
    assert!(items(&status["jobs"][1]["sizes_left_out"]).is_empty());

    let solved = folder.json("solve --q 16 --k 3 --group singer:7");
    let catalogue = &folder.json("status --db segre.db --catalogue")["catalogues"][1];
    assert_eq!(assert_counts(&folder, catalogue), solved["jobs"][0]["classes"]);

    folder.sql("fewer.db", &folder.read("data/format-1.sql"));
    folder.sql("fewer.db", "DELETE FROM sizes WHERE n = 126");
    assert_eq!(folder.json("status --db fewer.db")["jobs"][1]["sizes_left_out"], serde_json::json!([126]));
}
