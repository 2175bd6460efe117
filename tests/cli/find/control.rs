//! The states of a find, and who owns its jobs.

use rustix::process::Signal;
use serde_json::{Value, json};

use super::UNDECIDED;
use crate::support::processes::STATUS;
use crate::support::{Folder, items, wait_until};

const ACCESS: &str = "--access-file access.json";
const THE_FIND: &str = "--access-file access.json --find --q 3 --k 8";

/// The search with no group is far too long to end, and so is the find.
const PROBLEM: &str = "--q 3 --k 6 --size 126";
const ENDLESS: &str = "--q 3 --k 6 --size 126 --classes 100000";

/// Null until there is a database with a find.
fn find_in(folder: &Folder, database: &str) -> Value {
    let status = folder.run(&format!("status --db {database} --json")).stdout;
    serde_json::from_str::<Value>(&status).unwrap_or_default()["finds"][0].clone()
}

fn wanted_sizes(folder: &Folder) -> usize {
    crate::support::block_on(async {
        let database = segre_coordinator::Database::open(&folder.path("cluster.db")).await.unwrap();
        database.find_statuses().await.unwrap()[0].rows.iter().filter(|row| row.wanted > 0).count()
    })
}

#[test]
fn a_find_is_paused_resumed_cancelled_and_shortened() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator("");
    let find = || folder.json(STATUS)["finds"][0].clone();
    folder.refuses(&format!("pause {THE_FIND}"), "the find in PG(7,3) cannot be changed: there is none");
    folder.ok(&format!("submit {THE_FIND} --size 369 --seconds 5000"));
    assert!(folder.ok(STATUS).contains("The find is running, with 83 min left."));

    let mut worker = folder.worker("--exit-when-idle");
    wait_until("groups are tried", || find()["groups_tried"] != 0);
    assert_eq!(folder.ok(&format!("pause {THE_FIND}")), "The find in PG(7,3) is paused.\n");
    assert_eq!(worker.exit_status(), Some(0));
    let paused = find();
    assert!(paused["state"] == "paused" && paused["seconds_left"].as_f64().unwrap() < 5000.0, "{paused}");

    // Neither a restart nor a worker moves it.
    coordinator.kill();
    assert_eq!(find_in(&folder, "cluster.db"), paused);
    let mut coordinator = folder.coordinator("--exit-when-done");
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    assert_eq!(find(), paused);

    // A request joins a paused find, and replaces a cancelled one.
    for (action, wanted) in [("pause", 2), ("cancel", 1)] {
        folder.ok(&format!("{action} {THE_FIND}"));
        let submitted = folder.json(&format!("submit {THE_FIND} --size 328 --seconds 4000"));
        assert_eq!((&submitted["state"], wanted_sizes(&folder)), (&json!("running"), wanted));
    }
    folder.ok(&format!("submit {THE_FIND} --size 369 --seconds 4000"));
    assert_eq!(folder.ok(&format!("cancel {THE_FIND}")), "The find in PG(7,3) is cancelled.\n");
    assert!(folder.ok(&format!("{STATUS} --watch")).contains("The find is cancelled, with 67 min left."));
    assert_eq!(folder.ok(&format!("resume {THE_FIND}")), "The find in PG(7,3) is running.\n");
    let mut worker = folder.worker("--exit-when-idle");
    wait_until("more groups are tried", || find()["groups_tried"] != paused["groups_tried"]);

    folder.ok(&format!("submit {THE_FIND} --size 369 --seconds 0.1"));
    assert_eq!((worker.exit_status(), coordinator.exit_status()), (Some(0), Some(0)));
    let finished = find_in(&folder, "cluster.db");
    assert_eq!((&finished["state"], finished["seconds_left"].as_f64()), (&json!("finished"), Some(0.0)));
    let _coordinator = folder.coordinator("");
    folder.refuses(&format!("resume {THE_FIND}"), "it is finished");
}

#[test]
fn a_find_is_named_by_its_whole_space_and_no_job() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("");
    for (arguments, message) in [
        ("--find", "--q"),
        ("--find --q 3", "--k"),
        ("--q 3 --k 8", "--find"),
        ("--q 3 --k 8 1", "cannot be used with"),
        ("--find --q 3 --k 8 1", "cannot be used with"),
        ("--find --q 6 --k 4", "not a prime power"),
        ("--find --q 2 --k 0", "too small"),
    ] {
        folder.refuses(&format!("cancel {ACCESS} {arguments}"), message);
    }
}

