//! A coordinator and workers as real processes, on loopback.

mod mishaps;
mod progress;
mod readers;
mod scripts;
mod writers;

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;
use segre_proto::Access;
use serde_json::Value;

use crate::support::processes::STATUS;
use crate::support::reference::assert_table;
use crate::support::{ENDLESS, Folder, PAPER, items, wait_until};

fn subproblems(job: &Value, state: &str) -> u64 {
    job["progress"]["subproblems"][state].as_u64().unwrap()
}

#[test]
fn a_worker_may_start_first_and_all_exit_when_done() {
    let folder = Folder::new();
    let mut worker = folder.worker("--exit-when-idle");
    wait_until("the worker waits", || folder.read("worker.log").contains("does not exist"));
    let mut coordinator = folder.coordinator(&format!("{PAPER} --exit-when-done --log-format json"));
    let watched = folder.ok(&format!("{STATUS} --watch --json"));
    assert_table("pg5-3-order7", u64::MAX, &serde_json::from_str(watched.lines().last().unwrap()).unwrap());
    assert_eq!((worker.exit_status(), coordinator.exit_status()), (Some(0), Some(0)));
    assert!(folder.read("coordinator.log").lines().all(|line| serde_json::from_str::<Value>(line).is_ok()));
}

#[test]
fn work_is_split_on_demand_and_handed_back() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("--lease-seconds 600");
    folder.ok(&format!("submit --access-file access.json {ENDLESS}"));
    let mut workers = [folder.worker(""), folder.worker("")];
    folder.wait_for_job("both have work", |job| subproblems(job, "leased") == 2);
    wait_until("both show a rate", || {
        items(&folder.json(STATUS)["workers"])
            .iter()
            .filter(|worker| worker["nodes_per_second"].as_f64() > Some(0.0))
            .count()
            == 2
    });
    assert!(folder.ok(STATUS).contains("time left (estimate)"));
    folder.ok("backup --db cluster.db --output copy.db");
    assert!(folder.ok("verify --db copy.db").contains("PARTIAL"));

    for (command, state, leased) in [
        ("pause", "paused", 0),
        ("resume", "running", 2),
        ("cancel", "cancelled", 0),
        ("resume", "running", 2),
    ] {
        assert_eq!(
            folder.ok(&format!("{command} --access-file access.json 1")),
            format!("Job 1 is {state}.\n")
        );
        folder.wait_for_job(state, |job| subproblems(job, "leased") == leased);
    }
    folder.refuses("pause --access-file access.json 7", "no job 7");
    let before = subproblems(&folder.json(STATUS)["jobs"][0], "finished");
    for worker in &mut workers {
        worker.signal(Signal::TERM);
        assert_eq!(worker.exit_status(), Some(0));
    }
    folder.wait_for_job("the work is back", |job| {
        subproblems(job, "leased") == 0 && subproblems(job, "finished") > before
    });
    assert_eq!(folder.worker("--time-limit 0.2").exit_status(), Some(0));
    assert!(folder.read("worker.log").contains("the time limit is reached"));
}

#[test]
fn secrets_are_private_and_survive_a_restart() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator("");
    let access = Access::load(&folder.path("access.json")).unwrap();
    assert_eq!(folder.path("access.json").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    folder.refuses(
        "coordinator --db cluster.db --listen 127.0.0.1:0 --access-file second.json",
        "already writing",
    );
    folder.refuses(&format!("solve {PAPER} --db cluster.db"), "already writing");
    assert!(!folder.path("second.json").exists());

    Access { token: "guess".to_owned(), ..access.clone() }.save(&folder.path("wrong.json")).unwrap();
    folder.write("cut.json", &folder.read("access.json")[..150]);
    for command in ["status", "worker", &format!("submit {PAPER}")] {
        folder.refuses(&format!("{command} --access-file wrong.json"), "token is wrong");
        folder.refuses(&format!("{command} --access-file cut.json"), "damaged");
    }
    folder.write(
        "windows.json",
        format!("\u{feff}// mine\r\n{}", folder.read("access.json").replace('\n', "\r\n")),
    );
    assert!(items(&folder.json("status --access-file windows.json")["jobs"]).is_empty());

    coordinator.signal(Signal::TERM);
    assert_eq!(coordinator.exit_status(), Some(0));
    folder.refuses(STATUS, "cannot reach the coordinator");
    folder.refuses("worker --access-file access.json --give-up-after 0.2", "no coordinator has answered");
    let _coordinator = folder.coordinator("");
    let again = Access::load(&folder.path("access.json")).unwrap();
    assert!(again.token == access.token && again.certificate == access.certificate);
    let verbose = folder.shell(&format!("SEGRE_LOG=trace $SEGRE {STATUS}")).expect(0).stderr;
    assert!(!(folder.read("coordinator.log") + &verbose).contains(&access.token));
}

/// The coordinator has no complaint of this plan's rows, but every worker refuses it.
#[test]
fn a_job_whose_solver_keeps_failing_is_stuck_until_it_is_resumed() {
    let folder = Folder::new();
    drop(folder.coordinator(PAPER));
    folder.sql(
        "cluster.db",
        "CREATE TABLE kept AS SELECT * FROM pieces WHERE size = 3; UPDATE pieces SET decisions = x'ff' WHERE size = 3",
    );
    let (coordinator, _worker) = (folder.coordinator(""), folder.worker(""));
    let status = folder.wait_for_job("it is stuck", |job| job["state"] == "stuck");
    assert_eq!(status["jobs"][0]["set_aside"][0]["n"], 56);
    assert!(folder.ok(STATUS).contains("does not fit"));

    drop(coordinator);
    folder.sql("cluster.db", "REPLACE INTO pieces SELECT * FROM kept");
    let _coordinator = folder.coordinator(PAPER);
    assert_eq!(folder.json(STATUS)["jobs"][0]["state"], "stuck");
    folder.ok("resume --access-file access.json");
    assert_table(
        "pg5-3-order7",
        u64::MAX,
        &folder.wait_for_job("it is complete", |job| job["state"] == "complete"),
    );
}
