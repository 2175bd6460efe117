//! The scheduler's state, to and from the store.

use std::time::Instant;

use prost::Message;
use segre_proto::v1;
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};

use super::columns::{Columns, FEW_ROWS, ROWS_AT_ONCE, mode_word, signed};
use super::jobs::StoredJob;
use super::start_key::start_key;
use super::writer::Store;
use crate::error::{Error, Result};
use crate::ids::{Fence, FindId, PieceId, SizeId, SubproblemId};
use crate::scheduler::{Changes, Holder, Job, OpenJob, Queue, Size, State, Subproblem, Totals};

impl Store {
    pub async fn open_work(&mut self, stored: &StoredJob, now: Instant) -> Result<OpenJob> {
        let id = stored.id;
        let query =
            "SELECT mode, stop_after, find, (SELECT coalesce(sum(classes), 0) FROM sizes WHERE job = ?1) AS classes
                     FROM jobs WHERE id = ?1";
        let job = sqlx::query(query).bind(id.0).fetch_one(&mut self.connection).await?;
        let stop_after = job.try_get::<Option<i64>, _>("stop_after")?.map(i64::unsigned_abs);
        let find = job.try_get::<Option<i64>, _>("find")?.map(FindId);
        let job = Job { mode: job.mode()?, stop_after, classes: job.count("classes")?, find };

        let mut open = OpenJob { id, job, sizes: Vec::new(), subproblems: Vec::new() };
        for size in &stored.sizes {
            let row = sqlx::query("SELECT * FROM sizes WHERE id = ?")
                .bind(size.id.0)
                .fetch_one(&mut self.connection)
                .await?;
            let totals = Totals {
                subproblems: row.count("subproblems")?,
                finished: row.count("finished")?,
                nodes: row.count("nodes")?,
                seconds: row.try_get("seconds")?,
                estimated_seconds: row.try_get("estimated_seconds")?,
                marks: row.count("marks")?,
                marks_passed: row.count("marks_passed")?,
                unknowns: row.count("unknowns")?,
                pieces_made: row.count("pieces_made")?,
                pieces_examined: row.count("pieces_examined")?,
                examining_seconds: row.try_get("examining_seconds")?,
            };
            let query = sqlx::query("SELECT * FROM subproblems INDEXED BY open_subproblems WHERE size = ? AND state <> 'finished'")
                .bind(size.id.0);
            let subproblems = query.fetch_all(&mut self.connection).await?;
            if totals.finished + subproblems.len() as u64 != totals.subproblems {
                return Err(Error::Damaged(format!(
                    "job {id}, {}: open subproblems are missing",
                    size.parameters
                )));
            }
            if !subproblems.is_empty() {
                let trees = self.open_trees(size.id, size.parameters).await?;
                let (has_conditions, is_lifted) =
                    (!stored.conditions.is_two_weight(), row.try_get("is_lifted")?);
                let waiting = Queue::default();
                open.sizes
                    .push((size.id, Size { job: id, has_conditions, is_lifted, trees, totals, waiting }));
            }
            for row in subproblems {
                open.subproblems.push((SubproblemId(row.try_get("id")?), open_subproblem(&row, now)?));
            }
        }
        Ok(open)
    }

    pub async fn apply(&mut self, changes: Changes) -> Result<()> {
        let Changes { jobs, totals, subproblems, finds, requeued } = changes;
        for find in finds.into_values() {
            self.save_find(find).await?;
        }
        for (find, rows) in requeued {
            self.requeue_groups(find, &rows).await?;
        }
        for (id, job) in jobs {
            let update = sqlx::query("UPDATE jobs SET mode = ?, stop_after = ? WHERE id = ?");
            let update = update.bind(mode_word(job.mode)).bind(job.stop_after.map(signed)).bind(id.0);
            update.execute(&mut self.connection).await?;
        }
        for (id, totals) in totals {
            sqlx::query(
                "UPDATE sizes SET subproblems = ?, finished = ?, nodes = ?, seconds = ?, marks_passed = ?,
                         marks = ?, estimated_seconds = ?, unknowns = ?, pieces_made = ?, pieces_examined = ?,
                         examining_seconds = ? WHERE id = ?",
            )
            .bind(signed(totals.subproblems))
            .bind(signed(totals.finished))
            .bind(signed(totals.nodes))
            .bind(totals.seconds)
            .bind(signed(totals.marks_passed))
            .bind(signed(totals.marks))
            .bind(totals.estimated_seconds)
            .bind(signed(totals.unknowns))
            .bind(signed(totals.pieces_made))
            .bind(signed(totals.pieces_examined))
            .bind(totals.examining_seconds)
            .bind(id.0)
            .execute(&mut self.connection)
            .await?;
        }
        for (&id, subproblem) in &subproblems {
            if matches!(subproblem.state, State::Finished { .. }) {
                self.newly_finished.push(id);
            }
        }
        for chunk in Vec::from_iter(subproblems).chunks(ROWS_AT_ONCE) {
            let mut insert = QueryBuilder::new(
                "INSERT INTO subproblems
                 (id, size, piece, start_key, paths, state, fence, worker, failures, error, nodes, solutions, seconds) ",
            );
            insert.push_values(chunk, |mut values, (id, subproblem)| {
                let (state, worker, nodes, solutions, seconds) = match &subproblem.state {
                    State::Waiting => ("waiting", None, 0, 0, 0.0),
                    State::Leased(holder) => ("leased", Some(&*holder.worker), 0, 0, 0.0),
                    State::SetAside => ("set aside", None, 0, 0, 0.0),
                    State::Finished { worker, nodes, solutions, seconds } => {
                        ("finished", Some(&**worker), *nodes, *solutions, *seconds)
                    }
                };
                values
                    .push_bind(id.0)
                    .push_bind(subproblem.size.0)
                    .push_bind(subproblem.piece.0)
                    .push_bind(start_key(&subproblem.range.start))
                    .push_bind(v1::Range::from(subproblem.range.clone()).encode_to_vec())
                    .push_bind(state)
                    .push_bind(subproblem.fence.map(|fence| fence.0))
                    .push_bind(worker)
                    .push_bind(subproblem.failures)
                    .push_bind(subproblem.error.as_deref())
                    .push_bind(signed(nodes))
                    .push_bind(signed(solutions))
                    .push_bind(seconds);
            });
            // A subproblem keeps its start, and so its place in the index.
            insert.push(
                " ON CONFLICT (id) DO UPDATE SET paths = excluded.paths, state = excluded.state, fence = excluded.fence,
                 worker = excluded.worker, failures = excluded.failures, error = excluded.error,
                 nodes = excluded.nodes, solutions = excluded.solutions, seconds = excluded.seconds",
            );
            insert.build().persistent(chunk.len() <= FEW_ROWS).execute(&mut self.connection).await?;
        }
        self.merge_neighbours().await
    }
}

fn open_subproblem(row: &SqliteRow, now: Instant) -> Result<Subproblem> {
    let state = match (row.try_get("state")?, row.try_get::<Option<&str>, _>("worker")?) {
        ("leased", Some(worker)) => State::Leased(Holder::new(worker.into(), now)),
        ("set aside", _) => State::SetAside,
        _ => State::Waiting,
    };
    Ok(Subproblem {
        size: SizeId(row.try_get("size")?),
        piece: PieceId(row.try_get("piece")?),
        range: row.message::<v1::Range>("paths")?.into(),
        state,
        fence: row.try_get::<Option<i64>, _>("fence")?.map(Fence),
        failures: row.small("failures")?,
        error: row.try_get("error")?,
        stalls: 0,
    })
}
