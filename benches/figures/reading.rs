//! The reader on long lists of codes: ten times the text should take ten times the time and memory.

use std::fs::File;
use std::io::Write;

use crate::measure::run;
use crate::support::{BINARY, Folder, PAPER};

/// The classes of the paper's job.
const CLASSES: usize = 6636;
/// So many copies of them are as long as the largest export, the 284,053 classes of order 5 in PG(5,3).
const COPIES_IN_LARGEST: usize = 44;

pub fn exports() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER}"));
    for format in ["jsonl", "csv", "gap", "magma", "sage"] {
        compare(&folder, format, 1);
    }
    // This needs 6 GB of disk, and 12 GB of memory.
    compare(&folder, "matrix", COPIES_IN_LARGEST);
}

fn compare(folder: &Folder, format: &str, copies: usize) {
    let export = folder.ok(&format!("export --db segre.db --format {format}"));
    let first_id = folder.ok("export --db segre.db --format csv").lines().nth(1).unwrap()[..32].to_owned();
    let first_code = export[..export.find(&first_id).unwrap()].rfind('\n').map_or(0, |at| at + 1);
    let (head, codes) = export.split_at(first_code);
    for copies in [copies, 10 * copies] {
        let mut file = File::create(folder.path("codes")).unwrap();
        file.write_all(head.as_bytes()).unwrap();
        for _ in 0..copies {
            write!(file, "\n{codes}").unwrap();
        }
        // `equivalent` reads the whole file, and then refuses so many codes. `inspect` would go on to classify them.
        let used = run(folder, BINARY, "equivalent --q 3 codes codes");
        let said = folder.read("err");
        assert!(said.contains(&format!("holds {} matrices", copies * CLASSES)), "{said}");
        let megabytes = file.metadata().unwrap().len() as f64 / 1e6;
        println!("{format}, {megabytes:.0} MB: {:.1} s, {:.0} MB", used.seconds, used.megabytes);
    }
}
