//! What the reader tells of a text: how it read it, and which lines it passed over.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The most shapes, or runs of lines, that one account spells out. It must stay one readable line.
const MOST_LISTED: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Notation {
    Latex,
    Fining,
    Orbiter,
    Header,
    Sheet,
    Table,
    Pairs,
    Gap,
    Magma,
    GapOrMagma,
    Sage,
    Lists,
    Printed,
    Plain,
}

impl Notation {
    fn name(self) -> &'static str {
        match self {
            Self::Latex => "LaTeX",
            Self::Fining => "FinInG's collineations",
            Self::Orbiter => "Orbiter's lists",
            Self::Header => "rows under a header of sizes",
            Self::Sheet => "a spreadsheet without its index column",
            Self::Table => "CSV",
            Self::Pairs => "Segre pairs",
            Self::Gap => "GAP",
            Self::Magma => "Magma",
            Self::GapOrMagma => "GAP or Magma",
            Self::Sage => "Sage, Python or MATLAB",
            Self::Lists => "JSON or nested lists",
            Self::Printed => "printed rows",
            Self::Plain => "plain rows",
        }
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
    pub(super) notes: Notes,
    /// The field in words, with its polynomial.
    pub(super) field: String,
    /// How many matrices have each number of rows and columns, after any transposition.
    pub(super) shapes: BTreeMap<(usize, usize), usize>,
    pub(super) transposed: bool,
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
        let shape = |(&(rows, columns), &count): (&(usize, usize), &usize)| {
            format!("{count} {} of {rows}×{columns}", if count == 1 { "matrix" } else { "matrices" })
        };
        match self.shapes.len() {
            ..=MOST_LISTED => write!(f, "read {}", Vec::from_iter(self.shapes.iter().map(shape)).join(", "))?,
            count => write!(f, "read {} matrices of {count} shapes", self.first_lines.len())?,
        }
        if self.transposed {
            f.write_str(" (once transposed)")?;
        }
        // The other notations come down to rows, so rows are named only if there is nothing else.
        let notations = &self.notes.notations;
        let named =
            notations.iter().enumerate().filter(|&(at, &notation)| at == 0 || notation < Notation::Printed);
        let names: Vec<_> = named.map(|(_, notation)| notation.name()).collect();
        write!(f, " as {}, over {}; ", names.join(" and "), self.field)?;
        match (&self.notes.passed_over[..], &self.notes.comments[..]) {
            ([], []) => write!(f, "passed over no line"),
            (lines, []) => write!(f, "passed over {}", listed(lines)),
            ([], comments) => write!(f, "passed over comments on {}", listed(comments)),
            (lines, comments) => {
                write!(f, "passed over {}, and comments on {}", listed(lines), listed(comments))
            }
        }
    }
}

/// `lines 1, 8–9`, from numbers in order.
fn listed(lines: &[usize]) -> String {
    let (mut runs, mut left) = (Vec::new(), lines.len());
    for run in lines.chunk_by(|a, b| a + 1 == *b).take(MOST_LISTED) {
        left -= run.len();
        runs.push(match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run[0].to_string(),
        });
    }
    let more = if left > 0 { format!(" and {left} more") } else { String::new() };
    format!("{} {}{more}", if lines.len() == 1 { "line" } else { "lines" }, runs.join(", "))
}
