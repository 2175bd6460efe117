//! Sums, products and powers of integers, field elements and polynomials, and scalar multiples of matrices.

use segre_geometry::{Element, Field};

use super::value::Value;
use crate::error::{Result, fail, unevaluated};

/// Twice the degree of any field that segre has.
const MAX_DEGREE: usize = 16;

fn too_large(line: usize) -> Result<Value> {
    fail(line, "this number or degree is too large: write it reduced")
}

/// A scalar as a polynomial.
pub(crate) fn coefficients(field: &Field, value: &Value) -> Option<Vec<Element>> {
    match value {
        Value::Polynomial(coefficients) => Some(coefficients.clone()),
        _ => element(field, value).map(|x| vec![x]),
    }
}

fn element(field: &Field, value: &Value) -> Option<Element> {
    match *value {
        Value::Integer(n) => Some(field.integer(n)),
        Value::Element(x) => Some(x),
        _ => None,
    }
}

pub(crate) fn polynomial(mut coefficients: Vec<Element>, line: usize) -> Result<Value> {
    coefficients.truncate(coefficients.iter().rposition(|&c| c != Element::ZERO).map_or(0, |at| at + 1));
    if coefficients.len() > MAX_DEGREE + 1 { too_large(line) } else { Ok(Value::Polynomial(coefficients)) }
}

pub(crate) fn add(field: &Field, a: &Value, b: &Value, line: usize) -> Result<Value> {
    if let (Value::Integer(a), Value::Integer(b)) = (a, b) {
        return a.checked_add(*b).map_or_else(|| too_large(line), |n| Ok(Value::Integer(n)));
    }
    if let (Some(a), Some(b)) = (element(field, a), element(field, b)) {
        return Ok(Value::Element(field.add(a, b)));
    }
    let (Some(mut sum), Some(b)) = (coefficients(field, a), coefficients(field, b)) else {
        return unevaluated(line, "a sum of matrices");
    };
    sum.resize(sum.len().max(b.len()), Element::ZERO);
    field.add_multiple(&mut sum, Element::ONE, &b);
    polynomial(sum, line)
}

fn multiply(field: &Field, a: &Value, b: &Value, line: usize) -> Result<Value> {
    if let (Value::Integer(a), Value::Integer(b)) = (a, b) {
        return a.checked_mul(*b).map_or_else(|| too_large(line), |n| Ok(Value::Integer(n)));
    }
    if let (Some(a), Some(b)) = (element(field, a), element(field, b)) {
        return Ok(Value::Element(field.mul(a, b)));
    }
    let (Some(a), Some(b)) = (coefficients(field, a), coefficients(field, b)) else {
        return unevaluated(line, "this product");
    };
    let mut product = vec![Element::ZERO; a.len() + b.len()];
    for (i, &factor) in a.iter().enumerate() {
        field.add_multiple(&mut product[i..], factor, &b);
    }
    polynomial(product, line)
}

fn divide(field: &Field, a: &Value, b: &Value, line: usize) -> Result<Value> {
    match (a, b) {
        (Value::Integer(a), Value::Integer(b)) if a.checked_rem(*b) == Some(0) => Ok(Value::Integer(a / b)),
        _ => multiply(field, a, &power(field, b, &Value::Integer(-1), line)?, line),
    }
}

/// The product of the factors, each with whether it divides. At most one may be a matrix or a list.
pub(crate) fn product(field: &Field, factors: Vec<(bool, Value)>, line: usize) -> Result<Value> {
    let (mut scalar, mut data) = (Value::Integer(1), None);
    for (divides, factor) in factors {
        match (factor.is_scalar(), divides) {
            (true, false) => scalar = multiply(field, &scalar, &factor, line)?,
            (true, true) => scalar = divide(field, &scalar, &factor, line)?,
            (false, false) if data.is_none() => data = Some(factor),
            (false, _) => return unevaluated(line, "a product of matrices"),
        }
    }
    let Some(mut data) = data else { return Ok(scalar) };
    if matches!((&data, &scalar), (Value::List(_), Value::Integer(0..))) {
        // GAP scales the list, and Sage repeats it.
        return unevaluated(line, "a list times an integer");
    }
    scale(field, &mut data, &scalar, line).map(|()| data)
}

fn scale(field: &Field, data: &mut Value, scalar: &Value, line: usize) -> Result<()> {
    match (data, element(field, scalar)) {
        (Value::List(items), _) => {
            return items.iter_mut().try_for_each(|item| scale(field, &mut item.value, scalar, item.line));
        }
        (Value::Matrices(all), Some(factor)) => {
            all.iter_mut().for_each(|found| found.matrix = found.matrix.map(|x| field.mul(x, factor)));
        }
        (entry, _) => *entry = multiply(field, entry, scalar, line)?,
    }
    Ok(())
}

pub(crate) fn power(field: &Field, base: &Value, exponent: &Value, line: usize) -> Result<Value> {
    if !base.is_scalar() {
        return unevaluated(line, "a power or conjugate of a matrix");
    }
    let &Value::Integer(exponent) = exponent else {
        return fail(line, "an exponent is not an integer: write it as one");
    };
    match (base, element(field, base).map(|x| field.log(x))) {
        (Value::Integer(n), _) if exponent >= 0 => {
            let power = u32::try_from(exponent).ok().and_then(|exponent| n.checked_pow(exponent));
            power.map_or_else(|| too_large(line), |n| Ok(Value::Integer(n)))
        }
        (_, Some(Some(log))) => {
            let exponent = exponent.rem_euclid(field.order() as i64 - 1) as usize;
            Ok(Value::Element(field.exp(log * exponent)))
        }
        (_, Some(None)) if exponent < 0 => {
            fail(line, format!("this divides by zero in {field:?}: check --q"))
        }
        (_, Some(None)) => Ok(Value::Element(field.integer((exponent == 0).into()))),
        (_, None) if (0..=MAX_DEGREE as i64).contains(&exponent) => {
            (0..exponent).try_fold(Value::Integer(1), |power, _| multiply(field, &power, base, line))
        }
        (_, None) => too_large(line),
    }
}
