//! What is known of each row of a space.

use std::fmt;

use num_bigint::BigUint;
use segre_coordinator::Error::Damaged;
use segre_geometry::{ClassId, Dimensions, Parameters};
use segre_proto::v1;

use crate::classification::Classification;
use crate::error::Result;
use crate::selection::Selection;
use crate::view::existence;

/// What is known of a row. It displays as `exists`, `impossible` or `open`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existence {
    /// There is a set to show for it.
    Exists,
    /// There is a proof that no set has these parameters.
    Impossible,
    /// segre has decided neither, however long it has searched.
    Open,
}

/// One row of an [`ExistenceTable`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExistenceRow {
    /// The size and the intersection numbers.
    pub parameters: Parameters,
    /// The verdict.
    pub existence: Existence,
    /// How the set was found, the name of the proof that there is none, or how far the search has come.
    pub reason: String,
    /// The inequivalent sets that the database has. There may be more.
    pub classes: u64,
    /// The id of one of them.
    pub id: Option<ClassId>,
    /// The order of that one's stabiliser in PΓL(k,q).
    pub stabiliser: Option<BigUint>,
    /// The groups that were searched to the end, and keep no set of this row.
    pub groups_without: u64,
}

/// The result of [`find`](crate::find()). It displays as the command line's table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ExistenceTable {
    /// q and k.
    pub space: Dimensions,
    /// By size.
    pub rows: Vec<ExistenceRow>,
    /// In all runs on the database. Conjugate groups count once.
    pub groups_tried: u64,
    status: v1::FindStatus,
    sets: Classification,
}

impl ExistenceTable {
    pub(crate) fn new(status: v1::FindStatus, sets: Selection) -> Result<Self> {
        let rows = status.rows.iter().map(ExistenceRow::new).collect::<Result<_>>()?;
        let (space, groups_tried) = (status.space(), status.groups_tried);
        Ok(Self { space, rows, groups_tried, status, sets: Classification::new(sets) })
    }

    /// Whether no row is open.
    pub fn is_decided(&self) -> bool {
        self.rows.iter().all(|row| row.existence != Existence::Open)
    }

    /// The feasible sizes up to half the space that have no row, in increasing order.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        existence::scope(&self.status).map(|scope| scope.sizes_left_out()).unwrap_or_default()
    }

    /// The sets of its rows, to read or to export. They are examples, and no classification.
    pub fn sets(&self) -> &Classification {
        &self.sets
    }

    /// What `segre find --json` prints.
    pub fn to_json(&self) -> String {
        existence::json(&self.status).to_string()
    }
}

impl ExistenceRow {
    fn new(row: &v1::FindRow) -> Result<Self> {
        let existence = match row.existence() {
            v1::Existence::Exists => Existence::Exists,
            v1::Existence::Impossible => Existence::Impossible,
            v1::Existence::Open => Existence::Open,
        };
        let id = u128::from_str_radix(&row.id, 16).ok().map(|id| ClassId(id.to_be_bytes()));
        let stabiliser = row.stabiliser.parse().ok();
        if existence == Existence::Exists && (id.is_none() || stabiliser.is_none()) {
            return Err(Damaged(format!("{} has no set to show", row.row())).into());
        }
        let (classes, groups_without, reason) = (row.classes, row.groups_without, row.reason.clone());
        Ok(Self { parameters: row.row(), existence, reason, classes, id, stabiliser, groups_without })
    }
}

impl fmt::Display for Existence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = match self {
            Self::Exists => v1::Existence::Exists,
            Self::Impossible => v1::Existence::Impossible,
            Self::Open => v1::Existence::Open,
        };
        f.write_str(known.word())
    }
}

impl fmt::Display for ExistenceTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&existence::text(&self.status))
    }
}
