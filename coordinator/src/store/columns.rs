//! Reading stored values. A value that cannot be what it should is damage, never a panic.

use num_bigint::BigUint;
use segre_geometry::{Conditions, Dimensions, Parameters};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use crate::error::{Error, Result};
use crate::scheduler::Mode;

/// Rows in one statement. A statement for each row would spend its time crossing to SQLite's thread.
pub(super) const ROWS_AT_ONCE: usize = 500;

/// A statement for at most this many rows is common enough to be kept prepared.
pub(super) const FEW_ROWS: usize = 8;

pub(super) trait Columns {
    fn count(&self, column: &str) -> Result<u64>;
    fn small(&self, column: &str) -> Result<u32>;
    fn big(&self, column: &str) -> Result<BigUint>;
    fn hash(&self, column: &str) -> Result<[u8; 16]>;
    fn message<M: prost::Message + Default>(&self, column: &str) -> Result<M>;
    /// From the columns q and k, of a space that holds codes.
    fn any_dimensions(&self) -> Result<Dimensions>;
    /// The same for one that holds two-intersection sets.
    fn dimensions(&self) -> Result<Dimensions>;
    /// From the columns n, h1 and h2, which are the least and the greatest intersection number and may be equal.
    fn window(&self) -> Result<Parameters>;
    /// The same for a two-intersection set.
    fn parameters(&self) -> Result<Parameters>;
    fn conditions(&self) -> Result<Conditions>;
    fn mode(&self) -> Result<Mode>;
}

fn damaged(column: &str, value: impl std::fmt::Debug) -> Error {
    Error::Damaged(format!("the column {column} holds {value:?}"))
}

impl Columns for SqliteRow {
    fn count(&self, column: &str) -> Result<u64> {
        let value: i64 = self.try_get(column)?;
        value.try_into().map_err(|_| damaged(column, value))
    }

    fn small(&self, column: &str) -> Result<u32> {
        let value = self.count(column)?;
        value.try_into().map_err(|_| damaged(column, value))
    }

    fn big(&self, column: &str) -> Result<BigUint> {
        let text: &str = self.try_get(column)?;
        text.parse().map_err(|_| damaged(column, text))
    }

    fn hash(&self, column: &str) -> Result<[u8; 16]> {
        let bytes: &[u8] = self.try_get(column)?;
        bytes.try_into().map_err(|_| damaged(column, bytes))
    }

    fn message<M: prost::Message + Default>(&self, column: &str) -> Result<M> {
        Ok(M::decode(self.try_get::<&[u8], _>(column)?)?)
    }

    fn any_dimensions(&self) -> Result<Dimensions> {
        let (q, k) = (self.small("q")?, self.small("k")?);
        let is_a_space = q >= 2 && k >= 1 && q.checked_pow(k).is_some_and(|vectors| vectors <= 1 << 25);
        is_a_space.then_some(Dimensions { q, k }).ok_or_else(|| damaged("q or k", (q, k)))
    }

    fn dimensions(&self) -> Result<Dimensions> {
        let space = self.any_dimensions()?;
        (space.k >= 3).then_some(space).ok_or_else(|| damaged("q or k", (space.q, space.k)))
    }

    fn window(&self) -> Result<Parameters> {
        let row = Parameters { n: self.small("n")?, h1: self.small("h1")?, h2: self.small("h2")? };
        let is_ordered =
            row.h1 <= row.h2 && row.h2 < row.n && row.n as usize <= segre_geometry::limits::MAX_POINTS;
        is_ordered.then_some(row).ok_or_else(|| damaged("n, h1 or h2", row))
    }

    fn parameters(&self) -> Result<Parameters> {
        let row = self.window()?;
        (row.h1 < row.h2).then_some(row).ok_or_else(|| damaged("n, h1 or h2", row))
    }

    fn conditions(&self) -> Result<Conditions> {
        let text: &str = self.try_get("conditions")?;
        text.parse().map_err(|_| damaged("conditions", text))
    }

    fn mode(&self) -> Result<Mode> {
        let text: &str = self.try_get("mode")?;
        let modes = [Mode::Running, Mode::Paused, Mode::Cancelled, Mode::Stopped];
        modes.into_iter().find(|&mode| mode_word(mode) == text).ok_or_else(|| damaged("mode", text))
    }
}

/// The space of a job or a table that has these conditions.
pub(super) fn space_under(conditions: &Conditions, row: &SqliteRow) -> Result<Dimensions> {
    if conditions.is_two_weight() { row.dimensions() } else { row.any_dimensions() }
}

/// One of its sizes.
pub(super) fn row_under(conditions: &Conditions, row: &SqliteRow) -> Result<Parameters> {
    if conditions.is_two_weight() { row.parameters() } else { row.window() }
}

pub(super) fn mode_word(mode: Mode) -> &'static str {
    match mode {
        Mode::Running => "running",
        Mode::Paused => "paused",
        Mode::Cancelled => "cancelled",
        Mode::Stopped => "stopped",
    }
}

/// SQLite has no unsigned integers. No honest count comes near the limit.
pub(super) fn signed(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}

/// A list of numbers as JSON, for `json_each`.
pub(super) fn json_list<T: ToString>(numbers: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(","))
}
