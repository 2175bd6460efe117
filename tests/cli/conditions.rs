//! Codes with any weights: their tables, and every command on them.

mod cluster;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::support::reference::{assert_row, problems_with_conditions};
use crate::support::{Folder, PAPER, items};

/// It has 168 classes, most with repeated columns.
const ALL_TERNARY: &str = "--q 3 --k 4 --size 8 --distance 1 --multiplicity any";
/// It is searched as one tree, with multiplicities.
const WITH_A_GROUP: &str =
    "--q 3 --k 4 --size 50 --group singer:5 --distance 30 --divisor 3 --multiplicity 3";

fn records(folder: &Folder, filter: &str) -> Vec<Value> {
    let lines = folder.ok(&format!("export --db segre.db --format jsonl {filter}"));
    lines.lines().map(|line| line.parse().unwrap()).collect()
}

fn ids(records: &[Value]) -> BTreeSet<&str> {
    records.iter().map(|record| record["id"].as_str().unwrap()).collect()
}

/// Over a prime field, by listing the words.
fn weight_distribution(p: u64, generator: &Value) -> Value {
    let mut words = vec![vec![0; items(&generator[0]).len()]];
    for row in items(generator) {
        let plus = |word: &Vec<u64>, times| {
            word.iter().zip(items(row)).map(|(x, y)| (x + times * y.as_u64().unwrap()) % p).collect()
        };
        words = words.iter().flat_map(|word| (0..p).map(move |times| plus(word, times))).collect();
    }
    let mut counts = BTreeMap::<_, u64>::new();
    for word in words {
        *counts.entry(word.iter().filter(|&&entry| entry != 0).count()).or_default() += 1;
    }
    counts.into_iter().map(|(weight, count)| (weight.to_string(), count)).collect()
}

#[test]
fn the_known_counts_hold() {
    for problem in problems_with_conditions() {
        assert_row(&problem, &Folder::new().json(&format!("solve {problem}")));
    }
}

#[test]
fn headings_verdicts_and_json_state_the_whole_problem() {
    let folder = Folder::new();
    let text = folder.ok("solve --q 5 --k 3 --size 11 --intersections 0-3");
    let codes = "projective codes with intersection numbers among 0-3";
    assert!(
        text.starts_with(&format!("Job 1: PG(2,5), {codes}, group trivial, 31 orbits, n = 11\n")),
        "{text}"
    );
    assert!(
        text.ends_with(&format!("Complete for n = 11: 2 classes of {codes}, in PG(2,5), group trivial.\n")),
        "{text}"
    );
    assert_eq!(folder.ok("status --db segre.db"), text);

    let job = &folder.json("solve --q 2 --k 3 --max-size 8 --divisor 4 --multiplicity any")["jobs"][0];
    assert_eq!((&job["conditions"]["projective"], &job["conditions"]["divisor"]), (&json!(false), &json!(4)));
    assert!(job["results"][0].get("point_graph").is_none());
    // The simplex code, and that of the doubled frame of four points.
    assert_eq!(job["classes"], 2);
    folder.ok("report --db segre.db --output page.html");
    let page = folder.read("page.html");
    assert!(page.contains("projective or not") && !page.contains("half the space"));

    let two_weight = folder.json("solve --q 4 --k 3");
    assert_eq!(
        two_weight["jobs"][0]["id"],
        folder.json("solve --q 4 --k 3 --group trivial --multiplicity 1")["jobs"][0]["id"]
    );
    assert!(two_weight["jobs"][0].get("conditions").is_none());
}

