//! `export`, `graphs` and `report`.

use serde_json::{Value, json};

use crate::support::{BINARY, Folder, Outcome, PAPER, items};

pub fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn inspect_reads_back_what_export_writes() {
    for (q, problem, formats) in [
        (3, "--k 6 --group tau --max-size 91", "jsonl csv matrix gap magma sage segre"),
        (16, "--k 3 --group singer:7 --max-size 63", "jsonl csv matrix gap magma sage"),
    ] {
        let folder = Folder::new();
        folder.ok(&format!("solve --q {q} {problem}"));
        let keys = |text: &str| {
            Vec::from_iter(
                lines(text).iter().map(|line| ["id", "n", "h1", "stabiliser"].map(|key| line[key].clone())),
            )
        };
        let expected = keys(&folder.ok("export --db segre.db --format jsonl --complements"));
        assert_eq!(expected.len(), if q == 3 { 58 } else { 12 });
        for format in formats.split(' ') {
            folder.ok(&format!("export --db segre.db --format {format} --complements --output codes"));
            assert_eq!(keys(&folder.ok(&format!("inspect --q {q} codes --json"))), expected, "{format}");
        }
        for format in ["gap", "magma", "sage"] {
            folder.ok(&format!(
                "export --db segre.db --format {format} --complements --variable sets --output sets"
            ));
            let script = folder.read("sets");
            assert!(
                script.lines().all(|line| line.starts_with(['#', '/']) || !line.contains("codes")),
                "{script}"
            );
            assert_eq!(keys(&folder.ok(&format!("inspect --q {q} sets --json"))), expected, "{format}");
        }
    }
}

#[test]
fn the_papers_catalogue_is_filtered_tabulated_and_told_apart() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER}"));
    let count =
        |filter: &str| folder.ok(&format!("export --db segre.db --format jsonl {filter}")).lines().count();
    assert_eq!(["--size 84 91", "--min-stabiliser 8", "--stabiliser 546"].map(count), [28, 187, 2]);
    assert_eq!(count("--size 182 --complements"), 2779);
    let latex = folder.ok("export --db segre.db --format latex");
    assert!(
        latex.contains("84 & $(21, 30)$ & $(54, 63)$ & $(729, 168, 27, 42)$ & 6 & $7^{4}$, $42^{2}$\\\\")
    );
    assert_eq!(folder.json("graphs --db segre.db")["graphs"], 6636);

    for format in ["jsonl", "graph6"] {
        let cut_off =
            folder.shell(&format!("$SEGRE export --db segre.db --format {format} | head -c 10")).expect(0);
        assert_eq!(cut_off.stderr, "");
    }
}

#[test]
fn ties_are_undecided_without_nauty() {
    let folder = Folder::new();
    folder.ok("solve --q 2 --k 6 --group trivial");
    let census =
        Outcome::of(folder.program(BINARY, "graphs --db segre.db --json").env("PATH", "")).expect(0).json();
    assert_eq!((&census["graphs"], &census["at_most"]), (&Value::Null, &json!(16)));
    assert!(!items(&census["undecided"]).is_empty());
}

#[test]
fn a_file_name_stays_text() {
    let folder = Folder::new();
    let name = "<script>\\x_%.g";
    folder.write(name, folder.read("data/reference/pg5-3-order7.group"));
    folder.ok(&format!("solve --q 3 --k 6 --group {name} --max-size 91"));
    folder.ok("report --db segre.db --output page.html");
    let page = folder.read("page.html");
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("http"));
    assert!(
        folder.ok("export --db segre.db --format latex").contains("$<$script$>$\\textbackslash{}x\\_\\%.g")
    );
}
