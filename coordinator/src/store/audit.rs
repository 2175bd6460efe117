//! The raw records of a search, for those who check or draw it.

use num_bigint::BigUint;
use segre_geometry::OrbitKey;
use segre_proto::v1;
use segre_solver::Range;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::classes::StoredClass;
use super::columns::Columns;
use super::database::Database;
use crate::error::Result;
use crate::ids::{PieceId, SizeId, SubproblemId};

/// Subproblems in one read: a few megabytes even for deep paths, and milliseconds of waiting for a writer.
const SUBPROBLEMS_IN_A_PAGE: u32 = 2048;

/// A range of a tree, and what is known of its search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredSubproblem {
    /// Its key.
    pub id: SubproblemId,
    /// The leaves that it covers.
    pub range: Range,
    /// Whether the whole range has been searched.
    pub is_finished: bool,
    /// The nodes that were visited in it.
    pub nodes: u64,
    /// As reported, before repeats of an orbit of H were discarded.
    pub solutions: u64,
    /// How many finished neighbours were merged into this one, itself included.
    pub parts: u64,
    start_key: Vec<u8>,
}

/// One invariant set, standing for its orbit of H.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StoredSolution {
    /// The row of its class. Solutions are listed by this.
    pub class_row: i64,
    /// `None` if the class is missing from the catalogue.
    pub class: Option<StoredClass>,
    /// Tells its orbit of H from the others in its class.
    pub orbit_key: OrbitKey,
    /// The bytes of a `Multiset` of orbits. Those of a set are an `OrbitSet`'s.
    pub orbits: Vec<u8>,
    /// The number of its images under H.
    pub orbit_length: BigUint,
}

impl Database {
    /// All subproblems of a size at once. [`subproblem_page`](Self::subproblem_page) needs far less memory.
    pub async fn subproblems(&self, size: SizeId) -> Result<Vec<StoredSubproblem>> {
        let query = sqlx::query("SELECT * FROM subproblems WHERE size = ? ORDER BY id");
        query.bind(size.0).fetch_all(&self.pool).await?.iter().map(subproblem).collect()
    }

    /// The next subproblems of one piece of a size, in path order, after the last of the page before.
    /// Each page is a short read of its own. An empty page is the end. Piece 0 stands for the root.
    pub async fn subproblem_page(
        &self,
        size: SizeId,
        piece: PieceId,
        after: Option<&StoredSubproblem>,
    ) -> Result<Vec<StoredSubproblem>> {
        let query = sqlx::query(
            "SELECT id, paths, state, nodes, solutions, parts, start_key FROM subproblems
             WHERE size = ?1 AND piece = iif(?2, ?2, (SELECT root FROM sizes WHERE id = ?1)) AND (start_key, id) > (?3, ?4)
             ORDER BY start_key, id LIMIT ?5",
        );
        let (key, id) = after.map_or((Vec::new(), i64::MIN), |last| (last.start_key.clone(), last.id.0));
        let query = query.bind(size.0).bind(piece.0).bind(key).bind(id).bind(SUBPROBLEMS_IN_A_PAGE);
        query.fetch_all(&self.pool).await?.iter().map(subproblem).collect()
    }

    /// Up to `limit` solutions of a size, after the last of the page before.
    pub async fn solutions(
        &self,
        size: SizeId,
        after: Option<&StoredSolution>,
        limit: u32,
    ) -> Result<Vec<StoredSolution>> {
        let query = sqlx::query(
            "SELECT * FROM solutions LEFT JOIN classes ON id = class
             WHERE (class, size, orbit_key) > (?2, ?1, ?3) AND size = ?1 ORDER BY class, size, orbit_key LIMIT ?4",
        );
        let (class, key) =
            after.map_or((i64::MIN, Vec::new()), |last| (last.class_row, last.orbit_key.0.to_vec()));
        query
            .bind(size.0)
            .bind(class)
            .bind(key)
            .bind(limit)
            .fetch_all(&self.pool)
            .await?
            .iter()
            .map(solution)
            .collect()
    }

    /// The solution that stands for a class in a size: the same on every run.
    pub async fn solution_of(&self, size: SizeId, class: &StoredClass) -> Result<Option<StoredSolution>> {
        let query = sqlx::query(
            "SELECT * FROM classes JOIN solutions ON class = id
             WHERE (q, k, n, h1, h2, digest, size) = (?, ?, ?, ?, ?, ?, ?) ORDER BY orbit_key LIMIT 1",
        );
        let (space, row) = (class.space, class.parameters);
        let query = [space.q, space.k, row.n, row.h1, row.h2]
            .into_iter()
            .fold(query, |query, number| query.bind(number));
        query
            .bind(&class.id.0[..])
            .bind(size.0)
            .fetch_optional(&self.pool)
            .await?
            .as_ref()
            .map(solution)
            .transpose()
    }

    /// What SQLite finds wrong with the file, rows that point nowhere, and classes that no job or find found.
    pub async fn structural_faults(&self) -> Result<Vec<String>> {
        let query = "SELECT 'SQLite: ' || integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'
            UNION ALL SELECT 'table ' || \"table\" || ': ' || count(*) || ' of its rows point to missing ' || parent
                FROM pragma_foreign_key_check GROUP BY \"table\", parent
            LIMIT 100";
        let mut faults = self.texts_of_the_file(query).await?;
        let query = "SELECT 'class ' || lower(hex(digest)) || ', n = ' || n || ': no job has a solution in it'
            FROM classes WHERE id NOT IN (SELECT class FROM solutions) AND id NOT IN (SELECT class FROM find_sets)
            LIMIT 100";
        faults.extend(sqlx::query_scalar::<_, String>(query).fetch_all(&self.pool).await?);
        Ok(faults)
    }
}

fn subproblem(row: &SqliteRow) -> Result<StoredSubproblem> {
    Ok(StoredSubproblem {
        id: SubproblemId(row.try_get("id")?),
        range: row.message::<v1::Range>("paths")?.into(),
        is_finished: row.try_get::<&str, _>("state")? == "finished",
        nodes: row.count("nodes")?,
        solutions: row.count("solutions")?,
        parts: row.count("parts")?,
        start_key: row.try_get("start_key")?,
    })
}

fn solution(row: &SqliteRow) -> Result<StoredSolution> {
    Ok(StoredSolution {
        class_row: row.try_get("class")?,
        class: row.try_get::<Option<i64>, _>("id")?.map(|_| StoredClass::read(row)).transpose()?,
        orbit_key: OrbitKey(row.hash("orbit_key")?),
        orbits: row.try_get("orbits")?,
        orbit_length: row.big("orbit_length")?,
    })
}
