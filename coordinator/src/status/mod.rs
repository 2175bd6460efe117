//! What is known of jobs and finds.

mod find;
mod find_wire;
mod job;
mod overview;
mod progress;
mod wire;

pub use find::{Existence, ExistenceRow, FindState, FindStatus};
pub use job::{Action, JobState, JobStatus, SetAside, SizeStatus, Tally};
pub use overview::{MergedTable, Overview, StatusOptions, WorkerStatus};
pub use progress::{Classifying, SearchProgress, Times};
