//! Tables as cells, so that text, HTML and LaTeX show the same thing.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// It displays as aligned text.
#[derive(Debug, Clone)]
pub struct Table {
    /// The titles of the columns.
    pub header: Vec<String>,
    /// Each has a cell for every column.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with no rows.
    pub fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        Self { header: header.into_iter().map(str::to_owned).collect(), rows: Vec::new() }
    }

    /// Adds a row.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// Such columns are aligned to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| row[column].trim_end_matches('%').parse::<f64>().is_ok())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let widest = |column: usize| lines().map(|line| line[column].width()).max().unwrap_or(0);
        let columns: Vec<_> =
            (0..self.header.len()).map(|column| (widest(column), self.is_numeric(column))).collect();
        for line in lines() {
            let mut cells = Vec::new();
            for (cell, &(width, is_numeric)) in line.iter().zip(&columns) {
                let padding = " ".repeat(width - cell.width());
                cells.push(if is_numeric { padding + cell } else { cell.clone() + &padding });
            }
            writeln!(f, "{}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}
