//! What GAP, Magma and Sage print around or instead of matrices, and what such a line or a title declares.

use crate::error::{Result, fail};
use crate::meaning::{Context, Goal, Shape};
use crate::text::{Kind, Token, has, token};

/// Words for the order of a code's field.
const ARITIES: [(&str, i64); 4] = [("binary", 2), ("ternary", 3), ("quaternary", 4), ("quinary", 5)];

/// Refuses what a system prints in place of a matrix or group.
pub(crate) fn refuse_placeholder(tokens: &[Token]) -> Result<()> {
    let advice = match tokens {
        [first, ..] if first.is("<") && has(tokens, &["group"]) => "type Print(GeneratorsOfGroup(G));",
        [first, ..] if first.is("<") && !is_matrix_object(tokens) => "type Print(M);",
        [.., last] if has(tokens, &["dense"]) && has(tokens, &["matrix"]) && !last.is(":") => {
            "type print(M.str())"
        }
        _ => return Ok(()),
    };
    let cause = format!("{} holds no entries", token::spell(tokens));
    fail(tokens[0].line, format!("{cause}: {advice} and give that output instead"))
}

/// The first line of GAP's `Display` of a matrix object: `<3x3-matrix over GF(9):`.
pub(crate) fn is_matrix_object(tokens: &[Token]) -> bool {
    matches!(tokens, [first, .., last] if first.is("<") && last.is(":"))
}

/// The heading that Magma or Sage prints above the generators of a group.
pub(crate) fn starts_group(tokens: &[Token]) -> bool {
    match tokens {
        [name, open, k, ..] if name.is("MatrixGroup") && open.is("(") => {
            k.kind == Kind::Number && !has(tokens, &["["])
        }
        [matrix, group, over, ..] if matrix.is("Matrix") && group.is("group") && over.is("over") => true,
        [subgroup, .., generators, open] => {
            subgroup.is("Subgroup") && generators.is("generators") && open.is("(")
        }
        _ => false,
    }
}

/// The 2 of Sage's `… with 2 generators (`.
pub(crate) fn generator_count(tokens: &[Token]) -> Option<usize> {
    let [.., count, generators, _] = tokens else { return None };
    count.text.parse().ok().filter(|_| generators.is("generators"))
}

/// A heading that may stand above any matrix.
pub(crate) fn is_label(tokens: &[Token]) -> bool {
    let word = |token: &Token, words: &[&str]| {
        token.kind == Kind::Name && words.iter().any(|word| token.text.eq_ignore_ascii_case(word))
    };
    let is_noun = |token: &Token| word(token, &["generator", "generators", "matrix", "code"]);
    match tokens {
        [name, sign] if name.kind == Kind::Name && sign.is_any(&[":", "="]) => !word(name, &["frobenius"]),
        _ if starts_group(tokens) => true,
        // `[10, 4, 6]_3`
        [open, .., close, order] if open.is("[") && close.is("]") && order.text.starts_with('_') => true,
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

/// Checks the field and dimension that a heading names.
pub(crate) fn declare(context: &mut Context, tokens: &[Token]) -> Result<()> {
    let Some(line) = tokens.first().map(|token| token.line) else { return Ok(()) };
    let is_magma = tokens[0].is("MatrixGroup");
    let mut shape = Shape { line, ..Shape::default() };
    let (mut order, mut mentioned) = (None, Vec::new());
    for at in 0..tokens.len() {
        let after = |words: &[&str]| at == 0 || tokens[at - 1].is_any(words);
        let (token, rest) = (tokens[at], &tokens[at + 1..]);
        match (token.text, &numbers(rest)[..]) {
            _ if token.kind == Kind::Text => declare(context, &token::of_text(token.text, line))?,
            ("q" | "field" | "Field", &[q, ..]) if rest[0].is_any(&["=", ":"]) => {
                context.check_order(q, line)?
            }
            ("k", &[k, ..]) if rest[0].is("=") => shape.k = Some(k),
            ("GF", &[p, e]) if is_magma || after(&["over"]) => order = Some(saturating_power(p, e)),
            ("GF", &[q]) if is_magma || after(&["over"]) => order = Some(q),
            ("GF", &[q]) => mentioned.push(q),
            ("]", _) if rest.first().is_some_and(|next| !next.spaced) => {
                order = subscript(rest, "").or(order)
            }
            ("size", &[q, ..]) if has(&tokens[at.saturating_sub(4)..at], &["Field", "field"]) => {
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
            (word, _) => {
                let arity = ARITIES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name));
                mentioned.extend(arity.map(|&(_, q)| q));
                if at > 0 && after(&["over"]) {
                    order = subscript(&tokens[at..], "F").or(order);
                }
            }
        }
    }
    // A title may speak of a larger field too, as that of a Singer cycle does.
    let q = context.field.order() as i64;
    if order.is_none() && !mentioned.iter().any(|&other| other > 0 && q.pow(other.ilog(q)) == other) {
        order = mentioned.first().copied();
    }
    order.map_or(Ok(()), |order| context.check_order(order, line))?;
    if shape.k.is_some() { context.declare_shape(shape) } else { Ok(()) }
}

/// The 4 of `F_4`, `F4` or `F_{4}`, if the tokens start so and `base` is `F`.
fn subscript(tokens: &[Token], base: &str) -> Option<i64> {
    let rest = tokens.first().filter(|name| name.kind == Kind::Name)?.text.strip_prefix(base)?;
    match (rest, &tokens[1..]) {
        ("_", [open, inside @ ..]) if open.is("{") => numbers(inside).first().copied(),
        (_, [caret, ..]) if caret.is("^") => None,
        _ => rest.trim_start_matches('_').parse().ok(),
    }
}

fn saturating_power(base: i64, exponent: i64) -> i64 {
    base.saturating_pow(exponent.try_into().unwrap_or(u32::MAX))
}

/// The first few numbers, such as `6` or `2^4`, after an optional `(`, `=` or `:` and with commas between.
fn numbers(tokens: &[Token]) -> Vec<i64> {
    let number = |token: &Token| token::integer(token.text).filter(|_| token.kind == Kind::Number);
    let mut rest = &tokens[usize::from(tokens.first().is_some_and(|token| token.is_any(&["(", "=", ":"])))..];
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
