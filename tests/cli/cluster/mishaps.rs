//! What an ordinary week does to a coordinator: limits, lost terminals, new secrets and interrupted commands.

use std::net::TcpStream;
use std::time::Duration;

use rustix::process::Signal;
use segre_proto::{Access, v1};

use super::readers::hold;
use crate::support::processes::STATUS;
use crate::support::reference::assert_table;
use crate::support::{ENDLESS, Folder, PAPER, block_on, items, wait_until};

fn access(folder: &Folder) -> Access {
    Access::load(&folder.path("access.json")).unwrap()
}

#[test]
fn the_soft_limit_on_files_is_raised() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator_after("ulimit -Sn 40", "");
    block_on(async {
        let mut clients: Vec<_> = (0..50).map(|_| access(&folder).client().unwrap()).collect();
        for client in &mut clients {
            client.get_status(v1::StatusRequest::default()).await.unwrap();
        }
    });
}

#[test]
fn at_the_hard_limit_the_coordinator_says_so_and_works_on() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator_after("ulimit -n 40; export SEGRE_JOURNAL=rollback", "");
    let _worker = folder.worker("");
    block_on(async {
        let mut client = access(&folder).client().unwrap();
        while client.get_status(v1::StatusRequest::default()).await.unwrap().get_ref().workers.is_empty() {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        let _crowd: Vec<_> = (0..50).map(|_| TcpStream::connect(access(&folder).address).unwrap()).collect();
        wait_until("it warns", || folder.read("coordinator.log").contains("limit of 40 open files"));
        let prescribed = Some(v1::problem::Prescribed::Prime(7));
        let problem = Some(v1::Problem { q: 3, k: 6, prescribed, max_size: Some(98), ..Default::default() });
        client.submit(v1::SubmitRequest { problem, ..Default::default() }).await.unwrap();
        assert_table(
            "pg5-3-order7",
            98,
            &folder.wait_for_job("it is complete", |job| job["state"] == "complete"),
        );
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_hangup_spares_the_coordinator_and_stops_a_worker_cleanly_unless_under_nohup() {
    let folder = Folder::new();
    let worker = "$SEGRE worker --access-file access.json --threads 1";
    let coordinator = "$SEGRE coordinator --db cluster.db --listen 127.0.0.1:0 --access-file access.json";
    // The test itself may run under nohup.
    let coordinator =
        folder.spawn_shell(&format!("exec env --default-signal=HUP {coordinator}"), "coordinator.log");
    let mut plain = folder.spawn_shell(&format!("exec env --default-signal=HUP {worker}"), "plain.log");
    let mut sheltered = folder.spawn_shell(&format!("exec nohup {worker}"), "sheltered.log");
    wait_until("the coordinator listens", || folder.read("coordinator.log").contains("is listening"));
    wait_until("both have joined", || items(&folder.json(STATUS)["workers"]).len() == 2);
    for process in [&coordinator, &plain, &sheltered] {
        process.signal(Signal::HUP);
    }
    assert_eq!(plain.exit_status(), Some(0));
    assert!(folder.read("plain.log").contains("stopping on SIGHUP"));
    wait_until("the coordinator says so", || {
        folder.read("coordinator.log").contains("going on after SIGHUP")
    });
    folder.ok(&format!("submit --access-file access.json {PAPER} --size 56"));
    folder.wait_for_job("the other worker does the job", |job| job["state"] == "complete");
    assert!(sheltered.is_alive());
}

#[test]
fn an_outdated_access_file_and_a_wrong_address_are_explained() {
    let folder = Folder::new();
    drop(folder.coordinator(""));
    for command in [STATUS, "worker --access-file access.json --give-up-after 0.1"] {
        folder.refuses(command, "--address HOST:PORT, or start the coordinator with --advertise");
    }
    std::fs::rename(folder.path("access.json"), folder.path("old.json")).unwrap();
    let _coordinator = folder.coordinator("");
    for command in ["status", "worker", "pause"] {
        let command = format!("{command} --access-file old.json --address {}", access(&folder).address);
        folder.refuses(&command, "Copy the access file again");
    }
}

#[test]
fn a_submission_outlives_its_command_and_keeps_the_coordinator_from_exiting() {
    /// Longer than a coordinator with no work waits before it exits.
    const LINGER: Duration = Duration::from_millis(6500);
    let folder = Folder::new();
    let arguments = format!("{PAPER} --size 56 --exit-when-done");
    let mut coordinator = folder.coordinator_after("export SEGRE_LOG=segre=debug", &arguments);
    // While another program writes, the submission cannot be stored.
    let mut writer = hold(&folder, "cluster.db", "BEGIN IMMEDIATE; UPDATE jobs SET mode = 'cancelled'");
    let mut submit = folder.spawn(&format!("submit --access-file access.json {ENDLESS}"), "submit.log");
    wait_until("it has arrived", || folder.read("coordinator.log").matches("a submission").count() == 2);
    submit.signal(Signal::INT);
    assert_eq!(submit.exit_status(), Some(3));
    assert!(folder.read("submit.log").contains("The job goes on"));

    block_on(sqlx::raw_sql("COMMIT; BEGIN IMMEDIATE").execute(&mut writer)).unwrap();
    wait_until("no job is left", || folder.read("coordinator.log").contains("the job is cancelled"));
    std::thread::sleep(LINGER);
    drop(writer);
    wait_until("the job is there", || {
        assert!(coordinator.is_alive());
        items(&folder.json("status --db cluster.db")["jobs"]).len() == 2
    });
}
