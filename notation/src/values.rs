//! Matrices that a program holds as integers.

use segre_geometry::{Collineation, Field, Matrix, Space};

use crate::error::{ReadError, Result};
use crate::meaning::{Context, Goal, polynomial};
use crate::reading::ReadOptions;
use crate::script::modulus;

/// Matrices as rows of integers, which stand for elements as those of a plain file do. An error names the matrix and the
/// row, both counted from 1.
///
/// ```
/// use segre_geometry::Field;
/// use segre_notation::{ReadOptions, Values};
///
/// let mut values = Values::default();
/// values.push(vec![vec![1, 0, -1], vec![0, 1, 3]], None);
/// let error = values.codes(&Field::new(3)?, &ReadOptions::default()).unwrap_err();
/// assert!(error.to_string().starts_with("matrix 1: row 2 has the entry 3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Values {
    /// The polynomial of the entries' field, with the constant first. It takes the place of that of the options.
    pub modulus: Option<Vec<i64>>,
    matrices: Vec<Rows>,
}

#[derive(Debug, Clone)]
struct Rows {
    rows: Vec<Vec<i64>>,
    frobenius: Option<i64>,
}

/// Something from one matrix, or what is wrong with that.
type Checked<T> = std::result::Result<T, String>;

impl Values {
    /// Adds a matrix A. With an exponent e it is the map x ↦ (xA)^(pᵉ).
    pub fn push(&mut self, rows: Vec<Vec<i64>>, frobenius: Option<i64>) {
        self.matrices.push(Rows { rows, frobenius });
    }

    /// The matrices as generator matrices. Their rank and their columns are not checked.
    pub fn codes(&self, field: &Field, options: &ReadOptions) -> Result<Vec<Matrix>> {
        self.each(field, options, |given, context| match given.frobenius {
            Some(_) => Err("a generator matrix has no field automorphism".into()),
            None => matrix(context, &given.rows),
        })
    }

    /// The matrices as collineations. Rows of k² entries are each a whole matrix, as Orbiter lists them, and one
    /// entry more is its exponent.
    pub fn generators(&self, space: &Space, options: &ReadOptions) -> Result<Vec<Collineation>> {
        let (field, k) = (space.field(), space.k());
        let generators = self.each(field, options, |Rows { rows, frobenius }, context| {
            let collineation = |rows: &[Vec<i64>], frobenius: Option<i64>| {
                let (e, last) = (frobenius.unwrap_or(0), field.degree() as i64 - 1);
                // Past the degree it is refused, since pᵉ itself may be meant.
                if !(0..=last).contains(&e) {
                    return Err(format!("frobenius is {e}, but in {field:?} it runs from 0 to {last}"));
                }
                Collineation::new(space, matrix(context, rows)?, e as usize)
                    .map_err(|error| error.to_string())
            };
            let width = width(rows)?;
            if !(k * k..=k * k + 1).contains(&width) || rows.len() == width {
                return Ok(vec![collineation(rows, *frobenius)?]);
            }
            if frobenius.is_some() && (rows.len() > 1 || width > k * k) {
                return Err("frobenius belongs to one matrix of k rows".into());
            }
            let folded = |row: &Vec<i64>| {
                let rows: Vec<_> = row[..k * k].chunks(k).map(<[i64]>::to_vec).collect();
                collineation(&rows, row.get(k * k).copied().or(*frobenius))
            };
            rows.iter().map(folded).collect()
        });
        Ok(generators?.concat())
    }

    fn each<T>(
        &self,
        field: &Field,
        options: &ReadOptions,
        convert: impl Fn(&Rows, &Context) -> Checked<T>,
    ) -> Result<Vec<T>> {
        let mut context = Context::new(field, Goal::Codes, options.transpose);
        if let Some(modulus) = &self.modulus {
            let coefficients: Vec<_> = modulus.iter().map(|&c| field.integer(c)).collect();
            context.prescribed_root =
                Some(polynomial::root(field, &coefficients).map_err(ReadError::without_line)?);
        } else if let Some(polynomial) = &options.polynomial {
            context.prescribed_root = Some(modulus::root_of_option(field, polynomial)?);
        }
        let numbered = |(number, given): (usize, &Rows)| {
            convert(given, &context)
                .map_err(|fault| ReadError::without_line(format!("matrix {number}: {fault}")))
        };
        (1..).zip(&self.matrices).map(numbered).collect()
    }
}

fn matrix(context: &Context, rows: &[Vec<i64>]) -> Checked<Matrix> {
    let (field, width) = (context.field, width(rows)?);
    let (p, last) = (field.characteristic() as i64, field.order() as i64 - 1);
    for (number, row) in (1..).zip(rows) {
        if let Some(n) = row.iter().find(|&n| !(1 - p..=last).contains(n)) {
            return Err(format!("row {number} has the entry {n}, but those of {field:?} are 0 to {last}"));
        }
    }
    let matrix = Matrix::from_fn(rows.len(), width, |i, j| match rows[i][j] {
        n if n < p => field.integer(n),
        n => polynomial::decoded(field, context.root_in_use(), n),
    });
    Ok(if context.transpose { matrix.transposed() } else { matrix })
}

/// The length that all rows have.
fn width(rows: &[Vec<i64>]) -> Checked<usize> {
    let width = rows.first().map(Vec::len).filter(|&width| width > 0).ok_or("it is empty")?;
    match rows.iter().position(|row| row.len() != width) {
        Some(at) => Err(format!("row {} has {} entries, but row 1 has {width}", at + 1, rows[at].len())),
        None => Ok(width),
    }
}
