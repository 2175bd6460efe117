//! Classifies linear codes, or multisets of points of PG(k−1,q), by their weights, with a prescribed group or with none.
//!
//! | To | Call |
//! |---|---|
//! | List every class that a group fixes | [`classify()`] |
//! | Learn whether sets exist, with no group | [`find()`] |
//! | Know beforehand what that costs | [`estimate()`] |
//! | Describe a code, or compare two | [`inspect()`], [`equivalent`] |
//! | Read earlier results | [`Database::open`], then [`Database::select`] |
//! | Check them, and learn what was not checked | [`verify()`] |
//! | Write them for GAP, Magma, Sage or a paper | [`Classification::export`], [`Database::report`] |
//! | Spread a search over machines | [`cluster`] |
//!
//! Every function blocks until it is done, and none prints. A result displays as the command line's table, and
//! its `to_json` is what `--json` prints.
//!
//! # Classify
//!
//! The Hill cap is the one set of 56 points of PG(5,3) that a Singer subgroup of order 7 fixes.
//!
//! ```
//! use segre::{ClassifyOptions, Control, Group, Problem, Sizes};
//!
//! let problem = Problem::new(3, 6, Group::Singer(7))?.with_sizes(Sizes::Only(vec![56]));
//! let result = segre::classify(&problem, &ClassifyOptions::default(), &Control::new())?;
//! assert!(result.is_complete());
//! assert_eq!(result.class_count()?, 1);
//! for class in result.classes() {
//!     let class = class?;
//!     assert_eq!(class.parameters.weights(), [36, 45]);
//!     assert_eq!(class.stabiliser, 40320u32.into());
//!     assert_eq!(segre::inspect(class.code()?).id, class.id);
//! }
//! # Ok::<(), segre::Error>(())
//! ```
//!
//! # Any weights
//!
//! With no [`Conditions`], a problem is about projective codes with two weights. There are two doubly even self-dual
//! codes of length 16, and they have the same weight distribution.
//!
//! ```
//! use segre::{ClassifyOptions, Conditions, Control, Group, Multiplicity, Problem, Sizes};
//!
//! let mut conditions = Conditions::default();
//! (conditions.divisor, conditions.multiplicity) = (Some(4), Multiplicity::Any);
//! let problem = Problem::of_codes(2, 8, Group::Trivial, conditions)?.with_sizes(Sizes::Only(vec![16]));
//! let result = segre::classify(&problem, &ClassifyOptions::default(), &Control::new())?;
//! let rows = result.by_weights(&Control::new())?.rows;
//! assert_eq!((rows.len(), rows[0].classes, rows[0].weight_distribution[&4]), (1, 2, 28));
//! # Ok::<(), segre::Error>(())
//! ```
//!
//! # Keep, verify and export
//!
//! With a database, a search that was [cancelled](Control::cancel) or killed goes on at the next call.
//!
//! ```
//! use segre::{ClassifyOptions, Control, Database, ExportOptions, Filter, Format, Problem, VerifyOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("results.db");
//! let control = Control::new().on_progress(|progress| eprintln!("{}", progress.text));
//! let mut options = ClassifyOptions::default();
//! options.database = Some(path.clone());
//! segre::classify(&Problem::new(4, 3, "trivial".parse()?)?, &options, &control)?;
//!
//! assert!(segre::verify(&path, &VerifyOptions::default(), &control)?.has_passed());
//!
//! let mut hyperovals = Filter::default();
//! hyperovals.sizes = vec![6];
//! let mut script = Vec::new();
//! Database::open(&path)?.select(&hyperovals)?.export(&ExportOptions::new(Format::Gap), &mut script, &control)?;
//! assert!(String::from_utf8_lossy(&script).contains("stabiliser := 720"));
//! # Ok::<(), segre::Error>(())
//! ```
//!
//! # Compare two codes
//!
//! ```
//! let rows = [[1, 0, 0, 0, 1], [0, 1, 0, 0, 1], [0, 0, 1, 0, 1], [0, 0, 0, 1, 1]];
//! let other = [[1, 1, 0, 0, 0], [0, 1, 1, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 1, 1]];
//! let (first, second) = (segre::code_of_rows(2, &rows)?, segre::code_of_rows(2, &other)?);
//! assert!(segre::equivalent(&first, &second).map().is_some());
//! # Ok::<(), segre::Error>(())
//! ```
//!
//! [`notation`] reads groups and codes from text. Leave out the default feature `cli` to build the library alone.

#![deny(missing_docs)]

mod classification;
mod classify;
pub mod cluster;
mod codes;
mod control;
mod database;
mod disk;
mod error;
mod estimate;
mod export;
mod find;
mod graphs;
mod job;
mod link;
mod listings;
mod local;
mod model;
mod output_file;
mod problem;
mod report;
mod runtime;
mod selection;
mod status;
mod verify;
mod view;
mod weights;

pub use classification::{Class, Classes, Classification};
pub use classify::{ClassifyOptions, classify};
pub use codes::{Dual, Equivalence, Holdings, Inspection, code_of_rows, equivalent, flaws_in_words, inspect};
pub use control::{Control, Progress};
pub use database::Database;
pub use error::{Error, Result};
pub use estimate::{EstimateOptions, Estimates, JobEstimate, RowEstimate, estimate};
pub use export::{ExportOptions, Format};
pub use find::{Existence, ExistenceRow, ExistenceTable, FindOptions, FindState, find};
pub use graphs::{Census, graph6};
pub use job::{Job, Row};
pub use listings::{FeasibleRows, PrimeSubgroups};
pub use model::Model;
pub use num_bigint::BigUint;
pub use output_file::OutputFile;
pub use problem::{Group, Problem};
pub use runtime::before_fork;
pub use segre_coordinator::status::{JobState, StatusOptions};
pub use segre_geometry::{
    ClassId, Code, Collineation, Conditions, Dimensions, Field, GraphKind, Matrix, Multiplicity, NumberList,
    Parameters, Sizes, Space,
};
pub use segre_notation as notation;
pub use segre_solver::Interval;
pub use selection::Filter;
pub use status::{Receipt, Status};
pub use verify::{Findings, Rerun, Verdict, VerifyOptions, verify};
pub use view::duration as time_in_words;
pub use weights::{WeightRow, WeightTable};

/// The format of the databases that this release writes. It reads every earlier one too.
pub const DATABASE_FORMAT: usize = segre_coordinator::FORMAT;

/// Removes the temporary files of all calls, for a program that is about to exit without dropping them.
pub fn remove_temporary_files() {
    segre_coordinator::Scratch::remove_all();
}
