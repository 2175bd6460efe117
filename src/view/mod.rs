//! Results in words, tables and JSON. The command line, the report and `verify` all take their wording from here.

pub mod existence;
pub mod json;
mod scope;
mod summary;
mod table;
pub mod text;
mod words;

pub use scope::Scope;
pub use summary::{summary, total_progress};
pub use table::Table;
pub use words::{bytes, counted, duration, list, rough};
