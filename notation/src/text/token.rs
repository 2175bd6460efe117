//! Tokens. Each knows whether space precedes it, since that is all that separates the entries of a row.

use super::lines::Line;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Name,
    /// A string, without its quotes.
    Text,
    Symbol,
    /// A whole line `frobenius e`. Its text is e.
    Frobenius,
    /// A blank line inside brackets.
    Blank,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub spaced: bool,
}

impl Token<'_> {
    /// Whether this is the given symbol or name.
    pub fn is(&self, text: &str) -> bool {
        self.text == text && self.kind != Kind::Text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn is_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Name)
    }

    /// 1 for an opening bracket of any kind, −1 for a closing one, else 0.
    pub fn nesting(&self) -> isize {
        match (self.kind, self.text.as_bytes()) {
            (Kind::Symbol, [b'(' | b'[' | b'{' | b'<']) => 1,
            (Kind::Symbol, [b')' | b']' | b'}' | b'>']) => -1,
            _ => 0,
        }
    }
}

/// Whether one of these symbols or names is among the tokens.
pub(crate) fn has(tokens: &[Token], texts: &[&str]) -> bool {
    tokens.iter().any(|token| token.is_any(texts))
}

/// How many brackets the tokens leave open.
pub(crate) fn depth(tokens: &[Token]) -> isize {
    tokens.iter().map(Token::nesting).sum()
}

pub(crate) fn of_line<'a>(line: &'a Line) -> Vec<Token<'a>> {
    let tokens = scan(&line.text, |at| line.number + line.joins.partition_point(|&join| join <= at));
    let mut words = tokens.iter().filter(|token| !token.is_any(&[",", ";", ":", "="]));
    let is_frobenius = |word: &Token| word.kind == Kind::Name && word.text.eq_ignore_ascii_case("frobenius");
    match (words.next(), words.next(), words.next()) {
        (Some(word), Some(&exponent), None) if is_frobenius(word) && exponent.kind == Kind::Number => {
            vec![Token { kind: Kind::Frobenius, ..exponent }]
        }
        _ => tokens,
    }
}

pub(crate) fn of_text(text: &str, line: usize) -> Vec<Token<'_>> {
    scan(text, |_| line)
}

fn scan(text: &str, line_at: impl Fn(usize) -> usize) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let (mut at, mut spaced) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        if first.is_whitespace() {
            (at, spaced) = (at + first.len_utf8(), true);
            continue;
        }
        let rest = &text[at..];
        let apostrophe = || !spaced && tokens.last().is_some_and(Token::is_operand);
        let (kind, length) = match first {
            '0'..='9' => (Kind::Number, number_length(rest.as_bytes())),
            _ if first.is_alphabetic() || first == '_' => {
                let continues = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
                (Kind::Name, rest.find(|c| !continues(c)).unwrap_or(rest.len()))
            }
            '\'' if apostrophe() => (Kind::Symbol, 1),
            // An open quote takes the rest of the line, as a symbol that no reader accepts.
            '"' | '\'' => {
                string_length(rest.as_bytes()).map_or((Kind::Symbol, rest.len()), |n| (Kind::Text, n))
            }
            ':' | '*' if rest.starts_with(":=") || rest.starts_with("**") => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        let text = if kind == Kind::Text { &rest[1..length - 1] } else { &rest[..length] };
        tokens.push(Token { kind, text, line: line_at(at), spaced });
        (at, spaced) = (at + length, false);
    }
    tokens
}

/// Digits, with a fraction and an exponent. numpy writes `1.` for 1.
fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    if let [b'.', b'0'..=b'9' | b' ' | b',' | b']', ..] = bytes[end..] {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The value of a number. A spreadsheet's `2.0` and numpy's `2.000e+00` are 2.
pub(crate) fn integer(text: &str) -> Option<i64> {
    let whole = |x: f64| (x.fract() == 0.0 && x.abs() <= f64::from(u32::MAX)).then_some(x as i64);
    text.parse().ok().or_else(|| whole(text.parse().ok()?))
}

/// The tokens as they were written, for a message.
pub(crate) fn spell(tokens: &[Token]) -> String {
    let pieces = tokens.iter().take(60).flat_map(|token| [if token.spaced { " " } else { "" }, token.text]);
    crate::error::quoted(pieces.collect::<String>().trim_start())
}