#[test]
fn a_find_whose_process_has_ended_is_interrupted_until_a_coordinator_goes_on() {
    for signal in [Signal::INT, Signal::KILL] {
        let folder = Folder::new();
        let state = || find_in(&folder, "cluster.db")["state"].clone();
        let mut find = folder.spawn(&format!("find {UNDECIDED} --seconds 5000 --db cluster.db"), "find.log");
        wait_until("it is running", || state() == "running");
        find.signal(signal);
        find.exit_status();
        assert_eq!(state(), "interrupted");
        assert!(folder.ok("status --db cluster.db --watch").contains("The find is interrupted, with 83 min"));

        // Another writer does not make it run.
        let _solve =
            folder.spawn(&format!("solve {PROBLEM} --group trivial --threads 1 --db cluster.db"), "log");
        folder.wait_for_job("the job is there", |_| true);
        assert_eq!(state(), "interrupted");
        drop(_solve);
        let _coordinator = folder.coordinator("");
        assert_eq!(state(), "running");
    }
}

#[test]
fn a_job_that_a_user_takes_over_is_shown_and_left_alone() {
    let the_find = format!("{ACCESS} --find --q 3 --k 6");
    for takeover in [format!("resume {ACCESS} 1"), format!("submit {ACCESS} {PROBLEM} --group trivial")] {
        let folder = Folder::new();
        let job = || folder.json("status --db cluster.db")["jobs"][0].clone();
        let coordinator = folder.coordinator("");
        folder.ok(&format!("submit {ACCESS} --find {ENDLESS} --seconds 250"));
        folder.wait_for_job("the find has a job", |job| job["group"] == "trivial (for find)");
        assert!(!folder.ok(STATUS).contains("Job 1"));

        folder.ok(&takeover);
        folder.ok(&format!("cancel {the_find}"));
        let taken = job();
        assert_eq!((&taken["group"], &taken["state"]), (&json!("trivial"), &json!("running")), "{takeover}");
        assert!(folder.ok(STATUS).contains("Job 1: PG(5,3), group trivial,"));
        coordinator.end();

        // This find lasts beyond the time of its first turn.
        folder.ok(&format!("find {ENDLESS} --seconds 2 --threads 1 --db cluster.db"));
        assert_eq!(job(), taken);
        assert!(folder.ok("verify --db cluster.db").ends_with("not every search is complete.\n"));
    }
}

#[test]
fn solve_takes_over_the_job_of_a_find_that_was_killed_during_its_turn() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator("");
    folder.ok(&format!("submit {ACCESS} --find --q 4 --k 5 --size 66"));
    folder.wait_for_job("the job has its turn", |job| job["state"] == "running");
    coordinator.kill();

    let solved = folder.json("solve --q 4 --k 5 --group trivial --size 66 --db cluster.db");
    let job = &solved["jobs"][0];
    assert_eq!(
        [&job["id"], &job["group"], &job["state"]],
        [&json!(1), &json!("trivial"), &json!("complete")]
    );
    let row = &find_in(&folder, "cluster.db")["rows"][0];
    assert_eq!(row["reason"], "complete search with no group: job 1");
}

#[test]
fn a_find_owns_its_jobs_by_a_key_and_not_by_their_label() {
    let folder = Folder::new();
    folder.sql("old.db", &folder.read("data/format-2.sql"));
    let is_shown = |job: u64| folder.ok("status --db old.db").contains(&format!("Job {job}:"));
    assert!(!is_shown(11) && is_shown(3), "the migration gives a find the jobs with its label");

    folder.ok("find --q 2 --k 4 --db old.db");
    folder.sql(
        "old.db",
        "UPDATE jobs SET label = iif(id = 3, 'trivial (for find)', 'other') WHERE id IN (3, 11)",
    );
    assert!(!is_shown(11) && is_shown(3));
    let jobs = folder.json("status --db old.db");
    let stray = items(&jobs["jobs"]).iter().find(|job| job["id"] == 11).unwrap();
    assert_eq!(stray["state"], "cancelled", "a writer ends the turn that the last one left");
}
