//! This build against the binary that `SEGRE_RELEASE` names. The runs alternate, so both meet the same noise.

use serde_json::Value;

use crate::measure::{Run, median, rounds, run};
use crate::support::reference::{problem, sizes};
use crate::support::{BINARY, Folder, items};

/// The columns of a table that both must agree on.
fn table(folder: &Folder) -> Vec<[Value; 3]> {
    let status: Value = serde_json::from_str(&folder.read("out")).unwrap();
    let columns = |row: &Value| ["n", "sets", "stabilisers"].map(|column| row[column].clone());
    items(&status["jobs"][0]["results"]).iter().map(columns).collect()
}

fn compare(name: &str, arguments: &str, rounds: usize) {
    let Ok(release) = std::env::var("SEGRE_RELEASE") else {
        return println!("{name}: not measured, since SEGRE_RELEASE names no binary");
    };
    let mut runs = [Vec::new(), Vec::new()];
    for _ in 0..rounds {
        let tables = [0, 1].map(|side| {
            let folder = Folder::new();
            let run =
                run(&folder, [BINARY, &release][side], &format!("solve {arguments} --threads 2 --json"));
            assert!(run.succeeded, "{arguments}: {}", folder.read("err"));
            runs[side].push(run);
            table(&folder)
        });
        assert_eq!(tables[0], tables[1], "{name}");
    }
    let medians = |figure: fn(&Run) -> f64| runs.each_ref().map(|runs| median(runs.iter().map(figure)));
    let ([own, theirs], [own_cores, their_cores]) =
        (medians(|run| run.seconds), medians(|run| run.core_seconds));
    println!(
        "{name}: {own:.3} s against {theirs:.3} s, {:.2} times the release; {own_cores:.2} core seconds against \
         {their_cores:.2}, {:.2} times; {:.0} MB",
        theirs / own,
        their_cores / own_cores,
        medians(|run| run.megabytes)[0]
    );
}

/// The reference tables that take the release about a second or less.
pub fn short() {
    let cases = "pg5-3-order7 pg5-3-order11 pg5-3-order13-a pg5-3-order13-singer pg7-2-order17 pg3-4-order5 pg4-3-order5 \
        pg3-5-order13 pg2-16-order7 pg5-4-order13x3 pg2-16-semilinear pg2-4-trivial pg3-2-trivial pg5-2-trivial";
    for case in cases.split_whitespace() {
        compare(case, &problem(case), rounds(9));
    }
}

pub fn long() {
    for (case, max_size) in
        [("pg5-3-order5", 182), ("pg5-4-order13", 325), ("pg7-3-order41", 1066), ("pg2-9-trivial", 35)]
    {
        compare(case, &format!("{} --max-size {max_size}", problem(case)), rounds(3));
    }
}

pub fn tau() {
    compare("PG(5,4), tau, n = 390", "--q 4 --k 6 --group tau --size 390", rounds(3));
}

pub fn no_group() {
    for case in ["pg5-3", "pg7-2", "pg3-4", "pg3-5"].map(|space| format!("{space}-trivial")) {
        compare(&case, &format!("{} {}", problem(&case), sizes(&case, u64::MAX)), rounds(3));
    }
    compare("PG(2,9), every size", "--q 9 --k 3 --group trivial", rounds(3));
}
