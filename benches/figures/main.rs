//! The benchmark behind docs/performance.md: `cargo bench --bench figures [-- PART …]`.
//!
//! It runs the binary as a whole process, on a fresh database, and checks every table that it times.

mod cluster;
mod codes;
mod existence;
mod forms;
mod jobs;
mod measure;
mod peer;
mod pieces;
mod reading;
mod release;
mod subproblems;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/cli/support/mod.rs"]
mod support;

const PARTS: &[(&str, fn())] = &[
    ("short", jobs::short),
    ("long", jobs::long),
    ("no-group", pieces::no_group),
    ("pieces", pieces::larger),
    ("codes", codes::short),
    ("codes-long", codes::long),
    ("doubly-even", codes::doubly_even),
    ("release-short", release::short),
    ("release-long", release::long),
    ("release-tau", release::tau),
    ("release-no-group", release::no_group),
    ("commands", jobs::commands),
    ("reading", reading::exports),
    ("arcs", forms::arcs),
    ("sets", forms::sets),
    ("find", existence::short),
    ("find-long", existence::long),
    ("find-groups", existence::many_groups),
    ("scaling", cluster::scaling),
    ("scaling-codes", cluster::scaling_of_lifts),
    ("peer-order7", peer::order7),
    ("peer-order5", peer::order5),
    ("peer-order41", peer::order41),
    ("subproblems", subproblems::long_job),
    // Last, because it makes this process large, and a child's peak memory counts what it inherits.
    ("load", cluster::load),
];

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = Vec::from_iter(PARTS.iter().map(|&(name, _)| name));
    assert!(wanted.iter().all(|part| names.contains(&part.as_str())), "the parts are {names:?}");
    for (name, part) in
        PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|part| part == name))
    {
        println!("\n## {name}");
        part();
    }
}
