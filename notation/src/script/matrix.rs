//! One matrix, from its entries and the sizes that a function gives with them.

use segre_geometry::Matrix;

use super::run::Script;
use super::value::{self, Located, Value};
use crate::error::{Result, fail, unevaluated};
use crate::meaning::{Found, Goal, Integers};

impl Script<'_> {
    /// A matrix from an optional field, up to two sizes, and its entries.
    pub fn matrix_function(&mut self, name: &str, mut items: Vec<Located>, line: usize) -> Result<Value> {
        let Some(entries) = items.pop().filter(|last| last.value.is_data()) else {
            return unevaluated(line, "a matrix whose last argument is not its entries");
        };
        let (mut integers, mut sizes) = (self.integers, Vec::new());
        for item in items {
            match item.value {
                Value::Nothing => {}
                Value::Field(order) => {
                    integers = self.context.check_order(order, line).map(|()| Integers::Residues)?
                }
                Value::Integer(size) => sizes.push(size),
                _ => return unevaluated(line, "a matrix with these arguments"),
            }
        }
        // A single size counts rows in Sage, and columns in GAP and Magma.
        let shape = match (&sizes[..], name, self.operator.as_deref()) {
            ([], ..) => [None, None],
            (&[rows, columns], ..) => [Some(rows), Some(columns)],
            (&[rows], "matrix", _) | (&[rows], "Matrix", Some("=")) => [Some(rows), None],
            (&[columns], "NewMatrix", _) | (&[columns], _, Some(":=")) => [None, Some(columns)],
            (&[k], ..) if self.context.goal != Goal::Codes => [Some(k), Some(k)],
            _ => {
                let cause = "Magma and Sage read this size differently";
                return fail(line, format!("{cause}: give the rows, then the columns"));
            }
        };
        self.matrix(&entries, shape, integers, line)
    }

    /// One matrix, whose numbers of rows and columns may be declared.
    pub fn matrix(
        &mut self,
        entries: &Located,
        shape: [Option<i64>; 2],
        integers: Integers,
        line: usize,
    ) -> Result<Value> {
        let Found { matrix, frobenius, .. } = match (&entries.value, entries.as_row()) {
            (_, Some(flat)) => {
                let flat = value::elements(flat, &mut self.context, integers)?;
                let count = flat.len() as i64;
                let columns = shape[1].or_else(|| count.checked_div(shape[0]?));
                let Some(columns) = columns.filter(|&columns| columns > 0 && count % columns == 0) else {
                    let cause = format!("{count} entries do not fill this matrix");
                    return fail(line, format!("{cause}: check them, and its size"));
                };
                let columns = columns as usize;
                let matrix = Matrix::from_fn(flat.len() / columns, columns, |i, j| flat[i * columns + j]);
                Found { matrix, frobenius: None, line }
            }
            (Value::List(rows), _) if !rows.is_empty() => value::of_rows(rows, &mut self.context, integers)?,
            (Value::Matrices(all), _) if all.len() == 1 => all[0].clone(),
            _ => return unevaluated(line, "a matrix that is not given by its entries"),
        };
        let (rows, columns) = (matrix.row_count() as i64, matrix.column_count() as i64);
        let declared = (shape[0].unwrap_or(rows), shape[1].unwrap_or(columns));
        if declared != (rows, columns) {
            let cause = format!("the matrix is declared {}×{}", declared.0, declared.1);
            return fail(line, format!("{cause}, but its entries make it {rows}×{columns}: check both"));
        }
        Ok(Value::Matrices(vec![Found { matrix, frobenius, line }]))
    }
}
