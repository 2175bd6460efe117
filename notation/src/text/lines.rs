//! Logical lines: comments and prompts removed, and lines that a backslash or an open quote wraps joined.

use std::borrow::Cow;

use crate::error::{Result, fail, quoted};

/// Opens the one comment that is read: the q and k, or the polynomial, of a plain export.
pub(crate) const DECLARATION: &str = "# segre: ";

/// Opens the declaration of a polynomial.
pub(crate) const POLYNOMIAL: &str = "polynomial = ";

/// The most lines in a text, and the most bytes in one line or statement. These are held whole, with some tens
/// of bytes for each, while a long list of codes is read one at a time.
pub(crate) const MOST_HELD: usize = 1 << 28;

/// What spreadsheets write in a cell that they cannot compute. It is no comment.
const ERROR_CELLS: [&str; 9] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"];

/// What is known of a line before its tokens are looked at.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Unknown,
    /// `q = 3, k = 4, n = 10` or a part of it, or [`POLYNOMIAL`] and a polynomial.
    Declaration,
    /// Words around a matrix.
    Remark,
    /// A row that starts a matrix, though no blank line is above it.
    FirstRow,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prompt {
    Gap,
    /// Sage's `sage:`, Python's `>>>` and `In [1]:`, and `>`, which is Magma's prompt and GAP's for the rest of a command.
    Other,
}

#[derive(Debug, Default)]
pub(crate) struct Line<'a> {
    /// Of the first physical line, from 1.
    pub number: usize,
    pub text: Cow<'a, str>,
    /// Where in `text` each later physical line starts.
    pub joins: Vec<usize>,
    pub prompt: Option<Prompt>,
    pub has_comment: bool,
    pub role: Role,
}

impl Line<'_> {
    /// A line that stands for a part of line `number`.
    pub fn made(number: usize, text: impl Into<String>) -> Self {
        Self { number, text: text.into().into(), ..Self::default() }
    }

    /// An empty row of a spreadsheet is blank too.
    pub fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| b" \t,;\"".contains(&byte))
    }
}

pub(crate) fn split(text: &str) -> Result<Vec<Line<'_>>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut scanner = Scanner::default();
    let (mut wrapped, mut prompted) = (false, false);
    for (number, physical) in (1..).zip(text.lines()) {
        let joined = lines.last().filter(|_| wrapped).map_or(0, |line| line.text.len());
        if number > MOST_HELD || joined + physical.len() > MOST_HELD {
            return fail(number, "this is past the limit of 2^28 lines, or bytes in a line: split the file");
        }
        let (prompt, rest) = match scanner.block_comment {
            None => strip_prompt(physical, prompted),
            Some(_) => (None, physical),
        };
        prompted |= prompt.is_some();
        let declares = |rest: &&str| rest.starts_with("q = ") || rest.starts_with(POLYNOMIAL);
        let declaration = rest.strip_prefix(DECLARATION).filter(declares);
        let (mut text, has_comment) = scanner.strip_comments(declaration.unwrap_or(rest), number);
        if has_comment && let Some(cell) = rest.strip_prefix(&*text).and_then(error_cell) {
            let cause = format!("{} is a spreadsheet's mark of a faulty cell", quoted(cell));
            return fail(number, format!("{cause}: put the entry in its place"));
        }

        let trimmed = text.trim_end();
        let backslash = trimmed.ends_with('\\') && !trimmed.ends_with("\\\\");
        let open_list = scanner.in_string && is_list_of_numbers(trimmed.rsplit('"').next().unwrap_or(""));
        if backslash {
            text = trimmed[..trimmed.len() - 1].to_owned().into();
        } else if open_list {
            text.to_mut().push(' ');
        } else {
            scanner.in_string = false;
        }

        match lines.last_mut() {
            Some(line) if wrapped => {
                line.joins.push(line.text.len());
                line.text.to_mut().push_str(&text);
            }
            _ => {
                let role = if declaration.is_some() { Role::Declaration } else { Role::Unknown };
                lines.push(Line { number, text, joins: Vec::new(), prompt, has_comment, role });
            }
        }
        wrapped = backslash || open_list;
    }
    match (scanner.block_comment, lines.last()) {
        (Some(line), _) => fail(line, "this comment never ends: close it with `*/`"),
        // Orbiter's makefiles end every line with a backslash, so a whole string may come before the last.
        (_, Some(line)) if wrapped && (scanner.in_string || !line.text.trim_end().ends_with('"')) => {
            fail(line.number, "the text ends in a wrapped line or an open quote: copy the rest of it")
        }
        _ => Ok(lines),
    }
}

