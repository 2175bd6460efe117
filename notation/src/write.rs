//! Writes codes one at a time, in notations that the reader takes back.

use std::fmt;
use std::io::Write;

use segre_geometry::{Element, Field, Matrix, Parameters, SegrePair, Space};

use super::meaning::polynomial::field_polynomial;
use super::text::lines::{DECLARATION, POLYNOMIAL};

/// The notation that a [`CodeWriter`] writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Rows of integers, with a blank line between matrices.
    Plain,
    /// For `Read`. Like the other two systems, it gets a list `codes` of records with a field `generator`.
    Gap,
    /// For Magma's `load`.
    Magma,
    /// For Sage's `load`.
    Sage,
}

/// One code of an export.
#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    /// The id of its class.
    pub id: &'a str,
    /// Its length and intersection numbers.
    pub parameters: Parameters,
    /// The order of the stabiliser, in decimal.
    pub stabiliser: &'a str,
    /// Its generator matrix.
    pub generator: &'a Matrix,
}

/// Appends a header, then entries and comments in any order, then a footer. All that it writes is UTF-8.
#[derive(Debug, Clone)]
pub struct CodeWriter {
    format: Format,
    q: usize,
    k: usize,
    /// The name of the list.
    variable: String,
    /// `None` for a prime field.
    polynomial: Option<String>,
    /// Each element with the separator after it, padded so that a copy is one fixed-size move.
    names: Vec<([u8; NAME_SIZE], usize)>,
}

/// Holds `Z(256)^254,`.
const NAME_SIZE: usize = 16;

fn put(out: &mut Vec<u8>, text: fmt::Arguments) {
    out.write_fmt(text).expect("a vector takes every write");
}

impl CodeWriter {
    /// A writer for codes whose columns are points of `space`.
    pub fn new(format: Format, space: &Space) -> Self {
        let field = space.field();
        let separator = if format == Format::Plain { ' ' } else { ',' };
        let padded = |x| {
            let name = format!("{}{separator}", element_name(format, field, x));
            (std::array::from_fn(|i| name.as_bytes().get(i).copied().unwrap_or(0)), name.len())
        };
        let names = field.elements().map(padded).collect();
        Self {
            format,
            q: space.q(),
            k: space.k(),
            variable: "codes".to_owned(),
            polynomial: field_polynomial(field),
            names,
        }
    }

    /// Gives the list another name than `codes`, which in Sage hides the catalogue of codes. It is written as it is.
    #[must_use]
    pub fn with_variable(self, name: &str) -> Self {
        Self { variable: name.to_owned(), ..self }
    }

    /// What comes before the first code: the field, and the empty list.
    pub fn header(&self, out: &mut Vec<u8>) {
        let Self { q, k, variable, .. } = self;
        match self.format {
            Format::Plain => {
                put(out, format_args!("{DECLARATION}q = {q}, k = {k}\n"));
                if let Some(polynomial) = &self.polynomial {
                    put(out, format_args!("{DECLARATION}{POLYNOMIAL}{polynomial}\n"));
                }
            }
            Format::Gap => put(out, format_args!("{variable} := [];\n")),
            Format::Magma => {
                let generator = if self.polynomial.is_none() { "" } else { "<w>" };
                put(out, format_args!("K{generator} := GF({q});\n"));
                put(
                    out,
                    format_args!("CodeRecord := recformat<id, q, k, n, h1, h2, stabiliser, generator>;\n"),
                );
                put(out, format_args!("{variable} := [];\n"));
            }
            Format::Sage if self.polynomial.is_none() => {
                put(out, format_args!("K = GF({q})\n{variable} = []\n"))
            }
            Format::Sage => put(out, format_args!("K.<a> = GF({q}, modulus=\"conway\")\n{variable} = []\n")),
        }
    }

