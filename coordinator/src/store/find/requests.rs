//! What was asked of each find, how far it has come, and which jobs it owns.

use std::collections::BTreeMap;
use std::sync::Arc;

use segre_geometry::{Dimensions, Parameters, Space};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use crate::error::{Error, Result};
use crate::ids::{FindId, JobId};
use crate::scheduler::find_state::FindRecord;
use crate::status::FindState;
use crate::store::columns::{Columns, signed};
use crate::store::database::Database;
use crate::store::writer::Store;

/// The label of the jobs with no group that a find starts.
pub const FIND_LABEL: &str = "trivial (for find)";

/// What a user asks of a find.
pub(crate) struct FindRequest {
    pub space: Arc<Space>,
    /// Each with the proof from its parameters that it has no set, if there is one.
    pub rows: Vec<(Parameters, Option<String>)>,
    pub classes: u64,
    pub seconds: f64,
    pub seed: u64,
}

pub(super) fn record(find: &SqliteRow) -> Result<FindRecord> {
    let word: &str = find.try_get("state")?;
    let state = FindState::ALL.into_iter().find(|state| state.to_string() == word);
    Ok(FindRecord {
        id: FindId(find.try_get("id")?),
        state: state.ok_or_else(|| Error::Damaged(format!("the state of a find is {word:?}")))?,
        seed: find.try_get::<i64, _>("seed")?.cast_unsigned(),
        errands: find.count("errands")?,
        seconds: find.try_get("seconds")?,
        seconds_left: find.try_get("seconds_left")?,
    })
}

impl Store {
    /// Reads the finds for a new writer. What the last one left running is marked as no longer so.
    pub async fn take_up_finds(&mut self) -> Result<Vec<(Dimensions, FindRecord)>> {
        self.run(
            "UPDATE finds SET state = 'interrupted' WHERE state = 'running';
             UPDATE jobs SET mode = 'cancelled' WHERE find IS NOT NULL AND mode IN ('running', 'paused')",
        )
        .await?;
        let finds = sqlx::query("SELECT * FROM finds").fetch_all(&mut self.connection).await?;
        finds.iter().map(|find| Ok((find.dimensions()?, record(find)?))).collect()
    }

    /// Stores the rows of a request. If it `joins` the last one, the rows of that are still wanted too.
    pub async fn add_request(&mut self, request: &FindRequest, joins: bool) -> Result<FindId> {
        let Dimensions { q, k } = request.space.dimensions();
        let find = sqlx::query_scalar(
            "INSERT INTO finds (q, k, seed, seconds_left) VALUES (?, ?, 0, 0)
             ON CONFLICT DO UPDATE SET q = q RETURNING id",
        );
        let find: i64 = find.bind(q).bind(k).fetch_one(&mut self.connection).await?;
        if !joins {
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

    pub async fn save_find(&mut self, find: FindRecord) -> Result<()> {
        sqlx::query(
            "UPDATE finds SET state = ?, seed = ?, errands = ?, seconds = ?, seconds_left = ? WHERE id = ?",
        )
        .bind(find.state.to_string())
        .bind(find.seed.cast_signed())
        .bind(signed(find.errands))
        .bind(find.seconds)
        .bind(find.seconds_left)
        .bind(find.id.0)
        .execute(&mut self.connection)
        .await?;
        Ok(())
    }

    /// The find that owns a job, if one does.
    pub async fn owner(&mut self, job: JobId) -> Result<Option<FindId>> {
        let find = sqlx::query_scalar::<_, Option<i64>>("SELECT find FROM jobs WHERE id = ?").bind(job.0);
        Ok(find.fetch_one(&mut self.connection).await?.map(FindId))
    }

    /// Gives a job to a find, or with `None` to the users.
    pub async fn set_owner(&mut self, job: JobId, find: Option<FindId>, label: &str) -> Result<()> {
        let update = sqlx::query("UPDATE jobs SET find = ?, label = ? WHERE id = ?");
        update.bind(find.map(|find| find.0)).bind(label).bind(job.0).execute(&mut self.connection).await?;
        Ok(())
    }
}

impl Database {
    /// Every row that the find of a space was ever asked for, by position.
    pub(crate) async fn find_rows(&self, space: Dimensions) -> Result<Vec<Parameters>> {
        let query =
            "SELECT n, h1, h2 FROM find_rows JOIN finds ON id = find WHERE (q, k) = (?, ?) ORDER BY position";
        let rows = sqlx::query(query).bind(space.q).bind(space.k).fetch_all(&self.pool).await?;
        rows.iter().map(Columns::parameters).collect()
    }

    /// The time that each row has had in the jobs of a find.
    pub(crate) async fn proof_seconds(&self, find: FindId) -> Result<BTreeMap<Parameters, f64>> {
        let query = "SELECT n, h1, h2, seconds FROM jobs CROSS JOIN sizes ON job = jobs.id WHERE find = ?";
        let rows = sqlx::query(query).bind(find.0).fetch_all(&self.pool).await?;
        rows.iter().map(|row| Ok((row.parameters()?, row.try_get("seconds")?))).collect()
    }
}
