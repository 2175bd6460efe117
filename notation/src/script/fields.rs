//! Fields as the text builds them, and the roots of their polynomials.

use segre_geometry::Element;

use super::arithmetic;
use super::run::{Script, indeterminate};
use super::tree::{Argument, Expression, Node};
use super::value::{self, Value};
use crate::error::{ReadError, Result, fail, quoted, unevaluated};
use crate::meaning::{Integers, polynomial};

impl Script<'_> {
    /// A root of a polynomial, or of a list of coefficients, that defines GF(q) over GF(p).
    pub fn root_of(&mut self, polynomial: &Value, line: usize) -> Result<Element> {
        let field = self.context.field;
        let p = field.characteristic();
        let coefficients = match polynomial {
            Value::List(items) => Some(value::elements(items, &mut self.context, Integers::Residues)?),
            _ => arithmetic::coefficients(field, polynomial),
        };
        let Some(coefficients) = coefficients.filter(|all| all.iter().all(|c| c.number() < p)) else {
            return fail(line, format!("the modulus must be a polynomial over GF({p})"));
        };
        polynomial::root(field, &coefficients).map_err(|message| ReadError::contradiction(line, message))
    }

    /// `GF(q)`, `GF(p, e)`, and Sage's `GF(q, 'a', modulus=…)`.
    pub fn finite_field(&mut self, arguments: &[Argument], line: usize) -> Result<Value> {
        let (mut order, mut name, mut modulus) = (None, None, None);
        for Argument { key, value } in arguments {
            match (*key, self.evaluate(value)?, order) {
                (None | Some("order"), Value::Integer(n), None) => order = Some(n),
                (None, Value::Integer(e), Some(p)) => order = Some(self.integer_power(p, e, line)?),
                (None | Some("name" | "names"), Value::Text(text), _) if name.is_none() => name = Some(text),
                (Some("modulus"), value, _) => modulus = Some(value),
                (None, value, _) if name.is_some() && modulus.is_none() => modulus = Some(value),
                _ => return unsupported_field(line),
            }
        }
        let Some(order) = order else { return unsupported_field(line) };
        let field = self.context.field;
        if order == field.characteristic() as i64 && name.is_none() && modulus.is_none() {
            return Ok(Value::Field(order));
        }
        self.context.check_order(order, line)?;
        let root = match modulus {
            None => self.context.prescribed_root.unwrap_or(field.exp(1)),
            Some(Value::Text(text)) if text == "conway" => field.exp(1),
            Some(Value::Text(_)) => return unsupported_field(line),
            Some(polynomial) => self.root_of(&polynomial, line)?,
        };
        self.context.declare_root(root, line)?;
        self.context.generator_names.extend(name);
        Ok(Value::Field(order))
    }

    /// Magma's `ext< GF(p) | f >`, and Sage's `GF(p).extension(f)`.
    pub fn extension(&mut self, base: &Value, polynomial: &Value, line: usize) -> Result<Value> {
        let field = self.context.field;
        match (base, polynomial) {
            (&Value::Field(p), &Value::Integer(e)) if p == field.characteristic() as i64 => {
                self.integer_power(p, e, line).map(Value::Field)
            }
            (&Value::Field(p), Value::Polynomial(_)) if p == field.characteristic() as i64 => {
                let root = self.root_of(polynomial, line)?;
                self.context.declare_root(root, line).map(|()| Value::Field(field.order() as i64))
            }
            _ => unsupported_field(line),
        }
    }

    fn integer_power(&self, p: i64, e: i64, line: usize) -> Result<i64> {
        match arithmetic::power(self.context.field, &Value::Integer(p), &Value::Integer(e), line)? {
            Value::Integer(order) => Ok(order),
            _ => unsupported_field(line),
        }
    }

    /// The functions that give an element or a polynomial. `None` if this is not one of them.
    pub fn scalar_function(
        &mut self,
        name: &str,
        arguments: &[&Value],
        line: usize,
    ) -> Result<Option<Value>> {
        let field = self.context.field;
        let element = match (name, arguments) {
            ("Z", &[&Value::Integer(order)]) => self.context.conway_root(order, line)?,
            ("Z", &[&Value::Integer(p), &Value::Integer(e)]) => {
                self.context.conway_root(self.integer_power(p, e, line)?, line)?
            }
            ("One" | "one" | "Zero" | "zero", &[&Value::Field(order)]) => {
                self.context.check_order(order, line)?;
                field.integer(name.eq_ignore_ascii_case("one").into())
            }
            ("gen", &[&Value::Field(order)]) => {
                self.context.check_order(order, line)?;
                self.context.root(line)?
            }
            (
                "PrimitiveElement" | "PrimitiveRoot" | "primitive_element" | "multiplicative_generator",
                &[&Value::Field(order)],
            ) => {
                if order != field.characteristic() as i64 && self.context.root(line)? != field.exp(1) {
                    return unevaluated(line, "the primitive element of a field with its own polynomial");
                }
                self.context.conway_root(order, line)?
            }
            ("from_integer" | "fetch_int", &[&Value::Field(order), &Value::Integer(n @ 0..)]) => {
                self.context.check_order(order, line)?;
                self.context.integer(n, Integers::Encoded, line)?
            }
            ("PolynomialRing", [Value::Field(_)] | [Value::Field(_), Value::Text(_)]) => {
                return Ok(Some(Value::PolynomialRing));
            }
            ("polygen", [Value::Field(_)]) | ("gen", [Value::PolynomialRing]) => {
                return Ok(Some(indeterminate()));
            }
            ("Polynomial", [Value::List(items)] | [Value::Field(_), Value::List(items)]) => {
                let coefficients = value::elements(items, &mut self.context, Integers::Residues)?;
                return arithmetic::polynomial(coefficients, line).map(Some);
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::Element(element)))
    }

    /// Magma's `K.1` and `$.1`, and Sage's `K.0`.
    pub fn member(&mut self, owner: &Expression, member: &str, line: usize) -> Result<Value> {
        let undeclared = matches!(owner.node, Node::Name(name) if self.variable(name).is_none());
        match (member, if undeclared { Value::Nothing } else { self.evaluate(owner)? }) {
            ("1", _) if undeclared => {}
            ("0" | "1", Value::Field(order)) => self.context.check_order(order, line)?,
            ("0" | "1", Value::PolynomialRing) => return Ok(indeterminate()),
            _ => return unevaluated(line, &quoted(&format!(".{member}"))),
        }
        self.context.root(line).map(Value::Element)
    }
}

fn unsupported_field<T>(line: usize) -> Result<T> {
    let advice = "write GF(q), and give its polynomial with --polynomial";
    fail(line, format!("this way to build a field is not read: {advice}"))
}
