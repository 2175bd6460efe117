//! Canonical forms: of the hardest sets, and of very many easy ones.

use serde_json::Value;

use crate::measure::{median, number, rounds, run, segre};
use crate::support::reference::{assert_table, problem};
use crate::support::{BINARY, Folder};

/// `inspect` on maximal arcs, where refinement tells nothing until three points are marked.
pub fn arcs() {
    let folder = Folder::new();
    for (name, q, id) in [
        ("payne-32", 32, "ced44adcc0fbe738464b67730f9fd0bf"),
        ("denniston-32-4", 32, "5321369ae46b6fdf21d4e5d4e9d978ad"),
        ("denniston-64-4", 64, "fd20dd1edf0a8745ebcae29927ab506a"),
    ] {
        let inspect = |_| segre(&folder, &format!("inspect --q {q} data/arcs/{name}.txt --json")).seconds;
        let seconds = median((0..rounds(3)).map(inspect));
        assert!(folder.read("out").contains(id), "the id of {name} has changed");
        println!("{name}: {seconds:.2} s (median of {})", rounds(3));
    }
}

/// What the coordinator spends on each class, in microseconds.
struct Costs {
    forms: f64,
    storage: f64,
}

impl Costs {
    /// One thread searches, so that the other core is free for the coordinator.
    fn of_run(program: &str, case: &str) -> Self {
        let folder = Folder::new();
        let solved = run(&folder, program, &format!("solve {} --threads 1 --json", problem(case)));
        assert!(solved.succeeded, "{program}: {}", folder.read("err"));
        let status: Value = serde_json::from_str(&folder.read("out")).unwrap();
        assert_table(case, u64::MAX, &status);
        let each =
            |part: &str| 1e6 * number(&status["seconds"][part]) / number(&status["jobs"][0]["classes"]);
        Self { forms: each("classification"), storage: each("storage") }
    }

    fn median(runs: &[Self]) -> Self {
        Self {
            forms: median(runs.iter().map(|run| run.forms)),
            storage: median(runs.iter().map(|run| run.storage)),
        }
    }

    fn sets_a_second(&self) -> f64 {
        1e6 / (self.forms + self.storage)
    }

    fn print(&self, name: &str) {
        let Self { forms, storage } = self;
        println!(
            "  {name}: {:.0} sets a second; forms {forms:.1} µs, storage {storage:.1} µs",
            self.sets_a_second()
        );
    }
}

/// Sets classified and stored by one thread, against the binary of the release that `SEGRE_RELEASE` names.
pub fn sets() {
    let release = std::env::var("SEGRE_RELEASE").ok();
    for (case, rounds) in [("pg5-3-order7", rounds(9)), ("pg5-3-order5", rounds(3))] {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..rounds {
            ours.push(Costs::of_run(BINARY, case));
            if let Some(release) = &release {
                theirs.push(Costs::of_run(release, case));
            }
        }
        println!("{case} (median of {rounds})");
        let ours = Costs::median(&ours);
        ours.print("this build");
        if theirs.is_empty() {
            println!("  the release: not measured, since SEGRE_RELEASE is not set");
            continue;
        }
        let theirs = Costs::median(&theirs);
        theirs.print("the release");
        let ratio = ours.sets_a_second() / theirs.sets_a_second();
        println!("  ratio {ratio:.2}, and {:.2} for forms alone", theirs.forms / ours.forms);
    }
}
