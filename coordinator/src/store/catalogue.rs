//! Recording solutions and their classes.
//!
//! A solution counts only if its orbit of H is new, so recording one twice changes nothing.

use std::collections::{BTreeMap, HashMap, HashSet};

use num_bigint::BigUint;
use segre_geometry::{ClassId, Classified, Dimensions, OrbitKey, Parameters};
use sqlx::{QueryBuilder, Row};

use super::columns::{Columns, FEW_ROWS, ROWS_AT_ONCE, signed};
use super::counts::Arrivals;
use super::writer::Store;
use crate::error::{Error, Result};
use crate::ids::SizeId;

/// The checked and classified solutions of one report.
pub(crate) struct Found {
    pub size: SizeId,
    pub space: Dimensions,
    /// That of the size. Each class is filed under its own parameters.
    pub row: Parameters,
    pub solutions: Vec<Solution>,
}

pub(crate) struct Solution {
    /// The bytes of a multiset of orbits.
    pub orbits: Vec<u8>,
    /// The bytes of the canonical form.
    pub form: Vec<u8>,
    pub classified: Classified,
}

pub(crate) struct Recorded {
    /// Classes that are new to the job. Another job may have found them first.
    pub classes: u64,
    /// False if some were left out for lack of room.
    pub is_whole: bool,
}

/// A class of the catalogue, with the orbits of H that one size has in it.
struct Entry {
    row: i64,
    orbits: HashSet<OrbitKey>,
}

impl Store {
    /// Records the solutions, but no more than `room` new classes.
    pub async fn record(&mut self, found: &Found, room: Option<u64>) -> Result<Recorded> {
        let mut recorded = Recorded { classes: 0, is_whole: true };
        if found.solutions.is_empty() {
            return Ok(recorded);
        }
        // In the order of the index on ids, neighbours share its pages. That saves about a third of the time.
        let mut sorted: Vec<_> = found.solutions.iter().collect();
        sorted.sort_by_key(|Solution { classified, .. }| {
            (classified.parameters, u128::from_be_bytes(classified.id.0))
        });
        let mut known = self.known_classes(found, &sorted).await?;
        let last = sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM classes");
        let mut last: i64 = last.fetch_one(&mut self.connection).await?;
        let (mut classes, mut solutions) = (Vec::new(), Vec::new());
        let (mut sets, mut stabilisers) = (BigUint::ZERO, BTreeMap::<&BigUint, i64>::new());
        let mut arrivals = Arrivals {
            size: found.size,
            space: found.space,
            row: found.row,
            unknown: BTreeMap::new(),
            known: Vec::new(),
        };
        for Solution { orbits, form, classified } in sorted {
            if known.get(&classified.id).is_none_or(|entry| entry.orbits.is_empty()) {
                if room == Some(recorded.classes) {
                    recorded.is_whole = false;
                    break;
                }
                recorded.classes += 1;
                *stabilisers.entry(&classified.stabiliser).or_default() += 1;
                match known.get(&classified.id) {
                    Some(entry) => arrivals.known.push(entry.row),
                    None => {
                        *arrivals
                            .unknown
                            .entry((classified.parameters, &classified.stabiliser))
                            .or_default() += 1
                    }
                }
            }
            let entry = known.entry(classified.id).or_insert_with(|| {
                last += 1;
                classes.push((last, form, classified));
                Entry { row: last, orbits: HashSet::new() }
            });
            if entry.orbits.insert(classified.orbit_key) {
                sets += &classified.orbit_length;
                solutions.push((entry.row, orbits, classified));
            }
        }

        self.count_arrivals(&arrivals).await?;
        let Dimensions { q, k } = found.space;
        // Any failure undoes the whole transaction. OR FAIL spares SQLite a copy of each page for undoing one statement.
        let by_parameters = classes.chunk_by(|(.., a), (.., b)| a.parameters == b.parameters);
        for chunk in by_parameters.flat_map(|run| run.chunks(ROWS_AT_ONCE)) {
            let Parameters { n, h1, h2 } = chunk[0].2.parameters;
            let mut insert = QueryBuilder::new(format!(
                "INSERT OR FAIL INTO classes (q, k, n, h1, h2, id, digest, stabiliser, form) SELECT {q}, {k}, {n}, {h1}, {h2}, * FROM ("
            ));
            insert.push_values(chunk, |mut values, (row, form, class)| {
                values.push_bind(row).push_bind(&class.id.0[..]);
                values.push_bind(class.stabiliser.to_string()).push_bind(&form[..]);
            });
            insert
                .push(")")
                .build()
                .persistent(chunk.len() == ROWS_AT_ONCE)
                .execute(&mut self.connection)
                .await?;
        }
        for chunk in solutions.chunks(ROWS_AT_ONCE) {
            let mut insert =
                QueryBuilder::new("INSERT INTO solutions (class, size, orbit_key, orbits, orbit_length) ");
            insert.push_values(chunk, |mut values, (row, orbits, class)| {
                values.push_bind(row).push_bind(found.size.0).push_bind(&class.orbit_key.0[..]);
                values.push_bind(&orbits[..]).push_bind(class.orbit_length.to_string());
            });
            insert.build().persistent(chunk.len() == ROWS_AT_ONCE).execute(&mut self.connection).await?;
        }
        for chunk in Vec::from_iter(stabilisers).chunks(ROWS_AT_ONCE) {
            let mut add = QueryBuilder::new("INSERT INTO stabilisers ");
            add.push_values(chunk, |mut values, (order, count)| {
                values.push_bind(found.size.0).push_bind(order.to_string()).push_bind(count);
            });
            add.push(" ON CONFLICT DO UPDATE SET classes = classes + excluded.classes");
            add.build().persistent(chunk.len() <= FEW_ROWS).execute(&mut self.connection).await?;
        }
        let before = sqlx::query("SELECT sets FROM sizes WHERE id = ?").bind(found.size.0);
        sets += before.fetch_one(&mut self.connection).await?.big("sets")?;
        let update = sqlx::query("UPDATE sizes SET sets = ?, classes = classes + ? WHERE id = ?");
        update
            .bind(sets.to_string())
            .bind(signed(recorded.classes))
            .bind(found.size.0)
            .execute(&mut self.connection)
            .await?;
        Ok(recorded)
    }

