//! Codes with any weights.

use crate::measure::{Solved, median, number, rounds, run};
use crate::support::Folder;
use crate::support::reference::{assert_row, problems_with_conditions};

/// Lists the doubly even codes up to a length with Sage, and prints how many there are.
const SAGE: &str = "import sys
from passagemath_modules import *
from passagemath_gap import *
from sage.coding.databases import self_orthogonal_binary_codes
n = int(sys.argv[1])
print(sum(1 for _ in self_orthogonal_binary_codes(n, n // 2, 4)))
";

pub fn short() {
    for problem in problems_with_conditions() {
        let solved = Solved::measure(&Folder::new(), &format!("{problem} --threads 1"), rounds(3));
        solved.statuses.iter().for_each(|status| assert_row(&problem, status));
        solved.print(&problem);
    }
}

/// The counts are those of OEIS A106163, of Doran et al., of Bouyuklieva and Dzhumalieva-Stoeva, and of Jaffe.
pub fn long() {
    for (problem, classes) in [
        ("--k 16 --size 32 --divisor 4", 85.0),
        ("--k 8 --max-size 26 --divisor 4", 194_626.0),
        ("--k 7 --size 40 --distance 18", 172.0),
        ("--k 10 --size 28 --distance 10", 11.0),
    ] {
        let arguments = format!("--q 2 {problem} --multiplicity any --threads 1");
        let solved = Solved::measure(&Folder::new(), &arguments, rounds(1));
        assert_eq!(solved.median("/jobs/0/classes"), classes, "{problem}");
        solved.print(problem);
    }
}

/// The seconds for one process for each dimension, and the classes of them all.
fn all_doubly_even(longest: u32, threads: u32) -> (f64, f64) {
    let of_dimension = |k| {
        let arguments =
            format!("--q 2 --k {k} --max-size {longest} --divisor 4 --multiplicity any --threads {threads}");
        let solved = Solved::measure(&Folder::new(), &arguments, 1);
        assert_eq!(solved.statuses[0]["jobs"][0]["state"], "complete");
        (solved.seconds, number(&solved.statuses[0]["jobs"][0]["classes"]))
    };
    (1..=longest / 2).map(of_dimension).fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1))
}

pub fn doubly_even() {
    let runs: Vec<_> = (0..rounds(3)).map(|_| all_doubly_even(20, 1)).collect();
    let (seconds, classes) = (median(runs.iter().map(|run| run.0)), runs[0].1);
    assert_eq!(classes, 1210.0);
    println!("Doubly even, n ≤ 20, one thread: {seconds:.2} s");
    match std::env::var("SAGE_PYTHON") {
        Err(_) => println!("  Sage: not measured, since SAGE_PYTHON names no Python"),
        Ok(python) => {
            let folder = Folder::new();
            folder.write("codes.py", SAGE);
            let sage = run(&folder, &python, "codes.py 20");
            assert_eq!(folder.read("out").trim().parse(), Ok(classes), "{}", folder.read("err"));
            println!("  Sage: {:.1} s, {:.0} times as long", sage.seconds, sage.seconds / seconds);
        }
    }
    let (seconds, classes) = all_doubly_even(26, 2);
    assert_eq!(classes, 494_271.0);
    println!("Doubly even, n ≤ 26, two threads: {seconds:.0} s");
}
