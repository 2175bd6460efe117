//! Maximal arcs and hyperovals, on which refinement is weakest.

use crate::support::{Folder, items};

/// The ids are those that the plain search of the whole tree gives, in about a minute each.
#[test]
fn arcs_of_pg2_32_keep_their_ids() {
    let folder = Folder::new();
    for (name, id, stabiliser) in [
        ("payne-32", "ced44adcc0fbe738464b67730f9fd0bf", 10),
        ("denniston-32-4", "5321369ae46b6fdf21d4e5d4e9d978ad", 66),
    ] {
        let code = folder.json(&format!("inspect --q 32 data/arcs/{name}.txt"));
        assert_eq!((&code["id"], &code["stabiliser"]), (&id.into(), &stabiliser.into()), "{name}");
    }
}

/// The orbits of this group are the conics of a pencil, so its sets are Denniston's arcs.
#[test]
fn a_job_finds_the_same_arc() {
    let folder = Folder::new();
    let status = folder.json("solve --q 32 --k 3 --group data/arcs/pg2-32-order33.txt --max-size 100");
    let rows = items(&status["jobs"][0]["results"]);
    let arcs = rows.iter().find(|row| row["n"] == 100).unwrap();
    // GF(32) has 155 additive subgroups of order 4.
    assert_eq!((&arcs["sets"], &arcs["classes"]), (&155.into(), &1.into()));
    assert!(folder.ok("export --db segre.db --format jsonl").contains("5321369ae46b6fdf21d4e5d4e9d978ad"));
}

/// The group has 11 orbits. It joins the conics of a pencil in sevens, by the multiplicative group of GF(8).
#[test]
fn a_job_with_arcs_of_degree_8_in_pg2_64_ends() {
    let status = Folder::new().json("solve --q 64 --k 3 --group data/arcs/pg2-64-order455.txt --size 456");
    let arcs = &items(&status["jobs"][0]["results"])[0];
    // GF(64) has 9 lines over GF(8). The stabiliser has order 2·65 on the pencil, times 7 and 6.
    assert_eq!((&arcs["sets"], &arcs["stabilisers"]), (&9.into(), &serde_json::json!({"5460": 1})));
}
