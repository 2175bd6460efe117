//! Tables as cells, so that text, HTML and LaTeX show the same thing.

use std::fmt;

use console::{Alignment, measure_text_width, pad_str};

#[derive(Debug, Clone)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        Self { header: header.into_iter().map(str::to_owned).collect(), rows: Vec::new() }
    }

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
        let layout = |column: usize| {
            let width = lines().map(|line| measure_text_width(&line[column])).max().unwrap_or(0);
            (width, if self.is_numeric(column) { Alignment::Right } else { Alignment::Left })
        };
        let columns: Vec<_> = (0..self.header.len()).map(layout).collect();
        for line in lines() {
            let cells =
                line.iter().zip(&columns).map(|(cell, &(width, side))| pad_str(cell, width, side, None));
            writeln!(f, "{}", super::list(cells, "  ").trim_end())?;
        }
        Ok(())
    }
}
