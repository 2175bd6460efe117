//! `segre find`, against the rows that random groups and `solve` realised: tests/data/existence.tsv.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::measure::{Run, run, segre};
use crate::support::{BINARY, Folder, items, repository};

/// For each q and k, the n and h1 of the rows that the baseline found.
fn baseline() -> BTreeMap<[u64; 2], Vec<[u64; 2]>> {
    let mut spaces = BTreeMap::<_, Vec<_>>::new();
    let table = std::fs::read_to_string(repository("tests/data/existence.tsv")).unwrap();
    for line in table.lines().filter(|line| line.ends_with("found")) {
        let numbers: Vec<u64> = line.split('\t').filter_map(|cell| cell.parse().ok()).collect();
        spaces.entry([numbers[0], numbers[1]]).or_default().push([numbers[2], numbers[3]]);
    }
    spaces
}

/// Runs a find on two threads and verifies it. Returns its table.
fn find(folder: &Folder, [q, k]: [u64; 2], arguments: &str) -> (Run, Value) {
    let timed = run(folder, BINARY, &format!("find --q {q} --k {k} --threads 2 --json {arguments}"));
    let table =
        serde_json::from_str(&folder.read("out")).unwrap_or_else(|_| panic!("{}", folder.read("err")));
    segre(folder, "verify --db segre.db");
    (timed, table)
}

fn rows_that(status: &str, table: &Value) -> Vec<[u64; 2]> {
    let rows = items(&table["rows"]).iter().filter(|row| row["status"] == status);
    rows.map(|row| ["n", "h1"].map(|field| row[field].as_u64().unwrap())).collect()
}

fn compare(space: [u64; 2], seconds: u32, baseline: &[[u64; 2]]) {
    let (timed, table) = find(&Folder::new(), space, &format!("--seconds {seconds}"));
    let [found, impossible, open] = ["exists", "impossible", "open"].map(|status| rows_that(status, &table));
    assert!(impossible.iter().all(|row| !baseline.contains(row)), "a row with a set is called impossible");
    let sizes = |rows: &[[u64; 2]], without: &[[u64; 2]]| -> Vec<_> {
        rows.iter().filter(|row| !without.contains(row)).map(|[n, _]| *n).collect()
    };
    println!(
        "PG({},{}): {:.1} s, {} groups. Of the baseline it missed {:?}; beyond it, it found {:?}; impossible {:?}; open {:?}",
        space[1] - 1,
        space[0],
        timed.seconds,
        table["groups_tried"],
        sizes(baseline, &found),
        sizes(&found, baseline),
        sizes(&impossible, &[]),
        sizes(&open, &[]),
    );
}

/// A minute for each space of the baseline.
pub fn short() {
    for (space, rows) in baseline() {
        compare(space, 60, &rows);
    }
}

/// Ten minutes for each space in which the baseline leaves rows that are known to be decidable.
pub fn long() {
    let baseline = baseline();
    for space in [[2, 10], [3, 6], [4, 5], [2, 12], [3, 8]] {
        compare(space, 600, &baseline[&space]);
    }
}

/// A real find's groups, copied under other fingerprints until they are 100,000.
pub fn many_groups() {
    let folder = Folder::new();
    find(&folder, [3, 8], "--seconds 10");
    folder.sql(
        "segre.db",
        "WITH RECURSIVE copies(copy) AS (SELECT 1 UNION ALL SELECT copy + 1 FROM copies LIMIT 100000)
         INSERT INTO find_groups (find, fingerprint, family, generators, orbits, effort, lane, rank, tried_rows, empty_rows)
         SELECT find, random(), family, generators, orbits, effort, lane, rank, tried_rows, empty_rows
         FROM copies CROSS JOIN (SELECT * FROM find_groups LIMIT 1000) LIMIT 100000",
    );
    let status = segre(&folder, "status --db segre.db").seconds;
    let resumed = run(&folder, BINARY, "find --q 3 --k 8 --seconds 0.001").seconds;
    let megabytes = folder.path("segre.db").metadata().unwrap().len() as f64 / 1e6;
    println!(
        "100,000 groups: {megabytes:.1} MB, status {status:.2} s, starting and ending a find {resumed:.2} s"
    );
}
