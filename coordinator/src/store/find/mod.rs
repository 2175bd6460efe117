//! The finds: their rows, their groups and their sets.

mod groups;
mod row_set;
mod sets;
mod table;

pub use groups::StoredGroup;
pub(crate) use groups::{TriedGroup, WaitingGroup};
pub(crate) use row_set::RowSet;
use segre_geometry::{Dimensions, Parameters};
pub(crate) use sets::NewSet;
pub use sets::StoredSet;
use sqlx::Row;

use super::columns::{Columns, signed};
use super::database::Database;
use super::writer::Store;
use crate::error::Result;
use crate::ids::FindId;

/// The label of the jobs with no group that a find starts.
pub const FIND_LABEL: &str = "trivial (for find)";

/// What a user asks of a find.
pub(crate) struct Request {
    pub space: Dimensions,
    /// Each with the proof from its parameters that it has no set, if there is one.
    pub rows: Vec<(Parameters, Option<String>)>,
    pub classes: u64,
    pub seconds: f64,
    pub seed: u64,
    /// Whether the rows and the time of the last request still hold too.
    pub joins: bool,
}

/// What only the coordinator needs of a find.
pub(crate) struct Settings {
    pub id: FindId,
    pub seed: u64,
    pub errands: u64,
    pub seconds_left: f64,
    /// By position.
    pub rows: Vec<Parameters>,
}

impl Store {
    /// Stores a request. What earlier ones found stays.
    pub async fn open_find(&mut self, request: &Request) -> Result<FindId> {
        let find = sqlx::query_scalar(
            "INSERT INTO finds (q, k, seed, seconds_left) VALUES (?1, ?2, ?3, ?4)
             ON CONFLICT DO UPDATE SET seed = ?3, seconds_left = max(?4, ?5 * seconds_left) RETURNING id",
        );
        let find = find.bind(request.space.q).bind(request.space.k).bind(request.seed.cast_signed());
        let find: i64 =
            find.bind(request.seconds).bind(request.joins).fetch_one(&mut self.connection).await?;
        if !request.joins {
            let forget = sqlx::query("UPDATE find_rows SET wanted = 0 WHERE find = ?").bind(find);
            forget.execute(&mut self.connection).await?;
        }
        for (row, obstruction) in &request.rows {
            let add = sqlx::query(
                "INSERT INTO find_rows (find, position, n, h1, h2, wanted, obstruction)
                 VALUES (?1, (SELECT count(*) FROM find_rows WHERE find = ?1), ?2, ?3, ?4, ?5, ?6)
                 ON CONFLICT DO UPDATE SET wanted = max(wanted, ?5), obstruction = ?6",
            );
            let add = add.bind(find).bind(row.n).bind(row.h1).bind(row.h2).bind(signed(request.classes));
            add.bind(obstruction).execute(&mut self.connection).await?;
        }
        Ok(FindId(find))
    }

    /// Adds to the time that a find has had.
    pub async fn spend_on_find(
        &mut self,
        find: FindId,
        seconds: f64,
        seconds_left: f64,
        errands: u64,
    ) -> Result<()> {
        let update =
            sqlx::query("UPDATE finds SET seconds = seconds + ?, seconds_left = ?, errands = ? WHERE id = ?");
        let update = update.bind(seconds).bind(seconds_left).bind(signed(errands)).bind(find.0);
        update.execute(&mut self.connection).await?;
        Ok(())
    }
}

impl Database {
    pub(crate) async fn find_settings(&self, space: Dimensions) -> Result<Settings> {
        let find = sqlx::query("SELECT * FROM finds WHERE q = ? AND k = ?").bind(space.q).bind(space.k);
        let find = find.fetch_one(&self.pool).await?;
        let id = FindId(find.try_get("id")?);
        let rows = sqlx::query("SELECT n, h1, h2 FROM find_rows WHERE find = ? ORDER BY position").bind(id.0);
        Ok(Settings {
            id,
            seed: find.try_get::<i64, _>("seed")?.cast_unsigned(),
            errands: find.count("errands")?,
            seconds_left: find.try_get("seconds_left")?,
            rows: rows.fetch_all(&self.pool).await?.iter().map(Columns::parameters).collect::<Result<_>>()?,
        })
    }
}
