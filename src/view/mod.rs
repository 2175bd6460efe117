//! Results in words, tables and JSON.

pub mod json;
mod progress;
mod scope;
mod table;
pub mod text;

use std::fmt::Display;

pub use progress::{Meter, summary};
pub use scope::Scope;
use segre_geometry::Dimensions;
use segre_proto::v1;
pub use table::Table;

pub trait JobExt {
    fn space(&self) -> Dimensions;
    fn is_complete(&self) -> bool;
    /// "PG(5,3), group singer:7, only sizes up to 84".
    fn title(&self) -> String;
    /// The title of a table that shows only a part of the job.
    fn title_within(&self, scope: &Scope) -> String;
}

impl JobExt for v1::JobStatus {
    fn space(&self) -> Dimensions {
        Dimensions { q: self.q, k: self.k }
    }

    fn is_complete(&self) -> bool {
        self.state() == v1::JobState::Complete
    }

    fn title(&self) -> String {
        self.title_within(&Scope::of_job(self))
    }

    fn title_within(&self, scope: &Scope) -> String {
        format!("{}, group {}, {}", self.space(), self.group, scope.phrase())
    }
}

pub fn rows_of(job: &v1::JobStatus) -> impl Iterator<Item = &v1::Tally> {
    job.sizes.iter().flat_map(|size| &size.tally)
}

pub fn list(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Increasing numbers, with each run of more than three as "5 to 90".
pub fn runs(numbers: &[u64]) -> String {
    let run = |run: &[u64]| match run {
        [first, _, _, .., last] => format!("{first} to {last}"),
        _ => list(run, ", "),
    };
    list(numbers.chunk_by(|a, b| a + 1 == *b).map(run), ", ")
}

/// "1 class", "2 classes".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A rough quantity, to about two digits.
pub fn rough(x: f64) -> String {
    match x {
        0.0 => "0".to_owned(),
        0.095..9.95 => format!("{x:.1}"),
        9.95..999.5 => format!("{x:.0}"),
        _ => format!("{x:.1e}"),
    }
}

pub fn duration(seconds: f64) -> String {
    let units = [(3.15576e7, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (length, unit) = units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "s"));
    format!("{} {unit}", if seconds < 0.095 { "0.1".to_owned() } else { rough(seconds / length) })
}
