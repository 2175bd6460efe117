//! The tables in tests/data/reference.

use serde_json::Value;

/// "--q Q --k K", from a name such as pg5-3-order7.
pub fn space(case: &str) -> String {
    let numbers: Vec<u32> = case[2..].split('-').take(2).map(|number| number.parse().unwrap()).collect();
    format!("--q {} --k {}", numbers[1], numbers[0] + 1)
}

pub fn problem(case: &str) -> String {
    format!("{} --group data/reference/{case}.group", space(case))
}

/// The lines of a table for the sizes up to `max_size`.
pub fn lines(case: &str, max_size: u64) -> Vec<String> {
    let table =
        std::fs::read_to_string(format!("{}/tests/data/reference/{case}.tsv", env!("CARGO_MANIFEST_DIR")));
    let is_wanted = |line: &&str| size_of(line).parse::<u64>().unwrap() <= max_size;
    table.unwrap().lines().skip(1).filter(is_wanted).map(str::to_owned).collect()
}

fn size_of(line: &str) -> &str {
    line.split('\t').next().unwrap()
}

/// "--size N …", for a table that has only some sizes.
pub fn sizes(case: &str, max_size: u64) -> String {
    format!("--size {}", Vec::from_iter(lines(case, max_size).iter().map(|line| size_of(line))).join(" "))
}

/// Asserts that the last job is complete, and has every column of the table, for the sizes up to `max_size`.
#[track_caller]
pub fn assert_table(case: &str, max_size: u64, status: &Value) {
    let job = status["jobs"].as_array().unwrap().last().unwrap();
    assert_eq!(lines_of_complete(job), lines(case, max_size), "{case}");
}

/// The table of a job, which must be complete, in the form of the files.
#[track_caller]
pub fn lines_of_complete(job: &Value) -> Vec<String> {
    assert_eq!(job["state"], "complete");
    let line = |row: &Value| {
        let orders: Vec<_> = row["stabilisers"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(order, count)| format!("{order}^{count}"))
            .collect();
        format!(
            "{}\t{}\t{}\t{}\t{}\t{}",
            row["n"],
            row["h1"],
            row["h2"],
            row["sets"],
            row["classes"],
            orders.join(" ")
        )
    };
    job["results"].as_array().unwrap().iter().map(line).collect()
}

/// The arguments of each row of tests/data/weights.tsv.
pub fn problems_with_conditions() -> Vec<String> {
    rows_with_conditions().into_iter().map(|row| row[0].clone()).collect()
}

fn rows_with_conditions() -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(format!("{}/tests/data/weights.tsv", env!("CARGO_MANIFEST_DIR")));
    table.unwrap().lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// Asserts that the last job is complete, and has all that tests/data/weights.tsv says of these arguments.
#[track_caller]
pub fn assert_row(arguments: &str, status: &Value) {
    let row = rows_with_conditions().into_iter().find(|row| row[0] == arguments).expect(arguments);
    let lines = lines_of_complete(status["jobs"].as_array().unwrap().last().unwrap());
    let [_, _, _, sets, classes, stabilisers] = Vec::from_iter(lines[0].split('\t'))[..] else {
        panic!("{lines:?}")
    };
    assert_eq!((lines.len(), classes, stabilisers), (1, &*row[1], &*row[3]), "{arguments}");
    assert!(row[2].is_empty() || sets == row[2], "{arguments}: {sets} sets");
}
