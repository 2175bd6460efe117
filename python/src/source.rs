//! Groups and codes as Python gives them: as a text, or as matrices of integers.

use pyo3::prelude::*;
use segre::notation::{self, ReadOptions, Reading, rows_look_like_points};
use segre::{Collineation, Field, Matrix, Result, Space};

use crate::errors::in_pythons_words;

/// With what it cannot say about itself.
#[derive(FromPyObject)]
pub struct Source {
    content: Content,
    transpose: bool,
    polynomial: Option<String>,
}

#[derive(FromPyObject)]
enum Content {
    Text(Vec<u8>),
    Values { matrices: Vec<Rows>, modulus: Option<Vec<i64>> },
}

#[derive(FromPyObject)]
struct Rows {
    rows: Vec<Vec<i64>>,
    frobenius: Option<i64>,
}

/// How a source was read, and the warnings.
pub type Remarks = (String, Vec<String>);

impl Source {
    pub fn generators(self, space: &Space) -> Result<(Vec<Collineation>, Remarks)> {
        let options = ReadOptions { transpose: self.transpose, polynomial: self.polynomial };
        match self.content {
            Content::Text(text) => Ok(with_remarks(Reading::of_group(&text, space, &options)?)),
            Content::Values { matrices, modulus } => {
                let generators = values(matrices, modulus).generators(space, &options)?;
                Ok((generators, (format!("read as collineations of {space}"), Vec::new())))
            }
        }
    }

    pub fn codes(self, field: &Field) -> Result<(Vec<Matrix>, Remarks)> {
        let options = ReadOptions { transpose: self.transpose, polynomial: self.polynomial };
        let codes = match self.content {
            Content::Text(text) => return Ok(with_remarks(Reading::of_codes(&text, field, &options)?)),
            Content::Values { matrices, modulus } => values(matrices, modulus).codes(field, &options)?,
        };
        let advice = match options.transpose {
            true => "if each column is a point, leave out transpose=True",
            false => "if each row is a point, give transpose=True",
        };
        let tall = codes.iter().position(|matrix| rows_look_like_points(field, matrix));
        let cause = "its vectors outnumber their length, and span the whole space";
        let doubt = tall.map(|at| format!("matrix {}: {cause}: {advice}", at + 1));
        Ok((codes, (format!("read as codes over {field:?}"), Vec::from_iter(doubt))))
    }
}

fn values(matrices: Vec<Rows>, modulus: Option<Vec<i64>>) -> notation::Values {
    let mut values = notation::Values::default();
    values.modulus = modulus;
    matrices.into_iter().for_each(|matrix| values.push(matrix.rows, matrix.frobenius));
    values
}

fn with_remarks<T>(Reading { items, account, .. }: Reading<T>) -> (Vec<T>, Remarks) {
    let warnings = account.warnings().iter().map(|warning| in_pythons_words(warning)).collect();
    (items, (account.to_string(), warnings))
}
