//! Jobs and commands on one machine.

use crate::measure::{Solved, median, number, rounds, segre};
use crate::support::reference::{assert_table, problem};
use crate::support::{Folder, PAPER, items, repository};

pub fn reference(folder: &Folder, case: &str, max_size: u64, threads: u32, rounds: usize) -> Solved {
    let solved = Solved::measure(
        folder,
        &format!("{} --max-size {max_size} --threads {threads}", problem(case)),
        rounds,
    );
    solved.statuses.iter().for_each(|status| assert_table(case, max_size, status));
    solved.print(&format!("{case}, {threads} threads"));
    solved
}

fn command(folder: &Folder, arguments: &str) {
    let runs: Vec<_> = (0..rounds(3)).map(|_| segre(folder, arguments)).collect();
    let (seconds, megabytes) =
        (median(runs.iter().map(|run| run.seconds)), median(runs.iter().map(|run| run.megabytes)));
    println!("{arguments}: {seconds:.2} s, {megabytes:.0} MB");
}

pub fn short() {
    let folder = Folder::new();
    for (case, threads) in [("pg5-3-order7", 1), ("pg5-3-order7", 2), ("pg5-2-trivial", 2)] {
        reference(&folder, case, 999, threads, rounds(9));
    }
    Solved::measure(&folder, "--q 3 --k 10 --group singer:671 --threads 2", rounds(3))
        .print("PG(9,3), singer:671, 2 threads");
}

pub fn long() {
    for (case, max_size) in
        [("pg5-3-order5", 182), ("pg5-4-order13", 325), ("pg7-3-order41", 1066), ("pg2-9-trivial", 35)]
    {
        let folder = Folder::new();
        let solved = reference(&folder, case, max_size, 2, rounds(3));
        let estimate = folder.json(&format!("estimate {} --max-size {max_size}", problem(case)));
        let total = |column: &str| {
            items(&estimate["jobs"][0]["results"])
                .iter()
                .map(|row| number(&row[column]["likely"]))
                .sum::<f64>()
        };
        let (nodes, time) = (
            total("nodes") / solved.nodes(),
            3600.0 * total("core_hours") / solved.median("/seconds/search"),
        );
        println!(
            "  estimate over measurement: nodes {nodes:.2}, time {time:.2}, classes {:.2}",
            total("classes") / solved.median("/jobs/0/classes")
        );
        if case == "pg5-3-order5" {
            command(&folder, "export --db segre.db --format jsonl --output /dev/null");
        }
    }
}

pub fn commands() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER}"));
    command(&folder, "verify --db segre.db --recount");
    command(&folder, "graphs --db segre.db");

    let codes = std::env::var_os("CODES").map_or_else(|| repository("../shared/codes"), Into::into);
    let Ok(index) = std::fs::read_to_string(codes.join("INDEX.tsv")) else {
        return println!("inspect: not measured, since CODES names no folder of codes with an INDEX.tsv");
    };
    let time = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        std::fs::write(folder.path("code"), std::fs::read(codes.join(cells[0])).unwrap()).unwrap();
        median((0..rounds(3)).map(|_| segre(&folder, &format!("inspect --q {} code", cells[1])).seconds))
    };
    let times: Vec<_> = index.lines().skip(1).map(time).collect();
    println!(
        "inspect, the slowest of {} codes: {:.3} s",
        times.len(),
        times.iter().fold(0.0, |a: f64, &b| a.max(b))
    );
}
