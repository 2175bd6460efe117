//! The library's face, where the command line does not reach it.

use std::sync::mpsc;

use segre::{
    ClassifyOptions, Control, Database, Error, Filter, Group, JobState, Problem, Sizes, VerifyOptions,
};

use crate::support::{Folder, block_on};

fn in_file(folder: &Folder) -> ClassifyOptions {
    let mut options = ClassifyOptions::default();
    options.database = Some(folder.path("segre.db"));
    options
}

#[test]
fn a_cancelled_search_is_partial_and_the_command_line_finishes_it() {
    let folder = Folder::new();
    let problem = Problem::new(3, 6, Group::Tau).unwrap().with_sizes(Sizes::Only(vec![182]));
    let (control, (sender, shares)) = (Control::new(), mpsc::channel());
    let watching = control.clone().on_progress(move |progress| {
        if progress.text.contains("examined") {
            sender.send(progress.share).unwrap();
            control.cancel();
        }
    });
    let result = segre::classify(&problem, &in_file(&folder), &watching).unwrap();
    assert_eq!(shares.try_recv(), Ok(0.0));
    assert!(!result.is_complete() && result.caveats()[0].starts_with("PARTIAL"));
    assert_eq!(result.jobs().unwrap()[0].state, JobState::Running);
    let verified = segre::verify(folder.path("segre.db"), &VerifyOptions::default(), &watching);
    assert!(matches!(verified, Err(Error::Cancelled)));

    folder.ok("solve --q 3 --k 6 --group tau --size 182");
    let finished = Database::open(folder.path("segre.db")).unwrap().select(&Filter::default()).unwrap();
    assert!(finished.is_complete());
    assert_eq!(finished.class_count().unwrap(), finished.classes().count() as u64);
}

#[test]
fn a_caller_may_be_inside_a_runtime_of_its_own() {
    let problem = Problem::new(4, 3, Group::Trivial).unwrap();
    let sizes: Vec<_> = block_on(async {
        let result = segre::classify(&problem, &ClassifyOptions::default(), &Control::new()).unwrap();
        result.classes().map(|class| class.unwrap().parameters.n).collect()
    });
    assert_eq!(sizes, [6, 7, 9]);
}

#[test]
fn a_prime_order_with_no_job_shows_none_of_the_other_classes() {
    let folder = Folder::new();
    folder.ok("solve --q 4 --k 3 --group trivial");
    // Every involution of this plane has too many orbits.
    let problem = Problem::new(67, 3, Group::PrimeOrder(2)).unwrap();
    let result = segre::classify(&problem, &in_file(&folder), &Control::new()).unwrap();
    assert!(!result.is_complete() && result.jobs().unwrap().is_empty());
    assert_eq!((result.class_count().unwrap(), result.classes().count()), (0, 0));
}

#[test]
fn matrices_from_another_field_or_of_no_shape_are_refused() {
    let message = |error: Error| error.to_string();
    let ragged: [&[u8]; 3] = [&[1, 0, 0], &[0, 1], &[0, 0, 1]];
    assert!(message(segre::code_of_rows(2, &ragged).unwrap_err()).contains("row 2 has 2 entries"));
    assert!(message(segre::code_of_rows(2, &[[1, 0, 2]]).unwrap_err()).contains("2 is not in GF(2)"));
    let generators = Group::Singer(91).generators(&segre::Space::new(9, 3).unwrap()).unwrap();
    let foreign = Group::Generated { label: "foreign".to_owned(), generators };
    assert!(message(Problem::new(2, 3, foreign).unwrap_err()).contains("is not in GF(2)"));
}
