//! Pieces, their splits and their plans.

use std::collections::HashMap;

use prost::Message;
use segre_geometry::Parameters;
use segre_proto::v1;
use segre_solver::{Ledger, Path, Piece, Plan, Planned, Weight};
use sha2::{Digest, Sha256};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, SqliteConnection};

use super::columns::{Columns, ROWS_AT_ONCE};
use super::database::Database;
use super::writer::Store;
use crate::error::{Error, Result};
use crate::scheduler::Tree;
use crate::{PieceId, SizeId};

/// Pieces in one read: a few megabytes at the most.
const PIECES_IN_A_PAGE: u32 = 1024;

/// A piece as the database holds it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredPiece {
    /// Pieces are listed by this.
    pub id: PieceId,
    /// The bytes of a [`Piece`].
    pub decisions: Vec<u8>,
    /// What has become of it.
    pub fate: Fate,
    /// What the solutions in its finished subproblems count for.
    pub weight: Weight,
}

/// What has become of a piece.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is still to be examined.
    Open,
    /// Other pieces replace it, by the rule with these bytes.
    Split(Vec<u8>),
    /// It has a stored plan.
    Planned,
    /// The worker that planned it searched it at once.
    Searched,
}

/// A checked child of a split.
pub(crate) struct NewPiece {
    pub decisions: Vec<u8>,
    pub key: Vec<u8>,
    pub times: Weight,
}

/// What a worker needs of a piece besides its job.
pub(crate) struct PieceToLease {
    pub decisions: Vec<u8>,
    pub tree_digest: Vec<u8>,
    pub planning_seconds: f64,
}

fn weight(row: &SqliteRow, column: &str) -> Result<Weight> {
    let text: &str = row.try_get(column)?;
    text.parse().map_err(|_| Error::Damaged(format!("the column {column} holds {text:?}")))
}

fn piece(row: &SqliteRow) -> Result<StoredPiece> {
    let fate = match row.try_get("fate")? {
        "split" => Fate::Split(row.try_get::<Option<_>, _>("rule")?.unwrap_or_default()),
        "planned" => Fate::Planned,
        "searched" => Fate::Searched,
        _ => Fate::Open,
    };
    let (id, decisions) = (PieceId(row.try_get("id")?), row.try_get("decisions")?);
    Ok(StoredPiece { id, decisions, fate, weight: weight(row, "weight")? })
}

pub(crate) fn tree(estimate: v1::Estimate) -> Tree {
    let seconds = estimate.core_seconds.unwrap_or_default();
    Tree::of_piece(
        estimate.marks.into_iter().map(Path::from).collect(),
        seconds.likely,
        !seconds.high.is_finite(),
    )
}

/// Stores the piece of a size of which nothing is decided.
pub(super) async fn add_whole(
    connection: &mut SqliteConnection,
    size: SizeId,
    row: Parameters,
    orbit_count: usize,
) -> Result<PieceId> {
    let insert = sqlx::query("INSERT INTO pieces (size, key, decisions) VALUES (?, x'', ?)");
    let insert = insert.bind(size.0).bind(Piece::whole(row, orbit_count).to_bytes());
    Ok(PieceId(insert.execute(connection).await?.last_insert_rowid()))
}

impl Store {
    pub async fn piece_to_lease(&mut self, id: PieceId) -> Result<PieceToLease> {
        let query = "SELECT decisions, coalesce(digest, x'') AS digest, planning_seconds
                     FROM pieces JOIN sizes ON sizes.id = size LEFT JOIN piece_plans ON piece = pieces.id WHERE pieces.id = ?";
        let row = sqlx::query(query).bind(id.0).fetch_optional(&mut self.connection).await?;
        let row = row.ok_or_else(|| Error::Damaged(format!("piece {id} is missing")))?;
        Ok(PieceToLease {
            decisions: row.try_get("decisions")?,
            tree_digest: row.try_get("digest")?,
            planning_seconds: row.try_get("planning_seconds")?,
        })
    }

