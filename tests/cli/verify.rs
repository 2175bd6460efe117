//! `verify` passes sound databases, and names the place in damaged ones.

use crate::support::reference::problem;
use crate::support::{Folder, PAPER};

#[test]
fn the_second_solver_agrees_with_the_first() {
    let folder = Folder::new();
    let cases = [
        "pg5-3-order7",
        "pg5-3-order13-a",
        "pg5-4-order13x3",
        "pg2-16-semilinear",
        "pg4-3-order5",
        "pg2-4-trivial",
        "pg7-2-order17",
    ];
    for case in cases {
        folder.ok(&format!("solve {}", problem(case)));
    }
    folder.ok("solve --q 4 --k 3 --group singer:7");
    folder.ok(&format!("solve {} --size 56", problem("pg5-3-order5")));
    let text = folder.ok("verify --db segre.db --recount --rerun 50%");
    assert!(
        text.contains("by the second solver, for 13 of 13 sizes") && text.ends_with("Passed.\n"),
        "{text}"
    );
    assert_eq!(text.matches("Checked: the number of sets").count(), 8, "{text}");
    assert!(text.contains("out of reach"));
}

#[test]
fn damage_is_found_and_placed() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --max-size 98"));
    let class = "(SELECT min(id) FROM classes WHERE n = 84 AND stabiliser = '7')";
    let size = "(SELECT id FROM sizes WHERE n = 84)";
    let hidden = format!(
        "DELETE FROM solutions WHERE class = {class}; DELETE FROM classes WHERE id = {class};
         UPDATE sizes SET classes = 5, sets = '1040' WHERE n = 84; UPDATE stabilisers SET classes = 3 WHERE size = {size} AND stabiliser = '7'"
    );
    for (damage, flags, message) in [
        (format!("DELETE FROM classes WHERE id = {class}"), "", "is missing from the catalogue"),
        (
            format!("DELETE FROM solutions WHERE class = {class}; DELETE FROM classes WHERE id = {class}"),
            "",
            "add up to 1040",
        ),
        (format!("UPDATE classes SET stabiliser = '14' WHERE id = {class}"), "", "its stabiliser order"),
        (format!("UPDATE classes SET form = zeroblob(46) WHERE id = {class}"), "", "its canonical form"),
        (
            format!("UPDATE solutions SET orbits = x'ff0f' WHERE class = {class}"),
            "",
            "not a set of this size and type",
        ),
        (format!("UPDATE solutions SET orbit_length = '1' WHERE class = {class}"), "", "orbit length"),
        (format!("DELETE FROM subproblems WHERE size = {size}"), "", "no subproblem covers"),
        (
            format!("UPDATE plans SET plan = (SELECT plan FROM plans WHERE size = 1) WHERE size = {size}"),
            "",
            "plan is for others",
        ),
        (hidden.clone(), "--recount", "counts 1352 sets, not 1040"),
        (hidden, "--rerun 1", "that is not stored"),
    ] {
        std::fs::copy(folder.path("segre.db"), folder.path("damaged.db")).unwrap();
        folder.sql("damaged.db", &damage);
        let text = folder.run(&format!("verify --db damaged.db {flags}")).expect(1).stdout;
        assert!(
            text.lines().any(|line| line.contains("FAULT: n = 84") && line.contains(message)),
            "{damage}\n{text}"
        );
    }
    folder.sql("segre.db", "DELETE FROM sizes WHERE n = 70");
    assert!(folder.run("verify --db segre.db").expect(1).stdout.contains("list of sizes"));
}
