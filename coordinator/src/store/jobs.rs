//! Jobs and their plans.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use prost::Message;
use segre_geometry::{Case, Orbits, Parameters, Space, Symmetry};
use segre_proto::v1;
use segre_solver::{Path, Plan, Planned};
use sqlx::{Row, SqliteConnection};

use super::columns::{Columns, json_list};
use super::counts::Counts;
use super::database::Database;
use super::find::FIND_LABEL;
use super::writer::Store;
use super::{coverage, pieces};
use crate::error::{Error, Result};
use crate::{JobId, PieceId, SizeId, SubproblemId};

pub(crate) struct NewJob {
    pub case: Case,
    pub symmetry: Symmetry,
    /// Each has been checked in integers, or is empty: then its size starts as a piece.
    pub plans: Vec<Planned>,
    /// For planning one piece.
    pub allowance: Duration,
}

/// All that defines a job's search.
#[non_exhaustive]
pub struct StoredJob {
    /// Its number.
    pub id: JobId,
    /// The hash of its case, as it was when the job was made.
    pub identity: Vec<u8>,
    /// Its group and its rows.
    pub case: Case,
    /// The group H that the search prunes with.
    pub symmetry: v1::Symmetry,
    /// The order of H as a group of collineations.
    pub symmetry_order: BigUint,
    /// In the order of the rows.
    pub sizes: Vec<StoredSize>,
}

/// One row of a job, with its plan.
#[non_exhaustive]
pub struct StoredSize {
    /// Its key.
    pub id: SizeId,
    /// The size and the intersection numbers.
    pub parameters: Parameters,
    /// For a size in pieces it is [empty](Plan::empty), and stands for no tree.
    pub plan: Plan,
    /// The piece of which nothing is decided, if the size is searched in pieces.
    pub whole_piece: Option<PieceId>,
    /// Paths that cut the tree into parts of about equal work.
    pub marks: Vec<Path>,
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
    let space = Space::new(job.count("q")?, job.count("k")?).map_err(|error| damaged(error.to_string()))?;
    let generators =
        job.message::<v1::Group>("generators")?.collineations(&space).map_err(|error| damaged(error.0))?;
    let orbits = Orbits::new(Arc::new(space), generators).map_err(|error| damaged(error.to_string()))?;

    let mut sizes = Vec::new();
    let query = "SELECT * FROM sizes LEFT JOIN plans ON size = id WHERE job = ? ORDER BY n, h1, h2";
    for row in sqlx::query(query).bind(id.0).fetch_all(connection).await? {
        let marks = row.message::<v1::Estimate>("estimate")?.marks.into_iter().map(Path::from).collect();
        let plan = row.message::<v1::Plan>("plan")?.into();
        let whole_piece = row.try_get::<Option<i64>, _>("whole_piece")?.map(PieceId);
        sizes.push(StoredSize {
            id: SizeId(row.try_get("id")?),
            parameters: row.parameters()?,
            plan,
            whole_piece,
            marks,
        });
    }
    let case = Case {
        label: job.try_get("label")?,
        orbits,
        rows: sizes.iter().map(|size| size.parameters).collect(),
    };
    let (symmetry, symmetry_order) = (job.message("symmetry")?, job.big("symmetry_order")?);
    Ok(StoredJob { id, identity: job.try_get("identity")?, case, symmetry, symmetry_order, sizes })
}

impl Database {
    pub(crate) async fn find_job(&self, identity: &[u8]) -> Result<Option<JobId>> {
        find(&mut *self.pool.acquire().await?, identity).await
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
        coverage::store(&mut self.connection, id, &job.case).await?;
        Ok(job)
    }

    /// Whether a job belongs to a find, which then says when it runs.
    pub async fn is_for_find(&mut self, id: JobId) -> Result<bool> {
        let query = sqlx::query("SELECT 1 FROM jobs WHERE id = ? AND label = ?").bind(id.0).bind(FIND_LABEL);
        Ok(query.fetch_optional(&mut self.connection).await?.is_some())
    }

    pub async fn relabel(&mut self, id: JobId, label: &str) -> Result<()> {
        let update = sqlx::query("UPDATE jobs SET label = ? WHERE id = ?").bind(label).bind(id.0);
        update.execute(&mut self.connection).await?;
        Ok(())
    }

    /// Stores a job with one subproblem, the whole tree, for each size. If the job is there already, that one stands.
    pub async fn add_job(&mut self, job: NewJob, mut new_id: impl FnMut() -> SubproblemId) -> Result<JobId> {
        let NewJob { case, symmetry, plans, allowance } = job;
        let identity = case.identity();
        if let Some(id) = find(&mut self.connection, &identity).await? {
            return Ok(id);
        }
        let space = case.orbits.space().dimensions();
        let job = sqlx::query(
            "INSERT INTO jobs (identity, q, k, label, orbits, generators, symmetry, symmetry_order, mode, version)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, 'running', ?)",
        )
        .bind(&identity[..])
        .bind(space.q)
        .bind(space.k)
        .bind(&case.label)
        .bind(case.orbits.count() as i64)
        .bind(v1::Group::new("", case.orbits.generators()).encode_to_vec())
        .bind(v1::Symmetry::from(&symmetry).encode_to_vec())
        .bind(symmetry.order.to_string())
        .bind(env!("CARGO_PKG_VERSION"));
        let job = job.execute(&mut self.connection).await?.last_insert_rowid();
        coverage::store(&mut self.connection, JobId(job), &case).await?;

        for planned in plans {
            let (row, is_in_pieces) = (planned.plan.parameters, planned.plan.is_empty());
            let size = self.add_size(JobId(job), planned).await?;
            let mut piece = PieceId::WHOLE;
            if is_in_pieces {
                piece = pieces::add_whole(&mut self.connection, size, row, case.orbits.count()).await?;
                let update =
                    sqlx::query("UPDATE sizes SET whole_piece = ?, planning_seconds = ? WHERE id = ?");
                update
                    .bind(piece.0)
                    .bind(allowance.as_secs_f64())
                    .bind(size.0)
                    .execute(&mut self.connection)
                    .await?;
            }
            let insert = sqlx::query(
                "INSERT INTO subproblems (id, size, piece, paths, state) VALUES (?, ?, ?, x'', 'waiting')",
            );
            insert.bind(new_id().0).bind(size.0).bind(piece.0).execute(&mut self.connection).await?;
        }
        Ok(JobId(job))
    }

    async fn add_size(&mut self, job: JobId, Planned { plan, estimate }: Planned) -> Result<SizeId> {
        let size = sqlx::query(
            "INSERT INTO sizes (job, n, h1, h2, estimated_seconds, marks, unknowns) VALUES (?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(job.0)
        .bind(plan.parameters.n)
        .bind(plan.parameters.h1)
        .bind(plan.parameters.h2)
        .bind(estimate.core_seconds.likely)
        .bind(estimate.marks.len() as i64)
        .bind(!estimate.core_seconds.is_known());
        let size = size.execute(&mut self.connection).await?.last_insert_rowid();
        sqlx::query("INSERT INTO plans VALUES (?, ?, ?)")
            .bind(size)
            .bind(v1::Plan::from(&plan).encode_to_vec())
            .bind(v1::Estimate::from(estimate).encode_to_vec())
            .execute(&mut self.connection)
            .await?;
        Ok(SizeId(size))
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
            let jobs: Vec<u64> = jobs.iter().map(|&job| job.into()).collect();
            let counts = Counts::of_jobs(&mut self.connection, &jobs).await?;
            counts.add_to_survey(&mut self.connection, survey).await?;
        }
        Ok(survey)
    }
}
