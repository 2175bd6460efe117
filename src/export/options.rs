//! The formats of an export.

use std::str::FromStr;

use segre_geometry::GraphKind;

use crate::error::{Error, Result};
use crate::view::list;

/// Each format once: its variant, its name and other spellings, and what it holds.
macro_rules! formats {
    ($($variant:ident $($name:literal)|+ => $description:literal,)*) => {
        /// What an export writes. It parses from any of its [names](Self::names).
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $description] $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in `segre export --format`, and then other spellings of that.
            pub fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($name),+],)*
                }
            }

            /// What it holds, in one line.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

formats! {
    Jsonl "jsonl" | "json" => "JSON Lines: one object for each class",
    Csv "csv" => "CSV: one row for each class",
    Matrix "matrix" | "matrices" | "plain" => "Plain generator matrices",
    Gap "gap" => "A list `codes` of records, for GAP's Read",
    Magma "magma" => "The same for Magma",
    Sage "sage" => "The same for Sage",
    Graph6 "graph6" => "One graph in each line, for nauty",
    Segre "segre" => "Each set as points (a, b) of the Segre variety",
    Latex "latex" => "A LaTeX table for each job and each find",
    LatexSets "latex-sets" => "A long LaTeX table with a row for each class",
    Weights "weights" => "A table of the classes by their weight distributions",
    Groups "groups" => "JSON Lines: the groups that a find has searched to the end, and their rows with no set",
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || {
            let names = list(Self::ALL.iter().map(|format| format.names()[0]), ", ");
            Error::Invalid(format!("no format is named {name}: there are {names}"))
        };
        Self::ALL.iter().copied().find(|format| format.names().contains(&name)).ok_or_else(unknown)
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
    /// With `None`, one for each core.
    pub threads: Option<usize>,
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
            threads: None,
        }
    }
}
