//! JSON objects, and the records of GAP, Magma and Sage.

use super::modulus;
use super::run::Script;
use super::tree::{Argument, Node};
use super::value::{Value, make_semilinear};
use crate::error::{Result, fail, quoted};
use crate::meaning::{Goal, Shape};

const DATA: [&str; 5] = ["matrix", "matrices", "generator", "generators", "codes"];
/// Short names that hold the data if no field of [`DATA`] does.
const SHORT: [&str; 6] = ["m", "g", "mat", "gen", "rows", "generator_matrix"];
/// What a generator of a group may have besides. Any other field could be a misspelt `frobenius`.
const REMARKS: [&str; 6] = ["id", "name", "title", "comment", "description", "order"];
/// Fields that would change what the entries mean.
const OPTIONS: [&str; 3] = ["polynomial", "modulus", "transpose"];

impl Script<'_> {
    /// The matrices of a record, checked against its q, k and n. Other fields are not evaluated.
    pub fn record(&mut self, fields: &[Argument], line: usize) -> Result<Value> {
        let (mut data, mut frobenius, mut shape) = (None, None, Shape { line, ..Shape::default() });
        let mut short = Vec::new();
        for Argument { key, value } in fields {
            let line = value.line;
            // `K` is a field where `k` is a dimension.
            let is_field = *key == Some("K") && matches!(value.node, Node::Call(..));
            let Some(key) = key.map(|key| if is_field { "field".into() } else { key.trim().to_lowercase() })
            else {
                return fail(line, "this item has no name: write lists in square brackets");
            };
            let mut integer = || match self.evaluate(value)? {
                Value::Integer(n) => Ok(n),
                Value::Field(order) if key == "field" => Ok(order),
                _ => fail(line, format!("{} must be an integer, with no quotes", quoted(&key))),
            };
            let repeated = match key.as_str() {
                "q" | "field" => {
                    let order = integer()?;
                    self.context.check_order(order, line).map(|()| false)?
                }
                "k" => shape.k.replace(integer()?).is_some(),
                "n" => shape.n.replace(integer()?).is_some(),
                "frobenius" => frobenius.replace((integer()?, line)).is_some(),
                key if DATA.contains(&key) => data.replace(value).is_some(),
                "field_polynomial" => match value.node {
                    Node::Text(text) => modulus::declare(&mut self.context, text, line).map(|()| false)?,
                    _ => return fail(line, "the polynomial must be in quotes, such as \"x^2+2x+2\""),
                },
                key if SHORT.contains(&key) && matches!(value.node, Node::List(_)) => {
                    short.push(value);
                    false
                }
                key if OPTIONS.contains(&key) => {
                    let advice = "remove it, and give --polynomial or --transpose";
                    return fail(line, format!("`{key}` is not read: {advice}"));
                }
                key if self.context.goal == Goal::Codes || REMARKS.contains(&key) => false,
                key => {
                    let advice = "a generator has \"matrix\" and perhaps \"frobenius\"";
                    return fail(line, format!("the field {} is unknown: {advice}", quoted(key)));
                }
            };
            if repeated {
                return fail(line, format!("{} repeats an earlier field: give it once", quoted(&key)));
            }
        }
        let Some(data) = data.or(short.first().copied().filter(|_| short.len() == 1)) else {
            let cause = "this record does not say which field is its matrix";
            return fail(line, format!("{cause}: call that \"generator\" or \"matrix\""));
        };
        shape.k.map_or(Ok(()), |k| self.context.check_dimension(k, line))?;
        let mut matrices = self.located(data)?.matrices(&mut self.context, self.integers)?;
        matrices.iter().try_for_each(|found| self.context.check_shape(&found.matrix, shape))?;
        if let Some((e, line)) = frobenius {
            make_semilinear(&mut matrices, self.context.frobenius(Some(e), line)?, line)?;
        }
        Ok(Value::Matrices(matrices))
    }
}
