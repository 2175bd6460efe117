//! Writes codes one at a time, in notations that the reader takes back.

use itertools::Itertools;
use segre_geometry::{Element, Field, Matrix, Parameters, SegrePair, Space};

use crate::meaning::polynomial::field_polynomial;
use crate::text::{DECLARATION, POLYNOMIAL};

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

const MAGMA_RECORD: &str = "CodeRecord := recformat<id, q, k, n, h1, h2, stabiliser, generator>;";

impl CodeWriter {
    /// A writer for codes whose columns are points of `space`.
    pub fn new(format: Format, space: &Space) -> Self {
        let field = space.field();
        let separator = if format == Format::Plain { ' ' } else { ',' };
        let padded = |x| {
            let name = format!("{}{separator}", element_name(format, field, x));
            (std::array::from_fn(|i| name.as_bytes().get(i).copied().unwrap_or(0)), name.len())
        };
        let (names, polynomial) = (field.elements().map(padded).collect(), field_polynomial(field));
        Self { format, q: space.q(), k: space.k(), variable: "codes".to_owned(), polynomial, names }
    }

    /// Gives the list another name than `codes`, which in Sage hides the catalogue of codes. It is written as it is.
    #[must_use]
    pub fn with_variable(self, name: &str) -> Self {
        Self { variable: name.to_owned(), ..self }
    }

    /// What comes before the first code: the field, and the empty list.
    pub fn header(&self, out: &mut Vec<u8>) {
        let Self { q, k, variable, .. } = self;
        let header = match (self.format, &self.polynomial) {
            (Format::Plain, None) => format!("{DECLARATION}q = {q}, k = {k}\n"),
            (Format::Plain, Some(f)) => {
                format!("{DECLARATION}q = {q}, k = {k}\n{DECLARATION}{POLYNOMIAL}{f}\n")
            }
            (Format::Gap, _) => format!("{variable} := [];\n"),
            (Format::Magma, None) => format!("K := GF({q});\n{MAGMA_RECORD}\n{variable} := [];\n"),
            (Format::Magma, Some(_)) => format!("K<w> := GF({q});\n{MAGMA_RECORD}\n{variable} := [];\n"),
            (Format::Sage, None) => format!("K = GF({q})\n{variable} = []\n"),
            (Format::Sage, Some(_)) => format!("K.<a> = GF({q}, modulus=\"conway\")\n{variable} = []\n"),
        };
        out.extend(header.as_bytes());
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
        out.extend(format!("{line}{guard}\n").as_bytes());
    }

    /// One code, with its id and parameters.
    pub fn entry(&self, out: &mut Vec<u8>, entry: &Entry) {
        let Entry { parameters: Parameters { n, h1, h2 }, stabiliser, generator, .. } = *entry;
        let (Self { q, k, variable, .. }, id) = (self, escaped(entry.id));
        let (rows, columns) = (generator.row_count(), generator.column_count());
        let is = if self.format == Format::Sage { "=" } else { " := " };
        let fields = format_args!(
            "id{is}\"{id}\", q{is}{q}, k{is}{k}, n{is}{n}, h1{is}{h1}, h2{is}{h2}, stabiliser{is}{stabiliser},\n  \
         generator{is}"
        );
        let opening = match self.format {
            Format::Plain => format!("\n# id {id}, n = {n}, h1 = {h1}, h2 = {h2}, stabiliser {stabiliser}\n"),
            Format::Gap => format!("Add({variable}, rec({fields}[\n"),
            Format::Magma => {
                format!("Append(~{variable}, rec<CodeRecord | {fields}Matrix(K, {rows}, {columns}, [\n")
            }
            Format::Sage => format!("{variable}.append(dict({fields}matrix(K, [\n"),
        };
        let [before_row, after_row, between_rows, closing] = match self.format {
            Format::Plain => ["", "\n", "", ""],
            Format::Gap if self.polynomial.is_none() => ["[", "]", ",\n", &format!("] * Z({q})^0));\n")],
            Format::Gap => ["[", "]", ",\n", "]));\n"],
            Format::Magma => ["", "", ",\n", "])>);\n"],
            Format::Sage => ["[", "]", ",\n", "])))\n"],
        };
        out.extend(opening.as_bytes());
        for (i, row) in generator.rows().enumerate() {
            out.extend(if i == 0 { "" } else { between_rows }.as_bytes());
            out.extend(before_row.as_bytes());
            self.row(out, row);
            out.extend(after_row.as_bytes());
        }
        out.extend(closing.as_bytes());
    }

    /// A closing comment, by which a whole export can be told from one that was cut short.
    pub fn footer(&self, out: &mut Vec<u8>) {
        self.comment(out, "end of the codes");
    }

    fn row(&self, out: &mut Vec<u8>, row: &[Element]) {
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
fn escaped(text: &str) -> String {
    text.replace(|c| !matches!(c, ' '..='~'), "?").replace('\\', "\\\\").replace('"', "\\\"")
}

/// Appends one set as a line `{(0, 0), (0, 91), …}`. The header and comments of [`Format::Plain`] go with it.
pub fn write_pairs(out: &mut Vec<u8>, pairs: &[SegrePair]) {
    out.extend(format!("{{{}}}\n", pairs.iter().format(", ")).as_bytes());
}