#[test]
fn bad_conditions_are_refused_before_any_file_is_made() {
    let folder = Folder::new();
    for (command, message) in [
        ("solve --q 2 --k 4 --distance 3", "a size is missing"),
        ("solve --q 2 --k 4 --size 8 --weights 3,5 --divisor 2", "contradict"),
        ("solve --q 2 --k 4 --size 8 --weights 4 --distance 5", "contradict"),
        ("solve --q 2 --k 4 --size 8 --distance 9", "size 8 is not feasible"),
        ("solve --q 2 --k 4 --size 16 --distance 1", "only 15 points"),
        ("solve --q 2 --k 4 --size 8 --divisor 0", "at least 1"),
        ("solve --q 2 --k 4 --size 8 --multiplicity any", "a multiplicity needs"),
        ("solve --q 2 --k 4 --size 8 --distance 2 --multiplicity 0", "from 1 on"),
        ("solve --q 2 --k 4 --size 8 --weights 4-2", "backwards"),
        ("solve --q 2 --k 0 --size 8 --distance 1", "too small"),
        ("solve --q 2 --k 17 --size 40 --distance 1", "100000 points"),
        ("solve --q 2 --k 12 --size 600 --distance 1", "past the limit"),
        ("solve --q 2 --k 4 --size 70000 --distance 1 --multiplicity any", "past the limit"),
        ("solve --q 2 --k 4 --max-size 9999 --distance 1", "past the limit"),
        ("solve --q 2 --k 4 --size 8 --distance 1 --group prime:11", "has order 11"),
        ("coordinator --db segre.db --listen 127.0.0.1:0 --access-file a --distance 3", "needs --q and --k"),
        ("find --q 2 --k 4 --distance 3", "only for projective two-weight codes"),
        ("submit --access-file a --find --q 2 --k 4 --divisor 4", "only for projective two-weight codes"),
        ("submit --access-file a --q 2 --k 4 --seconds 4", "--find"),
        ("params --q 2 --k 4 --size 8 --divisor 4", "only for projective two-weight codes"),
        ("model --q 2 --k 4 --max-size 8 --divisor 2", "one size"),
        ("model --q 2 --k 12 --size 24 --divisor 4", "4095 orbits"),
    ] {
        folder.refuses(command, message);
        assert!(!folder.path("segre.db").exists());
    }
}

#[test]
fn a_point_and_a_line_hold_codes() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("solve --q 4 --k 1 --max-size 9 --divisor 3 --multiplicity any")["jobs"][0]["classes"],
        3
    );
    // A binary [n, 2] code is a partition of n into two or three parts.
    let job = &folder.json("solve --q 2 --k 2 --size 12 --distance 1 --multiplicity any")["jobs"][0];
    assert_eq!((&job["classes"], &job["results"][0]["sets"]), (&json!(6 + 12), &json!(91 - 3)));
    // Four points of a line over GF(7) are harmonic or equianharmonic, and both kinds have an involution.
    assert_eq!(
        folder.json("solve --q 7 --k 2 --size 4 --distance 3 --group prime:2")["merged"]["classes"],
        2
    );
    assert!(folder.ok("verify --db segre.db --replan --rerun 1").ends_with("Passed.\n"));
    folder.write("codes", folder.ok("export --db segre.db --job 2 --format jsonl"));
    let answers = folder.run("inspect --q 2 codes --db segre.db").expect(1).stdout;
    assert_eq!(answers.matches("In the database: yes, from job 2").count(), 18);
    folder.ok("report --db segre.db --output page.html");
    // A line over GF(4) is no source of sets for a find over GF(2).
    folder.ok("solve --q 4 --k 2 --size 2 --distance 1");
    folder.ok("find --q 2 --k 4 --classes 2 --seconds 20");
}

#[test]
fn every_format_gives_the_classes_back() {
    let folder = Folder::new();
    folder.ok(&format!("solve {ALL_TERNARY}"));
    let classes = records(&folder, "");
    let mut by_weights = BTreeMap::<String, u64>::new();
    for class in &classes {
        assert_eq!(class["weight_distribution"], weight_distribution(3, &class["generator"]));
        *by_weights.entry(class["weight_distribution"].to_string()).or_default() += 1;
    }
    assert!(classes.iter().any(|class| class["projective"] == false) && ids(&classes).len() == 168);
    let grouped = folder.json(&format!("solve {ALL_TERNARY} --by-weights"));
    let row = |row: &Value| (row["weight_distribution"].to_string(), row["classes"].as_u64().unwrap());
    assert_eq!(BTreeMap::from_iter(items(&grouped["by_weights"]).iter().map(row)), by_weights);
    let total = format!("168 classes, with {} weight distributions.", by_weights.len());
    assert!(folder.ok("export --db segre.db --format weights").contains(&total));

    for format in ["jsonl", "csv", "matrix", "gap", "magma", "sage"] {
        folder.ok(&format!("export --db segre.db --format {format} --output codes"));
        let answers = folder.run("inspect --q 3 codes --db segre.db --json").expect(1).stdout;
        let answers: Vec<Value> = answers.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(ids(&answers), ids(&classes), "{format}");
        assert!(answers.iter().all(|answer| answer["jobs"] == json!([1])), "{format}");
    }
    for format in ["latex", "latex-sets"] {
        let table = folder.ok(&format!("export --db segre.db --format {format}"));
        assert!(table.contains("projective or not") && !table.contains("Two-intersection"), "{table}");
    }
    for command in [
        "graphs",
        "export --format graph6",
        "export --format csv --duals",
        "export --format csv --complements",
    ] {
        folder.refuses(&format!("{command} --db segre.db"), "only for projective two-weight codes");
    }
    // With a zero column it is another code.
    folder.write("longer", "1 0 0 0 1 1 1 1 0\n0 1 0 0 1 1 1 1 0\n0 0 1 0 1 1 1 1 0\n0 0 0 1 1 1 1 1 0\n");
    assert!(folder.run("inspect --q 3 longer --db segre.db").stdout.contains("In the database: no"));
}

