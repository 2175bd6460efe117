//! Timing whole processes.

use std::fs::File;
use std::process::Stdio;
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::support::{BINARY, Folder};

pub struct Run {
    pub seconds: f64,
    pub core_seconds: f64,
    pub megabytes: f64,
    pub succeeded: bool,
}

/// `ROUNDS` replaces the default.
pub fn rounds(default: usize) -> usize {
    std::env::var("ROUNDS").map_or(default, |rounds| rounds.parse().expect("ROUNDS is a number"))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

/// Standard output goes to the file `out`, and standard error to `err`.
pub fn run(folder: &Folder, program: &str, arguments: &str) -> Run {
    let [out, err] = ["out", "err"].map(|name| Stdio::from(File::create(folder.path(name)).unwrap()));
    let start = Instant::now();
    let mut child = folder.program(program, arguments).stdout(out).stderr(err).spawn().unwrap();
    let used = child.wait4().unwrap();
    Run {
        seconds: start.elapsed().as_secs_f64(),
        core_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        megabytes: used.rusage.maxrss as f64 / 1e6,
        succeeded: used.status.success(),
    }
}

pub fn segre(folder: &Folder, arguments: &str) -> Run {
    let run = run(folder, BINARY, arguments);
    assert!(run.succeeded, "{arguments}: {}", folder.read("err"));
    run
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Several runs of `solve`. The last one's database stays in the folder, as segre.db.
pub struct Solved {
    pub seconds: f64,
    pub statuses: Vec<Value>,
    megabytes: f64,
    database_megabytes: f64,
}

impl Solved {
    pub fn measure(folder: &Folder, arguments: &str, rounds: usize) -> Self {
        let once = |_| {
            _ = std::fs::remove_file(folder.path("segre.db"));
            let run = segre(folder, &format!("solve {arguments} --json"));
            (run, serde_json::from_str::<Value>(&folder.read("out")).unwrap())
        };
        let (runs, statuses): (Vec<_>, Vec<_>) = (0..rounds).map(once).unzip();
        let database_megabytes = folder.path("segre.db").metadata().unwrap().len() as f64 / 1e6;
        let (seconds, megabytes) =
            (median(runs.iter().map(|run| run.seconds)), median(runs.iter().map(|run| run.megabytes)));
        Self { seconds, statuses, megabytes, database_megabytes }
    }

    pub fn median(&self, pointer: &str) -> f64 {
        median(self.statuses.iter().map(|status| number(status.pointer(pointer).unwrap())))
    }

    pub fn nodes(&self) -> f64 {
        self.median("/jobs/0/progress/nodes")
    }

    pub fn print(&self, name: &str) {
        let times = ["planning", "search", "classification", "storage"]
            .map(|part| self.median(&format!("/seconds/{part}")));
        let [planning, search, forms, storage] = times.map(|time| 100.0 * time / times.iter().sum::<f64>());
        println!(
            "{name}: {:.2} s, {:.0} MB, database {:.1} MB; {:.2e} nodes, {:.1}e6 a second a core; {:.0} µs a class; \
             planning {planning:.0}%, search {search:.0}%, forms {forms:.0}%, storage {storage:.0}% (median of {})",
            self.seconds,
            self.megabytes,
            self.database_megabytes,
            self.nodes(),
            self.nodes() / times[1] / 1e6,
            1e6 * times[2] / self.median("/jobs/0/classes").max(1.0),
            self.statuses.len()
        );
    }
}
