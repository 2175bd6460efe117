//! The counts of merged tables. They are kept up as classes arrive, so that a status reads no classes.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::{Dimensions, Parameters};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, SqliteConnection};

use super::columns::{Columns, FEW_ROWS, ROWS_AT_ONCE, json_list, signed};
use super::database::Database;
use super::writer::Store;
use crate::error::Result;
use crate::ids::{JobId, SizeId};
use crate::status::{MergedTable, Tally};

/// Classes in one read of a recount. That takes about a tenth of a second, which a writer can wait for.
const CLASSES_IN_A_READ: i64 = 50_000;

/// For each row, the number of classes with each order of stabiliser.
#[derive(Debug, Default)]
pub(super) struct ClassCounts(BTreeMap<Parameters, BTreeMap<BigUint, u64>>);

impl ClassCounts {
    /// Adds rows with the columns n, h1, h2, stabiliser and classes.
    fn add_rows(&mut self, rows: &[SqliteRow]) -> Result<()> {
        for row in rows {
            let count = self.0.entry(row.window()?).or_default().entry(row.big("stabiliser")?).or_default();
            *count = count.saturating_add(row.count("classes")?);
        }
        Ok(())
    }

    /// A tally for each row that has classes, and for each of `listed`.
    pub fn tallies(mut self, listed: impl IntoIterator<Item = Parameters>) -> Vec<Tally> {
        for row in listed {
            self.0.entry(row).or_default();
        }
        let tally = |(row, stabilisers): (_, BTreeMap<_, _>)| Tally {
            row,
            classes: stabilisers.values().sum(),
            stabilisers,
        };
        self.0.into_iter().map(tally).collect()
    }

    pub async fn of_catalogue(connection: &mut SqliteConnection, space: Dimensions) -> Result<Self> {
        let query = sqlx::query("SELECT * FROM catalogue_counts WHERE q = ? AND k = ?");
        let mut counts = Self::default();
        counts.add_rows(&query.bind(space.q).bind(space.k).fetch_all(connection).await?)?;
        Ok(counts)
    }

    pub async fn of_survey(connection: &mut SqliteConnection, survey: u64) -> Result<Self> {
        let query = sqlx::query("SELECT * FROM survey_counts WHERE survey = ?");
        let mut counts = Self::default();
        counts.add_rows(&query.bind(signed(survey)).fetch_all(connection).await?)?;
        Ok(counts)
    }

    /// Counts the classes of some jobs one by one, each under the row of its size. Outside a transaction, each part is a short read of its own.
    pub async fn of_jobs(connection: &mut SqliteConnection, jobs: &[JobId]) -> Result<Self> {
        let (mut counts, jobs) = (Self::default(), json_list(jobs));
        let with_classes = sqlx::query(
            "SELECT 1 FROM sizes WHERE job IN (SELECT value FROM json_each(?)) AND classes > 0 LIMIT 1",
        );
        if with_classes.bind(&jobs).fetch_optional(&mut *connection).await?.is_none() {
            return Ok(counts);
        }
        let mut last = i64::MIN;
        loop {
            let end = sqlx::query_scalar(
                "SELECT max(id) FROM (SELECT id FROM classes WHERE id > ? ORDER BY id LIMIT ?)",
            );
            let end: Option<i64> = end.bind(last).bind(CLASSES_IN_A_READ).fetch_one(&mut *connection).await?;
            let Some(end) = end else { return Ok(counts) };
            let part = sqlx::query(
                "SELECT s.n, s.h1, s.h2, stabiliser, count(*) AS classes FROM classes CROSS JOIN sizes s
                 WHERE classes.id > ? AND classes.id <= ? AND s.id = (SELECT size FROM solutions WHERE class = classes.id
                     AND +size IN (SELECT id FROM sizes WHERE job IN (SELECT value FROM json_each(?))))
                 GROUP BY s.n, s.h1, s.h2, stabiliser",
            );
            counts.add_rows(&part.bind(last).bind(end).bind(&jobs).fetch_all(&mut *connection).await?)?;
            last = end;
        }
    }