#[test]
fn no_job_stands_for_one_with_other_conditions() {
    let folder = Folder::new();
    // The first has the two-weight job's rows and its class. The second has no code, though two-weight codes exist.
    let same = folder.json(&format!("solve {PAPER} --size 56 --weights 36,45"));
    let two_weight = folder.json(&format!("solve {PAPER} --size 56"));
    assert_eq!([&same["jobs"][0]["id"], &two_weight["jobs"][0]["id"]], [1, 2]);
    assert_eq!(ids(&records(&folder, "--job 1")), ids(&records(&folder, "--job 2")));
    assert_eq!(records(&folder, "").len(), 1);
    assert_eq!(items(&folder.json("status --db segre.db --catalogue")["catalogues"]).len(), 2);
    assert!(folder.ok("graphs --db segre.db --two-weight").starts_with("1 class"));

    assert_eq!(
        folder.json("solve --q 4 --k 3 --size 6 --weights 4,6 --intersections 0-2 --divisor 2")["jobs"][0]["classes"],
        1
    );
    assert_eq!(folder.json("solve --q 4 --k 3 --size 7 --distance 5")["jobs"][0]["classes"], 0);
    assert!(
        folder.json("solve --q 4 --k 3 --size 9 --distance 1 --multiplicity 2")["jobs"][0]["classes"]
            .as_u64()
            > Some(9)
    );
    let found = folder.json("find --q 4 --k 3");
    for row in items(&found["rows"]) {
        assert_eq!((&row["status"], &row["classes"]), (&json!("exists"), &json!(1)), "{row}");
    }
    assert_eq!(items(&found["rows"])[0]["classified"], false);
    assert_eq!(records(&folder, "--q 4 --k 3 --two-weight").len(), items(&found["rows"]).len());
    assert!(folder.ok("verify --db segre.db").ends_with("Passed.\n"));
}

#[test]
fn a_prime_order_gives_the_classes_with_such_an_automorphism() {
    let folder = Folder::new();
    let problem = "--q 3 --k 3 --max-size 9 --distance 2 --multiplicity 2";
    let all = folder.json(&format!("solve {problem} --db all.db"));
    for prime in [2, 3] {
        let merged = &folder.json(&format!("solve {problem} --group prime:{prime}"))["merged"];
        assert_eq!((&merged["complete"], &merged["sizes_in_part"]), (&json!(true), &json!([])));
        for row in items(&all["jobs"][0]["results"]) {
            let mut expected = row["stabilisers"].as_object().unwrap().clone();
            expected.retain(|order, _| order.parse::<u64>().unwrap() % prime == 0);
            let own = items(&merged["results"]).iter().find(|own| own["n"] == row["n"]).unwrap();
            assert_eq!(own["stabilisers"], Value::Object(expected));
        }
    }
    // One more size for only one of the groups.
    folder.ok("solve --q 3 --k 3 --size 13 --distance 2 --multiplicity 2 --group singer:13");
    let catalogue = folder.ok("status --db segre.db --catalogue");
    assert!(catalogue.contains("Searched for only some of the groups: n = 13."), "{catalogue}");
    assert!(folder.ok("verify --db segre.db").ends_with("Passed.\n"));
}

#[test]
fn a_search_that_stops_after_some_codes_can_be_finished() {
    for problem in [ALL_TERNARY, WITH_A_GROUP] {
        let folder = Folder::new();
        for classes in [1, 20] {
            let job = &folder.run(&format!("solve {problem} --stop-after {classes} --json")).expect(3).json()
                ["jobs"][0];
            assert_eq!((&job["state"], &job["classes"]), (&json!("stopped"), &json!(classes)));
            assert!(folder.ok("verify --db segre.db").contains("PARTIAL"));
        }
        assert_row(problem, &folder.json(&format!("solve {problem}")));
        assert!(folder.ok("verify --db segre.db --rerun 1 --replan").ends_with("Passed.\n"));
    }
    let among_very_many =
        "solve --q 2 --k 10 --size 40 --distance 8 --multiplicity any --stop-after 1 --json";
    assert_eq!(Folder::new().run(among_very_many).expect(3).json()["jobs"][0]["classes"], 1);
}

