//! From rows to matrices: where one ends, which lines are wrapped, and which are flat lists.

use itertools::Itertools;

use crate::account::Notation;
use crate::error::{Result, fail};
use crate::meaning::{Context, Found, Goal, Integers, Row, flat, rectangle};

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
    let Goal::Group { k } = context.goal else {
        if let Some((_, below)) = alike(&blocks).find(|(a, b)| a.len().min(b.len()) < FEWEST_ROWS) {
            let cause = "the gap above this row leaves too few rows for a code";
            return fail(below[0].line, format!("{cause}: remove blank lines and remarks inside a matrix"));
        }
        return blocks.into_iter().map(codes).flatten_ok().collect();
    };
    let (mut all, mut start, mut end) = (Vec::new(), 0, 0);
    for (at, block) in blocks.iter().enumerate() {
        end += block.len();
        // A blank line inside a k×k matrix does not end it.
        let completes = |next: &&[Row]| end - start + next.len() <= k && next[0].entries.len() == k;
        if block[0].entries.len() != k || !blocks.get(at + 1).is_some_and(completes) {
            all.extend(generators(context, &rows[start..end], k)?);
            start = end;
        }
    }
    Ok(all)
}

/// The neighbouring blocks that start with rows of one length, and so may be one matrix.
fn alike<'r>(blocks: &[&'r [Row]]) -> impl Iterator<Item = (&'r [Row], &'r [Row])> {
    blocks
        .iter()
        .copied()
        .tuple_windows()
        .filter(|(a, b): &(&[Row], &[Row])| a[0].entries.len() == b[0].entries.len())
}

fn codes(block: &[Row]) -> Result<Vec<Found>> {
    if let Some(rows) = unwrapped(block) {
        return Ok(vec![rectangle(&rows)?]);
    }
    let parts: Vec<_> = block.chunk_by(|_, below| !below.after_comment).collect();
    if parts.iter().any(|part| part.len() < FEWEST_ROWS) {
        return Ok(vec![rectangle(block)?]);
    }
    if let Some((_, below)) = alike(&parts).next() {
        let cause = "the comment above this row may or may not start another matrix";
        return fail(below[0].line, format!("{cause}: add a blank line if it does, and remove it if not"));
    }
    parts.into_iter().map(rectangle).collect()
}

fn generators(context: &mut Context, block: &[Row], k: usize) -> Result<Vec<Found>> {
    let widths = || block.iter().map(|row| row.entries.len());
    let is_square = block.len() > 1 && widths().all(|width| width == block.len());
    let is_flat = |count: usize| count.is_multiple_of(k * k) || count.is_multiple_of(k * k + 1);
    if widths().all(|width| width == k) && block.len().is_multiple_of(k) {
        return block.chunks(k).map(rectangle).collect();
    }
    if widths().all(is_flat) && (!is_square || block[0].quoted) {
        context.notes.saw(Notation::ORBITER);
        return block.iter().map(|row| flat(context, &row.entries, row.line)).flatten_ok().collect();
    }
    if let Some(rows) = unwrapped(block).filter(|rows| rows[0].entries.len() == k) {
        return generators(context, &rows, k);
    }
    // A wrapped flat list has long lines and a short last one, or lines of several whole rows.
    let (first, last) = (block[0].entries.len(), block[block.len() - 1].entries.len());
    let long_lines = widths().rev().skip(1).all(|width| width > k);
    let wraps = last < first || widths().all(|width| width.is_multiple_of(k));
    if long_lines && wraps && !is_square && block.len() != k && is_flat(widths().sum()) {
        context.notes.saw(Notation::ORBITER);
        return flat(context, &Row::joined(block).entries, block[0].line);
    }
    match block.iter().find(|row| row.entries.len() != k) {
        Some(row) if block.len() == 1 => flat(context, &row.entries, row.line),
        Some(row) if widths().any(|width| width == k) => {
            let cause = format!("this row has {} entries, but k = {k}", row.entries.len());
            fail(row.line, format!("{cause}: put each row on one line, with {k} entries"))
        }
        _ => Ok(vec![rectangle(block)?]),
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
    Some(block.chunks(count).map(Row::joined).collect())
}