    /// The trees of those pieces of a size that are planned and not finished.
    pub(super) async fn open_trees(&mut self, size: SizeId) -> Result<HashMap<PieceId, Tree>> {
        let query = "SELECT piece, estimate FROM piece_plans WHERE piece IN (
                         SELECT piece FROM subproblems INDEXED BY open_subproblems WHERE size = ? AND state <> 'finished')";
        let read = |row: &SqliteRow| Ok((PieceId(row.try_get("piece")?), tree(row.message("estimate")?)));
        sqlx::query(query).bind(size.0).fetch_all(&mut self.connection).await?.iter().map(read).collect()
    }

    /// Records a split, and returns the children that the size did not have.
    pub async fn split_piece(
        &mut self,
        size: SizeId,
        parent: PieceId,
        rule: &[u8],
        children: &[NewPiece],
    ) -> Result<Vec<PieceId>> {
        let update = sqlx::query("UPDATE pieces SET fate = 'split', rule = ? WHERE id = ?");
        update.bind(rule).bind(parent.0).execute(&mut self.connection).await?;
        let mut new = Vec::new();
        for chunk in children.chunks(ROWS_AT_ONCE) {
            let mut insert = QueryBuilder::new("INSERT INTO pieces (size, key, decisions) ");
            insert.push_values(chunk, |mut values, child| {
                values.push_bind(size.0).push_bind(&child.key).push_bind(&child.decisions);
            });
            let insert =
                insert.push(" ON CONFLICT DO NOTHING RETURNING id").build_query_scalar().persistent(false);
            new.extend(insert.fetch_all(&mut self.connection).await?.into_iter().map(PieceId));

            let mut link =
                QueryBuilder::new(format!("INSERT INTO splits SELECT {parent}, id, column2 FROM ("));
            link.push_values(chunk, |mut values, child| {
                values.push_bind(&child.key).push_bind(child.times.to_string());
            });
            link.push(format!(") CROSS JOIN pieces ON size = {size} AND key = column1"));
            link.build().persistent(false).execute(&mut self.connection).await?;
        }
        Ok(new)
    }

    pub async fn plan_piece(&mut self, id: PieceId, planned: &v1::PlannedPiece) -> Result<()> {
        let plan = planned.plan.as_ref().map(Message::encode_to_vec).unwrap_or_default();
        let update =
            sqlx::query_scalar("UPDATE pieces SET fate = 'planned' WHERE id = ? RETURNING decisions");
        let decisions: Vec<u8> = update.bind(id.0).fetch_one(&mut self.connection).await?;
        sqlx::query("INSERT INTO piece_plans VALUES (?, ?, ?, ?)")
            .bind(id.0)
            .bind(Sha256::new().chain_update(decisions).chain_update(&plan).finalize().to_vec())
            .bind(planned.estimate.as_ref().map(Message::encode_to_vec).unwrap_or_default())
            .bind(plan)
            .execute(&mut self.connection)
            .await?;
        Ok(())
    }

    /// Gives a size in pieces that nobody has begun a plan of its own instead.
    pub async fn make_whole(&mut self, size: SizeId, Planned { plan, estimate }: Planned) -> Result<()> {
        sqlx::query(
            "UPDATE plans SET plan = ?2, estimate = ?3 WHERE size = ?1; UPDATE sizes SET whole_piece = NULL WHERE id = ?1;
             UPDATE subproblems SET piece = 0 WHERE size = ?1; DELETE FROM pieces WHERE size = ?1",
        )
        .bind(size.0)
        .bind(v1::Plan::from(&plan).encode_to_vec())
        .bind(v1::Estimate::from(estimate).encode_to_vec())
        .execute(&mut self.connection)
        .await?;
        Ok(())
    }

    /// Adds the weight of a finished subproblem's solutions. A piece that has no plan was searched at once.
    pub async fn weigh_piece(&mut self, id: PieceId, more: &Weight) -> Result<()> {
        let select = sqlx::query("SELECT weight FROM pieces WHERE id = ?").bind(id.0);
        let mut sum = weight(&select.fetch_one(&mut self.connection).await?, "weight")?;
        sum += more;
        let update = "UPDATE pieces SET weight = ?, fate = iif(fate = 'open', 'searched', fate) WHERE id = ?";
        sqlx::query(update).bind(sum.to_string()).bind(id.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Drops what only the search of a finished tree needed.
    pub async fn finish_tree(&mut self, id: PieceId) -> Result<()> {
        let update = sqlx::query("UPDATE piece_plans SET estimate = x'' WHERE piece = ?");
        update.bind(id.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Stores the second count of a size in pieces that has no open subproblem left. Returns whether both counts agree.
    pub async fn count_twice(&mut self, size: SizeId) -> Result<bool> {
        let mut ledger = Ledger::default();
        let query = "SELECT id, weight FROM pieces WHERE size = ? AND weight <> '0'";
        for row in sqlx::query(query).bind(size.0).fetch_all(&mut self.connection).await? {
            ledger.add_solutions(row.count("id")?, &weight(&row, "weight")?);
        }
        let query = "SELECT parent, child, times FROM pieces JOIN splits ON parent = id WHERE size = ?";
        let mut splits = sqlx::query(query).bind(size.0).fetch(&mut self.connection);
        while let Some(row) = tokio_stream::StreamExt::next(&mut splits).await.transpose()? {
            ledger.add_child(row.count("parent")?, row.count("child")?, weight(&row, "times")?);
        }
        drop(splits);
        let whole = sqlx::query("SELECT whole_piece FROM sizes WHERE id = ?").bind(size.0);
        let whole = whole.fetch_one(&mut self.connection).await?.count("whole_piece")?;
        let total = ledger.total(whole).map(|total| total.to_string());
        let update =
            sqlx::query_scalar("UPDATE sizes SET weighed = ? WHERE id = ? RETURNING weighed IS sets");
        Ok(update.bind(total).bind(size.0).fetch_one(&mut self.connection).await?)
    }
}

impl Database {
    /// The next pieces of a size, after the last of the page before. An empty page is the end.
    pub async fn piece_page(&self, size: SizeId, after: Option<PieceId>) -> Result<Vec<StoredPiece>> {
        let query = sqlx::query("SELECT * FROM pieces WHERE id > ? AND +size = ? ORDER BY id LIMIT ?");
        let query = query.bind(after.map_or(i64::MIN, |last| last.0)).bind(size.0).bind(PIECES_IN_A_PAGE);
        query.fetch_all(&self.pool).await?.iter().map(piece).collect()
    }

    /// A piece of a size, if the size has one with this id.
    pub async fn piece(&self, size: SizeId, id: PieceId) -> Result<Option<StoredPiece>> {
        let query = sqlx::query("SELECT * FROM pieces WHERE id = ? AND size = ?").bind(id.0).bind(size.0);
        query.fetch_optional(&self.pool).await?.as_ref().map(piece).transpose()
    }

    /// The pieces of a size that replace one, each with how many times its sets count for it.
    pub async fn children(&self, size: SizeId, parent: PieceId) -> Result<Vec<(StoredPiece, Weight)>> {
        let query =
            sqlx::query("SELECT * FROM splits CROSS JOIN pieces ON id = child WHERE parent = ? AND size = ?");
        let read = |row: &SqliteRow| Ok((piece(row)?, weight(row, "times")?));
        query.bind(parent.0).bind(size.0).fetch_all(&self.pool).await?.iter().map(read).collect()
    }

    /// The stored plan of a piece, if it has one.
    pub async fn piece_plan(&self, id: PieceId) -> Result<Option<Plan>> {
        Ok(self.named_piece_plan(id, None).await?.map(Plan::from))
    }

    /// The same as a message, if it also has this digest.
    pub(crate) async fn named_piece_plan(
        &self,
        id: PieceId,
        digest: Option<&[u8]>,
    ) -> Result<Option<v1::Plan>> {
        let query =
            sqlx::query("SELECT plan FROM piece_plans WHERE piece = ? AND digest = coalesce(?, digest)");
        query
            .bind(id.0)
            .bind(digest)
            .fetch_optional(&self.pool)
            .await?
            .map(|row| row.message("plan"))
            .transpose()
    }
}
