//! The small parts of the page. A template escapes all that it is given, except the output of another template.

use std::fmt;

use askama::Template;

use crate::view::Table;

/// Named in `askama.toml`. Askama's own writes numbers for names, and escapes apostrophes, which no attribute here
/// is quoted with. This one leaves the page's source easy to read and to search.
#[derive(Clone, Copy)]
pub struct Escaper;

impl askama::filters::Escaper for Escaper {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        for character in text.chars() {
            match character {
                '&' => out.write_str("&amp;")?,
                '<' => out.write_str("&lt;")?,
                '>' => out.write_str("&gt;")?,
                '"' => out.write_str("&quot;")?,
                _ => out.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// What may be claimed. It stands out unless the table is a classification of all sizes.
#[derive(Template)]
#[template(path = "claim.html")]
pub struct Claim {
    pub is_whole: bool,
    pub text: String,
}

#[derive(Template)]
#[template(path = "table.html")]
pub struct HtmlTable {
    table: Table,
    /// By column.
    is_numeric: Vec<bool>,
}

impl From<Table> for HtmlTable {
    fn from(table: Table) -> Self {
        Self { is_numeric: (0..table.header.len()).map(|column| table.is_numeric(column)).collect(), table }
    }
}
