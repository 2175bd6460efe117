//! What the reader tells of a text: how it read it, and which lines it passed over.

use std::collections::BTreeSet;
use std::fmt;

/// A notation's place in the account, and its name there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Notation(u8, &'static str);

impl Notation {
    pub const LATEX: Self = Self(1, "LaTeX");
    pub const FINING: Self = Self(2, "FinInG's collineations");
    pub const ORBITER: Self = Self(3, "Orbiter's lists");
    pub const HEADER: Self = Self(4, "rows under a header of sizes");
    pub const SHEET: Self = Self(5, "a spreadsheet without its index column");
    pub const TABLE: Self = Self(6, "CSV");
    pub const PAIRS: Self = Self(7, "Segre pairs");
    pub const GAP: Self = Self(8, "GAP");
    pub const MAGMA: Self = Self(9, "Magma");
    pub const GAP_OR_MAGMA: Self = Self(10, "GAP or Magma");
    pub const SAGE: Self = Self(11, "Sage, Python or MATLAB");
    pub const LISTS: Self = Self(12, "JSON or nested lists");
    pub const PRINTED: Self = Self(13, "printed rows");
    pub const PLAIN: Self = Self(14, "plain rows");

    pub fn name(self) -> &'static str {
        self.1
    }
}

/// What the stages note down as they read. Lines are in any order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Notes {
    pub notations: BTreeSet<Notation>,
    pub passed_over: Vec<usize>,
    pub comments: Vec<usize>,
    pub warnings: Vec<String>,
    /// Lines that announce a group.
    pub headings: Vec<usize>,
    /// Lines on which a list of matrices starts.
    pub lists: Vec<usize>,
    /// Lines of prose, and rules.
    pub dividers: Vec<usize>,
}

impl Notes {
    pub fn saw(&mut self, notation: Notation) {
        self.notations.insert(notation);
    }

    pub fn warn(&mut self, line: usize, doubt: impl fmt::Display) {
        self.warnings.push(format!("line {line}: {doubt}"));
    }
}

/// How a text was read. It displays as one line, which users should always be shown with the
/// [warnings](Self::warnings):
///
/// ```text
/// read 2 matrices of 3×3 as GAP, over GF(9) on Conway's polynomial x^2+2x+2; passed over lines 1, 8–9
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    pub(super) summary: String,
    pub(super) notes: Notes,
    pub(super) first_lines: Vec<usize>,
}

impl Account {
    /// Reasons to doubt that the text means what was read, each with what to type if it does not.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The lines, from 1 and in order, that hold more than a comment and gave no data.
    pub fn passed_over(&self) -> &[usize] {
        &self.notes.passed_over
    }

    /// The line on which each matrix starts.
    pub fn first_lines(&self) -> &[usize] {
        &self.first_lines
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}
