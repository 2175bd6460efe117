//! The stages, put together.

use segre_geometry::{Collineation, Error, Field, Matrix, Space};

use crate::account::Account;
use crate::error::ReadError;
use crate::meaning::{Context, Found, Goal};
use crate::{review, script, sorting, text, wrappers};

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
        context.prescribed_root = Some(script::modulus::root_of_option(field, polynomial)?);
    }
    let text = text::decode::decode(bytes)?;
    let mut lines = text::lines::split(&text)?;
    context.notes.comments =
        lines.iter().filter(|line| line.has_comment && line.is_blank()).map(|line| line.number).collect();
    wrappers::remove(&mut lines, &mut context)?;
    let (matrices, context) = sorting::matrices(&text, &lines, context)?;
    let account = review::account(context, &matrices)?;
    Ok((matrices, account))
}
