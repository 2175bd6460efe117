//! Text and tables as HTML. All text passes through [`escaped`].

use crate::view::{Table, list};

pub fn escaped(text: &str) -> String {
    [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")]
        .iter()
        .fold(text.to_owned(), |text, (c, entity)| text.replace(*c, entity))
}

pub fn element(tag: &str, class: &str, text: &str) -> String {
    format!("<{tag} class=\"{class}\">{}</{tag}>\n", escaped(text))
}

/// A cell such as 7^4 is set as a power.
pub fn table(table: &Table) -> String {
    let classes: Vec<_> = (0..table.header.len())
        .map(|column| if table.is_numeric(column) { " class=\"number\"" } else { "" })
        .collect();
    let word = |word: &str| {
        word.split_once('^')
            .map_or_else(|| word.to_owned(), |(base, power)| format!("{base}<sup>{power}</sup>"))
    };
    let row = |tag: &str, cells: &[String]| {
        let cell = |(cell, class): (&String, &&str)| {
            format!("<{tag}{class}>{}</{tag}>", list(escaped(cell).split(' ').map(word), " "))
        };
        format!("<tr>{}</tr>\n", list(cells.iter().zip(&classes).map(cell), ""))
    };
    let body = list(table.rows.iter().map(|cells| row("td", cells)), "");
    format!("<div class=\"scroll\"><table>\n{}{body}</table></div>\n", row("th", &table.header))
}
