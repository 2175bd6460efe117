//! Groups and generator matrices as text: plain rows, GAP, Magma, Sage, Orbiter, LaTeX, JSON, CSV and more.
//!
//! The reader finds the matrices, and accounts for the rest of the text. A line that could be data and is not
//! read is an error, and so is what can be read in two ways. `docs/notations.md` lists what it takes.
//!
//! ```
//! use segre_geometry::Field;
//! use segre_geometry::notation::{ReadOptions, Reading};
//!
//! let text = "G = 1001\n    0101\n    0012\nMinimum distance: 2\n";
//! let reading = Reading::of_codes(text.as_bytes(), &Field::new(3)?, &ReadOptions::default())?;
//! assert_eq!(reading.items[0].row_count(), 3);
//! assert_eq!(reading.account.passed_over(), [4]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Stage | Folder | Does |
//! |---|---|---|
//! | 1 | `text` | Bytes become lines and tokens |
//! | 2 | `wrappers` | LaTeX, headers, labels and the like come off, and leave plain lines |
//! | 3 | `find` | Each line is data, or a declaration to check, or a remark to pass over |
//! | 4 | `rows`, `script` | The data become matrices, over the field that `meaning` keeps |
//! | 5 | `review` | The whole is checked, and the [`Account`] is made |

mod account;
mod error;
mod find;
mod meaning;
mod review;
mod rows;
mod script;
mod text;
mod wrappers;
mod write;

pub use account::Account;
pub use error::ReadError;
use meaning::context::{Context, Goal};
use meaning::matrices::Found;
pub use meaning::polynomial::field_polynomial;
pub use write::{CodeWriter, Entry, Format, write_pairs};

use crate::{Collineation, Error, Field, Matrix, Space};

/// What a text cannot say about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// The matrices act on columns, or the codes have one point a row.
    pub transpose: bool,
    /// The polynomial of the text's field: `x^2+1`, its coefficients with the constant first, Orbiter's number
    /// for it, `conway` or `orbiter`.
    pub polynomial: Option<String>,
}

/// What a text holds, and how it was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading<T> {
    /// The generators or the matrices. There is at least one.
    pub items: Vec<T>,
    /// What to tell the user.
    pub account: Account,
}

impl Reading<Collineation> {
    /// Reads the generators of a group of collineations of `space`.
    pub fn of_group(bytes: &[u8], space: &Space, options: &ReadOptions) -> Result<Self, ReadError> {
        let (matrices, account) = read(bytes, space.field(), Goal::Group { k: space.k() }, options)?;
        let collineation = |Found { matrix, frobenius, line }| {
            Collineation::new(space, matrix, frobenius.unwrap_or(0)).map_err(|error| {
                let advice = match error {
                    Error::Singular { rank: 0, .. } => "the matrix is zero, so check its entries",
                    Error::Singular { .. } if space.field().degree() > 1 => {
                        "check its entries and --polynomial, which is `orbiter` for Orbiter's lists; in GAP, Magma \
                         and Sage an integer is taken modulo p"
                    }
                    Error::Singular { .. } => "check its entries and --q",
                    _ => "check --k, which is one more than the projective dimension",
                };
                ReadError::at(line, format!("{error}: {advice}"))
            })
        };
        Ok(Self { items: matrices.into_iter().map(collineation).collect::<Result<_, _>>()?, account })
    }
}

impl Reading<Matrix> {
    /// Reads generator matrices. Their rank and their columns are not checked.
    pub fn of_codes(bytes: &[u8], field: &Field, options: &ReadOptions) -> Result<Self, ReadError> {
        let (matrices, account) = read(bytes, field, Goal::Codes, options)?;
        Ok(Self { items: matrices.into_iter().map(|found| found.matrix).collect(), account })
    }
}

/// [`Reading::of_group`] without its account, and so without its warnings.
pub fn read_group(
    bytes: &[u8],
    space: &Space,
    options: &ReadOptions,
) -> Result<Vec<Collineation>, ReadError> {
    Reading::of_group(bytes, space, options).map(|reading| reading.items)
}

/// [`Reading::of_codes`] without its account, and so without its warnings.
pub fn read_codes(bytes: &[u8], field: &Field, options: &ReadOptions) -> Result<Vec<Matrix>, ReadError> {
    Reading::of_codes(bytes, field, options).map(|reading| reading.items)
}

/// The text of a file as users save it: with a byte-order mark, in UTF-16, or with any line ends.
pub fn text_of(bytes: &[u8]) -> Result<String, ReadError> {
    text::decode::decode(bytes).map(Into::into)
}

fn read(
    bytes: &[u8],
    field: &Field,
    goal: Goal,
    options: &ReadOptions,
) -> Result<(Vec<Found>, Account), ReadError> {
    let mut context = Context::new(field, goal, options.transpose);
    if let Some(polynomial) = &options.polynomial {
        context.prescribe_root(script::modulus::root_of_option(field, polynomial)?);
    }
    let text = text::decode::decode(bytes)?;
    let mut lines = text::lines::split(&text)?;
    context.ledger.comments =
        lines.iter().filter(|line| line.has_comment && line.is_blank()).map(|line| line.number).collect();
    wrappers::remove(&mut lines, &mut context)?;
    let (matrices, context) = find::matrices(&text, &lines, context)?;
    let account = review::account(context, &matrices)?;
    Ok((matrices, account))
}
