//! Lines that are not data: prose, rules, and figures such as a weight distribution.
//!
//! Such a line is passed over only if it cannot be a row, even a damaged one.

use segre_geometry::Matrix;

use crate::error::{Result, fail};
use crate::meaning::{CUSTOMARY_NAMES, Context, Goal, RUN_LIKE, is_entry, is_missing};
use crate::script::{Script, syntax};
use crate::text::{Kind, Line, Token, has, token};

/// A remark with this many entries is a row with something added.
const ROW_LIKE: usize = 8;

const KEYWORDS: [&str; 9] = ["for", "while", "if", "def", "function", "load", "return", "print", "del"];

/// The nearest lines above and below that are not blank.
pub(super) type Neighbours<'l, 'a> = [Option<&'l Line<'a>>; 2];

/// Whether a line is words, or a list of parameters.
pub(super) fn is_prose(tokens: &[Token]) -> bool {
    let Some(first) = tokens.first() else { return false };
    let starts_list =
        |pair: &[Token]| (pair[0].is("[") && pair[1].is("[")) || (pair[0].is("=") && pair[1].is("{"));
    let calls_method =
        matches!(tokens, [_, dot, name, open, ..] if dot.is(".") && !name.spaced && open.is("("));
    if first.is_any(&KEYWORDS) || calls_method || has(tokens, &[":="]) || tokens.windows(2).any(starts_list) {
        return false;
    }
    if !syntax::assignment(tokens).is_empty() {
        return tokens.get(2).is_some_and(|value| value.kind == Kind::Number)
            && syntax::statements(tokens).is_err();
    }
    let is_closed = token::depth(tokens) == 0 && !has(tokens, &["["]);
    let mut depth = 0;
    let is_word = |(at, token): (usize, &Token)| {
        depth += token.nesting();
        let applies = |next: &Token| next.is_any(&["(", "<", "["]) && (at == 0 || !next.spaced);
        let is_no_call = || at == 0 && is_closed && syntax::statements(tokens).is_err();
        let is_free = depth == 0 && matches!(token.kind, Kind::Name | Kind::Text);
        is_free && has_word(token.text) && (!tokens.get(at + 1).is_some_and(applies) || is_no_call())
    };
    let is_order = first.is("|") && has(tokens, &["="]);
    first.is("PG") || is_order || tokens.iter().enumerate().any(is_word)
}

/// Whether a line below some data is prose, and neither a statement on a variable nor a row of named entries.
pub(super) fn is_later_prose(script: &Script, tokens: &[Token]) -> bool {
    let is_known = |token: &Token| {
        script.variable(token.text).is_some() || script.context.generator_names.contains(token.text)
    };
    let mut names = tokens.iter().filter(|token| matches!(token.kind, Kind::Name | Kind::Text));
    let is_sentence = matches!(tokens, [_, second, ..] if second.kind == Kind::Name);
    let is_call = || has(tokens, &["("]) && syntax::statements(tokens).is_ok();
    is_prose(tokens) && (is_sentence || !is_known(&tokens[0])) && !names.all(is_known) && !is_call()
}

fn has_word(text: &str) -> bool {
    let is_word = |piece: &str| piece.chars().count() >= 3 && !CUSTOMARY_NAMES.contains(&piece);
    text.split(|c: char| !c.is_alphabetic()).any(is_word)
        || text.chars().any(|c| c.is_alphabetic() && c > '\u{2E80}')
}

/// Whether the line is drawn across the page, as `-----` is. Dots stand for rows that were left out.
pub(super) fn is_rule(text: &str) -> bool {
    let is_stroke = |c: char| "-=_*~─━═—".contains(c);
    text.chars().all(|c| is_stroke(c) || " \t+|:".contains(c))
        && text.chars().filter(|&c| is_stroke(c)).count() > 2
}

