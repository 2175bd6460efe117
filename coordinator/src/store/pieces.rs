//! Pieces, their splits and their plans.

use std::collections::HashMap;

use prost::Message;
use segre_geometry::Parameters;
use segre_proto::v1;
use segre_solver::{Ledger, Mass, Path, Piece, Plan, Planned};
use sha2::{Digest, Sha256};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, SqliteConnection};

use super::columns::{Columns, ROWS_AT_ONCE};
use super::database::Database;
use super::writer::Store;
use crate::error::{Error, Result};
use crate::ids::{PieceId, SizeId};
use crate::scheduler::OpenTree;

/// Pieces in one read: a few megabytes at the most.
const PIECES_IN_A_PAGE: u32 = 1024;

/// A piece as the database holds it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredPiece {
    /// Pieces are listed by this.
    pub id: PieceId,
    /// The bytes of a [`Piece`]. Those of a lifted piece are dropped once it is split, unless its parent is the root.
    pub decisions: Vec<u8>,
    /// What has become of it.
    pub fate: Fate,
    /// What the solutions in its finished subproblems count for.
    pub mass: Mass,
    /// The earlier name of `mass`.
    #[deprecated(since = "0.1.2", note = "use `mass`")]
    pub weight: Mass,
}

/// The stored plan of a piece.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredTree {
    /// The bytes of the [`Piece`] whose open orbits the plan numbers: the piece after propagation.
    pub decisions: Vec<u8>,
    /// It was checked in integers before it was stored.
    pub plan: Plan,
    /// Paths that cut the tree into parts of about equal work. Those of a finished tree are kept only for a root.
    pub marks: Vec<Path>,
    /// Names the tree to workers.
    pub(crate) digest: Vec<u8>,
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
    pub times: Mass,
}

/// A checked plan, with the piece that it numbers.
pub(crate) struct NewTree {
    pub piece: Piece,
    pub planned: Planned,
}

/// What a worker needs of a piece besides its job.
#[derive(Clone)]
pub(crate) struct PieceToLease {
    pub id: PieceId,
    pub decisions: Vec<u8>,
    /// Empty if the piece is still to be examined.
    pub tree_digest: Vec<u8>,
    pub planning_seconds: f64,
    pub is_counted_twice: bool,
}

fn mass(row: &SqliteRow, column: &str) -> Result<Mass> {
    let text: &str = row.try_get(column)?;
    text.parse().map_err(|_| Error::Damaged(format!("the column {column} holds {text:?}")))
}

#[expect(deprecated)]
fn piece(row: &SqliteRow) -> Result<StoredPiece> {
    let fate = match row.try_get("fate")? {
        "split" => Fate::Split(row.try_get::<Option<_>, _>("rule")?.unwrap_or_default()),
        "planned" => Fate::Planned,
        "searched" => Fate::Searched,
        _ => Fate::Open,
    };
    let (id, decisions) = (PieceId(row.try_get("id")?), row.try_get("decisions")?);
    let mass = mass(row, "mass")?;
    Ok(StoredPiece { id, decisions, fate, weight: mass.clone(), mass })
}

/// Whether the decisions of a stored plan are none at all, so that it is a plan on all orbits.
pub(super) fn is_whole(decisions: &[u8], row: Parameters) -> bool {
    decisions == Piece::planned_whole(row, 0).to_bytes()
}

fn open_tree(estimate: v1::Estimate, is_whole: bool) -> OpenTree {
    let (seconds, paths) =
        (estimate.core_seconds.unwrap_or_default(), estimate.marks.into_iter().map(Path::from));
    OpenTree { is_whole, ..OpenTree::new(paths.collect(), seconds.likely, !seconds.high.is_finite()) }
}

impl StoredTree {
    pub(super) async fn read(connection: &mut SqliteConnection, id: PieceId) -> Result<Option<Self>> {
        let query = sqlx::query("SELECT * FROM piece_plans WHERE piece = ?").bind(id.0);
        let Some(row) = query.fetch_optional(connection).await? else { return Ok(None) };
        Ok(Some(Self {
            decisions: row.try_get("decisions")?,
            plan: row.message::<v1::Plan>("plan")?.into(),
            marks: row.message::<v1::Estimate>("estimate")?.marks.into_iter().map(Path::from).collect(),
            digest: row.try_get("digest")?,
        }))
    }
}

impl Store {
    pub async fn piece_to_lease(&mut self, id: PieceId) -> Result<PieceToLease> {
        let query = "SELECT coalesce(piece_plans.decisions, pieces.decisions) AS decisions, coalesce(digest, x'') AS digest,
                         planning_seconds, is_counted_twice
                     FROM pieces JOIN sizes ON sizes.id = size LEFT JOIN piece_plans ON piece = pieces.id WHERE pieces.id = ?";
        let row = sqlx::query(query).bind(id.0).fetch_optional(&mut self.connection).await?;
        let row = row.ok_or_else(|| Error::Damaged(format!("piece {id} is missing")))?;
        Ok(PieceToLease {
            id,
            decisions: row.try_get("decisions")?,
            tree_digest: row.try_get("digest")?,
            planning_seconds: row.try_get("planning_seconds")?,
            is_counted_twice: row.try_get("is_counted_twice")?,
        })
    }

    /// The trees of those pieces of a size that are planned and not finished.
    pub(super) async fn open_trees(
        &mut self,
        size: SizeId,
        row: Parameters,
    ) -> Result<HashMap<PieceId, OpenTree>> {
        let query = "SELECT piece, estimate, decisions FROM piece_plans WHERE piece IN (
                         SELECT piece FROM subproblems INDEXED BY open_subproblems WHERE size = ? AND state <> 'finished')";
        let read = |stored: &SqliteRow| {
            let tree = open_tree(stored.message("estimate")?, is_whole(stored.try_get("decisions")?, row));
            Ok((PieceId(stored.try_get("piece")?), tree))
        };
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

