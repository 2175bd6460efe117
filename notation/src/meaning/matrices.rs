//! From entries to matrices.

use segre_geometry::{Element, Field, Matrix};

use super::context::{Context, Goal};
use crate::error::{Result, fail};

#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    pub entries: Vec<Element>,
    pub line: usize,
    /// How strongly it is set off from the row above: by blank lines, commas and brackets.
    pub gap: usize,
    pub after_comment: bool,
    pub quoted: bool,
    /// It is as GAP, Magma or Sage print rows, so its matrix has no integers past p.
    pub symbolic: bool,
    /// An integer past p among its entries.
    pub encoded: Option<i64>,
}

impl Row {
    /// One row from its parts, of which there is at least one.
    pub fn joined(parts: &[Self]) -> Self {
        Self {
            entries: parts.iter().flat_map(|part| part.entries.iter().copied()).collect(),
            symbolic: parts.iter().any(|part| part.symbolic),
            encoded: parts.iter().find_map(|part| part.encoded),
            ..parts[0]
        }
    }
}

/// A matrix as the text has it, before any transposition.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    pub matrix: Matrix,
    pub frobenius: Option<usize>,
    pub line: usize,
}

impl Found {
    /// Row after row, for comparing matrices.
    pub fn entries(&self) -> Vec<Element> {
        self.matrix.rows().flatten().copied().collect()
    }
}

/// Whether the rows outnumber the columns and span the whole space. They are then points, more likely than codewords.
pub fn rows_look_like_points(field: &Field, matrix: &Matrix) -> bool {
    matrix.row_count() > matrix.column_count() && matrix.rank(field) == matrix.column_count()
}

/// The matrix of one or more rows.
pub(crate) fn rectangle(rows: &[Row]) -> Result<Found> {
    // If the rows differ, blame one that differs from most.
    let mut widths: Vec<_> = rows.iter().map(|row| row.entries.len()).collect();
    widths.sort_unstable();
    let width = widths[widths.len() / 2];
    if let Some(row) = rows.iter().find(|row| row.entries.len() != width) {
        let cause = format!("this row has {} entries, but others have {width}", row.entries.len());
        let advice = "put each row on one line, a blank line between matrices, and `#` before a remark";
        return fail(row.line, format!("{cause}: {advice}"));
    }
    let matrix = Matrix::from_fn(rows.len(), width, |i, j| rows[i].entries[j]);
    Ok(Found { matrix, frobenius: None, line: rows[0].line })
}

/// Generators written row after row. A semilinear one ends with its frobenius exponent.
pub(crate) fn flat(context: &Context, entries: &[Element], line: usize) -> Result<Vec<Found>> {
    let count = entries.len();
    let Goal::Group { k } = context.goal else {
        return fail(line, "a flat list does not say where its rows end: give a list of rows");
    };
    let size = match (count.is_multiple_of(k * k), count.is_multiple_of(k * k + 1)) {
        (true, false) => k * k,
        (false, true) => k * k + 1,
        (true, true) => {
            let cause = format!("{count} entries may be linear or semilinear generators");
            return fail(line, format!("{cause}: put each on its own line"));
        }
        (false, false) => {
            let rule = format!("a generator has {k} rows of {k}, and one entry more if it is semilinear");
            return fail(line, format!("this list has {count} entries, but k = {k}: {rule}"));
        }
    };
    let generator = |entries: &[Element]| {
        let frobenius =
            entries.get(k * k).map(|&e| context.frobenius(context.number(e), line)).transpose()?;
        Ok(Found { matrix: Matrix::from_fn(k, k, |i, j| entries[i * k + j]), frobenius, line })
    };
    entries.chunks(size).map(generator).collect()
}
