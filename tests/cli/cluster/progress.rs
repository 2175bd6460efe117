//! What the progress of a search says of its time and its pieces.

use crate::support::processes::STATUS;
use crate::support::{Folder, items};

#[test]
fn the_time_on_examining_pieces_is_shown_by_a_coordinator_and_by_its_database() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("--q 2 --k 9 --group trivial --size 70 --planning-seconds 0.1");
    let unbegun = folder.ok(STATUS);
    assert!(unbegun.contains("0 of 1 piece examined") && !unbegun.contains("0 nodes/s"), "{unbegun}");

    let worker = folder.worker("");
    folder
        .wait_for_job("pieces are examined", |job| job["progress"]["pieces"]["examined"].as_u64() > Some(1));
    worker.end();
    let [asked, read] =
        [STATUS, "status --db cluster.db"].map(|status| folder.json(status)["jobs"][0].take());
    assert_eq!(asked["progress"], read["progress"]);
    assert_eq!(asked["progress"], items(&asked["results"])[0]["progress"]);
    let progress = &asked["progress"];
    let (made, examined) = (&progress["pieces"]["made"], &progress["pieces"]["examined"]);
    let examining = progress["examining_seconds"].as_f64().unwrap();
    assert!(made.as_u64() > examined.as_u64(), "{progress}");
    assert!(examining > 0.0 && examining <= progress["core_seconds"].as_f64().unwrap() + 1e-6, "{progress}");
    let text = folder.ok(STATUS);
    assert!(text.contains(&format!("{examined} of {made} pieces examined")), "{text}");
    assert!(text.contains("% of it on examining") && !text.contains(" 0 nodes/s"), "{text}");
}
