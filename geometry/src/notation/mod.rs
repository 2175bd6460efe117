//! Groups and generator matrices as text: plain rows, GAP, Magma, Sage, Orbiter, JSON, CSV and Segre pairs.
//!
//! The reader accounts for every token outside comments and titles. What it cannot read in exactly one way
//! is an error, never a guess. `docs/notations.md` lists what it takes.
//!
//! Bytes become text (`decode`), lines (`lines`) and tokens (`token`). `document` hands each line to the
//! reader of its kind: headings (`heading`), rows (`row`, `printed`, `layout`), or statements (`syntax`,
//! `script`). GAP, Magma, Sage and JSON share one grammar, so all of them report lines and take comments.

mod arithmetic;
mod calls;
mod context;
mod decode;
mod document;
mod error;
mod fields;
mod heading;
mod layout;
mod lines;
mod pairs;
mod printed;
mod record;
mod row;
mod script;
mod syntax;
mod table;
mod token;
mod transcript;
mod value;
mod write;

use context::{Context, Goal};
pub use error::ReadError;
use value::Found;
pub use write::{CodeWriter, Entry, Format, write_pairs};

use crate::{Collineation, Error, Field, Matrix, Space};

/// What a text cannot say about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// The matrices act on columns, or the codes have one point a row.
    pub transpose: bool,
    /// The polynomial of the text's field: `x^2+1`, or its coefficients with the constant first.
    pub polynomial: Option<String>,
}

/// Reads one or more generators of a group of collineations of `space`.
pub fn read_group(
    bytes: &[u8],
    space: &Space,
    options: &ReadOptions,
) -> Result<Vec<Collineation>, ReadError> {
    let collineation = |Found { matrix, frobenius, line }| {
        Collineation::new(space, matrix, frobenius.unwrap_or(0)).map_err(|error| {
            let advice = match error {
                Error::Singular { .. } if space.field().degree() > 1 => {
                    "check its entries and --polynomial; in GAP, Magma and Sage an integer is taken modulo p"
                }
                Error::Singular { .. } => "check its entries and --q",
                _ => "check --k, which is one more than the projective dimension",
            };
            ReadError::at(line, format!("{error}: {advice}"))
        })
    };
    read(bytes, space.field(), Goal::Group { k: space.k() }, options)?.into_iter().map(collineation).collect()
}

/// Reads one or more generator matrices. Their rank and their columns are not checked.
pub fn read_codes(bytes: &[u8], field: &Field, options: &ReadOptions) -> Result<Vec<Matrix>, ReadError> {
    Ok(read(bytes, field, Goal::Codes, options)?.into_iter().map(|found| found.matrix).collect())
}

/// The text of a file as users save it: with a byte-order mark, in UTF-16, or with any line ends.
pub fn text_of(bytes: &[u8]) -> Result<String, ReadError> {
    decode::decode(bytes).map(Into::into)
}

fn read(bytes: &[u8], field: &Field, goal: Goal, options: &ReadOptions) -> Result<Vec<Found>, ReadError> {
    let mut context = Context::new(field, goal, options.transpose);
    if let Some(polynomial) = &options.polynomial {
        context.prescribe_root(fields::root_of_option(field, polynomial)?);
    }
    document::read(&decode::decode(bytes)?, context)
}
