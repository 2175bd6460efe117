//! The sets of a find. Each is a class of the catalogue, with the group that it was found with.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use prost::Message;
use segre_geometry::{ClassId, Dimensions, Parameters, PointSet};
use segre_proto::v1;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use crate::error::{Error, Result};
use crate::ids::FindId;
use crate::store::classes::StoredClass;
use crate::store::columns::Columns;
use crate::store::database::Database;
use crate::store::writer::Store;

/// Sets in one read: enough to keep every core busy between reads.
const SETS_IN_A_PAGE: u32 = 256;

/// An errand of drawing gets the stabilisers of this many sets, out of the latest so many.
const STABILISERS_OF_AN_ERRAND: u32 = 8;
const LATEST_SETS: u32 = 1000;

/// A set that has been checked and classified.
pub(crate) struct NewSet {
    pub space: Dimensions,
    pub row: Parameters,
    pub id: ClassId,
    pub form: PointSet,
    pub stabiliser: BigUint,
    pub origin: String,
    pub points: PointSet,
    pub generators: v1::PackedGroup,
    pub stabiliser_generators: v1::PackedGroup,
}

/// A class that a find has put into the catalogue.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredSet {
    /// The class, with its canonical form.
    pub class: StoredClass,
    /// The set as it was found, as the bytes of a `PointSet`.
    pub points: Vec<u8>,
    /// A group that keeps those points.
    pub generators: v1::PackedGroup,
    class_row: i64,
}

impl Store {
    /// Returns whether the class is new to the catalogue. Otherwise nothing changes.
    pub async fn add_set(&mut self, find: FindId, set: &NewSet) -> Result<bool> {
        let NewSet { space, row, id, .. } = set;
        let of_row = |query| {
            let numbers = [space.q, space.k, row.n, row.h1, row.h2];
            numbers.into_iter().fold(sqlx::query(query), |query, number| query.bind(number))
        };
        let known = of_row("SELECT form FROM classes WHERE (q, k, n, h1, h2, digest) = (?, ?, ?, ?, ?, ?)");
        if let Some(known) = known.bind(&id.0[..]).fetch_optional(&mut self.connection).await? {
            if known.try_get::<&[u8], _>("form")? != set.form.as_bytes() {
                return Err(Error::Damaged(format!("class {id} is stored with another canonical form")));
            }
            return Ok(false);
        }
        of_row(
            "INSERT INTO classes (q, k, n, h1, h2, stabiliser, digest, form) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8);
             INSERT INTO find_sets VALUES (last_insert_rowid(), ?9, ?10, ?11, ?12, ?13);
             INSERT INTO catalogue_counts VALUES (?1, ?2, ?3, ?4, ?5, ?6, 1)
                 ON CONFLICT DO UPDATE SET classes = classes + 1",
        )
        .bind(set.stabiliser.to_string())
        .bind(&id.0[..])
        .bind(set.form.as_bytes())
        .bind(find.0)
        .bind(&set.origin)
        .bind(set.points.as_bytes())
        .bind(set.generators.encode_to_vec())
        .bind(set.stabiliser_generators.encode_to_vec())
        .execute(&mut self.connection)
        .await?;
        Ok(true)
    }

    /// The stabilisers of a few sets, chosen at random among the latest.
    pub async fn some_stabilisers(&mut self, find: FindId) -> Result<Vec<v1::PackedGroup>> {
        let query = sqlx::query(
            "SELECT * FROM (SELECT stabiliser_generators FROM find_sets WHERE find = ? ORDER BY class DESC LIMIT ?)
             ORDER BY random() LIMIT ?",
        );
        let query = query.bind(find.0).bind(LATEST_SETS).bind(STABILISERS_OF_AN_ERRAND);
        let rows = query.fetch_all(&mut self.connection).await?;
        rows.iter().map(|row| row.message("stabiliser_generators")).collect()
    }
}

impl Database {
    /// The next sets that a space's find has found, after the last of the page before. An empty page is the end.
    pub async fn found_sets(&self, space: Dimensions, after: Option<&StoredSet>) -> Result<Vec<StoredSet>> {
        let query = sqlx::query(
            "SELECT * FROM find_sets CROSS JOIN classes ON id = class
             WHERE class > ? AND find = (SELECT id FROM finds WHERE q = ? AND k = ?) ORDER BY class LIMIT ?",
        );
        let read = |row: &SqliteRow| {
            Ok(StoredSet {
                class: StoredClass::read(row)?,
                points: row.try_get("points")?,
                generators: row.message("generators")?,
                class_row: row.try_get("class")?,
            })
        };
        let query = query.bind(after.map_or(i64::MIN, |last| last.class_row)).bind(space.q).bind(space.k);
        query.bind(SETS_IN_A_PAGE).fetch_all(&self.pool).await?.iter().map(read).collect()
    }

    /// The number of classes of each row that the catalogue has in a space, by its stored counts.
    pub(crate) async fn rows_in_catalogue(&self, space: Dimensions) -> Result<BTreeMap<Parameters, u64>> {
        let query = "SELECT n, h1, h2, sum(classes) AS classes FROM catalogue_counts WHERE q = ? AND k = ? GROUP BY 1, 2, 3";
        self.counts_by_row(query, space).await
    }

    /// The same, counted from the classes themselves.
    pub async fn count_rows_again(&self, space: Dimensions) -> Result<BTreeMap<Parameters, u64>> {
        let query =
            "SELECT n, h1, h2, count(*) AS classes FROM classes WHERE q = ? AND k = ? GROUP BY 1, 2, 3";
        self.counts_by_row(query, space).await
    }

    async fn counts_by_row(
        &self,
        query: &'static str,
        space: Dimensions,
    ) -> Result<BTreeMap<Parameters, u64>> {
        let rows = sqlx::query(query).bind(space.q).bind(space.k).fetch_all(&self.pool).await?;
        rows.iter().map(|row| Ok((row.window()?, row.count("classes")?))).collect()
    }

    /// The class of a row that came after so many others.
    pub(crate) async fn class_of_row(
        &self,
        space: Dimensions,
        row: Parameters,
        others: u64,
    ) -> Result<Option<StoredClass>> {
        let query = sqlx::query(
            "SELECT * FROM classes WHERE id = (
                 SELECT id FROM classes WHERE (q, k, n, h1, h2) = (?, ?, ?, ?, ?) ORDER BY +id LIMIT 1 OFFSET ?
             )",
        );
        let query = [space.q, space.k, row.n, row.h1, row.h2]
            .into_iter()
            .fold(query, |query, number| query.bind(number));
        let class = query.bind(others.cast_signed()).fetch_optional(&self.pool).await?;
        class.as_ref().map(StoredClass::read).transpose()
    }
}
