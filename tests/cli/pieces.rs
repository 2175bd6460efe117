//! Jobs that are searched in pieces: their tables, the second count, `verify`, and estimates.

use serde_json::{Value, json};

use crate::support::reference::{assert_table, problem, sizes};
use crate::support::{Folder, PAPER, items};

const SPACE_OF_ORDER_4: &str = "--q 4 --k 4 --group trivial";

fn classes(status: &Value) -> Vec<u64> {
    items(&status["jobs"]).iter().map(|job| job["classes"].as_u64().unwrap()).collect()
}

#[test]
fn the_tables_with_no_group_hold() {
    for (case, most) in [
        ("pg3-4-trivial", 30),
        ("pg3-5-trivial", 26),
        ("pg3-7-trivial", 50),
        ("pg4-4-trivial", 66),
        ("pg5-3-trivial", 56),
        ("pg7-2-trivial", 51),
        ("pg2-16-trivial", 18),
    ] {
        assert_table(
            case,
            most,
            &Folder::new().json(&format!("solve {} {}", problem(case), sizes(case, most))),
        );
    }
}

#[test]
fn the_sets_of_size_84_with_an_automorphism_of_order_3_are_found_again_with_other_plans() {
    let folder = Folder::new();
    let status = folder.json("solve --q 3 --k 6 --group prime:3 --size 84");
    assert_eq!(classes(&status), [37, 2, 0, 0, 0, 0]);
    let verdict = folder.ok("verify --db segre.db --job 2 --rerun 1 --replan --seed 1");
    assert!(verdict.contains("Checked: the sets counted twice"), "{verdict}");
    let of_empty_job = folder.ok("verify --db segre.db --job 3");
    assert!(
        of_empty_job.contains("Not checked: a second count of n = 84")
            && !of_empty_job.contains("counted twice")
    );
    assert!(verdict.contains("Checked: the same `sets` and class ids for 1 of 1 sizes"), "{verdict}");
}

#[test]
fn verify_finds_damage_to_pieces() {
    let folder = Folder::new();
    folder.ok(&format!("solve {SPACE_OF_ORDER_4} --size 25 --db good.db"));
    assert!(folder.ok("verify --db good.db --rerun 1").ends_with("Passed.\n"));
    let (with_sets, split) = ("(SELECT min(id) FROM pieces WHERE mass <> '0')", "splitting it again gives");
    for (i, (damage, fault)) in [
        (format!("UPDATE pieces SET mass = mass || '0' WHERE id = {with_sets}"), "the masses give"),
        (format!("UPDATE splits SET times = '7' WHERE child = {with_sets}"), split),
        (format!("DELETE FROM splits WHERE child = {with_sets}"), "do not all descend"),
        (format!("UPDATE pieces SET decisions = (SELECT decisions FROM pieces WHERE id = 1) WHERE id = {with_sets}"), split),
        (format!("UPDATE pieces SET decisions = x'ff' WHERE id = {with_sets}"), "are not of this size"),
        ("UPDATE pieces SET fate = 'open' WHERE id = 2".to_owned(), "do not fit what became of it"),
        ("UPDATE pieces SET rule = x'0801' WHERE id = 1".to_owned(), "does not fit the job"),
        ("UPDATE sizes SET root = 2".to_owned(), "is not the whole size"),
    ]
    .into_iter()
    .enumerate()
    {
        let copy = format!("{i}.db");
        std::fs::copy(folder.path("good.db"), folder.path(&copy)).unwrap();
        folder.sql(&copy, &damage);
        let verdict = folder.run(&format!("verify --db {copy}")).expect(1).stdout;
        assert!(verdict.contains(fault), "{damage}: {verdict}");
        if fault == "do not all descend" {
            assert!(!verdict.contains("counted twice"), "{verdict}");
        }
    }
}

#[test]
fn a_size_whose_two_counts_differ_is_never_complete() {
    let (folder, solve) = (Folder::new(), format!("solve {SPACE_OF_ORDER_4} --size 25"));
    folder.run(&format!("{solve} --stop-after 3")).expect(3);
    folder.sql("segre.db", "UPDATE splits SET times = '1' WHERE parent = 1");
    for _ in 0..2 {
        let outcome = folder.run(&solve).expect(3);
        assert!(outcome.stdout.contains("the two counts of n = 25") && !outcome.stdout.contains("Complete"));
    }
    let job = &folder.json("status --db segre.db")["jobs"][0];
    assert_eq!((&job["state"], &job["results"][0]["complete"]), (&"stuck".into(), &false.into()));
}

#[test]
fn replanning_finds_a_lost_class_that_every_other_check_misses() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --size 56 84"));
    let verdict = folder.ok("verify --db segre.db --replan --seed 1");
    assert!(verdict.contains("for 2 of 2 sizes") && verdict.contains("on the dual problem"), "{verdict}");
    assert!(
        folder.ok("verify --db segre.db --replan 50% --seed 1").contains("a random 50% of the new trees")
    );
    // As if the search had missed the Hill cap.
    folder.sql(
        "segre.db",
        "DELETE FROM solutions WHERE size = 1; DELETE FROM stabilisers WHERE size = 1;
         DELETE FROM classes WHERE n = 56; DELETE FROM catalogue_counts WHERE n = 56;
         UPDATE sizes SET sets = '0', mass = '0', classes = 0 WHERE id = 1; UPDATE pieces SET mass = '0' WHERE size = 1;
         UPDATE subproblems SET solutions = 0 WHERE size = 1",
    );
    folder.ok("verify --db segre.db");
    let verdict = folder.run("verify --db segre.db --replan").expect(1).stdout;
    assert!(verdict.contains("counts 52 sets, not 0") && verdict.contains("that is not stored"), "{verdict}");
}

