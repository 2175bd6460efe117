//! `solve`, and the commands that describe a problem.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::reference::{assert_table, problem, space};
use crate::support::{ENDLESS, Folder, PAPER, items, repository};

#[test]
fn the_reference_tables_hold_with_one_thread_and_with_four() {
    let cases = "pg5-3-order7 pg5-3-order11 pg5-3-order13-a pg7-2-order17 pg3-4-order5 pg4-3-order5 pg3-5-order13 \
        pg2-16-order7 pg5-4-order13x3 pg2-16-semilinear pg2-4-trivial pg3-2-trivial pg5-2-trivial pg5-3-order13-singer";
    let folder = Folder::new();
    for threads in [1, 4] {
        for case in cases.split_whitespace() {
            let status =
                folder.json(&format!("solve {} --threads {threads} --db {threads}.db", problem(case)));
            assert_eq!(items(&status["jobs"]).len(), 1);
            assert_table(case, u64::MAX, &status);
        }
    }
    assert_eq!(folder.ok("export --db 1.db --format jsonl"), folder.ok("export --db 4.db --format jsonl"));
}

#[test]
fn the_small_sizes_of_the_long_tables_hold() {
    for (case, most) in
        [("pg5-3-order5", 104), ("pg5-4-order13", 195), ("pg2-9-trivial", 21), ("pg7-3-order41", 820)]
    {
        assert_table(case, most, &Folder::new().json(&format!("solve {} --max-size {most}", problem(case))));
    }
}

#[test]
fn every_notation_gives_the_table_of_its_case() {
    let folder = Folder::new();
    let files =
        std::fs::read_dir(repository("tests/data/formats")).unwrap().map(|entry| entry.unwrap().file_name());
    let files: Vec<_> =
        files.map(|name| name.into_string().unwrap()).filter(|name| name.starts_with("pg")).collect();
    assert_eq!(files.len(), 14);
    for file in files {
        let case = file.split('.').next().unwrap();
        assert_table(
            case,
            u64::MAX,
            &folder.json(&format!("solve {} --group data/formats/{file}", space(case))),
        );
    }
    assert_eq!(items(&folder.json("status --db segre.db")["jobs"]).len(), 3);
}

#[test]
fn a_job_is_known_by_its_orbits_and_jobs_share_the_catalogue() {
    let folder = Folder::new();
    let first = folder.run(&format!("solve {PAPER}")).expect(0);
    assert!(first.stdout.contains("Complete: 6636 classes.") && first.stderr.contains("segre.db"));
    let again = folder.json("solve --q 3 --k 6 --group tau");
    assert_eq!((&again["jobs"][0]["id"], &again["seconds"]["search"]), (&json!(1), &json!(0.0)));

    let joined = folder.json("solve --q 3 --k 6 --group tau --group frobenius:3");
    assert!(joined["jobs"][0]["classes"].as_u64().unwrap() > 50);
    assert_eq!(folder.json("status --db segre.db --catalogue")["catalogues"][0]["classes"], 6636);
    let complement = folder.json(&format!("solve {PAPER} --size 308"));
    assert_eq!(complement["jobs"][0]["results"][0]["stabilisers"], json!({"40320": 1}));
}

#[test]
fn an_interrupted_job_is_partial_and_resumes() {
    let folder = Folder::new();
    // The last size takes days, so the job is still running whenever the signal comes.
    let sizes = [65, 78, 91, 130, 195, 650].map(|n| format!("--size {n}")).join(" ");
    let command = format!(
        "solve {} {sizes} --planning-seconds 1 --threads 1 --db cluster.db",
        problem("pg5-4-order13")
    );
    let count = |job: &Value| job["progress"]["subproblems"]["finished"].as_u64().unwrap();
    let mut finished = 0;
    for signal in [Signal::INT, Signal::KILL] {
        let mut solve = folder.spawn(&command, "solve.log");
        folder.wait_for_job("the work gets on", |job| count(job) > finished);
        solve.signal(signal);
        assert_eq!(solve.exit_status(), (signal == Signal::INT).then_some(3));
        let job = &folder.json("status --db cluster.db")["jobs"][0];
        assert!(job["state"] == "running" && count(job) > finished);
        finished = count(job);
    }
    assert!(folder.read("solve.log").contains("PARTIAL"));

    let _solve = folder.spawn(&command, "solve.log");
    let small = |job: &Value| items(&job["results"])[..5].to_vec();
    let status = folder
        .wait_for_job("the small sizes end", |job| small(job).iter().all(|row| row["complete"] == true));
    assert_table(
        "pg5-4-order13",
        195,
        &json!({"jobs": [{"state": "complete", "results": small(&status["jobs"][0])}]}),
    );
}

