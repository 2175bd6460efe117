//! Writers of a database: a second one, one whose locks have failed, and one that starts on a full disk.

use std::fs::{File, TryLockError};

use rustix::process::Signal;

use crate::support::reference::assert_table;
use crate::support::{ENDLESS, Folder, PAPER, wait_until};

const SMALL: &str = "--q 4 --k 3 --group singer:7";

#[test]
fn either_lock_refuses_a_second_writer() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("");
    // A writer of an earlier release asks for this.
    let old_lock = File::open(folder.path("cluster.db.lock")).unwrap().try_lock();
    assert!(matches!(old_lock, Err(TryLockError::WouldBlock)));
    // Another node of GPFS does not see that lock either.
    std::fs::remove_file(folder.path("cluster.db.lock")).unwrap();
    folder.refuses(&format!("solve {SMALL} --db cluster.db"), "already writing");
    assert!(folder.path("cluster.db.writer").exists());
}

#[test]
fn a_replaced_writer_stops_and_claims_nothing() {
    for journal in ["auto", "rollback"] {
        let folder = Folder::new();
        let start = |log| {
            let solve = format!("$SEGRE solve {ENDLESS} --threads 1 --db cluster.db");
            folder.spawn_shell(&format!("SEGRE_JOURNAL={journal} exec {solve}"), log)
        };
        let mut first = start("first.log");
        folder.wait_for_job("the first is at work", |job| job["progress"]["subproblems"]["leased"] == 1);
        folder.shell("rm cluster.db.lock cluster.db.writer").expect(0);
        let mut second = start("second.log");
        assert_eq!(first.exit_status(), Some(2));
        let said = folder.read("first.log");
        assert!(said.contains("has taken over") && !said.contains("safe") && !said.contains("Job"), "{said}");
        folder.refuses(&format!("solve {SMALL} --db cluster.db"), "already writing");
        second.signal(Signal::TERM);
        assert_eq!(second.exit_status(), Some(3), "{}", folder.read("second.log"));
        folder.ok("verify --db cluster.db");
    }
}

#[test]
fn a_replaced_coordinator_adds_nothing_to_the_table() {
    let folder = Folder::new();
    let problem = format!("{PAPER} --max-size 98");
    let mut coordinator = folder.coordinator(&problem);
    folder.shell("rm cluster.db.lock cluster.db.writer").expect(0);
    folder.ok(&format!("solve {problem} --db cluster.db"));
    let _worker = folder.worker("");
    assert_eq!(coordinator.exit_status(), Some(2));
    wait_until("it says why", || folder.read("coordinator.log").contains("has taken over"));
    assert_table("pg5-3-order7", 98, &folder.json("status --db cluster.db"));
    folder.ok("verify --db cluster.db");
}

#[test]
fn a_writer_that_starts_on_a_full_disk_exits_with_3() {
    let folder = Folder::new();
    folder.ok(&format!("solve {SMALL} --db present.db"));
    folder.sql("old.db", &folder.read("data/format-1.sql"));
    let coordinator = "coordinator --listen 127.0.0.1:0 --access-file access.json";
    for database in ["new.db", "present.db", "old.db"] {
        for command in [&format!("solve {SMALL}"), "find --q 4 --k 3", coordinator] {
            let said =
                folder.shell(&format!("ulimit -f 0; $SEGRE {command} --db {database}")).expect(3).stderr;
            assert!(said.contains("make room"), "{command} on {database}: {said}");
        }
    }
    // The database has room, and only the access file has none.
    drop(folder.coordinator(""));
    let padding = "\\n".repeat(1 << 20);
    folder.write(
        "access.json",
        folder.read("access.json").replace("END PRIVATE KEY-----", &format!("END PRIVATE KEY-----{padding}")),
    );
    let said =
        folder.shell(&format!("ulimit -f 1000; $SEGRE {coordinator} --db present.db")).expect(3).stderr;
    assert!(said.contains("access.json") && said.contains("make room"), "{said}");
    for database in ["present.db", "old.db"] {
        folder.ok(&format!("verify --db {database}"));
    }
}