    pub async fn add_to_survey(&self, connection: &mut SqliteConnection, survey: u64) -> Result<()> {
        for (row, orders) in &self.0 {
            for (order, &classes) in orders {
                let add = sqlx::query(
                    "INSERT INTO survey_counts VALUES (?, ?, ?, ?, ?, ?)
                     ON CONFLICT DO UPDATE SET classes = classes + excluded.classes",
                );
                let add = add.bind(signed(survey)).bind(row.n).bind(row.h1).bind(row.h2);
                add.bind(order.to_string()).bind(signed(classes)).execute(&mut *connection).await?;
            }
        }
        Ok(())
    }
}

/// The classes of a report that are new to its job.
pub(super) struct Arrivals<'a> {
    pub size: SizeId,
    pub space: Dimensions,
    /// That of the size. A survey counts them under it.
    pub row: Parameters,
    /// Those that are new to the catalogue too, by their own parameters and the order of their stabilisers.
    pub unknown: BTreeMap<(Parameters, &'a BigUint), u64>,
    /// The rows in the catalogue of those that another job found first.
    pub known: Vec<i64>,
}

impl Store {
    /// Counts the classes into the catalogue, and into the job's surveys. Their solutions must not be stored yet.
    pub(super) async fn count_arrivals(&mut self, arrivals: &Arrivals<'_>) -> Result<()> {
        if arrivals.unknown.is_empty() && arrivals.known.is_empty() {
            return Ok(());
        }
        let (space, row) = (arrivals.space, arrivals.row);
        for chunk in Vec::from_iter(&arrivals.unknown).chunks(ROWS_AT_ONCE) {
            let mut add = QueryBuilder::new("INSERT INTO catalogue_counts ");
            add.push_values(chunk, |mut values, &((own, order), &classes)| {
                for number in [space.q, space.k, own.n, own.h1, own.h2] {
                    values.push_bind(number);
                }
                values.push_bind(order.to_string()).push_bind(signed(classes));
            });
            add.push(" ON CONFLICT DO UPDATE SET classes = classes + excluded.classes");
            add.build().persistent(chunk.len() <= FEW_ROWS).execute(&mut self.connection).await?;
        }

        let surveys = sqlx::query(
            "SELECT id, jobs FROM surveys WHERE q = ? AND k = ? AND (SELECT job FROM sizes WHERE id = ?)
                 IN (SELECT value FROM json_each(iif(json_valid(jobs), jobs, '[]')))",
        );
        let surveys = surveys.bind(space.q).bind(space.k).bind(arrivals.size.0);
        for survey in surveys.fetch_all(&mut self.connection).await? {
            let mut counts = ClassCounts::default();
            for (&(_, order), classes) in &arrivals.unknown {
                *counts.0.entry(row).or_default().entry(order.clone()).or_default() += classes;
            }
            if !arrivals.known.is_empty() {
                let new_to_survey = sqlx::query(
                    "SELECT ? AS n, ? AS h1, ? AS h2, stabiliser, count(*) AS classes FROM classes
                     WHERE id IN (SELECT value FROM json_each(?)) AND NOT EXISTS (
                         SELECT 1 FROM solutions WHERE class = classes.id
                         AND +size IN (SELECT id FROM sizes WHERE job IN (SELECT value FROM json_each(?))))
                     GROUP BY stabiliser",
                );
                let jobs: &str = survey.try_get("jobs")?;
                let new_to_survey = new_to_survey
                    .bind(row.n)
                    .bind(row.h1)
                    .bind(row.h2)
                    .bind(json_list(&arrivals.known))
                    .bind(jobs);
                counts.add_rows(&new_to_survey.fetch_all(&mut self.connection).await?)?;
            }
            counts.add_to_survey(&mut self.connection, survey.count("id")?).await?;
        }
        Ok(())
    }
}

impl Database {
    /// The rows of a merged table, counted anew from the classes of its jobs.
    pub async fn recount_table(&self, table: &MergedTable) -> Result<Vec<Tally>> {
        let counts = ClassCounts::of_jobs(&mut *self.pool.acquire().await?, &table.jobs).await?;
        Ok(counts.tallies(table.tallies.iter().map(|tally| tally.row)))
    }
}
