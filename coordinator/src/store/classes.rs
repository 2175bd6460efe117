//! Listing the catalogue, a page at a time, in an order that does not depend on how it was found.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use segre_geometry::{ClassId, Dimensions, Multiset, Parameters, PointSet, Space};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::columns::{Columns, json_list};
use super::database::Database;
use crate::error::{Error, Result};
use crate::ids::JobId;

/// An empty list filters nothing.
#[derive(Debug, Clone, Default)]
pub struct ClassFilter {
    /// Only the classes that these jobs found.
    pub jobs: Vec<JobId>,
    /// Only sets of these sizes.
    pub sizes: Vec<u32>,
    /// Only classes whose stabiliser has one of these orders.
    pub stabilisers: Vec<BigUint>,
}

/// A class of the catalogue.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredClass {
    /// The same in every database.
    pub id: ClassId,
    /// q and k.
    pub space: Dimensions,
    /// The size, with the least and the greatest intersection number.
    pub parameters: Parameters,
    /// The order of the stabiliser in PΓL(k,q).
    pub stabiliser: BigUint,
    form: Vec<u8>,
}

/// The place of a class in the listing: by q, k, n, h1, h2 and id. The default is before all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cursor {
    numbers: [u32; 5],
    id: u128,
}

impl StoredClass {
    pub(super) fn read(row: &SqliteRow) -> Result<Self> {
        let (id, stabiliser) = (ClassId(row.hash("digest")?), row.big("stabiliser")?);
        Ok(Self {
            id,
            space: row.any_dimensions()?,
            parameters: row.window()?,
            stabiliser,
            form: row.try_get("form")?,
        })
    }

    /// The canonical form of a projective code, in the class's own space. One that does not match the id is damage.
    pub fn form(&self, space: &Space) -> Result<PointSet> {
        match PointSet::from_bytes(space, &self.form) {
            Some(form) if ClassId::of_form(space, &form) == self.id => Ok(form),
            _ => self.multiset(space).and(Err(Error::NotProjective(self.id))),
        }
    }

    /// The same for any code, with the multiplicities of its points.
    pub fn multiset(&self, space: &Space) -> Result<Multiset> {
        let form = Multiset::from_bytes(&self.form, space.point_count()).filter(|form| {
            self.form.len() >= space.point_count().div_ceil(8) && ClassId::of_multiset(space, form) == self.id
        });
        form.ok_or_else(|| {
            Error::Damaged(format!("class {}, {}: its form does not match its id", self.id, self.parameters))
        })
    }

    /// Its place in the listing, after which the next page starts.
    pub fn cursor(&self) -> Cursor {
        let (Dimensions { q, k }, Parameters { n, h1, h2 }) = (self.space, self.parameters);
        Cursor { numbers: [q, k, n, h1, h2], id: u128::from_be_bytes(self.id.0) }
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.numbers.iter().try_for_each(|number| write!(f, "{number}."))?;
        write!(f, "{}", self.id)
    }
}

impl FromStr for Cursor {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mut cursor, mut parts) = (Self::default(), text.splitn(6, '.'));
        for number in &mut cursor.numbers {
            *number = parts.next().unwrap_or_default().parse()?;
        }
        cursor.id = parts.next().unwrap_or_default().parse()?;
        Ok(cursor)
    }
}

impl Database {
    /// Up to `limit` classes after the cursor. Each page is a short read of its own, which holds up no writer.
    pub async fn classes(&self, filter: &ClassFilter, after: Cursor, limit: u32) -> Result<Vec<StoredClass>> {
        let query = sqlx::query(
            "SELECT digest, q, k, n, h1, h2, stabiliser, form FROM classes
             WHERE (q, k, n, h1, h2, digest) > (?1, ?2, ?3, ?4, ?5, ?6)
               AND (?7 = '[]' OR n IN (SELECT value FROM json_each(?7)))
               AND (?8 = '[]' OR stabiliser IN (SELECT value FROM json_each(?8)))
               AND (?9 = '[]' OR EXISTS (SELECT 1 FROM solutions WHERE class = classes.id
                   AND +size IN (SELECT id FROM sizes WHERE job IN (SELECT value FROM json_each(?9)))))
             ORDER BY q, k, n, h1, h2, digest LIMIT ?10",
        );
        let query = after.numbers.into_iter().fold(query, |query, number| query.bind(number));
        let query = query
            .bind(after.id.to_be_bytes().to_vec())
            .bind(json_list(&filter.sizes))
            .bind(json_list(filter.stabilisers.iter().map(|order| format!("\"{order}\""))))
            .bind(json_list(&filter.jobs))
            .bind(limit);
        query.fetch_all(&self.pool).await?.iter().map(StoredClass::read).collect()
    }

    /// The jobs that found a class, or `None` if the catalogue does not hold it.
    pub async fn jobs_with_class(
        &self,
        space: Dimensions,
        row: Parameters,
        id: ClassId,
    ) -> Result<Option<Vec<JobId>>> {
        let query = sqlx::query_scalar(
            "SELECT DISTINCT job FROM classes c LEFT JOIN solutions ON class = c.id LEFT JOIN sizes s ON s.id = size
             WHERE (q, k, c.n, c.h1, c.h2, digest) = (?, ?, ?, ?, ?, ?) ORDER BY job",
        );
        let query = [space.q, space.k, row.n, row.h1, row.h2]
            .into_iter()
            .fold(query, |query, number| query.bind(number));
        let jobs: Vec<Option<i64>> = query.bind(&id.0[..]).fetch_all(&self.pool).await?;
        Ok((!jobs.is_empty()).then(|| jobs.into_iter().flatten().map(JobId).collect()))
    }
}
