//! Readers of a database: slow ones, other users, and those of an older format.

use std::fs::{File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::time::Duration;

use rustix::process::Signal;
use serde_json::Value;
use sqlx::{ConnectOptions, SqliteConnection};

use crate::support::processes::STATUS;
use crate::support::reference::assert_table;
use crate::support::{BINARY, Folder, Outcome, PAPER, block_on, items, wait_until};

const ROLLBACK: &str = "export SEGRE_JOURNAL=rollback";
const READING: &str = "BEGIN; SELECT count(*) FROM jobs";
const NOBODY: u32 = 65534;

/// Another program's connection, which keeps whatever locks the script took.
pub fn hold(folder: &Folder, database: &str, script: &'static str) -> SqliteConnection {
    block_on(async {
        let options = sqlx::sqlite::SqliteConnectOptions::new().filename(folder.path(database));
        let mut connection = options.busy_timeout(Duration::from_secs(300)).connect().await.unwrap();
        sqlx::raw_sql(script).execute(&mut connection).await.unwrap();
        connection
    })
}

fn format_of(folder: &Folder, database: &str) -> u8 {
    std::fs::read(folder.path(database)).unwrap()[63]
}

fn is_wal(folder: &Folder, database: &str) -> bool {
    std::fs::read(folder.path(database)).unwrap()[19] == 2
}

/// Runs segre with no right to write the database, in a read-only folder and in a shared one. It must leave no file.
fn as_colleague(folder: &Folder, database: &str, arguments: &str, status: i32) -> String {
    let chmod =
        |name, mode| std::fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    if !folder.path("segre").exists() {
        // Another user may not be able to reach the binary where it was built.
        let linked = std::fs::hard_link(BINARY, folder.path("segre"));
        linked.or_else(|_| std::fs::copy(BINARY, folder.path("segre")).map(drop)).unwrap();
        std::fs::create_dir(folder.path("tmp")).unwrap();
        chmod("tmp", 0o777);
    }
    let before = folder.files();
    chmod(database, 0o444);
    let [read_only, shared] = [0o555, 0o777].map(|mode| {
        chmod("", mode);
        let mut command =
            folder.program(folder.path("segre").to_str().unwrap(), &format!("{arguments} --db {database}"));
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        Outcome::of(command.env("TMPDIR", folder.path("tmp"))).expect(status).stdout
    });
    chmod(database, 0o644);
    assert_eq!(read_only, shared);
    assert_eq!(folder.files(), before);
    assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
    shared
}

#[test]
#[ignore = "outwaits the 30 s after which a pool of connections would give up"]
fn a_slow_reader_only_delays_the_coordinator() {
    let folder = Folder::new();
    let mut coordinator =
        folder.coordinator_after(ROLLBACK, &format!("{PAPER} --max-size 112 --exit-when-done"));
    let _watcher = folder.spawn(&format!("{STATUS} --watch"), "watch.log");
    let reader = hold(&folder, "cluster.db", READING);
    let mut worker = folder.worker("--exit-when-idle");
    wait_until("the writer waits", || folder.read("coordinator.log").contains("another program is reading"));
    let callers: Vec<_> = (0..16).map(|_| folder.spawn(STATUS, "status.log")).collect();
    std::thread::sleep(Duration::from_secs(33));
    drop(reader);
    for mut caller in callers {
        assert_eq!(caller.exit_status(), Some(0), "{}", folder.read("status.log"));
    }
    assert_eq!((worker.exit_status(), coordinator.exit_status()), (Some(0), Some(0)));
    assert_table("pg5-3-order7", 112, &folder.json("status --db cluster.db"));
}

#[test]
fn the_rollback_journal_survives_a_stop_under_a_reader_and_a_kill() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator_after(ROLLBACK, &format!("{PAPER} --max-size 112"));
    let reader = hold(&folder, "cluster.db", READING);
    let _worker = folder.worker("");
    wait_until("the writer waits", || folder.read("coordinator.log").contains("another program is reading"));
    coordinator.signal(Signal::TERM);
    assert_eq!(coordinator.exit_status(), Some(0));
    drop(reader);

    let coordinator = folder.coordinator_after(ROLLBACK, "");
    folder.wait_for_job("it is complete", |job| job["state"] == "complete");
    drop(coordinator);
    assert!(!is_wal(&folder, "cluster.db"));
    assert_table("pg5-3-order7", 112, &folder.json("status --db cluster.db"));
    let refused = folder.shell(&format!("SEGRE_JOURNAL=none $SEGRE solve {PAPER}")).expect(2);
    assert!(refused.stderr.contains("auto or rollback") && !folder.path("segre.db").exists());
}