/// Whether the line is one number, such as an order, that cannot be a row or the end of one.
pub(super) fn is_lone_number(tokens: &[Token], q: usize, neighbours: Neighbours) -> bool {
    let [Token { kind: Kind::Number, text, .. }] = tokens else { return false };
    let is_row = |text: &str| text.chars().all(|c| c.to_digit(10).is_some_and(|digit| (digit as usize) < q));
    let is_alike = |line: &Line| {
        let other = line.text.trim();
        other.len() > 2
            && other.len().abs_diff(text.len()) <= 1
            && other.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_long = text.len() >= ROW_LIKE && !text.contains('.');
    !is_entry(text, q)
        && (q > 10 || !is_row(text))
        && !is_long
        && !neighbours.into_iter().flatten().any(is_alike)
}

/// Whether the tokens count the words of a code: `[1, 0, 0, 8, 0]`, `[<0, 1>, <3, 8>]`, `0^1 3^8` or `1 + 8*x^3`,
/// perhaps after some words. The counts add up to a power of q, and one of them is too large for an entry.
pub(super) fn is_weight_distribution(tokens: &[Token], q: usize) -> bool {
    let q = q as i64;
    let is_word = |token: &Token| token.kind == Kind::Name && has_word(token.text);
    let (words, figures) = tokens.split_at(tokens.iter().rposition(is_word).map_or(0, |at| at + 1));
    let is_open = token::depth(words) != 0;
    if is_open || figures.iter().any(|token| token.kind == Kind::Text || token.is_any(&["Z", ":="])) {
        return false;
    }
    let is_total = |counts: &[i64]| {
        let total = counts.iter().fold(0_i64, |sum, &count| sum.saturating_add(count));
        counts.iter().any(|&count| count >= q) && q.pow(total.ilog(q)) == total
    };
    let numbers = |keep: &dyn Fn(usize) -> bool| -> Vec<i64> {
        let kept = (0..figures.len()).filter(|&at| figures[at].kind == Kind::Number && keep(at));
        kept.map(|at| token::integer(figures[at].text).unwrap_or(0)).collect()
    };
    if figures.iter().any(|token| token.kind == Kind::Name || token.is("$")) {
        // The coefficients of an enumerator, which may leave out its 1.
        let counts = numbers(&|at| at == 0 || figures[at - 1].is_any(&["+", "=", ":"]));
        let is_sum = has(figures, &["+"]) && !has(figures, &[","]);
        return is_sum && (is_total(&counts) || is_total(&[&counts[..], &[1]].concat()));
    }
    let all = numbers(&|_| true);
    let brackets = figures.iter().filter(|token| token.nesting() > 0).count();
    let is_list = brackets == 1 || (brackets == 0 && !words.is_empty());
    if all.first() == Some(&1) && is_list && is_total(&all) {
        return true;
    }
    let (pairs, []) = all.as_chunks::<2>() else { return false };
    let are_pairs = brackets == pairs.len() + 1 || has(figures, &["^", ":", "<"]);
    let counts: Vec<_> =
        pairs.iter().filter(|&&pair| pair != [0, 1]).map(|&[_, count]| count).chain([1]).collect();
    are_pairs && pairs.is_sorted_by(|a, b| a[0] < b[0]) && is_total(&counts)
}

/// Refuses a row such as `01ab`, whose letters mean other elements to each author.
pub(super) fn refuse_letters(line: &Line, neighbours: Neighbours) -> Result<()> {
    let is_run = |text: &str| text.chars().all(|c| c.is_ascii_digit() || "abcdefvwzABCDEFWω".contains(c));
    let text = line.text.trim();
    let is_alike =
        |other: &Line| other.text.trim().chars().count() == text.chars().count() && is_run(other.text.trim());
    let has_letters = text.len() > 2 && is_run(text) && text.contains(char::is_alphabetic);
    if has_letters && neighbours.into_iter().flatten().any(is_alike) {
        let cause = "letters among unbroken digits do not say which elements they are";
        let advice =
            "put spaces between the entries, and write each as an integer, or as a power such as w^2";
        return fail(line.number, format!("{cause}: {advice}"));
    }
    Ok(())
}

/// How much of a line of prose could be a row.
#[derive(Clone)]
pub(super) struct Prose {
    pub line: usize,
    entries: usize,
    digits: usize,
    /// The lengths of its long words that are mostly digits.
    runs: Vec<usize>,
}

impl Prose {
    pub fn new(context: &Context, text: &str, line: usize) -> Result<Self> {
        refuse_instructions(context, &text.to_lowercase(), line)?;
        let q = context.field.order();
        let pieces = || {
            text.split(|c: char| c.is_whitespace() || ",;:[]\"".contains(c)).filter(|piece| !piece.is_empty())
        };
        let digits =
            |piece: &str| piece.chars().filter(|c| c.to_digit(10).is_some_and(|d| (d as usize) < q)).count();
        let is_run = |piece: &&str| {
            piece.len() >= RUN_LIKE
                && 2 * digits(piece) > piece.len()
                && piece.chars().all(char::is_alphanumeric)
        };
        let prose = Self {
            line,
            entries: pieces().filter(|piece| is_entry(piece, q) || is_missing(piece)).count(),
            digits: pieces().filter(|piece| digits(piece) == piece.len()).map(str::len).sum(),
            runs: pieces().filter(is_run).map(str::len).collect(),
        };
        let lists_generator = |k: usize| {
            let is_order = ["order", "size", "|"].iter().any(|word| text.to_lowercase().contains(word));
            let is_list = text.contains('[') && text.matches(',').count() + 1 >= k * k;
            is_list || (prose.digits == k * k && !is_order)
        };
        let holds_generator = matches!(context.goal, Goal::Group { k } if lists_generator(k));
        prose.refuse_if(prose.entries >= ROW_LIKE || holds_generator).map(|()| prose)
    }

    /// Refuses the line if it may hold a row of the matrix next to it.
    pub fn check_against(&self, matrix: &Matrix, goal: Goal) -> Result<()> {
        let width = matrix.column_count();
        let nearly_fills = self.entries + 1 >= width;
        self.refuse_if(match goal {
            Goal::Codes => {
                self.digits == width || self.runs.contains(&width) || (self.entries >= 3 && nearly_fills)
            }
            Goal::Group { k } => !matrix.row_count().is_multiple_of(k) && width == k && nearly_fills,
        })
    }

    /// Refuses the line if it may be a row, when there is no matrix to compare it with.
    pub fn check_alone(&self) -> Result<()> {
        self.refuse_if(self.entries >= 3 || !self.runs.is_empty())
    }

    fn refuse_if(&self, may_hold_row: bool) -> Result<()> {
        let message =
            "this line has both words and entries: leave only the entries, or put `#` before a remark";
        if may_hold_row { fail(self.line, message) } else { Ok(()) }
    }
}

/// Refuses prose that would change what the matrices mean.
fn refuse_instructions(context: &Context, lower: &str, line: usize) -> Result<()> {
    let is_frobenius = |word: &str| {
        let shared = "frobenius".chars().filter(|&c| word.contains(c)).count();
        word.starts_with("frob") || (word.starts_with('f') && word.len() <= 11 && shared >= 8)
    };
    if lower.split(|c: char| !c.is_alphabetic()).any(is_frobenius) {
        let advice = "write `frobenius e` alone on its line, with e a number";
        return fail(line, format!("{advice}; or put `#` before a remark"));
    }
    let has_polynomial =
        ["modulus", "polynomial", "^2+", "^2 +", "x^"].iter().any(|word| lower.contains(word));
    if has_polynomial && context.prescribed_root.is_none() && context.field.degree() > 1 {
        let advice = "give it with --polynomial, or put `#` before it";
        return fail(line, format!("a polynomial in a remark is not read: {advice}"));
    }
    Ok(())
}
