//! Lines that are words, not data: titles, and what GAP, Magma and Sage print around or instead of matrices.
//!
//! A heading is skipped only after what it declares is checked, and never if it may hold a row.

use super::context::{CUSTOMARY_NAMES, Context, Goal, Shape};
use super::error::{ReadError, Result, fail};
use super::syntax;
use super::token::{self, Kind, Token};
use crate::Matrix;

/// A title with this many entries is a row with something added.
const ROW_LIKE: usize = 8;

const KEYWORDS: [&str; 8] = ["for", "while", "if", "def", "function", "load", "return", "print"];

/// Refuses what a system prints in place of a matrix or group.
pub(super) fn refuse_placeholder(tokens: &[Token]) -> Result<()> {
    let has = |word| tokens.iter().any(|token| token.is(word));
    let advice = match tokens {
        [first, ..] if first.is("<") && has("group") => "type Print(GeneratorsOfGroup(G));",
        [first, ..] if first.is("<") && !is_matrix_object(tokens) => "type Print(M);",
        [.., last] if has("dense") && has("matrix") && !last.is(":") => "type print(M.str())",
        _ => return Ok(()),
    };
    fail(
        tokens[0].line,
        format!("{} holds no entries: {advice} and give that output instead", token::spell(tokens)),
    )
}

/// The first line of GAP's `Display` of a matrix object: `<3x3-matrix over GF(9):`.
pub(super) fn is_matrix_object(tokens: &[Token]) -> bool {
    matches!(tokens, [first, .., last] if first.is("<") && last.is(":"))
}

/// A heading that may stand above any matrix.
pub(super) fn is_label(tokens: &[Token]) -> bool {
    let word = |token: &Token, words: &[&str]| {
        token.kind == Kind::Name && words.iter().any(|word| token.text.eq_ignore_ascii_case(word))
    };
    let is_noun = |token: &Token| word(token, &["generator", "generators", "matrix", "code"]);
    match tokens {
        [name, sign] if name.kind == Kind::Name && sign.is_any(&[":", "="]) => !word(name, &["frobenius"]),
        [name, open, k, ..] if name.is("MatrixGroup") && open.is("(") => {
            k.kind == Kind::Number && !tokens.iter().any(|token| token.is("["))
        }
        [matrix, group, over, ..] if matrix.is("Matrix") && group.is("group") && over.is("over") => true,
        [open, .., close] if open.is("[") && close.is(")") => {
            tokens.windows(2).any(|pair| word(&pair[0], &["code"]) && pair[1].is("over"))
        }
        [first, rest @ ..] if is_noun(first) => {
            match &rest[..rest.len() - usize::from(rest.last().is_some_and(|last| last.is(":")))] {
                [] => true,
                [only] => is_noun(only) || (only.kind == Kind::Number && only.text.len() < 3),
                _ => false,
            }
        }
        _ => is_matrix_object(tokens),
    }
}

/// Whether a line above all data is prose, or a list of parameters.
pub(super) fn is_title(tokens: &[Token]) -> bool {
    let Some(first) = tokens.first() else { return false };
    let starts_list = |pair: &[Token]| pair[0].is("[") && pair[1].is("[");
    if first.is_any(&KEYWORDS)
        || tokens.iter().any(|token| token.is(":="))
        || tokens.windows(2).any(starts_list)
    {
        return false;
    }
    if !syntax::assignment(tokens).is_empty() {
        return tokens.get(2).is_some_and(|value| value.kind == Kind::Number)
            && syntax::statements(tokens).is_err();
    }
    let mut depth = 0;
    first.is("PG")
        || tokens.iter().enumerate().any(|(at, token)| {
            depth += token.nesting();
            let applied = tokens
                .get(at + 1)
                .is_some_and(|next| next.is_any(&["(", "<", "["]) && (at == 0 || !next.spaced));
            let is_prose = matches!(token.kind, Kind::Name | Kind::Text) && has_word(token.text);
            depth == 0
                && is_prose
                && (!applied || (at == 0 && syntax::statements(tokens).is_err() && is_closed(tokens)))
        })
}

fn is_closed(tokens: &[Token]) -> bool {
    tokens.iter().map(Token::nesting).sum::<isize>() == 0 && !tokens.iter().any(|token| token.is("["))
}

fn has_word(text: &str) -> bool {
    let is_word = |piece: &str| piece.chars().count() >= 3 && !CUSTOMARY_NAMES.contains(&piece);
    text.split(|c: char| !c.is_alphabetic()).any(is_word)
        || text.chars().any(|c| c.is_alphabetic() && c > '\u{2E80}')
}

/// How much of a title could be a row.
#[derive(Clone)]
pub(super) struct Title {
    line: usize,
    entries: usize,
    digits: usize,
}

