//! Against Wassermann's solvediophant, whose binary `SD2` names. One thread each.

use crate::jobs::reference;
use crate::measure::{Solved, median, number, rounds, run};
use crate::support::reference::problem;
use crate::support::{Folder, items};

/// The peer gets whichever of these is fastest. That changes from size to size, so a smaller size is a poor guide.
const OPTIONS: [&str; 6] =
    ["-bkz -beta60", "-bkz -beta20", "-bkz -beta40", "-bkz -beta80", "-pbkz -beta40", "-pbkz -beta60"];

struct Peer {
    program: String,
    folder: Folder,
    case: &'static str,
    /// Where H is transitive, the first orbit is included, and this is v.
    points: Option<u32>,
    options: &'static str,
}

impl Peer {
    fn new(case: &'static str, points: Option<u32>, pilot_sizes: &[f64]) -> Option<Self> {
        let Ok(program) = std::env::var("SD2") else {
            println!("not measured, since SD2 is not set");
            return None;
        };
        let mut peer = Self { program, folder: Folder::new(), case, points, options: OPTIONS[0] };
        let mut best = (300.0, OPTIONS[0]);
        for options in OPTIONS {
            peer.options = options;
            let add = |spent: f64, &n| Some(spent + peer.search(n, best.0 - spent)?.0);
            best = pilot_sizes.iter().try_fold(0.0, add).map_or(best, |seconds| (seconds, options));
        }
        println!("the peer runs with {}", best.1);
        Some(Self { options: best.1, ..peer })
    }

    /// The time and the number of solutions, unless it passes the limit.
    fn search(&self, n: f64, limit: f64) -> Option<(f64, f64)> {
        let first = if self.points.is_some() { "--include-first-orbit" } else { "" };
        self.folder.ok(&format!(
            "model {} --size {n} --format solvediophant {first} --output model",
            problem(self.case)
        ));
        let run =
            run(&self.folder, "timeout", &format!("{limit} {} {} -silent model", self.program, self.options));
        let log = self.folder.read("err");
        let count = log
            .lines()
            .find_map(|line| line.strip_prefix("Total number of solutions: ")?.trim().parse().ok());
        // It gives no total when its lattice reduction already shows that there is no solution.
        (run.seconds < limit).then_some((run.seconds, count.unwrap_or(0.0)))
    }

    /// The time for one row of segre's table, whose number of sets it must confirm.
    fn confirm(&self, row: &serde_json::Value, limit: f64) -> Option<f64> {
        let (n, sets) = (number(&row["n"]), number(&row["sets"]));
        let (seconds, count) = self.search(n, limit)?;
        assert_eq!(count, self.points.map_or(sets, |v| sets * n / f64::from(v)), "n = {n}");
        Some(seconds)
    }

    fn compare(&self, ours: &Solved) {
        let rows = items(&ours.statuses[0]["jobs"][0]["results"]);
        let seconds =
            median((0..rounds(3)).map(|_| rows.iter().map(|row| self.confirm(row, 3600.0).unwrap()).sum()));
        println!(
            "peer: {seconds:.1} s, with the same numbers of sets (median of {}); ratio {:.0}",
            rounds(3),
            seconds / ours.seconds
        );
    }
}

fn one_size(case: &str, n: u32, rounds: usize) -> Solved {
    Solved::measure(&Folder::new(), &format!("{} --size {n} --threads 1", problem(case)), rounds)
}

pub fn order7() {
    let ours = reference(&Folder::new(), "pg5-3-order7", 182, 1, 9);
    let sizes: Vec<_> =
        items(&ours.statuses[0]["jobs"][0]["results"]).iter().map(|row| number(&row["n"])).collect();
    Peer::new("pg5-3-order7", Some(364), &sizes).inspect(|peer| peer.compare(&ours));
}

pub fn order5() {
    let ours = one_size("pg5-3-order5", 112, 9);
    ours.print("pg5-3-order5, n = 112, 1 thread");
    Peer::new("pg5-3-order5", None, &[112.0]).inspect(|peer| peer.compare(&ours));
}

/// The peer runs once on each size, and is stopped when it has taken 2 s and three times as long as segre.
pub fn order41() {
    let case = "pg7-3-order41";
    let Some(peer) = Peer::new(case, Some(3280), &[738.0]) else { return };
    for n in (82..=1066).step_by(41) {
        let ours = one_size(case, n, 3);
        let limit = (3.0 * ours.seconds).max(2.0);
        match peer.confirm(&ours.statuses[0]["jobs"][0]["results"][0], limit) {
            Some(seconds) => println!(
                "n = {n}: segre {:.2} s, peer {seconds:.2} s, ratio {:.1}",
                ours.seconds,
                seconds / ours.seconds
            ),
            None => println!("n = {n}: segre {:.2} s, peer over {limit:.1} s", ours.seconds),
        }
    }
}