#[test]
fn a_colleague_reads_whatever_a_kill_has_left() {
    let folder = Folder::new();
    let check = |database| {
        let status: Value =
            serde_json::from_str(&as_colleague(&folder, database, "status --json", 0)).unwrap();
        assert_table("pg5-3-order7", 98, &status);
    };
    let coordinator = folder.coordinator_after("umask 022", &format!("{PAPER} --max-size 98"));
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    check("cluster.db");
    drop(coordinator);
    check("cluster.db");
    // The results are still in the WAL, whose index is gone.
    std::fs::remove_file(folder.path("cluster.db-shm")).unwrap();
    check("cluster.db");
    // Another program of the owner's empties the WAL, but leaves the mode.
    folder.sql("cluster.db", "SELECT count(*) FROM jobs");
    assert!(is_wal(&folder, "cluster.db") && !folder.path("cluster.db-wal").exists());
    check("cluster.db");
    as_colleague(&folder, "cluster.db", &format!("solve {PAPER}"), 2);
    folder.ok("status --db cluster.db");
    assert!(!is_wal(&folder, "cluster.db"));
    check("cluster.db");

    // With so small a cache, half of the change is in the file already.
    let script = "PRAGMA cache_size = 1; BEGIN; UPDATE sizes SET classes = 0; UPDATE jobs SET symmetry = zeroblob(500000)";
    let _writer = hold(&folder, "cluster.db", script);
    folder.shell("umask 022; cp cluster.db cut.db && cp cluster.db-journal cut.db-journal").expect(0);
    check("cut.db");
}

