//! Sets as Martis, Bamberg and Morris print them: `{(0, 0), (0, 91), (560, 182), …}`.

use segre_geometry::{SegrePair, SegreVariety, Space};

use crate::error::{ReadError, Result, fail, quoted};
use crate::meaning::{Context, Found, Goal};
use crate::script::syntax;
use crate::text::{Kind, Line, Role, Token, token};

/// What may stand before a set, and LaTeX that means nothing here. Spaces separate the tokens of each.
const DECORATION: [&str; 11] =
    ["( a , b )", r"\ in", "∈", r"\ left", r"\ right", r"\ [", r"\ ]", r"\ ,", r"\", "$", "&"];

/// The tokens of the lines without decoration, and with a token for each blank line.
fn significant<'a>(lines: &'a [Line]) -> impl Iterator<Item = Token<'a>> {
    lines.iter().flat_map(|line| {
        let tokens = token::of_line(line);
        let blank = Token { kind: Kind::Blank, text: "", line: line.number, spaced: true };
        let mut kept = Vec::from_iter((tokens.is_empty() && !line.has_comment).then_some(blank));
        let mut rest =
            if line.role == Role::Declaration { &[] } else { &tokens[syntax::assignment(&tokens).len()..] };
        while let [first, ..] = rest {
            let length = DECORATION.into_iter().find_map(|pattern| {
                let step = |at, text| rest.get(at).filter(|token: &&Token| token.is(text)).map(|_| at + 1);
                pattern.split(' ').try_fold(0, step)
            });
            kept.extend(length.is_none().then_some(*first));
            rest = &rest[length.unwrap_or(1)..];
        }
        kept
    })
}

/// Whether the lines start with a pair.
pub(crate) fn starts(lines: &[Line]) -> bool {
    let opens = |token: &Token| token.is_any(&["{", "["]) || token.kind == Kind::Blank;
    let first: Vec<_> = significant(&lines[..lines.len().min(8)]).skip_while(opens).take(5).collect();
    pair(&first).is_some()
}

fn pair(tokens: &[Token]) -> Option<SegrePair> {
    let [open, a, comma, b, close, ..] = tokens else { return None };
    let number = |token: &Token| token.text.parse().ok().filter(|_| token.kind == Kind::Number);
    (open.is("(") && comma.is(",") && close.is(")")).then_some(SegrePair { a: number(a)?, b: number(b)? })
}

#[derive(Clone)]
struct Listed {
    pair: SegrePair,
    line: usize,
    /// Whether a comma, and whether a line break, separates it from the pair before.
    after_comma: bool,
    after_break: bool,
}

pub(crate) fn read(context: &Context, lines: &[Line]) -> Result<Vec<Found>> {
    let line = lines[0].number;
    if context.goal != Goal::Codes {
        let cause = "these pairs are a set of points, but generators of a group are needed";
        return fail(line, format!("{cause}: check the file name"));
    }
    if context.prescribed_root.is_some_and(|root| root != context.field.exp(1)) {
        return fail(line, "Segre pairs are exponents of the Conway root of GF(q⁶): leave out --polynomial");
    }
    if let Some(shape) = context.shapes.iter().find(|shape| shape.k != Some(6)) {
        return fail(shape.line, "Segre pairs exist only for k = 6: check this line");
    }
    let refuse = |line, error: &dyn std::fmt::Display| ReadError::at(line, error.to_string());
    let space = Space::new(context.field.order() as u64, 6).map_err(|error| refuse(line, &error))?;
    let variety = SegreVariety::new(&space).map_err(|error| refuse(line, &error))?;
    let code = |set: Vec<Listed>| {
        for listed in &set {
            variety.position(listed.pair).map_err(|error| refuse(listed.line, &error))?;
        }
        let (line, pairs) = (set[0].line, set.iter().map(|listed| listed.pair).collect::<Vec<_>>());
        let points = variety.point_set(&pairs).map_err(|error| refuse(line, &error))?;
        Ok(Found { matrix: points.generator_matrix(&space), frobenius: None, line })
    };
    sets(&significant(lines).collect::<Vec<_>>())?.into_iter().map(code).collect()
}

/// A set is what a pair of braces holds. Outside braces, it is a paragraph or a line.
fn sets(mut tokens: &[Token]) -> Result<Vec<Vec<Listed>>> {
    let (mut sets, mut current) = (Vec::new(), Vec::new());
    let (mut open, mut after_comma, mut last_line) = (Vec::new(), false, 0);
    while let [token, rest @ ..] = tokens {
        if let Some(pair) = pair(tokens) {
            current.push(Listed { pair, line: token.line, after_comma, after_break: token.line > last_line });
            (after_comma, last_line, tokens) = (false, tokens[4].line, &tokens[5..]);
            continue;
        }
        match (token.kind, token.text) {
            (Kind::Symbol, ",") => after_comma = true,
            (Kind::Symbol, "." | ";") if rest.first().is_none_or(|next| next.line > token.line) => {}
            (Kind::Blank, _) if !open.is_empty() => {}
            (Kind::Blank, _) => sets.extend(paragraph(std::mem::take(&mut current))?),
            (Kind::Symbol, "{" | "[") if current.is_empty() => open.push(token.line),
            (Kind::Symbol, "}" | "]") if open.pop().is_some() => {
                sets.extend((!current.is_empty()).then(|| std::mem::take(&mut current)));
            }
            _ => {
                let advice = "write every pair as (a, b), and one set to a line or in braces";
                return fail(token.line, format!("{} does not start a pair: {advice}", quoted(token.text)));
            }
        }
        tokens = rest;
    }
    if let Some(&line) = open.last() {
        return fail(line, "this set is never closed: copy the rest of it");
    }
    sets.extend(paragraph(current)?);
    Ok(sets)
}

/// One set if commas carry every line on, or each line has one pair. A set a line if commas end none.
fn paragraph(pairs: Vec<Listed>) -> Result<Vec<Vec<Listed>>> {
    let Some(later) = pairs.get(1..) else { return Ok(Vec::new()) };
    let is_cut = |listed: &Listed| listed.after_break && !listed.after_comma;
    let Some(cut) = later.iter().find(|listed| is_cut(listed)) else { return Ok(vec![pairs]) };
    if later.iter().all(is_cut) {
        return Ok(vec![pairs]);
    }
    if later.iter().any(|listed| listed.after_break == listed.after_comma) {
        return fail(cut.line, "this line may start a set or carry one on: put each set in braces");
    }
    Ok(pairs.chunk_by(|_, next| !next.after_break).map(<[_]>::to_vec).collect())
}
