//! Merging finished ranges that touch, so that the store grows with the work done and not with the reports.
//!
//! A merged row has the union of its parts' ranges and the sums of their counts, so the rows still tile the tree,
//! and searching a row again must still give its number of solutions. Any two rows that touch and stay apart
//! passed the limit on work together. Two weeks on 800 cores so leave at most about 540,000 rows, of 16 million.

use prost::Message;
use segre_proto::v1;
use segre_solver::Range;
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};

use super::columns::{Columns, ROWS_AT_ONCE, json_list, signed};
use super::writer::Store;
use crate::error::Result;
use crate::ids::{PieceId, SizeId, SubproblemId};

/// `verify --rerun` gives each row to one thread, which should not need much more than an hour for it.
const MOST_SECONDS: f64 = 3600.0;

/// Nor does a row grow past this share of its size's work so far, so a sample of 5% has 50 rows or more.
const LARGEST_SHARE: f64 = 0.001;

/// The listed rows, and those on either side of each, as far as they are finished.
const NEIGHBOURHOODS: &str = "
    WITH listed AS (SELECT * FROM subproblems WHERE id IN (SELECT value FROM json_each(?)))
    SELECT id, size, piece, paths, parts, nodes, solutions, seconds,
        (SELECT sizes.seconds FROM sizes WHERE sizes.id = size) AS seconds_of_size
    FROM subproblems
    WHERE state = 'finished' AND id IN (
        SELECT id FROM listed
        UNION ALL SELECT (SELECT id FROM subproblems
            WHERE size = listed.size AND piece = listed.piece AND start_key < listed.start_key
            ORDER BY start_key DESC LIMIT 1) FROM listed
        UNION ALL SELECT (SELECT id FROM subproblems
            WHERE size = listed.size AND piece = listed.piece AND start_key > listed.start_key
            ORDER BY start_key LIMIT 1) FROM listed)
    ORDER BY +size, piece, start_key";

struct Finished {
    id: SubproblemId,
    tree: (SizeId, PieceId),
    range: Range,
    parts: u64,
    nodes: u64,
    solutions: u64,
    seconds: f64,
    most_seconds: f64,
    has_grown: bool,
}

impl Finished {
    fn read(row: &SqliteRow) -> Result<Self> {
        Ok(Self {
            id: SubproblemId(row.try_get("id")?),
            tree: (SizeId(row.try_get("size")?), PieceId(row.try_get("piece")?)),
            range: row.message::<v1::Range>("paths")?.into(),
            parts: row.count("parts")?,
            nodes: row.count("nodes")?,
            solutions: row.count("solutions")?,
            seconds: row.try_get("seconds")?,
            most_seconds: MOST_SECONDS.min(LARGEST_SHARE * row.try_get::<f64, _>("seconds_of_size")?),
            has_grown: false,
        })
    }

    fn can_absorb(&self, next: &Self) -> bool {
        self.tree == next.tree
            && self.range.end.as_ref() == Some(&next.range.start)
            && self.seconds + next.seconds <= self.most_seconds
    }

    fn absorb(&mut self, next: Self) {
        self.range.end = next.range.end;
        self.parts += next.parts;
        self.nodes = self.nodes.saturating_add(next.nodes);
        self.solutions += next.solutions;
        self.seconds += next.seconds;
        self.has_grown = true;
    }
}

impl Store {
    /// Merges around the newly finished rows, once there are enough to be worth three statements.
    /// Those that are still waiting when the process ends merely stay apart.
    pub(super) async fn merge_neighbours(&mut self) -> Result<()> {
        if self.newly_finished.len() < ROWS_AT_ONCE {
            return Ok(());
        }
        let listed = json_list(self.newly_finished.drain(..));
        let (mut kept, mut absorbed) = (Vec::<Finished>::new(), Vec::new());
        for row in sqlx::query(NEIGHBOURHOODS).bind(listed).fetch_all(&mut self.connection).await? {
            let next = Finished::read(&row)?;
            match kept.last_mut() {
                Some(last) if last.can_absorb(&next) => {
                    absorbed.push(next.id);
                    last.absorb(next);
                }
                _ => kept.push(next),
            }
        }
        kept.retain(|row| row.has_grown);

        let delete = sqlx::query("DELETE FROM subproblems WHERE id IN (SELECT value FROM json_each(?))");
        delete.bind(json_list(absorbed)).execute(&mut self.connection).await?;
        for chunk in kept.chunks(ROWS_AT_ONCE) {
            let mut update = QueryBuilder::new(
                "UPDATE subproblems SET worker = NULL,
                 paths = column2, parts = column3, nodes = column4, solutions = column5, seconds = column6 FROM (",
            );
            update.push_values(chunk, |mut values, row| {
                values
                    .push_bind(row.id.0)
                    .push_bind(v1::Range::from(row.range.clone()).encode_to_vec())
                    .push_bind(signed(row.parts))
                    .push_bind(signed(row.nodes))
                    .push_bind(signed(row.solutions))
                    .push_bind(row.seconds);
            });
            update
                .push(") WHERE id = column1")
                .build()
                .persistent(false)
                .execute(&mut self.connection)
                .await?;
        }
        Ok(())
    }
}