    /// Notes that the root of a size was split into lifts.
    pub async fn note_lifts(&mut self, size: SizeId) -> Result<()> {
        let update = sqlx::query("UPDATE sizes SET is_lifted = 1 WHERE id = ?");
        update.bind(size.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Drops the projections of a piece that has been lifted. They can take megabytes, and no check can use them, since
    /// where a lift stops depends on the clock. Those that the root was split into are kept, as that split can be checked.
    pub async fn drop_projections(&mut self, size: SizeId, id: PieceId) -> Result<()> {
        let update = "UPDATE pieces SET decisions = x'' WHERE id = ?1
                      AND NOT EXISTS (SELECT 1 FROM splits WHERE parent = (SELECT root FROM sizes WHERE id = ?2) AND child = ?1)";
        sqlx::query(update).bind(id.0).bind(size.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Records a piece's plan, and returns it as the scheduler needs it.
    pub async fn plan_piece(&mut self, id: PieceId, NewTree { piece, planned }: NewTree) -> Result<OpenTree> {
        let (decisions, plan) = (piece.to_bytes(), v1::Plan::from(&planned.plan).encode_to_vec());
        let estimate = v1::Estimate::from(planned.estimate);
        sqlx::query(
            "UPDATE pieces SET fate = 'planned' WHERE id = ?1;
             INSERT INTO piece_plans (piece, digest, decisions, estimate, plan) VALUES (?1, ?2, ?3, ?4, ?5)",
        )
        .bind(id.0)
        .bind(Sha256::new().chain_update(&decisions).chain_update(&plan).finalize().to_vec())
        .bind(&decisions)
        .bind(estimate.encode_to_vec())
        .bind(plan)
        .execute(&mut self.connection)
        .await?;
        Ok(open_tree(estimate, is_whole(&decisions, piece.parameters())))
    }

    /// Adds the mass of a finished subproblem's solutions. A piece that has no plan was searched at once.
    pub async fn add_mass(&mut self, id: PieceId, more: &Mass) -> Result<()> {
        let select = sqlx::query("SELECT mass FROM pieces WHERE id = ?").bind(id.0);
        let mut sum = mass(&select.fetch_one(&mut self.connection).await?, "mass")?;
        sum += more;
        let update = "UPDATE pieces SET mass = ?, fate = iif(fate = 'open', 'searched', fate) WHERE id = ?";
        sqlx::query(update).bind(sum.to_string()).bind(id.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Notes that some solutions of a size have no mass.
    pub async fn count_only_once(&mut self, size: SizeId) -> Result<()> {
        let update = sqlx::query("UPDATE sizes SET is_counted_twice = 0 WHERE id = ?");
        update.bind(size.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Drops what only the search of a finished tree needed. A report draws the tree of a root from it.
    pub async fn finish_tree(&mut self, size: SizeId, id: PieceId) -> Result<()> {
        let update = "UPDATE piece_plans SET estimate = x'' WHERE piece = ? AND piece <> (SELECT root FROM sizes WHERE id = ?)";
        sqlx::query(update).bind(id.0).bind(size.0).execute(&mut self.connection).await?;
        Ok(())
    }

    /// Stores the mass of a size that has no open subproblem left. Returns false if it contradicts the catalogue's count.
    pub async fn count_twice(&mut self, size: SizeId) -> Result<bool> {
        let mut ledger = Ledger::default();
        let query = "SELECT id, mass FROM pieces WHERE size = ? AND mass <> '0'";
        for row in sqlx::query(query).bind(size.0).fetch_all(&mut self.connection).await? {
            ledger.add_solutions(row.count("id")?, &mass(&row, "mass")?);
        }
        let query = "SELECT parent, child, times FROM pieces JOIN splits ON parent = id WHERE size = ?";
        let mut splits = sqlx::query(query).bind(size.0).fetch(&mut self.connection);
        while let Some(row) = tokio_stream::StreamExt::next(&mut splits).await.transpose()? {
            ledger.add_child(row.count("parent")?, row.count("child")?, mass(&row, "times")?);
        }
        drop(splits);
        let root = sqlx::query("SELECT root FROM sizes WHERE id = ?").bind(size.0);
        let total = ledger.total(root.fetch_one(&mut self.connection).await?.count("root")?);
        let update = sqlx::query_scalar(
            "UPDATE sizes SET mass = ? WHERE id = ? RETURNING mass IS sets OR NOT is_counted_twice",
        );
        Ok(update
            .bind(total.map(|total| total.to_string()))
            .bind(size.0)
            .fetch_one(&mut self.connection)
            .await?)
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
    pub async fn children(&self, size: SizeId, parent: PieceId) -> Result<Vec<(StoredPiece, Mass)>> {
        let query =
            sqlx::query("SELECT * FROM splits CROSS JOIN pieces ON id = child WHERE parent = ? AND size = ?");
        let read = |row: &SqliteRow| Ok((piece(row)?, mass(row, "times")?));
        query.bind(parent.0).bind(size.0).fetch_all(&self.pool).await?.iter().map(read).collect()
    }

    /// The stored plan of a piece, if it has one.
    pub async fn piece_plan(&self, id: PieceId) -> Result<Option<Plan>> {
        Ok(self.piece_tree(id).await?.map(|tree| tree.plan))
    }

    /// The same, with the decisions that it was made for.
    pub async fn piece_tree(&self, id: PieceId) -> Result<Option<StoredTree>> {
        StoredTree::read(&mut *self.pool.acquire().await?, id).await
    }
}