#[test]
fn verify_says_what_it_cannot_check_and_finds_damage_to_lifts() {
    let folder = Folder::new();
    folder.ok(&format!("solve {ALL_TERNARY} --db good.db"));
    let verdict = folder.ok("verify --db good.db --recount --rerun 1");
    for line in [
        "Checked: the sets counted twice",
        "Not checked: that the lifts of n = 8",
        "Not checked: the recount",
    ] {
        assert!(verdict.contains(line), "{verdict}");
    }
    assert!(!folder.ok("verify --db good.db --replan").contains("that the lifts"));

    let lift = "(SELECT max(id) FROM pieces WHERE mass <> '0')";
    let lose_all = "DELETE FROM solutions; DELETE FROM classes; DELETE FROM stabilisers; DELETE FROM catalogue_counts;
        UPDATE sizes SET sets = '0', mass = '0', classes = 0; UPDATE pieces SET mass = '0'; UPDATE subproblems SET solutions = 0";
    for (i, (damage, flags, fault)) in [
        (&*format!("UPDATE pieces SET mass = '1' WHERE id = {lift}"), "", "the masses give"),
        ("UPDATE pieces SET decisions = x'' WHERE id = 2", "", "are not of this size"),
        (
            "UPDATE jobs SET conditions = 'distance=1 divisor=1 multiplicity=any'",
            "",
            "its conditions are not",
        ),
        ("UPDATE jobs SET conditions = 'distance=2 multiplicity=any'", "", "is no size of"),
        ("UPDATE jobs SET conditions = 'colour=red'", "", "the column conditions holds"),
        ("UPDATE solutions SET orbits = substr(orbits, 1, 5)", "", "not a set of this size and type"),
        ("UPDATE classes SET form = substr(form, 1, 5)", "", "its canonical form"),
        ("UPDATE classes SET h2 = 7", "", "its parameters"),
        (lose_all, "--replan", "that is not stored"),
    ]
    .into_iter()
    .enumerate()
    {
        let copy = format!("{i}.db");
        std::fs::copy(folder.path("good.db"), folder.path(&copy)).unwrap();
        folder.sql(&copy, damage);
        let verdict = folder.run(&format!("verify --db {copy} {flags}")).expect(1).stdout;
        assert!(verdict.contains(fault), "{damage}: {verdict}");
    }
}

#[test]
fn an_estimate_holds_the_truth_or_is_unknown() {
    let folder = Folder::new();
    let estimate =
        |problem: &str| folder.json(&format!("estimate {problem} --planning-seconds 2"))["jobs"][0].clone();
    for (problem, classes) in
        [(ALL_TERNARY, 168.0), ("--q 2 --k 12 --size 24 --divisor 4 --multiplicity any", 9.0)]
    {
        let job = estimate(problem);
        let range = &job["results"][0]["classes"];
        let holds = range["low"].as_f64() <= Some(classes) && Some(classes) <= range["high"].as_f64();
        assert!(holds || range["known"] == false, "{range}");
        assert_eq!(job["symmetry_order"], job["symmetry_order_on_orbits"]);
    }
    // There are over 10⁵⁰.
    let range = &estimate("--q 2 --k 10 --size 60 --distance 1")["results"][0]["classes"];
    assert!(range["known"] == false || range["high"].as_f64() > Some(1e50), "{range}");
}

/// Every 0/1 vector is tried on the equations for solvediophant.
#[test]
fn a_model_has_the_solutions_that_segre_counts() {
    let folder = Folder::new();
    for conditions in ["--intersections 0-2", "--weights 1,2,4", "--weights 2,4"] {
        let problem = format!("--q 2 --k 3 --size 4 {conditions}");
        let model = folder.ok(&format!("model {problem} --format solvediophant"));
        let numbers = |line: &str| line.split(' ').map(|number| number.parse().unwrap()).collect();
        let lines: Vec<Vec<u32>> = model.lines().filter(|line| !line.starts_with('%')).map(numbers).collect();
        assert_eq!(lines[0][0] as usize, lines.len() - 1);
        // The remainders of the right sides after each choice of the unknowns so far.
        let mut ways = vec![Vec::from_iter(lines[1..].iter().map(|line| line[line.len() - 1]))];
        for unknown in 0..lines[0][1] as usize {
            let take = |rest: &Vec<u32>| {
                rest.iter().zip(&lines[1..]).map(|(rest, line)| rest.checked_sub(line[unknown])).collect()
            };
            let with: Vec<_> = ways.iter().filter_map(take).collect();
            ways.extend(with);
        }
        let solutions = ways.iter().filter(|rest| rest.iter().all(|&rest| rest == 0)).count();
        assert_eq!(
            folder.json(&format!("solve {problem}"))["jobs"][0]["results"][0]["sets"],
            solutions,
            "{problem}"
        );
    }
}
