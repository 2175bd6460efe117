//! The values of expressions, and the matrices that they hold.

use itertools::Itertools;
use segre_geometry::Element;

use crate::account::Notation;
use crate::error::{Result, fail, quoted};
use crate::meaning::{Context, Found, Goal, Integers, Row, flat, rectangle};
use crate::text::{lines, token};

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Integer(i64),
    Element(Element),
    /// The constant first, and the last coefficient not zero.
    Polynomial(Vec<Element>),
    Text(String),
    /// GF(q) or its prime field, by order.
    Field(i64),
    PolynomialRing,
    /// A space or general linear group of matrices with these numbers of rows and columns.
    MatrixSpace(i64, i64),
    /// The vectors of this length.
    VectorSpace(i64),
    List(Vec<Located>),
    Matrices(Vec<Found>),
    Group(Vec<Found>),
    /// Something that holds no data, such as the format of a record.
    Nothing,
}

#[derive(Debug, Clone)]
pub(crate) struct Located {
    pub value: Value,
    pub line: usize,
}

impl Value {
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Element(_) | Self::Polynomial(_))
    }

    /// Whether it is, or should be, one or more matrices.
    pub fn is_data(&self) -> bool {
        match self {
            Self::List(items) => !items.is_empty(),
            Self::Text(text) => text.contains(',') && lines::is_list_of_numbers(text),
            Self::Matrices(_) | Self::Group(_) => true,
            _ => false,
        }
    }

    /// The cost of a copy, and the depth of its lists.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::List(items) => items
                .iter()
                .map(|item| item.value.size())
                .fold((1, 1), |(n, d), (size, depth)| (n + size, d.max(depth + 1))),
            Self::Matrices(all) | Self::Group(all) => {
                (all.iter().map(|found| 1 + found.matrix.row_count() * found.matrix.column_count()).sum(), 0)
            }
            Self::Text(text) => (1 + text.len(), 0),
            _ => (1, 0),
        }
    }
}

impl Located {
    /// The entries, if this is a list that starts with one.
    pub fn as_row(&self) -> Option<&[Located]> {
        match &self.value {
            Value::List(items) if items.first().is_some_and(|item| item.value.is_scalar()) => Some(items),
            _ => None,
        }
    }

    /// The entries of a row in a string: `"1021"` or `"1 0 2 1"`. Orbiter's strings have commas.
    fn as_digits(&self, q: usize) -> Option<Vec<i64>> {
        match &self.value {
            Value::Text(text) if text.contains(',') || !lines::is_list_of_numbers(text) => None,
            Value::Text(text) if text.trim().contains(' ') => {
                text.split_whitespace().map(token::integer).collect()
            }
            Value::Text(text) if q <= 10 && text.trim().len() > 1 => {
                text.trim().chars().map(|digit| digit.to_digit(10).map(i64::from)).collect()
            }
            _ => None,
        }
    }

    pub fn element(&self, context: &mut Context, integers: Integers) -> Result<Element> {
        match self.value {
            Value::Integer(n) => context.integer(n, integers, self.line),
            Value::Element(x) => Ok(x),
            Value::Polynomial(_) => fail(
                self.line,
                "an entry is a polynomial: declare the field's generator, as in `K<x> := GF(4);`",
            ),
            _ => fail(self.line, "an entry is not an element of the field: check the brackets and quotes"),
        }
    }

    /// Every matrix in a matrix, a flat list, a group, or lists of these.
    pub fn matrices(self, context: &mut Context, integers: Integers) -> Result<Vec<Found>> {
        let line = self.line;
        if let Some(entries) = self.as_row() {
            let elements = elements(entries, context, integers)?;
            let matrices = flat(context, &elements, line)?;
            if integers != Integers::Encoded && matrices.iter().any(|found| found.frobenius.is_some()) {
                let advice = "for a semilinear map, put `frobenius e` above it";
                return fail(line, format!("this list has an entry too many: {advice}"));
            }
            return Ok(matrices);
        }
        match self.value {
            Value::Matrices(all) | Value::Group(all) => Ok(all),
            Value::List(items) if is_matrix(&items, context) => {
                Ok(vec![Found { line, ..of_rows(&items, context, integers)? }])
            }
            Value::List(items) => all_matrices(items, context, integers),
            Value::Text(ref text) if self.value.is_data() => {
                context.notes.saw(Notation::ORBITER);
                let pieces = text
                    .split(',')
                    .flat_map(|cell| cell.split_whitespace().chain(cell.trim().is_empty().then_some("")));
                let entry = |piece| match token::integer(piece) {
                    Some(n) => context.integer(n, Integers::Encoded, line),
                    None => fail(line, "an entry of this list is missing or not an integer: mend it"),
                };
                let entries = pieces.map(entry).collect::<Result<Vec<_>>>()?;
                flat(context, &entries, line)
            }
            Value::Text(text) => {
                let cause = format!("{} is text, but an entry or a row is needed", quoted(&text));
                fail(line, format!("{cause}: write integers, with no quotes"))
            }
            _ => fail(line, "expected a matrix here: write it as a list of rows, such as [[1, 0], [0, 1]]"),
        }
    }
}

/// Whether the items are the rows of one matrix, rather than a flat list for each generator.
fn is_matrix(items: &[Located], context: &Context) -> bool {
    if items.first().is_some_and(|first| first.as_digits(context.field.order()).is_some()) {
        return true;
    }
    let Some(first) = items.first().and_then(Located::as_row) else { return false };
    match context.goal {
        Goal::Group { k } => !(k * k..=k * k + 1).contains(&first.len()) || items.len() == first.len(),
        Goal::Codes => true,
    }
}

pub(crate) fn elements(
    entries: &[Located],
    context: &mut Context,
    integers: Integers,
) -> Result<Vec<Element>> {
    entries.iter().map(|entry| entry.element(context, integers)).collect()
}

pub(crate) fn all_matrices(
    items: Vec<Located>,
    context: &mut Context,
    integers: Integers,
) -> Result<Vec<Found>> {
    items.into_iter().map(|item| item.matrices(context, integers)).flatten_ok().collect()
}

pub(crate) fn of_rows(items: &[Located], context: &mut Context, integers: Integers) -> Result<Found> {
    let row = |item: &Located| {
        let line = item.line;
        let entries = match (item.as_row(), item.as_digits(context.field.order())) {
            (Some(entries), _) => elements(entries, context, integers),
            (_, Some(digits)) => {
                digits.iter().map(|&n| context.integer(n, Integers::Encoded, line)).collect()
            }
            _ => fail(line, "expected a row of entries here: check the brackets"),
        };
        Ok(Row { entries: entries?, line, ..Row::default() })
    };
    rectangle(&items.iter().map(row).collect::<Result<Vec<_>>>()?)
}

/// Gives the one matrix under a line `frobenius e` its automorphism.
pub(crate) fn make_semilinear(matrices: &mut [Found], e: usize, line: usize) -> Result<()> {
    let [only] = matrices else {
        let advice = "put it directly above each matrix that it is for";
        return fail(line, format!("`frobenius` belongs to one matrix: {advice}"));
    };
    match only.frobenius.replace(e) {
        Some(_) => fail(line, "this generator has two frobenius exponents: give one"),
        None => Ok(()),
    }
}
