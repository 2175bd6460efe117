//! Every call that can use many cores keeps to the threads that it is given.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use segre::{Control, Database, EstimateOptions, Filter, GraphKind, Group, Problem, Sizes, VerifyOptions};

use crate::support::{Folder, PAPER};

/// The sizes of the pools of threads from which a call has told of its progress.
fn pools(call: impl FnOnce(&Control)) -> Vec<usize> {
    let seen = Arc::new(Mutex::new(HashSet::new()));
    let inbox = seen.clone();
    call(
        &Control::new().on_progress(move |_| _ = inbox.lock().unwrap().insert(rayon::current_num_threads())),
    );
    Vec::from_iter(seen.lock().unwrap().drain())
}

#[test]
fn the_library_works_on_as_many_threads_as_it_is_given() {
    let folder = Folder::new();
    folder.ok("solve --q 4 --k 3 --group singer:7");
    let (path, problem) = (folder.path("segre.db"), Problem::new(2, 6, Group::PrimeOrder(7)).unwrap());
    let problem = problem.with_sizes(Sizes::UpTo(21));
    let classes = Database::open(&path).unwrap().select(&Filter::default()).unwrap();
    let (mut estimate, mut verify) = (EstimateOptions::default(), VerifyOptions::default());
    assert_eq!(pools(|control| drop(segre::estimate(&problem, &estimate, control).unwrap())), [1]);
    for threads in [1, 3] {
        (estimate.threads, verify.threads) = (Some(threads), Some(threads));
        assert_eq!(pools(|control| drop(segre::estimate(&problem, &estimate, control).unwrap())), [threads]);
        assert_eq!(pools(|control| drop(segre::verify(&path, &verify, control).unwrap())), [threads]);
        let graphs =
            |control: &Control| classes.graphs_with_threads(GraphKind::Point, Some(threads), control);
        assert_eq!(pools(|control| drop(graphs(control).unwrap())), [threads]);
    }
}

#[test]
fn each_command_hands_its_threads_to_the_library() {
    let folder = Folder::new();
    folder.ok("solve --q 4 --k 3 --group singer:7");
    let estimate = format!("estimate {PAPER} --size 56");
    for command in
        [&estimate, "verify --db segre.db", "graphs --db segre.db", "export --db segre.db --format csv"]
    {
        folder.ok(&format!("{command} --threads 1"));
        folder.refuses(&format!("{command} --threads 5000"), "threads must be from 1 to 4096");
    }
}