#[test]
fn a_full_disk_stops_the_work_and_loses_nothing() {
    let folder = Folder::new();
    let stopped = folder.shell(&format!("ulimit -f 700; $SEGRE solve {PAPER}")).expect(3);
    assert!(stopped.stderr.contains("make room") && stopped.stdout.is_empty(), "{}", stopped.stderr);
    assert_eq!(folder.json("status --db segre.db")["jobs"][0]["state"], "running");
    assert_table("pg5-3-order7", u64::MAX, &folder.json(&format!("solve {PAPER}")));
}

#[test]
fn a_stopped_job_is_never_complete() {
    let folder = Folder::new();
    for (problem, limit) in [(PAPER, 100), (PAPER, 100), ("--q 4 --k 3 --group trivial --size 6", 1)] {
        let job =
            &folder.run(&format!("solve {problem} --stop-after {limit} --json")).expect(3).json()["jobs"][0];
        assert_eq!((&job["state"], &job["classes"]), (&json!("stopped"), &json!(limit)));
    }
    for format in ["jsonl", "csv", "matrix", "gap", "magma", "sage", "segre", "latex", "latex-sets"] {
        let text = folder.ok(&format!("export --db segre.db --job 1 --format {format}"));
        assert!(
            ["PARTIAL", "\"partial\":true", ",false,true,"].iter().any(|mark| text.contains(mark)),
            "{format}"
        );
    }
    folder.ok("report --db segre.db --output page.html");
    for text in [
        folder.read("page.html"),
        folder.ok("verify --db segre.db"),
        folder.ok("graphs --db segre.db --job 1"),
    ] {
        assert!(text.contains("PARTIAL"));
    }
    assert_table("pg5-3-order7", u64::MAX, &folder.json(&format!("solve {PAPER}")));
    folder.ok("verify --db segre.db --rerun 1");
}

/// Cauchy's theorem: a set has an automorphism of order P exactly when P divides the order of its stabiliser.
#[test]
fn a_prime_order_gives_the_classes_whose_stabiliser_it_divides() {
    for (space, primes) in [
        ("--q 4 --k 3", &[2u64, 3, 5, 7, 11][..]),
        ("--q 3 --k 4", &[2, 3, 5, 13]),
        ("--q 2 --k 6", &[3, 5, 7, 31]),
    ] {
        let folder = Folder::new();
        let all = folder.json(&format!("solve {space} --group trivial"));
        for prime in primes {
            let merged = &folder.json(&format!("solve {space} --group prime:{prime}"))["merged"];
            let counts = |table: &serde_json::Value| -> Vec<_> {
                let of_row = |row: &serde_json::Value| -> Vec<_> {
                    row["stabilisers"]
                        .as_object()
                        .unwrap()
                        .iter()
                        .map(|(order, count)| {
                            (row["n"].clone(), order.parse::<u64>().unwrap(), count.clone())
                        })
                        .collect()
                };
                items(&table["results"]).iter().flat_map(of_row).collect()
            };
            let mut expected = counts(&all["jobs"][0]);
            expected.retain(|(_, order, _)| order % prime == 0);
            assert_eq!(counts(merged), expected, "{space}, {prime}");
            assert!(merged["complete"] == true && merged["results"][0]["sets"].is_null());
        }
    }
}

#[test]
fn subgroups_past_the_limits_leave_the_merged_table_incomplete() {
    let merged = &Folder::new().run("solve --q 2 --k 13 --group prime:3 --json").expect(3).json()["merged"];
    assert_eq!((&merged["complete"], items(&merged["not_searched"]).len()), (&json!(false), 6));
}

#[test]
fn params_groups_and_estimate_describe_the_paper() {
    let folder = Folder::new();
    let params = folder.json(&format!("params {PAPER}"));
    assert_eq!(params["jobs"][0]["results"][2]["point_graph"], json!([729, 112, 1, 20]));
    assert_eq!(folder.json("groups --q 3 --k 6 --prime 7")["groups"][0]["orbits"], 52);
    let estimate = &folder.json(&format!("estimate {PAPER}"))["jobs"][0];
    assert_eq!(estimate["symmetry_order_on_orbits"], 312);
    let visited = folder.json(&format!("solve {PAPER}"))["jobs"][0]["results"][12]["progress"]["nodes"]
        .as_f64()
        .unwrap();
    let nodes = &estimate["results"][12]["nodes"];
    assert!((nodes["low"].as_f64().unwrap()..nodes["high"].as_f64().unwrap()).contains(&visited));
}

#[test]
fn a_long_job_is_announced() {
    let folder = Folder::new();
    let _solve = folder.spawn(&format!("solve {ENDLESS} --threads 1"), "solve.log");
    crate::support::wait_until("the warning comes", || {
        folder.read("solve.log").contains("more than an hour")
    });
}
