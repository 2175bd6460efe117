//! `segre find`, and what the other commands show of it.

mod control;
mod messages;

use std::collections::BTreeSet;

use rustix::process::Signal;
use segre_geometry::{Dimensions, Parameters};
use serde_json::Value;

use crate::support::processes::STATUS;
use crate::support::weights::weights;
use crate::support::{Folder, items, repository, wait_until};

/// These finds end by themselves long before that.
const AMPLE: &str = "--seconds 250 --threads 2";

/// PG(7,3) has too many points for a search with no group, and no set with this n is known.
const UNDECIDED: &str = "--q 3 --k 8 --size 369 --threads 1";

fn number(value: &Value) -> u32 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no number")) as u32
}

fn row_of(row: &Value) -> Parameters {
    Parameters { n: number(&row["n"]), h1: number(&row["h1"]), h2: number(&row["h2"]) }
}

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The rows that the reference tables or the table of existence fill.
fn filled_rows() -> Vec<(Dimensions, Parameters)> {
    let mut rows = Vec::new();
    let cells = |path| -> Vec<Vec<String>> {
        let text = std::fs::read_to_string(path).unwrap();
        text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
    };
    let parameters = |cells: &[String]| {
        let [n, h1, h2] = [0, 1, 2].map(|i| cells[i].parse().unwrap());
        Parameters { n, h1, h2 }
    };
    for line in cells(repository("tests/data/existence.tsv")).iter().filter(|line| line[5] == "found") {
        rows.push((
            Dimensions { q: line[0].parse().unwrap(), k: line[1].parse().unwrap() },
            parameters(&line[2..]),
        ));
    }
    for path in
        std::fs::read_dir(repository("tests/data/reference")).unwrap().map(|entry| entry.unwrap().path())
    {
        let Some(case) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".tsv") else { continue };
        let numbers: Vec<u32> = case[2..].split('-').take(2).map(|number| number.parse().unwrap()).collect();
        let space = Dimensions { q: numbers[1], k: numbers[0] + 1 };
        rows.extend(cells(path).iter().filter(|line| line[4] != "0").map(|line| (space, parameters(line))));
    }
    rows
}

/// Checks each line of an export with arithmetic of its own, and returns the lines.
fn checked_export(folder: &Folder, arguments: &str) -> Vec<Value> {
    let codes = lines(&folder.ok(&format!("export --format jsonl {arguments}")));
    for code in &codes {
        let generator: Vec<Vec<u32>> = serde_json::from_value(code["generator"].clone()).unwrap();
        let row = row_of(code);
        assert_eq!((generator.len() as u32, generator[0].len() as u32), (number(&code["k"]), row.n));
        assert_eq!(
            weights(number(&code["q"]), &generator),
            BTreeSet::from([row.n - row.h2, row.n - row.h1]),
            "{row}"
        );
        assert_eq!(code["partial"], true);
    }
    codes
}

#[test]
fn no_obstruction_meets_a_row_that_a_table_fills() {
    let rows = filled_rows();
    assert!(rows.len() > 400);
    for (space, row) in rows {
        for row in row.relatives(space).into_iter().map(|(_, other)| other).chain([row]) {
            assert_eq!(row.obstruction(space), None, "{space}: {row}");
        }
    }
}

#[test]
fn whole_spaces_are_decided_as_the_tables_have_them() {
    let (folder, filled) = (Folder::new(), filled_rows());
    for (seed, (q, k)) in [(2, 6), (2, 8), (3, 5), (4, 4), (5, 4), (9, 3), (3, 3)].into_iter().enumerate() {
        let table = folder.json(&format!("find --q {q} --k {k} --seed {seed} {AMPLE}"));
        let codes = checked_export(&folder, &format!("--db segre.db --q {q} --k {k}"));
        for row in items(&table["rows"]) {
            if row["status"] == "exists" {
                let code = codes.iter().find(|code| code["id"] == row["id"]).unwrap();
                assert_eq!((row_of(code), &code["stabiliser"]), (row_of(row), &row["stabiliser"]));
            } else {
                assert_eq!((&row["status"], &row["id"]), (&"impossible".into(), &Value::Null));
                assert!(!filled.contains(&(Dimensions { q, k }, row_of(row))), "{row}");
            }
        }
    }
    assert!(folder.ok("verify --db segre.db --rerun 0.2 --seed 1").ends_with("Passed.\n"));
}

