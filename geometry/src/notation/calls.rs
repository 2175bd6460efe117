//! The functions of GAP, Magma and Sage that only wrap matrices. Any other is refused by name.

use super::context::{Goal, Integers};
use super::error::{Result, fail, quoted, unevaluated};
use super::script::Script;
use super::syntax::{Argument, Expression, Node};
use super::value::{self, Found, Located, Value};
use crate::Matrix;

/// Commands that change no variable and print no matrix.
pub(super) const QUERIES: [&str; 6] = ["LoadPackage", "Size", "Order", "Length", "order", "cardinality"];
const PRINTERS: [&str; 4] = ["Print", "Display", "print", "show"];

impl Script<'_> {
    /// Runs a statement that has no value, if this is one.
    pub fn command(&mut self, expression: &Expression) -> Result<bool> {
        let is_idle = |script: &Self, expression: &Expression| match expression.node {
            Node::Name(name) => script.variable(name).is_some(),
            Node::Text(text) => !Value::Text(text.into()).is_data(),
            _ => false,
        };
        let Node::Call(callee, arguments) = &expression.node else { return Ok(is_idle(self, expression)) };
        let (name, arguments): (_, Vec<_>) = match &callee.node {
            Node::Name(name) => (*name, arguments.iter().map(|argument| &argument.value).collect()),
            Node::Member(owner, name) => (
                *name,
                [&**owner].into_iter().chain(arguments.iter().map(|argument| &argument.value)).collect(),
            ),
            _ => return Ok(false),
        };
        match (name, &arguments[..]) {
            ("Add" | "append", [Expression { node: Node::Name(list), .. }, item])
            | ("Append", [Expression { node: Node::Reference(list), .. }, item]) => {
                self.append(list, item)?
            }
            _ => {
                let is_inert = QUERIES.contains(&name) || PRINTERS.contains(&name);
                return Ok(is_inert && arguments.iter().all(|argument| is_idle(self, argument)));
            }
        }
        Ok(true)
    }

    pub fn call(&mut self, callee: &Expression, arguments: &[Argument], line: usize) -> Result<Value> {
        match &callee.node {
            Node::Name(name) if self.variable(name).is_none() => self.function(name, None, arguments, line),
            Node::Member(owner, name) => match owner.node {
                Node::Name("codes") if *name == "LinearCode" => self.function(name, None, arguments, line),
                _ => self.function(name, Some(owner), arguments, line),
            },
            _ => {
                let target = self.evaluate(callee)?;
                match self.positional(arguments)?.as_slice() {
                    [item] => self.coerce(&target, item, line),
                    _ => unevaluated(line, "this call"),
                }
            }
        }
    }

    /// `K!x` in Magma, and `K(x)` in Sage.
    pub fn coerce(&mut self, target: &Value, item: &Located, line: usize) -> Result<Value> {
        match (target, &item.value) {
            (&Value::MatrixSpace(rows, columns), _) => {
                self.matrix(item, [Some(rows), Some(columns)], Integers::Residues, line)
            }
            (&Value::Field(order), Value::Integer(_) | Value::Element(_)) => {
                self.context.check_order(order, line)?;
                item.element(&mut self.context, Integers::Residues).map(Value::Element)
            }
            _ => unevaluated(line, "this conversion"),
        }
    }

    fn positional(&mut self, arguments: &[Argument]) -> Result<Vec<Located>> {
        let evaluate = |Argument { key, value }: &Argument| match (key, &value.node) {
            (Some(key), _) => unevaluated(value.line, &format!("the argument {}", quoted(key))),
            // The representation, in GAP's NewMatrix.
            (_, Node::Name(name)) if name.starts_with("Is") && name.ends_with("Rep") => {
                Ok(Located { value: Value::Nothing, line: value.line })
            }
            _ => self.located(value),
        };
        arguments.iter().map(evaluate).collect()
    }

    fn function(
        &mut self,
        name: &str,
        owner: Option<&Expression>,
        arguments: &[Argument],
        line: usize,
    ) -> Result<Value> {
        match (name, owner) {
            ("GF" | "FiniteField" | "GaloisField", None) => return self.finite_field(arguments, line),
            ("rec" | "dict", None) => return self.record(arguments, line),
            _ => {}
        }
        let mut items = Vec::from_iter(owner.map(|owner| self.located(owner)).transpose()?);
        items.extend(self.positional(arguments)?);
        let values: Vec<_> = items.iter().map(|item| &item.value).collect();
        if let Some(scalar) = self.scalar_function(name, &values, line)? {
            return Ok(scalar);
        }
        match (name, &values[..]) {
            ("GL" | "GeneralLinearGroup", [Value::Integer(k), Value::Integer(q) | Value::Field(q)])
            | ("MatrixAlgebra" | "MatrixRing" | "MatrixSpace", [Value::Field(q), Value::Integer(k)]) => {
                self.context.check_order(*q, line)?;
                self.context.check_dimension(*k, line).map(|()| Value::MatrixSpace(*k, *k))
            }
            (
                "MatrixSpace" | "KMatrixSpace" | "RMatrixSpace",
                [Value::Field(q), Value::Integer(k), Value::Integer(n)],
            ) => self.context.check_order(*q, line).map(|()| Value::MatrixSpace(*k, *n)),
            ("Matrix" | "matrix" | "NewMatrix" | "ImmutableMatrix", _) => {
                self.matrix_function(name, items, line)
            }
            ("Group" | "GroupWithGenerators" | "GroupByGenerators" | "MatrixGroup", _) => {
                self.group(items, self.integers, line)
            }
            ("Subgroup" | "subgroup", [Value::MatrixSpace(..), _]) => {
                self.group(items.split_off(1), Integers::Residues, line)
            }
            ("LinearCode", [_]) => self.all_matrices(items, self.integers).map(Value::Matrices),
            ("GeneratorMatCode", [_, Value::Field(q)] | [_, Value::Text(_), Value::Field(q)]) => {
                self.context.check_order(*q, line)?;
                self.matrix(&items[0], [None, None], Integers::Residues, line)
            }
            _ if name.to_lowercase().starts_with("transpose") => {
                fail(line, format!("{} is not evaluated: remove it and give --transpose", quoted(name)))
            }
            _ => unevaluated(line, &quoted(&format!("{name}(…)"))),
        }
    }

    /// Magma's `name< left | right >`.
    pub fn construct(
        &mut self,
        name: &str,
        left: &[Argument],
        right: &[Argument],
        line: usize,
    ) -> Result<Value> {
        match name {
            "recformat" => return Ok(Value::Nothing),
            "rec" => return self.record(right, line),
            _ => {}
        }
        let (left, right) = (self.positional(left)?, self.positional(right)?);
        match (name, &left.iter().map(|item| &item.value).collect::<Vec<_>>()[..], &right[..]) {
            ("MatrixGroup", [Value::Integer(k), Value::Field(q)], _) => {
                self.context.check_order(*q, line)?;
                self.context.check_dimension(*k, line)?;
                self.group(right, Integers::Residues, line)
            }
            ("sub", [Value::MatrixSpace(..)], _) => self.group(right, Integers::Residues, line),
            ("ext", [base], [polynomial]) => self.extension(base, &polynomial.value, line),
            ("LinearCode", [Value::Field(q), Value::Integer(n)], _) => {
                self.context.check_order(*q, line)?;
                let rows = match &right[..] {
                    [all] if all.as_row().is_none() => all.clone(),
                    _ => Located { value: Value::List(right), line },
                };
                self.matrix(&rows, [None, Some(*n)], Integers::Residues, line)
            }
            _ => unevaluated(line, &quoted(&format!("{name}<…>"))),
        }
    }

    fn all_matrices(&mut self, items: Vec<Located>, integers: Integers) -> Result<Vec<Found>> {
        let mut all = Vec::new();
        for item in items {
            all.extend(item.matrices(&mut self.context, integers)?);
        }
        Ok(all)
    }

    fn group(&mut self, generators: Vec<Located>, integers: Integers, line: usize) -> Result<Value> {
        match self.context.goal {
            Goal::Codes => {
                fail(line, "this is a group, but a generator matrix is needed: check the file name")
            }
            Goal::Group { .. } => self.all_matrices(generators, integers).map(Value::Group),
        }
    }

    /// A matrix from an optional field, up to two sizes, and its entries.
    fn matrix_function(&mut self, name: &str, mut items: Vec<Located>, line: usize) -> Result<Value> {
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
                return fail(
                    line,
                    "Magma and Sage read this size differently: give the rows, then the columns",
                );
            }
        };
        self.matrix(&entries, shape, integers, line)
    }

    /// One matrix, whose numbers of rows and columns may be declared.
    fn matrix(
        &mut self,
        entries: &Located,
        shape: [Option<i64>; 2],
        integers: Integers,
        line: usize,
    ) -> Result<Value> {
        let mut frobenius = None;
        let matrix = match (&entries.value, entries.as_row()) {
            (_, Some(flat)) => {
                let flat = value::elements(flat, &mut self.context, integers)?;
                let count = flat.len() as i64;
                let columns = shape[1].or_else(|| count.checked_div(shape[0]?));
                let Some(columns) = columns.filter(|&columns| columns > 0 && count % columns == 0) else {
                    return fail(
                        line,
                        format!("{count} entries do not fill this matrix: check them, and its size"),
                    );
                };
                let columns = columns as usize;
                Matrix::from_fn(flat.len() / columns, columns, |i, j| flat[i * columns + j])
            }
            (Value::List(rows), _) if !rows.is_empty() => value::of_rows(rows, &mut self.context, integers)?,
            (Value::Matrices(all), _) if all.len() == 1 => {
                frobenius = all[0].frobenius;
                all[0].matrix.clone()
            }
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
