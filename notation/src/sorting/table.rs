//! CSV with a column `generator`, whose cells hold rows with semicolons between.

use crate::error::{ReadError, Result, fail};
use crate::meaning::{Shape, rectangle};
use crate::rows::row;
use crate::script::{Script, modulus};
use crate::text::token;

fn delimiter(header: &str) -> Option<u8> {
    [b',', b';', b'\t'].into_iter().find(|&delimiter| {
        let names = || header.split(char::from(delimiter)).map(|name| name.trim().trim_matches('"'));
        let has = |wanted: &str| names().any(|name| name.eq_ignore_ascii_case(wanted));
        has("generator") && ["id", "q", "k", "n"].into_iter().any(has)
    })
}

pub(crate) fn is_header(line: &str) -> bool {
    delimiter(line).is_some()
}

/// `text` starts with the header, which is on `first_line`.
pub(crate) fn read(script: &mut Script, text: &str, first_line: usize) -> Result<()> {
    let delimiter = text.lines().next().and_then(delimiter).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).comment(Some(b'#')).flexible(true).trim(csv::Trim::All);
    let mut reader = builder.from_reader(text.as_bytes());
    let unreadable = |error: csv::Error| ReadError::at(first_line, format!("this table is not CSV: {error}"));
    let header = reader.headers().map_err(unreadable)?.clone();
    let column = |wanted: &str| header.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let [q, k, n, generator, polynomial] = ["q", "k", "n", "generator", "field_polynomial"].map(column);

    for record in reader.records() {
        let record = record.map_err(unreadable)?;
        // The reader's position is that of the blank lines and comments above the record.
        let line = record.position().map_or(first_line, |position| {
            let skipped = text[position.byte() as usize..]
                .lines()
                .take_while(|line| line.is_empty() || line.starts_with('#'));
            first_line + position.line() as usize - 1 + skipped.count()
        });
        if record.iter().all(|cell| cell.is_empty() || cell.starts_with("```")) {
            continue;
        }
        let cell = |column: Option<usize>| record.get(column?);
        let cells = cell(generator).filter(|cell| !cell.is_empty());
        let Some(cells) = cells.filter(|_| record.iter().skip(header.len()).all(str::is_empty)) else {
            let advice = "give one cell for each column, with the generator";
            return fail(line, format!("this line does not match the header: {advice}"));
        };
        let integer = |column| match cell(column).map(token::integer) {
            Some(None) => fail(line, "q, k and n must be integers: mend this line"),
            found => Ok(found.flatten()),
        };
        integer(q)?.map_or(Ok(()), |q| script.context.check_order(q, line))?;
        if let Some(polynomial) = cell(polynomial).filter(|cell| !cell.is_empty()) {
            modulus::declare(&mut script.context, polynomial, line)?;
        }
        let rows = row::read(script, &token::of_text(cells, line))?;
        if rows.is_empty() {
            return fail(line, "the generator has no entries: give its rows, with `;` between");
        }
        let found = rectangle(&rows)?;
        script.context.check_shape(&found.matrix, Shape { line, k: integer(k)?, n: integer(n)? })?;
        script.emit(vec![found])?;
    }
    Ok(())
}
