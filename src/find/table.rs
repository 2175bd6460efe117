//! What is known of each row of a space.

use std::fmt;

use segre_coordinator::status::{Existence, ExistenceRow, FindStatus};
use segre_geometry::Dimensions;

use crate::classification::Classification;
use crate::selection::Selection;
use crate::view::existence;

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
    status: FindStatus,
    sets: Classification,
}

impl ExistenceTable {
    pub(crate) fn new(status: FindStatus, sets: Selection) -> Self {
        let (space, rows, groups_tried) = (status.space, status.rows.clone(), status.groups_tried);
        Self { space, rows, groups_tried, status, sets: Classification::new(sets) }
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

impl fmt::Display for ExistenceTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&existence::text(&self.status))
    }
}