#[test]
fn only_a_writer_migrates_and_it_says_so() {
    let folder = Folder::new();
    folder.sql("old.db", &folder.read("data/format-1.sql"));
    // SQLite is given the name as a URI.
    std::fs::copy(folder.path("old.db"), folder.path("odd%3f?#.db")).unwrap();
    let original = std::fs::read(folder.path("old.db")).unwrap();
    let exported = as_colleague(&folder, "old.db", "export --format jsonl", 0);
    assert!(as_colleague(&folder, "old.db", "verify --job 1", 0).contains("Passed"));
    assert_eq!(folder.ok("export --format jsonl --db odd%3f?#.db"), exported);
    folder.write("code", folder.ok("export --format matrix --size 17 --db old.db"));
    for reader in [
        "status --catalogue",
        "verify",
        "graphs --size 17",
        "inspect --q 4 code",
        "report --output page.html",
        "backup --output backup.db",
    ] {
        folder.ok(&format!("{reader} --db old.db"));
        assert!(std::fs::read(folder.path("old.db")).unwrap() == original, "{reader}");
    }
    block_on(async {
        let open = segre_coordinator::Database::open(&folder.path("old.db")).await.unwrap();
        open.frozen().await.unwrap().backup(&folder.path("frozen.db")).await.unwrap();
    });
    for backup in ["backup.db", "frozen.db"] {
        assert_eq!(format_of(&folder, backup), 1);
        assert_eq!(folder.ok(&format!("export --format jsonl --db {backup}")), exported);
    }

    let watcher = folder.spawn("status --db old.db --watch --json", "watch.log");
    wait_until("the watcher starts", || folder.read("watch.log").contains("stopped"));
    folder.sql("old.db", "UPDATE jobs SET mode = 'paused' WHERE id = 2");
    wait_until("the watcher sees the change", || folder.read("watch.log").contains("paused"));
    watcher.end();

    // This is the lock that a writer of an earlier release holds.
    let solve = "solve --q 4 --k 4 --group singer:17 --db old.db";
    let lock = File::create(folder.path("old.db.lock")).unwrap();
    lock.lock().unwrap();
    folder.refuses(solve, "already writing");
    assert_eq!(format_of(&folder, "old.db"), 1);
    lock.unlock().unwrap();
    assert!(folder.run(solve).expect(0).stderr.contains("old.db is migrated from format 1 to format 3"));
    assert_eq!(format_of(&folder, "old.db"), 3);
    assert!(!folder.run(solve).expect(0).stderr.contains("migrated"));
    assert_eq!(items(&folder.json("status --db old.db")["jobs"]).len(), 2);
    assert_eq!(folder.ok("--version"), format!("segre {} (database format 3)\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_library_gives_notice_of_a_migration() {
    let folder = Folder::new();
    folder.sql("old.db", &folder.read("data/format-1.sql"));
    let (sender, notices) = std::sync::mpsc::channel();
    let control = segre::Control::new().on_notice(move |notice| sender.send(notice.to_owned()).unwrap());
    let mut options = segre::ClassifyOptions::default();
    options.database = Some(folder.path("old.db"));
    for _ in 0..2 {
        let problem = segre::Problem::new(4, 4, segre::Group::Singer(17)).unwrap();
        segre::classify(&problem, &options, &control).unwrap();
    }
    let notices: Vec<_> = notices.try_iter().collect();
    assert!(matches!(&notices[..], [only] if only.contains("from format 1 to format 3")), "{notices:?}");
}

#[test]
fn a_reader_of_an_older_format_copies_no_classes_and_still_sees_their_damage() {
    let folder = Folder::new();
    folder.sql("old.db", &folder.read("data/format-1.sql"));
    folder.sql("old.db", "UPDATE classes SET form = zeroblob(500000)");
    let status = folder.shell("ulimit -f 400; $SEGRE status --db old.db").expect(0);
    assert!(status.stdout.contains("Complete"));
    folder.sql("old.db", "DELETE FROM classes WHERE id = 1");
    let verdict = folder.run("verify --job 1 --db old.db").expect(1).stdout;
    assert!(verdict.contains("of its rows point to missing classes"), "{verdict}");
}

#[test]
fn only_a_lack_of_room_asks_for_room() {
    let folder = Folder::new();
    folder.ok("solve --q 4 --k 3 --group singer:7");
    folder.sql(
        "segre.db",
        "CREATE TRIGGER broken BEFORE INSERT ON jobs BEGIN SELECT raise(ABORT, 'no entry'); END",
    );
    let message = folder.run("solve --q 4 --k 3 --group singer:3").expect(3).stderr;
    assert!(message.contains("no entry") && !message.contains("room"), "{message}");
}

#[test]
fn an_interrupted_backup_leaves_nothing() {
    let folder = Folder::new();
    folder.ok("solve --q 4 --k 3 --group singer:7");
    folder.sql("segre.db", "CREATE TABLE ballast AS SELECT zeroblob(30000000)");
    folder.write("backup.log", "");
    let before = folder.files();
    // A backup may be done before the signal comes. Then another is tried.
    wait_until("a backup is interrupted", || {
        let mut backup = folder.spawn("backup --db segre.db --output copy.db", "backup.log");
        while folder.files() == before {
            assert!(backup.is_alive() || folder.path("copy.db").exists(), "{}", folder.read("backup.log"));
        }
        if backup.is_alive() {
            backup.signal(Signal::INT);
        }
        backup.exit_status();
        let was_done = std::fs::remove_file(folder.path("copy.db")).is_ok();
        assert_eq!(folder.files(), before);
        !was_done
    });
}