/// The first cell of what looks like a comment, if a spreadsheet wrote it, in any language.
fn error_cell(comment: &str) -> Option<&str> {
    let (cell, rest) = comment.split_at(comment.find([',', ';', '\t', ' ']).unwrap_or(comment.len()));
    let is_mark = cell.len() > 2 && cell.starts_with('#') && !cell.contains(char::is_lowercase);
    let is_number = cell.chars().skip(1).all(|c| c.is_ascii_digit());
    let mut cells = rest.split([',', ';', '\t']);
    let starts_row = cells.next() == Some("")
        && rest.bytes().filter(u8::is_ascii_digit).count() > 1
        && cells.all(|cell| cell.starts_with('#') || is_list_of_numbers(cell));
    (ERROR_CELLS.contains(&cell) || (is_mark && !is_number && starts_row)).then_some(cell)
}

pub(crate) fn is_list_of_numbers(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || b" \t,-".contains(&byte))
}

fn strip_prompt(line: &str, prompted: bool) -> (Option<Prompt>, &str) {
    let trimmed = line.trim_start();
    if let Some(rest) = trimmed.strip_prefix("gap>") {
        return (Some(Prompt::Gap), rest);
    }
    // In a file with no prompts, such a `>` closes Magma's `MatrixGroup< … >`.
    let closes = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| ";,)]".contains(c));
    let numbered = |word| {
        let rest: &str = trimmed.strip_prefix(word)?;
        rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix("]:")
    };
    if let Some(output) = numbered("Out[") {
        return (None, output);
    }
    let other = ["sage:", "....:", "...:", ">>>"].iter().find_map(|prompt| trimmed.strip_prefix(prompt));
    let other = other.or_else(|| numbered("In ["));
    match other.or_else(|| trimmed.strip_prefix('>').filter(|rest| prompted || !closes(rest))) {
        Some(rest) => (Some(Prompt::Other), rest),
        None => (None, line),
    }
}

/// What one physical line leaves open for the next.
#[derive(Default)]
struct Scanner {
    /// The line of the `/*`.
    block_comment: Option<usize>,
    in_string: bool,
}

impl Scanner {
    /// The line without its comments, and whether it had any.
    fn strip_comments<'a>(&mut self, line: &'a str, number: usize) -> (Cow<'a, str>, bool) {
        if self.block_comment.is_none() && ["%", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
        {
            return ("".into(), true);
        }
        let mut kept = Cow::Borrowed("");
        let mut has_comment = false;
        let mut rest = line;
        loop {
            if self.block_comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else { return (kept, true) };
                (self.block_comment, rest, has_comment) = (None, after, true);
                kept.to_mut().push(' ');
            }
            let start = self.comment_start(rest);
            kept += &rest[..start.unwrap_or(rest.len())];
            match start.and_then(|start| rest[start..].strip_prefix("/*")) {
                Some(inside) => (self.block_comment, rest) = (Some(number), inside),
                None => return (kept, has_comment || start.is_some()),
            }
        }
    }

    fn comment_start(&mut self, text: &str) -> Option<usize> {
        let mut bytes = text.bytes().enumerate();
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'"' => self.in_string = !self.in_string,
                b'\\' if self.in_string => drop(bytes.next()),
                _ if self.in_string => {}
                b'#' => return Some(at),
                b'/' if text[at..].starts_with("/*") => return Some(at),
                b'/' if text[at..].starts_with("//") && !is_division(&text[..at]) => return Some(at),
                _ => {}
            }
        }
        None
    }
}

/// Whether a `//` after this text may be Sage's division, as in `e = 8 // 2`.
fn is_division(before: &str) -> bool {
    let after_operand = before.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
    after_operand && before.contains('=') && !before.contains(":=")
}