    async fn known_classes(
        &mut self,
        found: &Found,
        sorted: &[&Solution],
    ) -> Result<HashMap<ClassId, Entry>> {
        let (Dimensions { q, k }, mut known) = (found.space, HashMap::new());
        let by_parameters = sorted.chunk_by(|a, b| a.classified.parameters == b.classified.parameters);
        for chunk in by_parameters.flat_map(|run| run.chunks(ROWS_AT_ONCE)) {
            let Parameters { n, h1, h2 } = chunk[0].classified.parameters;
            let mut select = QueryBuilder::new(format!(
                "SELECT id, digest, form, orbit_key FROM classes LEFT JOIN solutions ON class = id AND size = {}
                 WHERE q = {q} AND k = {k} AND n = {n} AND h1 = {h1} AND h2 = {h2} AND digest IN (",
                found.size
            ));
            let mut digests = select.separated(",");
            chunk.iter().for_each(|solution| _ = digests.push_bind(&solution.classified.id.0[..]));
            let select = select.push(")").build().persistent(chunk.len() == ROWS_AT_ONCE);
            for row in select.fetch_all(&mut self.connection).await? {
                let (id, form) = (ClassId(row.hash("digest")?), row.try_get::<&[u8], _>("form")?);
                // Classes are told apart by their forms. The hash only finds them.
                if chunk.iter().any(|solution| solution.classified.id == id && solution.form != form) {
                    return Err(Error::Damaged(format!("class {id} is stored with another canonical form")));
                }
                let entry =
                    known.entry(id).or_insert(Entry { row: row.try_get("id")?, orbits: HashSet::new() });
                if row.try_get::<Option<&[u8]>, _>("orbit_key")?.is_some() {
                    entry.orbits.insert(OrbitKey(row.hash("orbit_key")?));
                }
            }
        }
        Ok(known)
    }
}