#[test]
fn replanning_follows_a_semilinear_group_into_another_basis_and_the_dual() {
    let folder = Folder::new();
    folder.ok(&format!("solve {} --max-size 65", problem("pg2-16-semilinear")));
    let verdict = folder.ok("verify --db segre.db --replan --seed 2");
    assert!(verdict.contains("on the dual problem") && verdict.ends_with("Passed.\n"), "{verdict}");
}

#[test]
fn what_the_samples_cannot_bound_is_unknown() {
    let (folder, hopeless) = (Folder::new(), "--q 3 --k 6 --group trivial --size 182 --planning-seconds 0.5");
    let row = &folder.json(&format!("estimate {hopeless}"))["jobs"][0]["results"][0];
    assert_eq!((&row["core_hours"]["known"], &row["core_hours"]["high"]), (&false.into(), &Value::Null));
    assert_eq!((&row["classes"]["known"], row["classes"]["low"].as_f64()), (&false.into(), Some(0.0)));
    assert!(folder.ok(&format!("estimate {hopeless}")).contains("the time is unknown"));

    let _coordinator = folder.coordinator(hopeless);
    let progress = &folder.wait_for_job("it is stored", |_| true)["jobs"][0]["progress"];
    assert_eq!(
        (&progress["estimate_known"], &progress["estimated_core_seconds_left"]),
        (&false.into(), &Value::Null)
    );
    assert!(folder.ok("status --db cluster.db").contains("share done and time left unknown"));

    let row = &folder.json("estimate --q 3 --k 6 --group trivial --size 28")["jobs"][0]["results"][0];
    assert_eq!((&row["core_hours"]["known"], row["classes"]["high"].as_f64()), (&true.into(), Some(0.0)));
}

#[test]
fn a_group_may_have_over_a_thousand_orbits() {
    let job = &Folder::new().json("solve --q 11 --k 4 --group trivial --size 24")["jobs"][0];
    // Two skew lines: PG(3,11) has 16,226 lines, and 11⁴ are skew to each.
    assert_eq!((&job["orbits"], &job["results"][0]["sets"]), (&1464.into(), &(16_226 * 14_641 / 2).into()));
}

#[test]
fn a_table_made_under_the_old_limit_of_512_orbits_still_verifies() {
    let folder = Folder::new();
    folder.run("solve --q 2 --k 13 --group prime:3").expect(3);
    let groups = folder.json("groups --q 2 --k 12 --prime 3");
    let as_not_searched = |group: &Value| {
        format!("prime:3 ({}): {} orbits", group["description"].as_str().unwrap(), group["orbits"])
    };
    let named = Value::from_iter(items(&groups["groups"]).iter().map(as_not_searched));
    folder.sql("segre.db", &format!("UPDATE surveys SET k = 12, not_searched = '{named}'"));
    assert!(folder.ok("verify --db segre.db").contains("PARTIAL"));
}

/// Some pieces of this job have equations whose integer solutions pass 32 bits.
#[test]
fn a_lattice_with_huge_entries_stops_neither_a_job_nor_its_estimate() {
    let problem = "--q 25 --k 3 --group frobenius:2 --size 31";
    let job = &Folder::new().json(&format!("solve {problem}"))["jobs"][0];
    assert_eq!(
        (&job["state"], &job["results"][0]["stabilisers"]),
        (&json!("complete"), &json!({"744000": 1}))
    );
    let estimate = Folder::new().json(&format!("estimate {problem} --planning-seconds 2"));
    assert_eq!(estimate["jobs"][0]["results"][0]["n"], 31);
}

/// The whole job takes many minutes. Its first such piece comes after about 1,600 others.
#[test]
fn the_search_for_ovoids_with_an_involution_gets_past_its_huge_lattices() {
    let folder = Folder::new();
    let _cluster = (folder.coordinator("--q 7 --k 4 --group prime:2 --size 50"), folder.worker(""));
    let has_failed =
        || ["worker.log", "coordinator.log"].iter().any(|log| folder.read(log).contains("failed"));
    folder.wait_for_job("2,500 pieces are examined", |job| {
        has_failed() || job["progress"]["pieces"]["examined"].as_u64() > Some(2500)
    });
    assert!(!has_failed(), "{}", folder.read("worker.log"));
}

#[test]
fn a_root_that_nobody_has_examined_has_no_plan_to_check_or_draw() {
    let folder = Folder::new();
    folder.coordinator("--q 2 --k 11 --group trivial").end();
    let has_no_plans = "CREATE TEMP TABLE counted (plans CHECK (plans = 0)); \
        INSERT INTO counted SELECT count(*) FROM piece_plans";
    folder.sql("cluster.db", has_no_plans);
    folder.ok("report --db cluster.db --output report.html");
    assert!(folder.read("report.html").contains("PG(10,2)"));
}
