//! The command line against `commands.txt`, which holds commands and what the release answered.

use serde_json::Value;

use crate::support::processes::STATUS;
use crate::support::{Folder, HILL_CAP, wait_until};

/// Asserts that every field of the old answer is in the new one, with its value. A null in the old one stands for any
/// value: it is put in the place of times, estimates and sentences.
#[track_caller]
fn assert_covers(new: &Value, old: &Value, place: &str) {
    match (new, old) {
        (_, Value::Null) => {}
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old {
                let place = format!("{place}.{key}");
                assert_covers(new.get(key).unwrap_or_else(|| panic!("{place} is gone")), old, &place);
            }
        }
        // A list may be recorded by its first entries alone.
        (Value::Array(new), Value::Array(old)) if new.len() >= old.len() && !old.is_empty() => {
            for (i, (new, old)) in new.iter().zip(old).enumerate() {
                assert_covers(new, old, &format!("{place}[{i}]"));
            }
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn every_flag_field_and_export_of_the_release_is_as_it_was() {
    let folder = Folder::new();
    folder.write("hill.txt", HILL_CAP);
    folder.write("hyperoval.txt", "100111\n010123\n001132\n");
    folder.write("frame.txt", "1001\n0101\n0011\n");
    let _cluster = (folder.coordinator(""), folder.worker(""));
    wait_until("the worker is listed", || folder.json(STATUS)["workers"][0].is_object());

    for record in include_str!("commands.txt").split("\n$ segre ").skip(1) {
        let (heading, old) = record.split_once('\n').unwrap();
        let (arguments, status) = heading.split_once("  # exits with ").unwrap_or((heading, "0"));
        let new = folder.run(arguments).expect(status.parse().unwrap()).stdout;
        if arguments.ends_with("--help") {
            let words: Vec<_> = new.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
            for word in old.split_whitespace() {
                assert!(words.contains(&word), "{arguments} has lost {word}");
            }
        } else if arguments.ends_with("--json") {
            let [new, old] = [&new, old].map(|text| serde_json::from_str(text).expect(arguments));
            assert_covers(&new, &old, &format!("{arguments}: "));
        } else if arguments.ends_with("--format segre") {
            // The release wrote whichever member of a class its plan had found, so that line has only to be of the same class.
            let others = |text: &str| {
                Vec::from_iter(text.lines().filter(|line| line.starts_with('#')).map(str::to_owned))
            };
            assert_eq!(others(&new), others(old), "{arguments}");
            folder.write("new.txt", &new);
            folder.write("old.txt", old);
            folder.ok("equivalent --q 3 new.txt old.txt");
        } else {
            assert_eq!(new.trim_end(), old.trim_end(), "{arguments}");
        }
    }
}
