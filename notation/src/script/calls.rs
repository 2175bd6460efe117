//! The functions of GAP, Magma and Sage that only wrap matrices. Any other is refused by name.

use super::run::{Script, indeterminate};
use super::tree::{Argument, Expression, Node};
use super::value::{Located, Value, all_matrices};
use crate::error::{Result, fail, quoted, unevaluated};
use crate::meaning::{Goal, Integers};

impl Script<'_> {
    /// Runs a statement that adds to a list, if this is one.
    pub fn command(&mut self, expression: &Expression) -> Result<bool> {
        let Node::Call(callee, arguments) = &expression.node else { return Ok(false) };
        let (name, list, item) = match (&callee.node, &arguments[..]) {
            (Node::Name(name), [list, item]) => (*name, &list.value, item),
            (Node::Member(list, name), [item]) => (*name, &**list, item),
            _ => return Ok(false),
        };
        match (name, &list.node) {
            ("Add" | "append", Node::Name(list)) | ("Append", Node::Reference(list)) => {
                self.append(list, &item.value).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    pub fn call(&mut self, callee: &Expression, arguments: &[Argument], line: usize) -> Result<Value> {
        match &callee.node {
            Node::Name(name) if self.variable(name).is_none() => self.function(name, None, arguments, line),
            Node::Member(owner, name) => match owner.node {
                Node::Name("codes") if *name == "LinearCode" => self.function(name, None, arguments, line),
                Node::Name("np" | "numpy") => self.function(name, None, arguments, line),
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
        let starts_with_list =
            arguments.first().is_some_and(|first| matches!(first.value.node, Node::List(_)));
        match (name, owner) {
            ("array" | "asarray", None) => return self.array(arguments, line),
            ("GF", None) if starts_with_list => return self.array(arguments, line),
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
            ("VectorSpace" | "KSpace" | "RSpace", [Value::Field(q), Value::Integer(n)]) => {
                self.context.check_order(*q, line).map(|()| Value::VectorSpace(*n))
            }
            ("extension", [base, polynomial]) => self.extension(base, polynomial, line),
            ("CambridgeMatrix", [Value::Integer(_), Value::Field(q), Value::Integer(k), _]) => {
                self.context.check_order(*q, line)?;
                self.matrix(&items[3], [None, Some(*k)], Integers::Encoded, line)
            }
            ("LinearCode", [_]) => all_matrices(items, &mut self.context, self.integers).map(Value::Matrices),
            ("GeneratorMatCode", [_, Value::Field(q)] | [_, Value::Text(_), Value::Field(q)]) => {
                self.context.check_order(*q, line)?;
                self.matrix(&items[0], [None, None], Integers::Residues, line)
            }
            _ if name.to_lowercase().starts_with("transpose") => {
                fail(line, format!("{} is not evaluated: remove it and give --transpose", quoted(name)))
            }
            _ if name.contains("Frobenius") || name.contains("Collineation") => {
                let advice = "give the output of Display for each collineation, or its matrix under a line `frobenius e`";
                fail(line, format!("{} is not evaluated: {advice}", quoted(name)))
            }
            _ => unevaluated(line, &quoted(&format!("{name}(…)"))),
        }
    }

    /// numpy's `array([…], dtype=int)` and galois's `GF([…], order=9)`. Their integers are a plain file's.
    fn array(&mut self, arguments: &[Argument], line: usize) -> Result<Value> {
        let [entries, options @ ..] = arguments else { return unevaluated(line, "an empty array") };
        for option in options.iter().filter(|option| option.key != Some("dtype")) {
            match (option.key, self.evaluate(&option.value)?) {
                (Some("order"), Value::Integer(q)) => self.context.check_order(q, line)?,
                _ => return unevaluated(line, "an array with these arguments"),
            }
        }
        self.located(&entries.value)?.matrices(&mut self.context, Integers::Encoded).map(Value::Matrices)
    }

    /// Magma's `name< left | right >`.
    pub fn construct(
        &mut self,
        name: &str,
        left: &[Argument],
        right: &[Argument],
        line: usize,
    ) -> Result<Value> {
        match (name, left) {
            ("recformat", _) => return Ok(Value::Nothing),
            ("rec", _) => return self.record(right, line),
            ("ExtensionField", [_, Argument { value: Expression { node: Node::Name(x), .. }, .. }]) => {
                self.bind(Some(x), Located { value: indeterminate(), line })?
            }
            _ => {}
        }
        let (left, right) = (self.positional(left)?, self.positional(right)?);
        match (name, &left.iter().map(|item| &item.value).collect::<Vec<_>>()[..], &right[..]) {
            ("MatrixGroup", [Value::Integer(k), Value::Field(q) | Value::Integer(q)], _) => {
                self.context.check_order(*q, line)?;
                self.context.check_dimension(*k, line)?;
                self.group(right, Integers::Residues, line)
            }
            ("sub", [Value::MatrixSpace(..)], _) => self.group(right, Integers::Residues, line),
            ("ext" | "ExtensionField", [base] | [base, _], [polynomial]) => {
                self.extension(base, &polynomial.value, line)
            }
            ("sub", [Value::VectorSpace(n)], _) => self.span(right, *n, line),
            ("LinearCode", [Value::Field(q), Value::Integer(n)], _) => {
                self.context.check_order(*q, line)?;
                self.span(right, *n, line)
            }
            _ => unevaluated(line, &quoted(&format!("{name}<…>"))),
        }
    }

    /// The matrix of some vectors of length n, or of one list of them.
    fn span(&mut self, vectors: Vec<Located>, n: i64, line: usize) -> Result<Value> {
        let rows = match &vectors[..] {
            [all] if all.as_row().is_none() => all.clone(),
            _ => Located { value: Value::List(vectors), line },
        };
        self.matrix(&rows, [None, Some(n)], Integers::Residues, line)
    }

    fn group(&mut self, generators: Vec<Located>, integers: Integers, line: usize) -> Result<Value> {
        if self.context.goal == Goal::Codes {
            return fail(line, "this is a group, but a generator matrix is needed: check the file name");
        }
        all_matrices(generators, &mut self.context, integers).map(Value::Group)
    }
}
