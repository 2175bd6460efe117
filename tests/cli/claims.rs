//! No table claims a size, or a group, that was not searched.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::publish::lines;
use crate::support::processes::STATUS;
use crate::support::{Folder, PAPER, items, wait_until};

/// The feasible sizes above 84 for a group of order 7 in PG(5,3), as `params` lists them.
fn sizes_above_84(folder: &Folder) -> Value {
    let params = folder.json(&format!("params {PAPER}"));
    assert_eq!(params["jobs"][0]["sizes_left_out"], json!([]));
    let mut sizes: Vec<_> =
        items(&params["jobs"][0]["results"]).iter().map(|row| row["n"].as_u64().unwrap()).collect();
    sizes.retain(|&n| n > 84);
    sizes.dedup();
    assert_eq!((sizes.first(), sizes.last()), (Some(&91), Some(&182)));
    json!(sizes)
}

#[test]
fn every_output_says_which_sizes_it_covers() {
    let folder = Folder::new();
    let (problem, left_out) = ("--q 3 --k 6 --group prime:7 --max-size 84", sizes_above_84(&folder));
    let solved = folder.ok(&format!("solve {problem}"));
    assert_eq!(
        solved.matches("Complete only for sizes up to 84: 7 classes. Left out: n = 91, 98,").count(),
        2
    );

    folder.ok("report --db segre.db --output page.html");
    let mut texts = vec![solved, folder.read("page.html")];
    for command in ["status", "status --catalogue", "verify", "graphs"] {
        texts.push(folder.ok(&format!("{command} --db segre.db")));
    }
    for format in ["matrix", "gap", "magma", "sage", "latex", "latex-sets"] {
        texts.push(folder.ok(&format!("export --db segre.db --format {format}")));
    }
    texts.push(folder.run("export --db segre.db --format graph6").expect(0).stderr);
    for text in texts {
        assert!(text.contains("only sizes up to 84") && text.contains("Left out: n = 91, 98,"), "{text}");
        assert!(!text.contains("Complete:") && !text.contains("All sets"), "{text}");
    }

    let status = folder.json("status --db segre.db --catalogue");
    for table in [
        &status["jobs"][0],
        &status["merged"],
        &status["catalogues"][0],
        &folder.json(&format!("solve {problem}"))["merged"],
        &folder.json(&format!("params {problem}"))["jobs"][0],
        &folder.json(&format!("estimate {problem}"))["jobs"][0],
        &folder.json("verify --db segre.db"),
        &folder.json("graphs --db segre.db"),
        &lines(&folder.ok("export --db segre.db --format jsonl"))[0],
    ] {
        assert_eq!(table["sizes_left_out"], left_out, "{table}");
    }
    assert_eq!(
        (&status["merged"]["complete"], &status["jobs"][0]["state"]),
        (&json!(true), &json!("complete"))
    );
    assert!(folder.ok("export --db segre.db --format csv").ends_with(" 182\n"));
}

#[test]
fn no_set_is_denied_for_sizes_that_were_left_out() {
    let folder = Folder::new();
    for command in ["solve", "params"] {
        let text = folder.ok(&format!("{command} {PAPER} --max-size 10"));
        assert!(
            text.contains("only sizes below") && text.contains("of the chosen sizes is feasible"),
            "{text}"
        );
    }
    let none = folder.ok("solve --q 2 --k 5 --group trivial --db none.db");
    assert!(none.contains("so there is no set, apart from subspaces and their complements."), "{none}");
    folder.ok("report --db none.db --output page.html");
    assert!(folder.read("page.html").contains("the complements of these sets, or of subspaces."));
    assert!(folder.ok("solve --q 3 --k 6 --group singer:364").contains("so there is no set"));
    let stopped = folder.run(&format!("solve {PAPER} --size 84 --stop-after 1")).expect(3).stdout;
    assert!(stopped.contains("only n = 84") && stopped.contains("PARTIAL") && stopped.contains("Left out"));
    let large = folder.ok(&format!("solve {PAPER} --size 308"));
    assert!(large.contains("Complete only for n = 308: 1 class."), "{large}");
}

#[test]
fn a_filter_narrows_what_an_export_claims() {
    let folder = Folder::new();
    let whole = folder.ok("solve --q 4 --k 3 --group trivial");
    assert!(
        whole.contains("all sizes up to half the space") && whole.contains("Complete: 3 classes."),
        "{whole}"
    );
    let all = folder.run("export --db segre.db --format jsonl").expect(0);
    assert!(all.stderr.is_empty() && !all.stdout.contains("sizes_left_out"));

    let export = |flags: &str| folder.run(&format!("export --db segre.db {flags}")).expect(0);
    assert_eq!(lines(&export("--format jsonl --size 7").stdout)[0]["sizes_left_out"], json!([6, 9]));
    for format in ["gap", "latex", "latex-sets"] {
        let text = export(&format!("--format {format} --size 7")).stdout;
        assert!(text.contains("only n = 7") && !text.contains("all sizes"), "{text}");
    }
    assert!(export("--format csv --min-stabiliser 400").stderr.contains("of order at least 400"));
    folder.ok("solve --q 4 --k 3 --group singer:3 --size 6");
    // The job with no group makes up for the other.
    let text = export("--format gap --size 9").stdout;
    assert!(text.contains("covers only n = 9.") && !text.contains("PARTIAL"), "{text}");
}

