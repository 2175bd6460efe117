//! A line of sizes above a matrix. It becomes a declaration, which the matrix is then checked against.
//!
//! | Header | From |
//! |---|---|
//! | `? k n q name` | Q-Extension |
//! | `matrix field=q rows=k cols=n`, `1 q k n` | MeatAxe and the ATLAS |
//! | `k n`, `k n q`, in any order | People's own programs |
//! | `[n, k, d]` | Papers |

use super::bare::{self, words};
use crate::account::Notation;
use crate::error::{Result, fail};
use crate::meaning::Context;
use crate::text::{Line, Role};

/// The first numbers of those of MeatAxe's headers that are followed by a whole matrix.
const MEATAXE_MODES: [usize; 4] = [1, 3, 4, 6];

struct Header {
    q: usize,
    rows: usize,
    columns: usize,
}

pub(super) fn remove(lines: &mut [Line], context: &mut Context) -> Result<()> {
    let q = context.field.order();
    // Numbers alone are a header only where a matrix can start.
    let (mut may_start, mut rows_left) = (true, 0_usize);
    for at in 0..lines.len() {
        let line = &lines[at];
        if line.is_blank() || line.role != Role::Unknown {
            may_start |= !line.is_blank() || !line.has_comment;
            continue;
        }
        let mut header = marked(line)?;
        if header.is_none() && may_start {
            header = numbers_alone(line, &lines[at + 1..], q)?;
        }
        let Some(Header { q, rows, columns }) = header else {
            may_start = rows_left == 1 || line.text.trim_start().starts_with(char::is_alphabetic);
            rows_left = rows_left.saturating_sub(1);
            continue;
        };
        let (k, n) = if context.transpose { (columns, rows) } else { (rows, columns) };
        lines[at] = Line::made(line.number, format!("q = {q}, k = {k}, n = {n}"));
        lines[at].role = Role::Declaration;
        context.notes.saw(Notation::HEADER);
        (may_start, rows_left) = (false, rows);
    }
    Ok(())
}

/// A header that says that it is one.
fn marked(line: &Line) -> Result<Option<Header>> {
    let text = line.text.trim_start();
    if let Some(rest) = text.strip_prefix(['?', '!']) {
        let numbers: Vec<_> = words(rest).map_while(|word| word.parse().ok()).take(3).collect();
        return match numbers[..] {
            [rows, columns, q] => Ok(Some(Header { q, rows, columns })),
            [] => Ok(None),
            _ => fail(line.number, "this header lacks a number: write it as `? k n q`"),
        };
    }
    if !text.starts_with("matrix ") {
        return Ok(None);
    }
    let value = |key| words(text).find_map(|word| word.strip_prefix(key)?.parse().ok());
    let header = || Some(Header { q: value("field=")?, rows: value("rows=")?, columns: value("cols=")? });
    Ok(header())
}

/// A few numbers that cannot be a row of the matrix below them, and that give its sizes.
fn numbers_alone(line: &Line, below: &[Line], q: usize) -> Result<Option<Header>> {
    let parameters = line.text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let sizes = words(parameters.unwrap_or(&line.text)).filter(|word| !["x", "×"].contains(word));
    let numbers: Option<Vec<usize>> = sizes.take(5).map(|word| word.parse().ok()).collect();
    let Some(mut numbers) = numbers.filter(|numbers| (2..=4).contains(&numbers.len())) else {
        return Ok(None);
    };
    let Some(first) = bare::paragraph(below).next() else { return Ok(None) };
    // The rows may be of the field that the header declares, and that may not be ours.
    let unbroken = q <= 10 && words(&first.text).count() == 1 && bare::layout(&first.text, 10).is_some();
    if let [1, q, rows, columns] = numbers[..]
        && unbroken
    {
        return Ok(Some(Header { q, rows, columns }));
    }
    let own = bare::layout(&line.text, q);
    let Some(layout) = bare::layout(&first.text, q).filter(|&layout| own != Some(layout)) else {
        return Ok(None);
    };
    let rows = bare::paragraph(below).take_while(|line| bare::layout(&line.text, q) == Some(layout)).count();
    let columns = layout.width;
    if parameters.is_some() {
        return Ok(numbers.starts_with(&[columns, rows]).then_some(Header { q, rows, columns }));
    }
    if let [mode, q, declared_rows, declared_columns] = numbers[..] {
        let fits = MEATAXE_MODES.contains(&mode) && (declared_rows, declared_columns) == (rows, columns);
        return Ok(fits.then_some(Header { q, rows, columns }));
    }
    let mut take = |size| numbers.iter().position(|&n| n == size).map(|at| numbers.remove(at)).is_some();
    let (has_columns, has_rows) = (take(columns), take(rows));
    match numbers[..] {
        [] => Ok(Some(Header { q, rows, columns })),
        [third] if has_columns && has_rows && third == q => Ok(Some(Header { q, rows, columns })),
        _ if has_columns && own.is_none() && (has_rows || numbers.len() + 1 < columns) => {
            let cause =
                format!("this looks like a header, but the matrix below is {rows}×{columns} and q = {q}");
            let advice = "check that the matrix is whole, and --q; or put `#` before this line";
            fail(line.number, format!("{cause}: {advice}"))
        }
        _ => Ok(None),
    }
}