#[test]
fn a_complete_search_with_no_group_is_a_proof() {
    let folder = Folder::new();
    // The complement has 275 points.
    let table = folder.json(&format!("find --q 4 --k 5 --size 33,55,66,275 {AMPLE}"));
    let reasons: Vec<_> = items(&table["rows"]).iter().map(|row| row["reason"].as_str().unwrap()).collect();
    assert!(
        reasons[0].starts_with("negative graph parameter") && reasons[1].starts_with("impossible section")
    );
    assert_eq!(reasons[2], "complete search with no group: job 1");
    assert!(reasons[3].starts_with("impossible complement, n = 66"), "{reasons:?}");
    let verdict = folder.ok("verify --db segre.db");
    assert!(verdict.contains("made again, for 2 rows;"), "{verdict}");
    for unchecked in ["that n = 66, 275 has no set", "the reasons of the rows", "that no two groups"] {
        assert!(verdict.contains(&format!("Not checked: {unchecked}")), "{verdict}");
    }
    assert!(!folder.ok("verify --db segre.db --rerun 1").contains("n = 66, 275 has no set"));

    std::fs::copy(folder.path("segre.db"), folder.path("damaged.db")).unwrap();
    folder.sql("damaged.db", "DELETE FROM subproblems");
    let verdict = folder.run("verify --db damaged.db").expect(1).stdout;
    assert_eq!(verdict.matches("it rests on job 1, which has faults").count(), 2, "{verdict}");
    assert!(!verdict.contains("Checked: that each row"), "{verdict}");

    // The claim rests on the job alone, and goes with it.
    folder.sql("segre.db", "UPDATE sizes SET finished = finished - 1 WHERE job = 1");
    assert_eq!(folder.json("status --db segre.db")["finds"][0]["rows"][2]["status"], "open");
}

#[test]
fn an_open_row_stays_open_and_the_next_run_goes_on() {
    let folder = Folder::new();
    let tried = || {
        let status = serde_json::from_str::<Value>(&folder.run("status --db segre.db --json").stdout);
        status.ok().and_then(|status| status["finds"][0]["groups_tried"].as_u64()).unwrap_or(0)
    };
    let mut known = Vec::new();
    for run in 0..2 {
        let (before, mut find) =
            (tried(), folder.spawn(&format!("find {UNDECIDED} --seconds 250"), "find.log"));
        wait_until("more groups are tried", || tried() >= before + 5);
        find.signal(Signal::INT);
        assert_eq!(find.exit_status(), Some(3));
        let groups = lines(&folder.ok("export --db segre.db --format groups"));
        assert!(known.iter().all(|group| groups.contains(group)), "run {run}");
        assert_eq!(
            groups.iter().map(|group| group["generators"].to_string()).collect::<BTreeSet<_>>().len(),
            groups.len()
        );
        known = groups;
    }
    let table = folder.run(&format!("find {UNDECIDED} --seconds 0.001 --json")).expect(3).json();
    assert_eq!(table["rows"][0]["status"], "open");
    assert!(!known.is_empty() && number(&table["rows"][0]["groups_without"]) as usize >= known.len());
    assert!(folder.ok("verify --db segre.db").contains("PARTIAL"));

    folder.ok("report --db segre.db --output page.html");
    for view in [
        folder.read("page.html"),
        folder.ok("export --db segre.db --format latex"),
        folder.ok("status --db segre.db"),
    ] {
        assert!(
            view.contains("0 with a set, 0 impossible, 1 open") && view.contains("undecided by segre"),
            "{view}"
        );
    }
}

#[test]
fn more_classes_are_inequivalent_and_end_where_the_row_does() {
    let folder = Folder::new();
    // PG(5,2) has five classes with n = 27, and one with n = 14.
    let table = folder.json(&format!("find --q 2 --k 6 --size 14,27 --classes 4 {AMPLE}"));
    let rows = items(&table["rows"]);
    assert_eq!((&rows[0]["classes"], &rows[0]["classified"]), (&1.into(), &true.into()));
    assert!((4..=5).contains(&number(&rows[1]["classes"])), "{table}");

    let ids = |database: &str| -> BTreeSet<_> {
        let codes = lines(&folder.ok(&format!("export --format jsonl --size 27 --db {database}")));
        codes.iter().map(|code| code["id"].to_string()).collect()
    };
    folder.ok("solve --q 2 --k 6 --group trivial --size 27 --db all.db");
    assert!(ids("segre.db").len() >= 4 && ids("segre.db").is_subset(&ids("all.db")));

    // A job's own table and export hold none of the find's sets.
    let job = folder.json("solve --q 2 --k 6 --group singer:9 --size 27");
    let own = folder.ok(&format!("export --db segre.db --format jsonl --job {}", job["jobs"][0]["id"]));
    assert_eq!(own.lines().count() as u32, number(&job["jobs"][0]["classes"]));
    folder.ok("verify --db segre.db");
}

#[test]
fn duals_and_field_reductions_follow_from_a_set() {
    let folder = Folder::new();
    folder.ok(&format!("find --q 4 --k 3 --size 6 {AMPLE}"));
    let [dual] = &checked_export(&folder, "--db segre.db --duals")[..] else {
        panic!("one hyperoval has one dual")
    };
    let [reduced] = &checked_export(&folder, "--db segre.db --reduce-to 2")[..] else {
        panic!("and one reduction")
    };
    assert_eq!(
        (row_of(dual), row_of(reduced)),
        (Parameters { n: 15, h1: 3, h2: 5 }, Parameters { n: 18, h1: 6, h2: 10 })
    );
    folder.refuses("export --db segre.db --format gap --reduce-to 3", "GF(3) is no proper subfield of GF(4)");

    folder.write("hyperoval.txt", folder.ok("export --db segre.db --format matrix"));
    let inspected = folder.json("inspect --q 4 hyperoval.txt --db segre.db");
    assert_eq!((row_of(&inspected["dual"]), &inspected["dual"]["id"]), (row_of(dual), &dual["id"]));
    assert_eq!(inspected["in_database"], true);

    // Later finds take these from the catalogue, before they try any group.
    for (problem, code, reason) in [
        ("--q 4 --k 3 --size 15", dual, "complement of"),
        ("--q 2 --k 6 --size 18", reduced, "field reduction of"),
    ] {
        let table = folder.json(&format!("find {problem} {AMPLE}"));
        assert_eq!(table["rows"][0]["id"], code["id"]);
        assert!(table["rows"][0]["reason"].as_str().unwrap().starts_with(reason), "{table}");
    }
}

