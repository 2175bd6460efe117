//! The formats of an export.

use std::str::FromStr;

use segre_geometry::GraphKind;

use crate::error::{Error, Result};

/// What an export writes. It parses from its name in `segre export --format`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// JSON Lines: one object for each class.
    Jsonl,
    /// CSV, with one row for each class.
    Csv,
    /// Plain generator matrices.
    Matrix,
    /// A list `codes` of records, for GAP's Read.
    Gap,
    /// The same for Magma.
    Magma,
    /// The same for Sage.
    Sage,
    /// One graph in each line, for nauty.
    Graph6,
    /// Each set as points (a, b) of the Segre variety.
    Segre,
    /// A LaTeX table for each job and each find.
    Latex,
    /// A long LaTeX table with a row for each class.
    LatexSets,
    /// JSON Lines: each group that a find has searched to the end, with the rows of which it keeps no set.
    Groups,
}

const NAMES: [(&str, Format); 11] = [
    ("jsonl", Format::Jsonl),
    ("csv", Format::Csv),
    ("matrix", Format::Matrix),
    ("gap", Format::Gap),
    ("magma", Format::Magma),
    ("sage", Format::Sage),
    ("graph6", Format::Graph6),
    ("segre", Format::Segre),
    ("latex", Format::Latex),
    ("latex-sets", Format::LatexSets),
    ("groups", Format::Groups),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || {
            let names = NAMES.map(|(name, _)| name).join(", ");
            Error::Invalid(format!("no format is named {name}: there are {names}"))
        };
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, format)| format).ok_or_else(unknown)
    }
}

/// How to write an export.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ExportOptions {
    /// What to write.
    pub format: Format,
    /// Which graph, for [`Format::Graph6`].
    pub graph: GraphKind,
    /// Whether to follow each class with its complement, unless that is among the classes.
    pub complements: bool,
    /// Whether to write the [dual](crate::Dual) of each set in its place.
    pub duals: bool,
    /// The order of a subfield, to write the field reduction of each set in its place.
    pub reduce_to: Option<u64>,
    /// The name of the list, for GAP, Magma and Sage. With `None` it is `codes`, which hides Sage's own `codes`.
    pub variable: Option<String>,
}

impl ExportOptions {
    /// The point graphs, and no complements.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            graph: GraphKind::Point,
            complements: false,
            duals: false,
            reduce_to: None,
            variable: None,
        }
    }
}