#[test]
fn an_export_covers_a_size_only_if_it_does_for_each_group() {
    let folder = Folder::new();
    for job in ["frobenius:2 --size 7", "singer:3 --size 12", "singer:3 --size 9"] {
        folder.ok(&format!("solve --q 4 --k 3 --group {job}"));
    }
    let export = |flags: &str| folder.run(&format!("export --db segre.db {flags}")).expect(0);
    for (filter, in_part) in [("", "9, 12"), ("--size 12", "12"), ("--size 9", "9")] {
        let text = export(&format!("--format gap {filter}")).stdout;
        assert!(text.contains(&format!("Searched for only some of the groups: n = {in_part}.")), "{text}");
        let record = &lines(&export(&format!("--format jsonl {filter}")).stdout)[0];
        assert!(
            record["partial"] == true && items(&record["sizes_left_out"]).contains(&json!(9)),
            "{record}"
        );
    }
    // No union of orbits of singer:3 has 7 points.
    for flags in ["--size 7", "--job 2 --job 3 --size 9"] {
        let notes = export(&format!("--format csv {flags}")).stderr;
        assert!(!notes.contains("PARTIAL") && !notes.contains("some of the groups"), "{notes}");
    }
}

#[test]
fn subgroups_that_were_not_searched_are_named_in_an_export() {
    let folder = Folder::new();
    let merged = &folder.run("solve --q 2 --k 14 --group prime:3 --json").expect(3).json()["merged"];
    assert!(!items(&merged["sizes_left_out"]).is_empty());
    assert!(!folder.ok("status --db segre.db").contains("All sets"));
    folder.ok("solve --q 2 --k 14 --group singer:5461");
    let text = folder.ok("export --db segre.db --format gap");
    assert!(text.contains("PARTIAL") && text.contains("Not searched, past the limits: prime:3"), "{text}");
    assert!(!folder.ok("export --db segre.db --format gap --job 1").contains("PARTIAL"));
}

#[test]
fn a_catalogue_covers_a_size_only_if_it_does_for_each_group() {
    let folder = Folder::new();
    let after = |job: &str| {
        folder.ok(&format!("solve --q 4 --k 3 {job}"));
        let table = &folder.json("status --db segre.db --catalogue")["catalogues"][0];
        json!([table["sizes_left_out"], table["sizes_in_part"]])
    };
    assert_eq!(after("--group singer:3 --size 6"), json!([[9], []]));
    assert_eq!(after("--group singer:3 --size 9 15"), json!([[], []]));
    assert_eq!(after("--group frobenius:2 --size 7"), json!([[6, 9], [6, 9, 15]]));
    let text = folder.ok("status --db segre.db --catalogue");
    assert!(text.contains("Searched for only some of the groups: n = 6, 9, 15."), "{text}");
    assert_eq!(after("--group trivial --size 6 7 9"), json!([[], [15]]));
}

#[test]
fn classifying_shows_in_the_status_and_does_not_hold_up_an_interrupt() {
    let folder = Folder::new();
    // It runs for days, and yields new classes all the time.
    let mut coordinator =
        folder.coordinator("--q 2 --k 10 --group singer:11 --size 495 --planning-seconds 0.1");
    let worker = folder.worker("");
    let mut classes = 0;
    wait_until("classes are stored, and more sets are being classified", || {
        let job = &folder.json(STATUS)["jobs"][0];
        classes = job["classes"].as_u64().unwrap();
        classes > 0 && job["classifying"]["sets"].as_u64().unwrap() > 0
    });
    coordinator.signal(Signal::INT);
    assert_eq!(coordinator.exit_status(), Some(0));
    drop(worker);
    assert!(folder.json("status --db cluster.db")["jobs"][0]["classes"].as_u64().unwrap() >= classes);
    assert!(folder.ok("verify --db cluster.db").contains("No fault was found"));
}

#[test]
fn a_find_says_which_sizes_it_covers() {
    let (folder, find) = (Folder::new(), "find --q 4 --k 3 --seconds 250 --threads 1");
    let none = folder.ok(&format!("{find} --max-size 2"));
    assert!(none.contains("only sizes below 6") && none.contains("Left out: n = 6, 7, 9."), "{none}");

    assert_eq!(folder.json(&format!("{find} --max-size 7"))["sizes_left_out"], json!([9]));
    assert_eq!(folder.json("verify --db segre.db")["sizes_left_out"], json!([9]));
    folder.ok("report --db segre.db --output page.html");
    assert!(folder.read("page.html").contains(r#"class="partial">2 rows"#));
    let views =
        ["status", "verify", "export --format latex"].map(|view| folder.ok(&format!("{view} --db segre.db")));
    for text in views.into_iter().chain([folder.read("page.html")]) {
        assert!(text.contains("PG(2,4), only sizes up to 7") && text.contains("Left out: n = 9."), "{text}");
    }

    let whole = folder.ok(find);
    assert!(whole.contains("all sizes up to half the space") && !whole.contains("Left out"), "{whole}");
    folder.sql("segre.db", "DELETE FROM find_groups; DELETE FROM find_rows WHERE n = 9");
    assert!(folder.run("verify --db segre.db").stdout.contains("Left out: n = 9."));
}
