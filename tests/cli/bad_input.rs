//! Bad input gets one clear message and status 2, and damages no file.

use crate::support::{Folder, PAPER};

#[test]
fn a_bad_problem_is_refused_before_any_file_is_made() {
    let folder = Folder::new();
    folder.write("singular", "1 0 0\n0 1 0\n1 1 0\n");
    folder.write("small", "1 0\n0 1\n");
    folder.write("view", "<matrix group with 2 generators>\n");
    for (problem, message) in [
        ("--q 6 --k 3 --group trivial", "not a prime power"),
        ("--q 1 --k 3 --group trivial", "not a prime power"),
        ("--q 257 --k 3 --group trivial", "limit of q ≤ 256"),
        ("--q 3 --k 2 --group trivial", "at least 3"),
        ("--q 2 --k 18446744073709551615 --group trivial", "100000 points"),
        ("--q 2 --k 12 --group trivial", "4095 orbits"),
        ("--q 3 --k 6 --group singer:5", "5 does not divide 364"),
        ("--q 3 --k 6 --group singer:x", "whole number"),
        ("--q 3 --k 5 --group tau", "k = 6"),
        ("--q 3 --k 3 --group singular", "singular: line 1"),
        ("--q 3 --k 3 --group small", "small: line 1"),
        ("--q 3 --k 3 --group view", "view: line 1"),
        ("--q 3 --k 3 --group missing", "no such file"),
        ("--q 3 --k 6 --group tau --size 57", "size 57 is not feasible"),
        ("--q 3 --k 6 --group tau --size 26", "not a sum of orbit sizes"),
        ("--q 3 --k 6 --group tau --size 56 --max-size 99", "cannot be used with"),
        ("--q 3 --k 6 --group prime:4", "not a prime"),
        ("--q 3 --k 6 --group prime:7 --size 26", "not feasible"),
        ("--q 3 --k 6 --group prime:7 --group tau", "cannot be joined"),
        ("--q 3 --k 6 --group tau --threads 0", "--threads"),
    ] {
        folder.refuses(&format!("solve {problem}"), message);
        assert!(!folder.path("segre.db").exists());
    }
}

#[test]
fn another_file_is_not_taken_for_a_database() {
    let folder = Folder::new();
    folder.write("notes", "my notes\n".repeat(100));
    folder.write("byte", "x");
    folder.sql("other.db", "CREATE TABLE mine (x); INSERT INTO mine VALUES (1)");
    for name in ["notes", "byte", "other.db"] {
        let before = std::fs::read(folder.path(name)).unwrap();
        for command in [&format!("solve {PAPER}"), "status", "verify", "export --format csv"] {
            folder.refuses(&format!("{command} --db {name}"), "not a segre database");
        }
        assert_eq!(std::fs::read(folder.path(name)).unwrap(), before);
    }
    folder.refuses("status --db absent.db", "absent.db");
    folder.refuses(&format!("solve {PAPER} --db nowhere/a.db"), "nowhere/a.db");
    assert!(!folder.path("absent.db").exists());
}

#[test]
fn bad_requests_of_a_database_are_refused() {
    let folder = Folder::new();
    folder.ok("solve --q 2 --k 6 --group tau");
    for (command, message) in [
        ("export --format pdf", "possible values"),
        ("export --format csv --job 9", "no job 9"),
        ("export --format csv --size 5", "no job searched"),
        ("export --format csv --output nowhere/a.csv", "cannot write nowhere/a.csv"),
        ("export --format segre", "mod 3"),
        ("export --format sage --variable x;quit()", "is not a name"),
        ("export --format sage --variable K", "has a meaning in the script"),
        ("export --format csv --variable sets", "only the formats gap, magma and sage"),
        ("report --output segre.db", "it is a database"),
        ("backup --output segre.db", "exists already"),
        ("verify --rerun 2", "share"),
    ] {
        folder.refuses(&format!("{command} --db segre.db"), message);
    }
    folder.ok("verify --db segre.db");
    folder.sql("segre.db", "PRAGMA user_version = 99");
    folder.refuses("status --db segre.db", "install a newer one");
}

#[test]
fn every_help_has_an_example() {
    let folder = Folder::new();
    let help = folder.ok("--help");
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.len() > 15);
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            folder.ok(&format!("{command} --help")).contains(&format!("\n  segre {command} ")),
            "{command}"
        );
    }
    assert!(folder.ok("completions zsh").contains("--access-file"));
}
