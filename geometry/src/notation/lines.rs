//! Logical lines: comments and prompts removed, and lines that a backslash or an open quote wraps joined.

use std::borrow::Cow;

use super::error::{Result, fail};

/// Opens the one comment that is read: the q and k of a plain export.
pub(super) const DECLARATION: &str = "# segre: ";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Prompt {
    Gap,
    /// Sage's `sage:`, and `>`, which is Magma's prompt and GAP's for the rest of a command.
    Other,
}

#[derive(Debug)]
pub(super) struct Line<'a> {
    /// Of the first physical line, from 1.
    pub number: usize,
    pub text: Cow<'a, str>,
    /// Where in `text` each later physical line starts.
    pub joins: Vec<usize>,
    pub prompt: Option<Prompt>,
    pub has_comment: bool,
    pub is_declaration: bool,
}

impl Line<'_> {
    /// An empty row of a spreadsheet is blank too.
    pub fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| b" \t,;\"".contains(&byte))
    }
}

pub(super) fn split(text: &str) -> Result<Vec<Line<'_>>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut scanner = Scanner::default();
    let (mut wrapped, mut prompted) = (false, false);
    for (number, physical) in (1..).zip(text.lines()) {
        let (prompt, rest) = match scanner.block_comment {
            None => strip_prompt(physical, prompted),
            Some(_) => (None, physical),
        };
        prompted |= prompt.is_some();
        let declaration = rest.strip_prefix(DECLARATION).filter(|rest| rest.starts_with("q = "));
        let (mut text, has_comment) = scanner.strip_comments(declaration.unwrap_or(rest), number);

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
                let is_declaration = declaration.is_some();
                lines.push(Line { number, text, joins: Vec::new(), prompt, has_comment, is_declaration });
            }
        }
        wrapped = backslash || open_list;
    }
    match (scanner.block_comment, lines.last()) {
        (Some(line), _) => fail(line, "this comment never ends: close it with `*/`"),
        (_, Some(line)) if wrapped => {
            fail(line.number, "the text ends in a wrapped line or an open quote: copy the rest of it")
        }
        _ => Ok(lines),
    }
}

pub(super) fn is_list_of_numbers(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || b" \t,-".contains(&byte))
}

fn strip_prompt(line: &str, prompted: bool) -> (Option<Prompt>, &str) {
    let trimmed = line.trim_start();
    if let Some(rest) = trimmed.strip_prefix("gap>") {
        return (Some(Prompt::Gap), rest);
    }
    // In a file with no prompts, such a `>` closes Magma's `MatrixGroup< … >`.
    let closes = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| ";,)]".contains(c));
    let other = trimmed.strip_prefix("sage:").or_else(|| trimmed.strip_prefix("....:"));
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
