//! Why a text is refused.

/// A text that cannot be read in exactly one way. It displays as `line N: ` and a message, or as the
/// message alone if no one line is at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", .line.map_or(String::new(), |line| format!("line {line}: ")))]
pub struct ReadError {
    line: Option<usize>,
    pub(super) message: String,
    pub(super) is_contradiction: bool,
}

pub(super) type Result<T> = std::result::Result<T, ReadError>;

impl ReadError {
    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::without_line(message) }
    }

    pub(super) fn without_line(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), is_contradiction: false }
    }

    /// The text was understood, and disagrees with q, k or the polynomial.
    pub(super) fn contradiction(line: usize, message: String) -> Self {
        Self { is_contradiction: true, ..Self::at(line, message) }
    }
}

pub(super) fn fail<T>(line: usize, message: impl Into<String>) -> Result<T> {
    Err(ReadError::at(line, message))
}

/// Refuses something that only the system it was written for can compute.
pub(super) fn unevaluated<T>(line: usize, what: &str) -> Result<T> {
    let advice = "compute it in GAP, Magma or Sage, and give the printed matrices";
    fail(line, format!("{what} is not evaluated: {advice}"))
}

/// A piece of the text, short and printable enough for a message.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 50;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '�' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
