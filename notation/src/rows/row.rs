//! The entries of rows: split at commas, semicolons or spaces, or digit by digit.

use segre_geometry::{Element, Field};

use crate::account::Notation;
use crate::error::{Result, fail, quoted};
use crate::meaning::{Integers, Row, is_missing};
use crate::script::{Script, syntax};
use crate::text::phrase::cells;
use crate::text::{Kind, Token, token};

/// A row of digits of the prime field with one space between, as in a plain export. It needs no tokens.
pub(crate) fn spaced_digits(field: &Field, text: &str, line: usize) -> Option<Row> {
    let (pairs, &[last]) = text.as_bytes().as_chunks::<2>() else { return None };
    let p = field.characteristic();
    let is_entry = |digit: u8| digit.is_ascii_digit() && usize::from(digit - b'0') < p;
    let are_entries = is_entry(last) && pairs.iter().all(|&[digit, space]| is_entry(digit) && space == b' ');
    if pairs.is_empty() || !are_entries {
        return None;
    }
    let digits = pairs.iter().map(|pair| pair[0]).chain([last]);
    let entries = digits.map(|digit| field.element(usize::from(digit - b'0')).unwrap_or_default()).collect();
    Some(Row { entries, line, ..Row::default() })
}

/// The rows in the tokens. There are several if semicolons separate groups of entries.
pub(crate) fn read(script: &mut Script, tokens: &[Token]) -> Result<Vec<Row>> {
    let is_separator = |token: &Token| token.is_any(&[",", ";"]);
    let start = tokens.iter().position(|token| !is_separator(token)).unwrap_or(tokens.len());
    let end = tokens.iter().rposition(|token| !is_separator(token)).map_or(start, |last| last + 1);
    let tokens = &tokens[start..end];
    if let Some(pair) = tokens.windows(2).find(|pair| pair.iter().all(is_separator)) {
        return fail(pair[1].line, "an entry is missing between two separators: write 0 for zero");
    }
    if tokens.iter().any(|token| token.kind == Kind::Text) {
        return read_quoted(script, tokens);
    }
    let groups: Vec<_> = tokens.split(|token| token.is(";")).map(cells).collect();
    let unbroken =
        |cell: &[Token]| matches!(cell, [only] if only.kind == Kind::Number && only.text.len() > 2);
    let small = script.context.field.order() <= 10;
    if groups.iter().all(|cells| cells.len() == 1)
        && !(small && groups.iter().all(|cells| unbroken(cells[0])))
    {
        return Ok(vec![row(script, &groups.concat())?]);
    }
    groups.iter().filter(|cells| !cells.is_empty()).map(|cells| row(script, cells)).collect()
}

/// Orbiter's lists, one to a string, or a spreadsheet's cells.
fn read_quoted(script: &mut Script, tokens: &[Token]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for token in tokens.iter().filter(|token| !token.is_any(&[",", ";"])) {
        let inside =
            if token.kind == Kind::Text { token::of_text(token.text, token.line) } else { vec![*token] };
        if inside.iter().any(|token| token.kind == Kind::Text) || inside.is_empty() {
            return fail(token.line, "these quotes hold no entries: remove them");
        }
        if token.kind == Kind::Text && token.text.contains(',') {
            script.context.notes.saw(Notation::ORBITER);
        }
        rows.extend(read(script, &inside)?.into_iter().map(|row| Row { quoted: true, ..row }));
    }
    if rows.is_empty() || rows.iter().any(|row| row.entries.len() != 1) {
        return Ok(rows);
    }
    Ok(vec![Row { quoted: false, ..Row::joined(&rows) }])
}

fn row(script: &mut Script, cells: &[&[Token]]) -> Result<Row> {
    let field = script.context.field;
    let mut row = Row { line: cells[0][0].line, ..Row::default() };
    let unbroken = is_unbroken(cells, field.order())?;
    for &cell in cells {
        let line = cell[0].line;
        let mut push = |script: &mut Script, n: Option<i64>| {
            let Some(n) = n else {
                let cause = format!("{} is not an entry", token::spell(cell));
                return fail(line, format!("{cause}: write an integer below q"));
            };
            row.encoded = row.encoded.or((n >= field.characteristic() as i64).then_some(n));
            script.context.integer(n, Integers::Encoded, line).map(|x| row.entries.push(x))
        };
        match cell {
            [digits] if unbroken => {
                digits.text.bytes().try_for_each(|d| push(script, Some((d - b'0').into())))?
            }
            [number] if number.kind == Kind::Number => push(script, token::integer(number.text))?,
            [sign, number] if sign.is_any(&["-", "+"]) && number.kind == Kind::Number && !number.spaced => {
                push(script, token::integer(number.text).map(|n| if sign.is("-") { -n } else { n }))?;
            }
            [n, slash, a] if slash.is("/") && is_missing(&format!("{}/{}", n.text, a.text)) => {
                push(script, None)?
            }
            [dot] if dot.is(".") => {
                row.entries.push(Element::ZERO);
                row.symbolic = true;
            }
            _ if cell.iter().any(|token| token.kind == Kind::Name || token.is("$")) => {
                let entry = script.located(&syntax::expression(cell)?)?;
                row.entries.push(entry.element(&mut script.context, Integers::BelowP)?);
                row.symbolic = true;
            }
            _ => push(script, None)?,
        }
    }
    Ok(row)
}

/// Whether each digit is an entry: the row is one run of digits, or blocks longer than any entry.
fn is_unbroken(cells: &[&[Token]], q: usize) -> Result<bool> {
    let is_digits =
        |token: &Token| token.kind == Kind::Number && token.text.bytes().all(|b| b.is_ascii_digit());
    let digits = |cell: &[Token]| if cell.len() == 1 && is_digits(&cell[0]) { cell[0].text.len() } else { 0 };
    let unbroken = match cells {
        [only] => digits(only) > if q > 10 { 2 } else { 1 },
        [blocks @ .., last] => blocks.iter().all(|block| digits(block) > 3) && digits(last) > 0,
        [] => false,
    };
    if unbroken && q > 10 {
        let Token { text, line, .. } = cells[0][0];
        let cause = format!("the unbroken digits {} are ambiguous for q = {q}", quoted(text));
        return fail(line, format!("{cause}: put spaces between the entries"));
    }
    Ok(unbroken)
}
