//! From rows to matrices: where one ends, which lines are wrapped, and which are flat lists.

use super::row::Row;
use crate::account::Notation;
use crate::error::{Result, fail};
use crate::meaning::context::{Context, Goal, Integers};
use crate::meaning::matrices::{Found, flat, rectangle};

/// No code that segre takes has fewer rows, so fewer are part of a matrix.
pub(crate) const FEWEST_ROWS: usize = 3;

/// The matrices in a run of rows.
pub(crate) fn matrices(context: &mut Context, rows: &[Row]) -> Result<Vec<Found>> {
    // A gap that every row has, as in a double-spaced file, separates nothing.
    let least_gap = rows.iter().skip(1).map(|row| row.gap).min().unwrap_or(0);
    let blocks: Vec<_> = rows.chunk_by(|_, below| below.gap == least_gap).collect();
    for block in &blocks {
        if block.iter().any(|row| row.symbolic)
            && let Some((n, line)) = block.iter().find_map(|row| Some((row.encoded?, row.line)))
        {
            context.integer(n, Integers::BelowP, line)?;
        }
    }
    let mut all = Vec::new();
    match context.goal {
        Goal::Group { k } => {
            let mut start = 0;
            let mut end = 0;
            for (at, block) in blocks.iter().enumerate() {
                end += block.len();
                // A blank line inside a k×k matrix does not end it.
                let completes = |next: &&[Row]| end - start + next.len() <= k && next[0].entries.len() == k;
                if block[0].entries.len() != k || !blocks.get(at + 1).is_some_and(completes) {
                    all.extend(generators(context, &rows[start..end], k)?);
                    start = end;
                }
            }
        }
        Goal::Codes => {
            for pair in blocks.windows(2) {
                if pair[0][0].entries.len() == pair[1][0].entries.len()
                    && pair.iter().any(|block| block.len() < FEWEST_ROWS)
                {
                    let cause = "the gap above this row leaves too few rows for a code";
                    return fail(
                        pair[1][0].line,
                        format!("{cause}: remove blank lines and remarks inside a matrix"),
                    );
                }
            }
            for block in blocks {
                all.extend(codes(block)?);
            }
        }
    }
    Ok(all)
}

fn codes(block: &[Row]) -> Result<Vec<Found>> {
    if let Some(rows) = unwrapped(block) {
        return Ok(vec![found(&rows)?]);
    }
    let parts: Vec<_> = block.chunk_by(|_, below| !below.after_comment).collect();
    if parts.iter().any(|part| part.len() < FEWEST_ROWS) {
        return Ok(vec![found(block)?]);
    }
    match parts.windows(2).find(|pair| pair[0][0].entries.len() == pair[1][0].entries.len()) {
        Some(pair) => {
            let cause = "the comment above this row may or may not start another matrix";
            fail(pair[1][0].line, format!("{cause}: add a blank line if it does, and remove it if not"))
        }
        None => parts.into_iter().map(found).collect(),
    }
}

fn generators(context: &mut Context, block: &[Row], k: usize) -> Result<Vec<Found>> {
    let widths = || block.iter().map(|row| row.entries.len());
    let is_square = block.len() > 1 && widths().all(|width| width == block.len());
    let is_flat = |count: usize| count.is_multiple_of(k * k) || count.is_multiple_of(k * k + 1);
    if widths().all(|width| width == k) && block.len().is_multiple_of(k) {
        return block.chunks(k).map(found).collect();
    }
    if widths().all(is_flat) && (!is_square || block[0].quoted) {
        context.notes.saw(Notation::Orbiter);
        let each = block.iter().map(|row| flat(context, &row.entries, row.line));
        return Ok(each.collect::<Result<Vec<_>>>()?.concat());
    }
    if let Some(rows) = unwrapped(block).filter(|rows| rows[0].entries.len() == k) {
        return generators(context, &rows, k);
    }
    // A wrapped flat list has long lines and a short last one, or lines of several whole rows.
    let (first, last) = (block[0].entries.len(), block[block.len() - 1].entries.len());
    let long_lines = widths().rev().skip(1).all(|width| width > k);
    let wraps = last < first || widths().all(|width| width.is_multiple_of(k));
    if long_lines && wraps && !is_square && block.len() != k && is_flat(widths().sum()) {
        let entries: Vec<_> = block.iter().flat_map(|row| row.entries.iter().copied()).collect();
        context.notes.saw(Notation::Orbiter);
        return flat(context, &entries, block[0].line);
    }
    match block.iter().find(|row| row.entries.len() != k) {
        Some(row) if block.len() == 1 => flat(context, &row.entries, row.line),
        Some(row) if widths().any(|width| width == k) => {
            let cause = format!("this row has {} entries, but k = {k}", row.entries.len());
            fail(row.line, format!("{cause}: put each row on one line, with {k} entries"))
        }
        _ => Ok(vec![found(block)?]),
    }
}

/// Joins rows that were each wrapped onto the same number of lines, the last of them shorter than the rest.
fn unwrapped(block: &[Row]) -> Option<Vec<Row>> {
    let width = |row: &Row| row.entries.len();
    let total = |lines: &[Row]| lines.iter().map(width).sum::<usize>();
    let wraps_after = |&count: &usize| {
        let is_row = |lines: &[Row]| {
            total(lines) == total(&block[..count])
                && lines[..count - 1].iter().all(|line| width(line) > width(&lines[count - 1]))
        };
        block.len().is_multiple_of(count) && block.chunks(count).all(is_row)
    };
    let count = (2..=block.len() / FEWEST_ROWS).find(wraps_after)?;
    let join = |lines: &[Row]| Row {
        entries: lines.iter().flat_map(|line| line.entries.iter().copied()).collect(),
        ..lines[0].clone()
    };
    Some(block.chunks(count).map(join).collect())
}

fn found(rows: &[Row]) -> Result<Found> {
    let matrix = rectangle(&rows.iter().map(|row| (row.line, &row.entries[..])).collect::<Vec<_>>())?;
    Ok(Found { matrix, frobenius: None, line: rows[0].line })
}
