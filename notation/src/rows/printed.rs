//! Rows in brackets, as Magma, Sage and GUAVA print them: `[1 0 w]`, or `(1 : 0 : w)` for a point.

use segre_geometry::Field;

use super::row;
use crate::error::{Result, fail, quoted};
use crate::meaning::Row;
use crate::script::Script;
use crate::text::phrase::is_side_by_side;
use crate::text::{Kind, Token, has, phrase, token};

pub(crate) enum Item<'a> {
    Row(Row),
    Frobenius(Token<'a>),
}

/// Whether the tokens are rows in brackets, rather than an expression.
pub(crate) fn is_printed(script: &Script, tokens: &[Token]) -> bool {
    let [open, inside @ ..] = tokens else { return false };
    let is_record = inside.iter().take(2).any(|token| token.kind == Kind::Text || token.is_any(&[":", "="]));
    if !open.is_any(&["[", "(", "{"]) || (open.is("{") && is_record) {
        return false;
    }
    let side_by_side = |pair: &[Token]| {
        let operands = pair[0].is_operand() && (pair[1].is_operand() || pair[1].is("$"));
        let coordinates = pair[0].kind == Kind::Number && pair[1].is(":");
        operands || coordinates || (pair[0].is("]") && pair[1].is("["))
    };
    let last = inside.iter().rposition(|token| !token.is_any(&[",", ";"])).unwrap_or(0);
    if last == 0 || inside[last].nesting() >= 0 {
        return false;
    }
    let is_one_row = row_brackets(tokens).0 == open.text
        && !phrase::starts_with_tuple(inside)
        && is_row(script, &inside[..last]);
    is_one_row || phrase::lists_tuples(tokens) || tokens.windows(2).any(side_by_side)
}

/// The brackets that hold one row each.
fn row_brackets(tokens: &[Token]) -> (&'static str, &'static str) {
    let opening = tokens.iter().take_while(|token| token.nesting() > 0 || token.kind == Kind::Blank).count();
    let innermost = &tokens[opening.saturating_sub(1)..];
    let are_tuples = phrase::starts_with_tuple(innermost) && !has(innermost, &["["]);
    match (has(tokens, &["["]) && !are_tuples, has(tokens, &["("])) {
        (true, _) => ("[", "]"),
        (false, true) => ("(", ")"),
        (false, false) => ("{", "}"),
    }
}

/// Whether the tokens can only be entries, and not a statement.
pub(crate) fn is_row(script: &Script, tokens: &[Token]) -> bool {
    tokens.iter().enumerate().all(|(at, token)| match token.kind {
        Kind::Symbol => !token.is_any(&["=", ":=", "[", "]", "{", "<"]),
        Kind::Name => match tokens.get(at + 1) {
            Some(next) if next.is("(") => token.is("Z"),
            Some(next) if next.is(".") && tokens.get(at + 2).is_some_and(|member| member.is("1")) => true,
            _ => script.variable(token.text).is_none_or(|value| value.is_scalar()),
        },
        _ => true,
    })
}

/// The rows, matrix by matrix. Returns also the gap that the last of them leaves.
pub(crate) fn read<'a>(script: &mut Script, tokens: &[Token<'a>]) -> Result<(Vec<Item<'a>>, usize)> {
    let (open, close) = row_brackets(tokens);
    let mut items = Vec::new();
    let (mut rest, mut gap) = (tokens, 0);
    while let [token, after @ ..] = rest {
        rest = after;
        let length = token.is(open).then(|| after.iter().position(|token| token.is_any(&[open, close])));
        if let Some(length) = length.flatten().filter(|&length| after[length].is(close)) {
            let inside: Vec<_> =
                after[..length].iter().copied().filter(|token| token.kind != Kind::Blank).collect();
            let spaces_only = !has(&inside, &[",", ";", ":"]);
            let rows = row::read(script, &inside)?;
            if rows.is_empty() {
                return fail(token.line, "this row is empty: remove it");
            }
            if spaces_only && after[length].spaced {
                check_codeword(script.context.field, &inside)?;
            }
            for row in rows {
                let (symbolic, gap) = (row.symbolic || spaces_only, std::mem::take(&mut gap));
                items.push(Item::Row(Row { symbolic, gap, line: token.line, ..row }));
            }
            rest = &after[length + 1..];
        } else if token.kind == Kind::Frobenius {
            items.push(Item::Frobenius(*token));
        } else if token.kind == Kind::Blank || token.is_any(&[",", ";", "[", "]", "(", ")", "{", "}"]) {
            gap += 1;
        } else {
            let cause =
                format!("{} stands outside the rows, whose entries have no commas", quoted(token.text));
            return fail(token.line, format!("{cause}: remove it, or put commas between all entries"));
        }
    }
    Ok((if is_side_by_side(tokens) { unstack(items)? } else { items }, gap))
}

/// Puts the matrices of each band of lines one after another.
fn unstack(items: Vec<Item<'_>>) -> Result<Vec<Item<'_>>> {
    let advice = "print the matrices one below another";
    let row = |item| match item {
        Item::Row(row) => Ok(row),
        Item::Frobenius(token) => fail(token.line, format!("`frobenius` belongs to one matrix: {advice}")),
    };
    let rows = items.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    let lines: Vec<_> = rows.chunk_by(|a, b| a.line == b.line).collect();
    let mut unstacked = Vec::new();
    // Sage puts its commas on the last line of a band.
    let same_band =
        |above: &&[Row], below: &&[Row]| above[1..].iter().chain(&below[..1]).all(|row| row.gap == 0);
    for band in lines.chunk_by(same_band) {
        let count = band[0].len();
        if let Some(line) = band.iter().find(|line| line.len() != count || band.len() == 1) {
            let cause = "the matrices side by side do not line up";
            return fail(line[0].line, format!("{cause}: print them one below another"));
        }
        for (column, (i, line)) in itertools::iproduct!(0..count, band.iter().enumerate()) {
            unstacked.push(Item::Row(Row { gap: (i == 0).into(), ..line[column].clone() }));
        }
    }
    Ok(unstacked)
}

/// GUAVA's `a` generates the least field that holds the one codeword, and that may be a subfield.
fn check_codeword(field: &Field, tokens: &[Token]) -> Result<()> {
    let e = field.degree();
    let Some(degree) = (2..e).rfind(|&degree| e.is_multiple_of(degree)) else { return Ok(()) };
    let subfield = field.characteristic().pow(degree as u32) as i64;
    let exponent = |at: usize| match &tokens[at + 1..] {
        [caret, exponent, ..] if caret.is("^") => token::integer(exponent.text).unwrap_or(0),
        _ => 1,
    };
    match (0..tokens.len()).filter(|&at| tokens[at].is("a")).map(exponent).max() {
        Some(largest) if largest < subfield - 1 => {
            let cause = format!("in this GUAVA codeword `a` may generate {field:?} or a subfield");
            fail(tokens[0].line, format!("{cause}: type Print(GeneratorMat(C)); instead"))
        }
        _ => Ok(()),
    }
}
