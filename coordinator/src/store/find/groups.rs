//! The groups of a find: one row each, in queues until they need no more trials.

use prost::Message;
use segre_geometry::{Dimensions, Parameters};
use segre_proto::v1;
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};

use crate::error::{Error, Result};
use crate::ids::FindId;
use crate::scheduler::find_state::Errand;
use crate::scheduler::lanes::{Lane, Place};
use crate::scheduler::row_set::RowSet;
use crate::store::columns::{Columns, ROWS_AT_ONCE, json_list, signed};
use crate::store::database::Database;
use crate::store::writer::Store;

/// Groups in one read: a few hundred kilobytes.
const GROUPS_IN_A_PAGE: u32 = 2000;

/// A group that a worker has drawn.
pub(crate) struct NewGroup {
    pub fingerprint: u64,
    pub family: String,
    pub generators: v1::PackedGroup,
    pub orbits: u32,
}

/// A group as the store has it.
pub(crate) struct GroupRecord {
    pub id: u64,
    pub family: String,
    pub generators: v1::PackedGroup,
    pub orbits: u32,
    pub effort: u32,
    pub empty_rows: RowSet,
}

/// What one trial adds to the record of a group.
pub(crate) struct Trial {
    pub group: u64,
    pub empty_rows: RowSet,
    /// How far it stayed from a set, if the group needs another trial.
    pub shortfall: Option<f64>,
}

/// A group for which some rows were searched to the end, and have no set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredGroup {
    /// Its key.
    pub id: u64,
    /// How it was made, for people.
    pub family: String,
    /// What generates it.
    pub generators: v1::PackedGroup,
    /// The number of its orbits on points.
    pub orbits: u32,
    /// The rows for which it was found to fix no set.
    pub empty_rows: Vec<Parameters>,
}

fn row_set(row: &SqliteRow, column: &str) -> Result<RowSet> {
    Ok(RowSet::from_bytes(row.try_get(column)?))
}

fn group(row: &SqliteRow) -> Result<GroupRecord> {
    Ok(GroupRecord {
        id: row.count("id")?,
        family: row.try_get("family")?,
        generators: row.message("generators")?,
        orbits: row.small("orbits")?,
        effort: row.small("effort")?,
        empty_rows: row_set(row, "empty_rows")?,
    })
}

impl Store {
    /// The first groups of a lane, but for those that are `taken`.
    pub async fn waiting_groups(
        &mut self,
        find: FindId,
        lane: Lane,
        taken: &[u64],
        limit: u32,
    ) -> Result<Vec<GroupRecord>> {
        let query = sqlx::query(
            "SELECT * FROM find_groups INDEXED BY waiting_groups WHERE find = ? AND lane = ?
                 AND id NOT IN (SELECT value FROM json_each(?)) ORDER BY rank, id LIMIT ?",
        );
        let query = query.bind(find.0).bind(lane.number()).bind(json_list(taken)).bind(limit);
        query.fetch_all(&mut self.connection).await?.iter().map(group).collect()
    }

    /// Queues those whose fingerprints are new.
    pub async fn add_groups(&mut self, find: FindId, groups: &[NewGroup]) -> Result<()> {
        for chunk in groups.chunks(ROWS_AT_ONCE) {
            let mut insert = QueryBuilder::new(
                "INSERT OR IGNORE INTO find_groups (find, fingerprint, family, generators, orbits, lane) ",
            );
            insert.push_values(chunk, |mut values, group| {
                values.push_bind(find.0).push_bind(group.fingerprint.cast_signed()).push_bind(&group.family);
                values.push_bind(group.generators.encode_to_vec());
                values.push_bind(group.orbits).push_bind(Lane::first(group.orbits).number());
            });
            insert.build().persistent(false).execute(&mut self.connection).await?;
        }
        Ok(())
    }

