//! Jobs and their sizes.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use prost::Message;
use segre_geometry::{Case, CodeType, Conditions, Orbits, Parameters, Space, Symmetry};
use segre_proto::v1;
use segre_solver::{Path, Piece, Plan};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list, row_under, space_under};
use super::counts::ClassCounts;
use super::coverage;
use super::database::Database;
use super::pieces::{StoredTree, is_whole};
use super::writer::Store;
use crate::error::{Error, Result};
use crate::ids::{JobId, PieceId, SizeId, SubproblemId};

pub(crate) struct NewJob {
    pub case: Case,
    pub conditions: Conditions,
    pub symmetry: Symmetry,
    /// For examining one piece.
    pub allowance: Duration,
}

/// All that defines a job's search.
#[non_exhaustive]
pub struct StoredJob {
    /// Its number.
    pub id: JobId,
    /// The hash of its case and its conditions, as it was when the job was made.
    pub identity: Vec<u8>,
    /// Its group and its rows.
    pub case: Case,
    /// What its codes must meet.
    pub conditions: Conditions,
    /// The group H that the search prunes with.
    pub symmetry: v1::Symmetry,
    /// The order of H as a group of collineations.
    pub symmetry_order: BigUint,
    /// In the order of the rows.
    pub sizes: Vec<StoredSize>,
}

/// One row of a job.
#[non_exhaustive]
pub struct StoredSize {
    /// Its key.
    pub id: SizeId,
    /// The size, with the least and the greatest intersection number that is allowed.
    pub parameters: Parameters,
    /// What its solutions must be.
    pub code_type: CodeType,
    /// The piece of which nothing is decided. All its other pieces descend from this one.
    pub root: PieceId,
    /// False if an earlier release has reported solutions with no mass, so that only the catalogue counts the sets.
    pub is_counted_twice: bool,
    /// The root's plan if that is on all orbits, and otherwise an empty one.
    #[deprecated(since = "0.1.2", note = "use `Database::piece_plan` on `root`")]
    pub plan: Plan,
    /// The root, unless it has such a plan.
    #[deprecated(since = "0.1.2", note = "use `root`")]
    pub whole_piece: Option<PieceId>,
    /// Paths that cut that plan's tree into parts of about equal work.
    #[deprecated(since = "0.1.2", note = "they belong to the plan of a piece")]
    pub marks: Vec<Path>,
}

/// That of a size with this row.
fn code_type(conditions: &Conditions, space: &Space, row: Parameters) -> Result<CodeType> {
    // Whether a row of two weights is feasible is for `verify` to say.
    let code_type =
        if conditions.is_two_weight() { Some(row.into()) } else { conditions.code_type(space, row) };
    code_type.ok_or_else(|| Error::Damaged(format!("{row} is no size of {}", conditions.describe())))
}

impl StoredSize {
    #[expect(deprecated)]
    fn read(row: &SqliteRow, code_type: CodeType, root_tree: Option<StoredTree>) -> Result<Self> {
        let (id, parameters, root) =
            (SizeId(row.try_get("id")?), code_type.window(), PieceId(row.try_get("root")?));
        let (plan, whole_piece, marks) = match root_tree.filter(|tree| is_whole(&tree.decisions, parameters))
        {
            Some(tree) => (tree.plan, None, tree.marks),
            None => (Plan::empty(parameters), Some(root), Vec::new()),
        };
        Ok(Self {
            id,
            parameters,
            code_type,
            root,
            is_counted_twice: row.try_get("is_counted_twice")?,
            plan,
            whole_piece,
            marks,
        })
    }
}

async fn find(connection: &mut SqliteConnection, identity: &[u8]) -> Result<Option<JobId>> {
    let id = sqlx::query_scalar("SELECT id FROM jobs WHERE identity = ?").bind(identity);
    Ok(id.fetch_optional(connection).await?.map(JobId))
}

pub(super) async fn read(connection: &mut SqliteConnection, id: JobId) -> Result<StoredJob> {
    let job =
        sqlx::query("SELECT * FROM jobs WHERE id = ?").bind(id.0).fetch_optional(&mut *connection).await?;
    let job = job.ok_or(Error::NoSuchJob(id))?;
    let damaged = |cause: String| Error::Damaged(format!("job {id}: {cause}"));
    let conditions = job.conditions()?;
    let space = space_under(&conditions, &job)?;
    let space = Space::of_any_dimension(space.q.into(), space.k.into())
        .map_err(|error| damaged(error.to_string()))?;
    let generators =
        job.message::<v1::Group>("generators")?.collineations(&space).map_err(|error| damaged(error.0))?;
    let orbits_of = if conditions.is_two_weight() { Orbits::new } else { Orbits::or_points };
    let orbits = orbits_of(Arc::new(space), generators).map_err(|error| damaged(error.to_string()))?;

    let mut sizes = Vec::new();
    let query = sqlx::query("SELECT * FROM sizes WHERE job = ? ORDER BY n, h1, h2").bind(id.0);
    for row in query.fetch_all(&mut *connection).await? {
        sizes.push(StoredSize::read(
            &row,
            code_type(&conditions, orbits.space(), row_under(&conditions, &row)?)?,
            StoredTree::read(connection, PieceId(row.try_get("root")?)).await?,
        )?);
    }
    let case = Case {
        label: job.try_get("label")?,
        orbits,
        rows: sizes.iter().map(|size| size.parameters).collect(),
    };
    let (symmetry, symmetry_order) = (job.message("symmetry")?, job.big("symmetry_order")?);
    Ok(StoredJob {
        id,
        identity: job.try_get("identity")?,
        case,
        conditions,
        symmetry,
        symmetry_order,
        sizes,
    })
}