    /// One line of comment, whatever the text holds: line breaks and other controls are written as escapes.
    pub fn comment(&self, out: &mut Vec<u8>, text: &str) {
        let marker = if self.format == Format::Magma { "//" } else { "#" };
        let mut line = format!("{marker} ");
        for c in text.chars() {
            if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
                line.extend(c.escape_default());
            } else {
                line.push(c);
            }
        }
        if line.starts_with(DECLARATION) {
            line.insert(1, '#');
        }
        // A backslash at the end would draw the next line into the comment.
        let guard = if line.trim_end().ends_with('\\') { "." } else { "" };
        put(out, format_args!("{line}{guard}\n"));
    }

    /// One code, with its id and parameters.
    pub fn entry(&self, out: &mut Vec<u8>, entry: &Entry) {
        let Entry { parameters: Parameters { n, h1, h2 }, stabiliser, generator, .. } = *entry;
        let (q, k, id) = (self.q, self.k, Escaped(entry.id));
        let variable = &self.variable;
        let (opening, is) = match self.format {
            Format::Plain => {
                put(
                    out,
                    format_args!("\n# id {id}, n = {n}, h1 = {h1}, h2 = {h2}, stabiliser {stabiliser}\n"),
                );
                return generator.rows().for_each(|row| self.row(out, row, b"\n"));
            }
            Format::Gap => (format!("Add({variable}, rec("), " := "),
            Format::Magma => (format!("Append(~{variable}, rec<CodeRecord | "), " := "),
            Format::Sage => (format!("{variable}.append(dict("), "="),
        };
        put(
            out,
            format_args!("{opening}id{is}\"{id}\", q{is}{q}, k{is}{k}, n{is}{n}, h1{is}{h1}, h2{is}{h2}, "),
        );
        put(out, format_args!("stabiliser{is}{stabiliser},\n  generator{is}"));
        match self.format {
            Format::Magma => put(
                out,
                format_args!("Matrix(K, {}, {}, [\n", generator.row_count(), generator.column_count()),
            ),
            Format::Sage => put(out, format_args!("matrix(K, [\n")),
            _ => put(out, format_args!("[\n")),
        }
        for (i, row) in generator.rows().enumerate() {
            let is_last = i + 1 == generator.row_count();
            if self.format == Format::Magma {
                self.row(out, row, if is_last { b"" } else { b",\n" });
            } else {
                out.push(b'[');
                self.row(out, row, if is_last { b"]" } else { b"],\n" });
            }
        }
        match self.format {
            Format::Gap if self.polynomial.is_none() => put(out, format_args!("] * Z({q})^0));\n")),
            Format::Gap => put(out, format_args!("]));\n")),
            Format::Magma => put(out, format_args!("])>);\n")),
            _ => put(out, format_args!("])))\n")),
        }
    }

    /// A closing comment, by which a whole export can be told from one that was cut short.
    pub fn footer(&self, out: &mut Vec<u8>) {
        self.comment(out, "end of the codes");
    }

    fn row(&self, out: &mut Vec<u8>, row: &[Element], end: &[u8]) {
        let start = out.len();
        if self.names.iter().all(|&(_, length)| length == 2) {
            out.resize(start + 2 * row.len(), 0);
            for (place, x) in out[start..].as_chunks_mut().0.iter_mut().zip(row) {
                let (name, _) = &self.names[x.number()];
                *place = [name[0], name[1]];
            }
        } else {
            for x in row {
                let (name, length) = &self.names[x.number()];
                let end = out.len() + length;
                out.extend_from_slice(name);
                out.truncate(end);
            }
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        out.extend_from_slice(end);
    }
}

fn element_name(format: Format, field: &Field, x: Element) -> String {
    let q = field.order();
    let generator = match format {
        _ if field.degree() == 1 => return x.to_string(),
        Format::Plain => return x.to_string(),
        Format::Gap => &format!("Z({q})"),
        Format::Magma => "w",
        Format::Sage => "a",
    };
    match (field.log(x), format) {
        (None, Format::Gap) => format!("0*{generator}"),
        (None | Some(0), Format::Magma | Format::Sage) => x.to_string(),
        (Some(1), _) => generator.into(),
        (log, _) => format!("{generator}^{}", log.unwrap_or(0)),
    }
}

/// Text inside double quotes. The three systems share these escapes.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            ' '..='~' => fmt::Write::write_char(f, c),
            _ => f.write_str("?"),
        })
    }
}

/// Appends one set as a line `{(0, 0), (0, 91), …}`. The header and comments of [`Format::Plain`] go with it.
pub fn write_pairs(out: &mut Vec<u8>, pairs: &[SegrePair]) {
    out.push(b'{');
    for (i, pair) in pairs.iter().enumerate() {
        put(out, format_args!("{}{pair}", if i == 0 { "" } else { ", " }));
    }
    out.extend_from_slice(b"}\n");
}
