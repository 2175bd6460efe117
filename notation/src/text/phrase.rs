//! Runs of tokens: where a statement ends, and where an entry does.

use super::lines::{Line, MOST_HELD, is_list_of_numbers};
use super::token::{self, Kind, Token};
use crate::error::{Result, fail, quoted};

/// Adds lines to the tokens until their brackets close and nothing carries the statement on.
pub(crate) fn gather<'a>(tokens: &mut Vec<Token<'a>>, lines: &mut &'a [Line]) -> Result<()> {
    let mut depth = token::depth(tokens);
    let side_by_side = is_side_by_side(tokens);
    let lists_points = lists_tuples(tokens);
    let mut bytes = 0;
    while let [line, rest @ ..] = *lines {
        let dangles = tokens.last().is_some_and(|last| last.is_any(&[":=", "*", "+", "!"]));
        let next = line.text.trim_start();
        let carries_on = next.starts_with('*')
            || (side_by_side && next.starts_with('['))
            || (lists_points && next.starts_with('(') && tokens.last().is_some_and(|last| last.is(",")));
        if depth <= 0 && !dangles && !carries_on {
            return Ok(());
        }
        bytes += line.text.len();
        if bytes > MOST_HELD {
            return fail(line.number, "this statement is past the limit of 256 MiB: give one code at a time");
        }
        let more = token::of_line(line);
        if more.is_empty() && !line.has_comment {
            tokens.push(Token { kind: Kind::Blank, text: "", line: line.number, spaced: true });
        }
        depth += token::depth(&more);
        tokens.extend(more);
        *lines = rest;
    }
    match tokens.iter().find(|token| token.nesting() > 0).filter(|_| depth > 0) {
        Some(open) => {
            fail(open.line, format!("this {} is never closed: copy the rest of the text", quoted(open.text)))
        }
        None => Ok(()),
    }
}

/// Whether two rows share a line with nothing between, as in Sage's tuples of matrices.
pub(crate) fn is_side_by_side(tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| pair[0].is("]") && pair[1].is("[") && pair[0].line == pair[1].line)
}

/// Whether the tokens start as `(1, 0, 2), (0, 1, 1)`, with no brackets around the list.
pub(crate) fn lists_tuples(tokens: &[Token]) -> bool {
    let after = tokens.get(closing(tokens) + 1..).unwrap_or(&[]);
    starts_with_tuple(tokens) && matches!(after, [comma, open, ..] if comma.is(",") && open.is("("))
}

/// Whether the tokens start with several entries in round brackets, and not with one such as `(a + 1)`.
pub(crate) fn starts_with_tuple(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|open| open.is("(")) && cells(&tokens[1..closing(tokens)]).len() > 1
}

/// The position of the bracket that closes the first token, or else the number of tokens.
pub(crate) fn closing(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += token.nesting();
        depth <= 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// Splits at the semicolons that no bracket encloses.
pub(crate) fn statements<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    let ends = move |token: &Token| {
        depth += token.nesting();
        depth == 0 && token.is(";")
    };
    tokens.split(ends).filter(|statement| !statement.is_empty())
}

/// Whether a row may be written out among the tokens: in brackets, or in a string.
pub(crate) fn holds_entries(tokens: &[Token]) -> bool {
    let is_row = |(at, token): (usize, &Token)| match token.kind {
        Kind::Text => {
            is_list_of_numbers(token.text) && token.text.bytes().filter(u8::is_ascii_digit).count() > 2
        }
        _ if token.is_any(&["[", "{"]) => {
            let inside = tokens[at + 1..].iter().take_while(|next| !next.is_any(&["[", "]", "{", "}"]));
            inside.filter(|next| next.kind == Kind::Number).nth(1).is_some()
        }
        _ => false,
    };
    tokens.iter().enumerate().any(is_row)
}

/// Splits at commas, colons and at spaces, except around an operator: `a + 1` is one entry, and `1 -1` is two.
pub(crate) fn cells<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut cells, mut start, mut depth) = (Vec::new(), 0, 0);
    let is_operator =
        |token: &Token| token.kind == Kind::Symbol && token.is_any(&["+", "-", "*", "/", "^", "**"]);
    for (at, token) in tokens.iter().enumerate() {
        let is_sign = || token.is_any(&["+", "-"]) && tokens.get(at + 1).is_some_and(|next| !next.spaced);
        let is_apart = || token.spaced && !is_operator(&tokens[at - 1]) && (!is_operator(token) || is_sign());
        if depth == 0 && token.kind == Kind::Symbol && token.is_any(&[",", "|", ":"]) {
            cells.extend((start < at).then(|| &tokens[start..at]));
            start = at + 1;
        } else if depth == 0 && at > start && is_apart() {
            cells.push(&tokens[start..at]);
            start = at;
        }
        depth += token.nesting();
    }
    cells.extend((start < tokens.len()).then(|| &tokens[start..]));
    cells
}