    /// A trial that is recorded twice counts once, though its group then moves on by two efforts.
    pub async fn record_trials(&mut self, errand: &Errand, trials: &[Trial]) -> Result<()> {
        let rows: RowSet = errand.rows.iter().map(|&(position, _)| position).collect();
        let (mut first_trials, mut newly_empty) = (0, Vec::new());
        for trial in trials {
            let before =
                sqlx::query("SELECT orbits, effort, tried_rows, empty_rows FROM find_groups WHERE id = ?");
            let before = before.bind(signed(trial.group)).fetch_one(&mut self.connection).await?;
            let (orbits, effort) = (before.small("orbits")?, before.small("effort")?.saturating_add(1));
            let next = trial.shortfall.map(|shortfall| Place::after(effort, orbits, shortfall));
            let (tried, empty) = (row_set(&before, "tried_rows")?, row_set(&before, "empty_rows")?);
            first_trials += i64::from(tried.is_empty());
            newly_empty.extend(trial.empty_rows.positions().filter(|&position| !empty.contains(position)));
            sqlx::query(
                "UPDATE find_groups SET effort = ?, lane = ?, rank = ?, tried_rows = ?, empty_rows = ? WHERE id = ?",
            )
            .bind(effort)
            .bind(next.map(|place| place.lane.number()))
            .bind(next.map_or(0, |place| place.rank))
            .bind(tried.union(&rows).to_bytes())
            .bind(empty.union(&trial.empty_rows).to_bytes())
            .bind(signed(trial.group))
            .execute(&mut self.connection)
            .await?;
        }
        let count = sqlx::query(
            "UPDATE finds SET groups_tried = groups_tried + ?2 WHERE id = ?1;
             UPDATE find_rows SET groups_without = groups_without + added
             FROM (SELECT value, count(*) AS added FROM json_each(?3) GROUP BY value)
             WHERE find = ?1 AND position = value",
        );
        count
            .bind(errand.run.find.0)
            .bind(first_trials)
            .bind(json_list(newly_empty))
            .execute(&mut self.connection)
            .await?;
        Ok(())
    }

    /// Gives a first trial again to each group that has had none for one of these rows.
    pub async fn requeue_groups(&mut self, find: FindId, rows: &RowSet) -> Result<()> {
        let kinds = sqlx::query("SELECT DISTINCT tried_rows FROM find_groups WHERE find = ?").bind(find.0);
        let mut lacking = Vec::new();
        for kind in kinds.fetch_all(&mut self.connection).await? {
            let tried = row_set(&kind, "tried_rows")?;
            if !tried.is_empty() && tried.union(rows) != tried {
                let digits: String = tried.to_bytes().iter().map(|byte| format!("{byte:02X}")).collect();
                lacking.push(format!("\"{digits}\""));
            }
        }
        if lacking.is_empty() {
            return Ok(());
        }
        let requeue = sqlx::query(
            "UPDATE find_groups SET effort = 0, rank = 0,
                 lane = 1 + (SELECT count(*) FROM json_each(?) WHERE value < orbits)
             WHERE find = ? AND hex(tried_rows) IN (SELECT value FROM json_each(?))",
        );
        let requeue = requeue.bind(json_list(Lane::BOUNDS)).bind(find.0).bind(json_list(lacking));
        requeue.execute(&mut self.connection).await?;
        Ok(())
    }
}

impl Database {
    pub(crate) async fn group(&self, id: u64) -> Result<GroupRecord> {
        group(
            &sqlx::query("SELECT * FROM find_groups WHERE id = ?")
                .bind(signed(id))
                .fetch_one(&self.pool)
                .await?,
        )
    }

    /// The next groups of a space's find that are proved to keep no set of some row, after the one with this id.
    /// An empty page is the end.
    pub async fn groups_without_sets(&self, space: Dimensions, after: u64) -> Result<Vec<StoredGroup>> {
        let rows = self.find_rows(space).await?;
        let query = sqlx::query(
            "SELECT * FROM find_groups WHERE id > ? AND +find = (SELECT id FROM finds WHERE q = ? AND k = ?)
                 AND empty_rows <> x'' ORDER BY id LIMIT ?",
        );
        let read = |row: &SqliteRow| {
            let GroupRecord { id, family, generators, orbits, empty_rows, .. } = group(row)?;
            let empty_rows: Option<_> =
                empty_rows.positions().map(|position| rows.get(position).copied()).collect();
            let empty_rows =
                empty_rows.ok_or_else(|| Error::Damaged(format!("group {id} names a missing row")))?;
            Ok(StoredGroup { id, family, generators, orbits, empty_rows })
        };
        let query = query.bind(signed(after)).bind(space.q).bind(space.k).bind(GROUPS_IN_A_PAGE);
        query.fetch_all(&self.pool).await?.iter().map(read).collect()
    }
}
