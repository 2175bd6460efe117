//! Files as people keep them: `tests/data/inputs` has one of each kind, and its index gives the right result.

use serde_json::Value;

use crate::support::{Folder, Outcome, repository};

/// For each file that is refused, the line and the words that give the cause and what to type.
const REFUSED: [(&str, usize, [&str; 2]); 7] = [
    ("declared-q.txt", 1, ["declares GF(3)", "--q"]),
    ("two-groups.txt", 6, ["two groups", "its own file"]),
    ("error-cell.txt", 2, ["`#N/A`", "put the entry"]),
    ("fining-script.txt", 4, ["FrobeniusAutomorphism", "Display"]),
    ("py-named-list.txt", 2, ["ambiguous", "plain rows"]),
    ("letters.txt", 1, ["letters", "put spaces"]),
    ("zero-matrix.txt", 1, ["is zero", "check its entries"]),
];

/// For each file that is read with a doubt, the words of the warning.
const DOUBTED: [(&str, &[&str]); 2] = [
    ("orbiter-field.txt", &["x^2+2x+2", "x^2+x+2", "--polynomial orbiter"]),
    ("points-noflag.txt", &["line 1", "give --transpose"]),
];

/// In the words of the index: `8 orbits`, or `[10,4] weights 6^60 9^20` for each code.
fn result(outcome: &Outcome) -> String {
    if let Some((before, _)) = outcome.stdout.split_once(" orbits") {
        return format!("{} orbits", before.rsplit([' ', '\n']).next().unwrap());
    }
    let code = |line| {
        let code: Value = serde_json::from_str(line).unwrap();
        let mut weights = Vec::new();
        for (weight, words) in code["weight_distribution"].as_object().unwrap() {
            weights.push((weight.parse::<u32>().unwrap(), words));
        }
        weights.sort_by_key(|&(weight, _)| weight);
        let weights = Vec::from_iter(weights[1..].iter().map(|(weight, words)| format!("{weight}^{words}")));
        format!("[{},{}] weights {}", code["n"], code["k"], weights.join(" "))
    };
    Vec::from_iter(outcome.stdout.lines().map(code)).join("; ")
}

fn run(folder: &Folder, command: &str, file: &str) -> Outcome {
    let json = if command.starts_with("inspect") { " --json" } else { "" };
    folder.run(&format!("{}{json}", command.replace(file, &format!("data/inputs/{file}"))))
}

#[test]
fn every_kind_of_file_gives_the_result_in_the_index() {
    let folder = Folder::new();
    let index = std::fs::read_to_string(repository("tests/data/inputs/INDEX.tsv")).unwrap();
    assert_eq!(index.lines().count(), repository("tests/data/inputs").read_dir().unwrap().count());
    for row in index.lines().skip(1) {
        let [file, command, right] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let outcome = run(&folder, command.strip_prefix("segre ").unwrap(), file);
        let said = &outcome.stderr;
        if let Some((_, line, words)) = REFUSED.iter().find(|(name, ..)| *name == file) {
            assert!(right.contains("refusal") && outcome.status == Some(2), "{file}: {said}");
            assert!(said.contains(&format!("{file}: line {line}: ")), "{said}");
            assert!(words.iter().all(|words| said.contains(words)) && outcome.stdout.is_empty(), "{said}");
            continue;
        }
        assert_eq!(said.matches(&format!("{file}: read ")).count(), 1, "{file}: {said}");
        if let Some((_, words)) = DOUBTED.iter().find(|(name, _)| *name == file) {
            assert!(said.contains("warning") && words.iter().all(|words| said.contains(words)), "{said}");
            continue;
        }
        let right = right.split(", or ").next().unwrap();
        match right.strip_prefix("a note for matrix 1 (k = 2), then ") {
            Some(rest) => {
                assert!(said.contains("line 3: matrix 1 has rank k = 2"), "{said}");
                assert_eq!((result(&outcome).as_str(), outcome.status), (rest, Some(1)));
            }
            None => {
                assert_eq!((result(&outcome).as_str(), outcome.status), (right, Some(0)), "{file}: {said}");
                assert!(!said.contains("warning"), "{said}");
            }
        }
    }
}

#[test]
fn the_advice_of_a_warning_gives_the_right_result() {
    let folder = Folder::new();
    for polynomial in ["orbiter", "14", "x^2+x+2"] {
        let file = "orbiter-field.txt";
        let outcome =
            run(&folder, &format!("params --q 9 --k 3 --group {file} --polynomial {polynomial}"), file);
        assert_eq!(result(&outcome), "7 orbits");
        assert!(
            outcome.stderr.contains("x^2+x+2") && !outcome.stderr.contains("warning"),
            "{}",
            outcome.stderr
        );
    }
    let outcome = run(&folder, "inspect --q 3 --transpose points-noflag.txt", "points-noflag.txt");
    assert_eq!(result(&outcome), "[10,4] weights 6^60 9^20");
}

#[test]
fn every_command_says_once_what_it_read() {
    let folder = Folder::new();
    let group = "--q 3 --k 4 --group data/inputs/magma-print-statement.txt";
    for command in ["params", "solve", "estimate", "model --size 10"] {
        let said = folder.run(&format!("{command} {group}")).expect(0).stderr;
        let account =
            "read 1 matrix of 4×4 as Magma, over GF(3), which needs no polynomial; passed over line 1\n";
        assert_eq!(said.matches(account).count(), 1, "{command}: {said}");
    }
    let said =
        folder.run("equivalent --q 3 data/inputs/latex.txt data/inputs/magma-calc.txt").expect(0).stderr;
    let [first, second] = said.lines().collect::<Vec<_>>()[..] else { panic!("{said}") };
    assert!(first.contains("4×10 as LaTeX") && second.ends_with("passed over lines 1–2, 8"), "{said}");
}

#[test]
fn exports_and_inspect_name_the_polynomial() {
    let folder = Folder::new();
    folder.ok("solve --q 9 --k 3 --group singer:7 --max-size 28");
    for format in ["jsonl", "csv", "matrix"] {
        folder.ok(&format!("export --db segre.db --format {format} --output codes"));
        assert!(folder.read("codes").contains("x^2+2x+2"), "{format}");
        assert!(folder.ok("inspect --q 9 codes").contains("Field polynomial: x^2+2x+2"));
        assert!(folder.ok("inspect --q 9 codes --json").contains(r#""field_polynomial":"x^2+2x+2""#));
        folder.refuses("inspect --q 9 codes --polynomial orbiter", "--polynomial gives another");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = Folder::new();
    let file = std::fs::File::create(folder.path("large")).unwrap();
    file.set_len(300 << 20).unwrap();
    folder.refuses("params --q 3 --k 3 --group large", "limit of 256 MiB");
    folder.refuses("inspect --q 3 large", "not text");
    file.set_len(9 << 30).unwrap();
    folder.refuses("inspect --q 3 large", "limit of 8192 MiB");
}