impl Database {
    pub(crate) async fn find_job(&self, identity: &[u8]) -> Result<Option<JobId>> {
        find(&mut *self.pool.acquire().await?, identity).await
    }

    pub(crate) async fn first_with_conditions(&self, jobs: &[u64]) -> Result<Option<(JobId, Conditions)>> {
        let query = "SELECT id, conditions FROM jobs WHERE id IN (SELECT value FROM json_each(?)) AND conditions <> ''";
        let job = sqlx::query(query).bind(json_list(jobs)).fetch_optional(&self.pool).await?;
        job.map(|job| Ok((JobId(job.try_get("id")?), job.conditions()?))).transpose()
    }

    /// Reads a job, and computes its orbits again from its generators.
    pub async fn job(&self, id: JobId) -> Result<StoredJob> {
        read(&mut *self.pool.acquire().await?, id).await
    }
}

impl Store {
    pub async fn job_ids(&mut self) -> Result<Vec<JobId>> {
        let ids = sqlx::query_scalar("SELECT id FROM jobs").fetch_all(&mut self.connection).await?;
        Ok(ids.into_iter().map(JobId).collect())
    }

    /// Reads a job to take it up. One from format 1 gets its coverage stored now.
    pub async fn job(&mut self, id: JobId) -> Result<StoredJob> {
        let job = read(&mut self.connection, id).await?;
        coverage::store(&mut self.connection, id, &job.case, &job.conditions).await?;
        Ok(job)
    }

    /// Stores a job, with a root piece for each size, and a subproblem to examine it. If the job is there already, that one stands.
    pub async fn add_job(&mut self, job: NewJob, mut new_id: impl FnMut() -> SubproblemId) -> Result<JobId> {
        let NewJob { case, conditions, symmetry, allowance } = job;
        let identity = case.identity_under(&conditions);
        if let Some(id) = find(&mut self.connection, &identity).await? {
            return Ok(id);
        }
        let space = case.orbits.space().dimensions();
        let job = sqlx::query(
            "INSERT INTO jobs (identity, q, k, label, orbits, generators, symmetry, symmetry_order, mode, version, conditions)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, 'running', ?, ?)",
        )
        .bind(&identity[..])
        .bind(space.q)
        .bind(space.k)
        .bind(&case.label)
        .bind(case.orbits.count() as i64)
        .bind(v1::Group::new("", case.orbits.generators()).encode_to_vec())
        .bind(v1::Symmetry::from(&symmetry).encode_to_vec())
        .bind(symmetry.order.to_string())
        .bind(env!("CARGO_PKG_VERSION"))
        .bind(conditions.to_string());
        let job = job.execute(&mut self.connection).await?.last_insert_rowid();
        coverage::store(&mut self.connection, JobId(job), &case, &conditions).await?;

        for &row in &case.rows {
            let insert = sqlx::query(
                "INSERT INTO sizes (job, n, h1, h2, planning_seconds, estimated_seconds, marks, unknowns) VALUES (?, ?, ?, ?, ?, 0, 0, 1);
                 INSERT INTO pieces (size, key, decisions) VALUES (last_insert_rowid(), x'', ?) RETURNING size, id",
            );
            let insert = insert.bind(job).bind(row.n).bind(row.h1).bind(row.h2).bind(allowance.as_secs_f64());
            let root = insert
                .bind(
                    Piece::root(code_type(&conditions, case.orbits.space(), row)?, case.orbits.count())
                        .to_bytes(),
                )
                .fetch_one(&mut self.connection)
                .await?;
            let link = sqlx::query(
                "UPDATE sizes SET root = ?2 WHERE id = ?1;
                 INSERT INTO subproblems (size, piece, id, paths, state) VALUES (?1, ?2, ?3, x'', 'waiting')",
            );
            let link = link.bind(root.try_get::<i64, _>("size")?).bind(root.try_get::<i64, _>("id")?);
            link.bind(new_id().0).execute(&mut self.connection).await?;
        }
        Ok(JobId(job))
    }

    /// Notes that these jobs are all the subgroups of a prime order, but for those not searched.
    pub async fn add_survey(
        &mut self,
        space: &Space,
        prime: u64,
        jobs: &[JobId],
        not_searched: Vec<String>,
    ) -> Result<u64> {
        let last = sqlx::query("SELECT coalesce(max(id), 0) AS id FROM surveys");
        let last = last.fetch_one(&mut self.connection).await?.count("id")?;
        let survey = sqlx::query(
            "INSERT INTO surveys (q, k, prime, jobs, not_searched) VALUES (?, ?, ?, ?, ?)
             ON CONFLICT DO UPDATE SET not_searched = excluded.not_searched RETURNING id",
        )
        .bind(space.q() as i64)
        .bind(space.k() as i64)
        .bind(prime as i64)
        .bind(json_list(jobs))
        .bind(serde_json::Value::from(not_searched).to_string());
        let survey = survey.fetch_one(&mut self.connection).await?.count("id")?;
        if survey > last {
            // Some of its jobs may be older than the survey.
            let counts = ClassCounts::of_jobs(&mut self.connection, jobs).await?;
            counts.add_to_survey(&mut self.connection, survey).await?;
        }
        Ok(survey)
    }
}