#[test]
fn verify_names_each_false_claim() {
    let folder = Folder::new();
    folder.ok(&format!("find --q 3 --k 6 --size 26,28,112 {AMPLE} --db sound.db"));
    let cases = [
        ("UPDATE find_sets SET points = zeroblob(46)", "not a set of this size"),
        (
            "UPDATE find_sets SET generators = (SELECT stabiliser_generators FROM find_sets WHERE class = 1)",
            "does not keep it",
        ),
        ("UPDATE classes SET stabiliser = '5'", "its stabiliser order"),
        ("UPDATE classes SET form = zeroblob(46)", "its canonical form"),
        ("UPDATE find_rows SET obstruction = 'Krein bound' WHERE n = 28", "does not give its proof"),
        ("DELETE FROM find_sets WHERE class = 1", "no job has a solution in it"),
        ("UPDATE catalogue_counts SET classes = 7", "but the table says"),
        ("UPDATE find_rows SET groups_without = 9999", "groups without sets are stored"),
        // Class 1 is the set with n = 26, and that row has position 0.
        (
            "INSERT INTO find_groups (find, fingerprint, family, generators, orbits, empty_rows)
             SELECT 1, 0, '', stabiliser_generators, 2, x'01' FROM find_sets WHERE class = 1",
            "it keeps a set with n = 26",
        ),
    ];
    for (damage, fault) in cases {
        std::fs::copy(folder.path("sound.db"), folder.path("damaged.db")).unwrap();
        folder.sql(
            "damaged.db",
            &format!(
                "UPDATE find_groups SET empty_rows = x''; UPDATE find_rows SET groups_without = 0; {damage}"
            ),
        );
        let verdict = folder.run("verify --db damaged.db --rerun 1").expect(1).stdout;
        assert!(verdict.contains(fault), "{damage}: {verdict}");
    }
}

#[test]
fn a_cluster_takes_a_find_and_keeps_it_over_a_restart() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator("");
    let submit = "submit --access-file access.json --q 3 --k 5";
    folder.refuses(&format!("{submit} --find --group trivial"), "cannot be used with");
    folder.refuses(&format!("{submit} --group trivial --classes 2"), "cannot be used with");
    folder.ok(&format!("{submit} --find --size 11 --seconds 250"));
    assert_eq!(folder.json(&format!("{submit} --find --size 55 --seconds 250"))["open"], 2);
    coordinator.kill();

    let mut coordinator = folder.coordinator("--exit-when-done");
    let mut worker = folder.worker("--exit-when-idle");
    let watched = lines(&folder.ok(&format!("{STATUS} --watch --json")));
    assert_eq!(watched.last().unwrap()["finds"][0]["exists"], 2);
    assert_eq!((worker.exit_status(), coordinator.exit_status()), (Some(0), Some(0)));
    assert!(checked_export(&folder, "--db cluster.db").len() >= 2);
}

#[test]
fn bad_input_is_refused_before_any_file_is_made() {
    let folder = Folder::new();
    let before = folder.files();
    for (arguments, message) in [
        ("--q 6 --k 4", "not a prime power"),
        ("--q 3 --k 2", "too small"),
        ("--q 2 --k 40", "past the limit"),
        ("--q 3 --k 6 --size 57", "size 57 is not feasible"),
        ("--q 3 --k 6 --size 56 --max-size 60", "cannot be used with"),
        ("--q 3 --k 6 --seconds nan", "number of seconds"),
        ("--q 3 --k 6 --classes 0", "--classes"),
        ("--q 3 --k 6 --classes 99999999999", "classes must be from 1"),
    ] {
        folder.refuses(&format!("find {arguments}"), message);
    }
    assert_eq!(folder.files(), before);
    folder.write("notes.txt", "not a database, and longer than nothing");
    folder.refuses("find --q 3 --k 6 --db notes.txt", "not a segre database");
}

#[test]
fn verify_compares_a_row_with_its_complete_search() {
    let folder = Folder::new();
    folder.ok("solve --q 2 --k 6 --group trivial --size 27");
    folder.ok(&format!("find --q 2 --k 6 --size 27 {AMPLE}"));
    folder.ok("verify --db segre.db");
    folder.sql("segre.db", "UPDATE sizes SET classes = 4");
    let verdict = folder.run("verify --db segre.db").expect(1).stdout;
    assert!(verdict.contains("holds 5 classes, but the complete search of job 1 has 4"), "{verdict}");
}