impl Title {
    pub fn new(context: &Context, text: &str, line: usize) -> Result<Self> {
        let lower = text.to_lowercase();
        let is_frobenius = |word: &str| {
            let shared = "frobenius".chars().filter(|&c| word.contains(c)).count();
            word.starts_with("frob") || (word.starts_with('f') && word.len() <= 11 && shared >= 8)
        };
        if lower.split(|c: char| !c.is_alphabetic()).any(is_frobenius) {
            return fail(
                line,
                "write `frobenius e` alone on its line, with e a number; or put `#` before a title",
            );
        }
        if context.prescribed_root.is_none()
            && context.field.degree() > 1
            && ["modulus", "polynomial", "^2+", "^2 +", "x^"].iter().any(|word| lower.contains(word))
        {
            return fail(
                line,
                "a polynomial in a title is not read: give it with --polynomial, or put `#` before it",
            );
        }
        let q = context.field.order();
        let pieces = || {
            text.split(|c: char| c.is_whitespace() || ",;:[]\"".contains(c)).filter(|piece| !piece.is_empty())
        };
        let is_entry = |piece: &&str| {
            let base = piece.trim_start_matches('-').split('^').next().unwrap_or("");
            base == "." || CUSTOMARY_NAMES.contains(&base) || base.parse().is_ok_and(|n: usize| n < q)
        };
        let is_digits =
            |piece: &&str| piece.chars().all(|c| c.to_digit(10).is_some_and(|d| (d as usize) < q));
        let title = Self {
            line,
            entries: pieces().filter(is_entry).count(),
            digits: pieces().filter(is_digits).map(str::len).sum(),
        };
        if title.entries >= ROW_LIKE { Err(title.error()) } else { Ok(title) }
    }

    /// Refuses the title if it may hold the first row of the matrix below it.
    pub fn check_against(&self, matrix: &Matrix, goal: Goal) -> Result<()> {
        let width = matrix.column_count();
        let nearly_fills = self.entries + 1 >= width;
        let holds_row = match goal {
            Goal::Codes => self.digits == width || (self.entries >= 3 && nearly_fills),
            Goal::Group { k } => !matrix.row_count().is_multiple_of(k) && width == k && nearly_fills,
        };
        if holds_row { Err(self.error()) } else { Ok(()) }
    }

    fn error(&self) -> ReadError {
        ReadError::at(
            self.line,
            "this line has both words and entries: leave only the entries, or put `#` before a title",
        )
    }
}

/// Checks the field and dimension that a heading names.
pub(super) fn declare(context: &mut Context, tokens: &[Token]) -> Result<()> {
    let Some(line) = tokens.first().map(|token| token.line) else { return Ok(()) };
    let is_magma = tokens[0].is("MatrixGroup");
    let mut shape = Shape { line, ..Shape::default() };
    let mut order = None;
    for at in 0..tokens.len() {
        let after = |words: &[&str]| at == 0 || tokens[at - 1].is_any(words);
        let (token, rest) = (tokens[at], &tokens[at + 1..]);
        match (token.text, &numbers(rest)[..]) {
            _ if token.kind == Kind::Text => declare(context, &token::of_text(token.text, line))?,
            ("q", &[q, ..]) if rest[0].is("=") => context.check_order(q, line)?,
            ("k", &[k, ..]) if rest[0].is("=") => shape.k = Some(k),
            ("GF", &[p, e]) if is_magma || after(&["over"]) => order = Some(saturating_power(p, e)),
            ("GF", &[q]) if is_magma || after(&["over"]) => order = Some(q),
            ("size", &[q, ..])
                if tokens[..at].iter().rev().take(4).any(|word| word.is_any(&["Field", "field"])) =>
            {
                order = Some(q)
            }
            ("MatrixGroup", &[k, ..]) => shape.k = Some(k),
            ("PG", &[d, q]) if after(&["in", "of", "on"]) => {
                (shape.k, order) = (Some(d.saturating_add(1)), Some(q))
            }
            ("GL" | "PGL", &[k, q]) if at > 0 && after(&["in"]) => (shape.k, order) = (Some(k), Some(q)),
            ("[", &[n, k, ..]) if context.goal == Goal::Codes && n > k => {
                (shape.n, shape.k) = (Some(n), Some(k))
            }
            _ => {}
        }
    }
    order.map_or(Ok(()), |order| context.check_order(order, line))?;
    if shape.k.is_some() { context.declare_shape(shape) } else { Ok(()) }
}

fn saturating_power(base: i64, exponent: i64) -> i64 {
    base.saturating_pow(exponent.try_into().unwrap_or(u32::MAX))
}

/// The first few numbers, such as `6` or `2^4`, after an optional `(` or `=` and with commas between.
fn numbers(tokens: &[Token]) -> Vec<i64> {
    let number = |token: &Token| token::integer(token.text).filter(|_| token.kind == Kind::Number);
    let mut rest = &tokens[usize::from(tokens.first().is_some_and(|token| token.is_any(&["(", "="])))..];
    let mut numbers = Vec::new();
    while let Some(mut n) = rest.first().and_then(number).filter(|_| numbers.len() < 3) {
        rest = &rest[1..];
        if let [caret, exponent, after @ ..] = rest
            && caret.is("^")
            && let Some(exponent) = number(exponent)
        {
            (n, rest) = (saturating_power(n, exponent), after);
        }
        numbers.push(n);
        match rest {
            [comma, after @ ..] if comma.is(",") => rest = after,
            _ => break,
        }
    }
    numbers
}
