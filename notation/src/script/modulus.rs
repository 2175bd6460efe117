//! A field's polynomial as a person writes it: after `--polynomial`, or in an export.

use segre_geometry::{Element, Field};

use super::run::Script;
use super::syntax;
use super::value::Value;
use crate::error::{ReadError, Result, fail, quoted};
use crate::meaning::{Context, Goal, polynomial};
use crate::text::decode::decode;
use crate::text::{Kind, Token, token};

const FORMS: &str = "write it as x^2+1, as its coefficients 1,0,1 with the constant first, as Orbiter's number \
                     for it, or as `conway` or `orbiter`";

/// The root of `--polynomial`.
pub(crate) fn root_of_option(field: &Field, text: &str) -> Result<Element> {
    let explained = |error: ReadError| format!("--polynomial {}: {}", quoted(text), error.message);
    root(field, text).map_err(explained).map_err(ReadError::without_line)
}

/// Builds the text's field on the polynomial that a line names.
pub(crate) fn declare(context: &mut Context, text: &str, line: usize) -> Result<()> {
    let root = root(context.field, text).map_err(|ReadError { message, .. }| {
        ReadError::contradiction(
            line,
            format!("the text names the polynomial {}, but {message}", quoted(text)),
        )
    })?;
    context.declare_root(root, line)
}

fn root(field: &Field, text: &str) -> Result<Element> {
    let text = decode(text.as_bytes())?;
    let mut script = Script::new(Context::new(field, Goal::Codes, false), 0);
    let word = text.trim().to_lowercase();
    let polynomial = match (word.as_str(), word.parse(), polynomial::of_orbiter(field)) {
        ("conway", ..) | ("orbiter", _, None) => return Ok(field.exp(1)),
        ("orbiter", _, Some(coefficients)) => Value::Polynomial(coefficients),
        (_, Ok(number), _) => Value::Polynomial(polynomial::of_number(field, number)),
        _ => written_out(&mut script, &text)?,
    };
    script.root_of(&polynomial, 1)
}

/// `x^2+2x+2` in any one variable, or a list of coefficients with or without brackets and commas.
fn written_out(script: &mut Script, text: &str) -> Result<Value> {
    let written = token::of_text(text, 1);
    let symbol = |text| Token { kind: Kind::Symbol, text, line: 1, spaced: false };
    let variable = written.iter().find(|token| token.kind == Kind::Name).map(|token| token.text);
    let is_list = variable.is_none() && written.first().is_none_or(|token| token.nesting() <= 0);
    let mut tokens = Vec::from_iter(is_list.then(|| symbol("[")));
    for &token in &written {
        let after_number = tokens.last().is_some_and(|last| last.kind == Kind::Number);
        match token.kind {
            Kind::Name if token.text.chars().count() > 1 && written.len() == 1 => return fail(1, FORMS),
            Kind::Name if Some(token.text) != variable => return fail(1, "it has two variables"),
            Kind::Name if after_number => tokens.push(symbol("*")),
            Kind::Number if after_number && variable.is_none() => tokens.push(symbol(",")),
            _ => {}
        }
        tokens.push(if token.kind == Kind::Name { Token { text: "x", ..token } } else { token });
    }
    tokens.extend(is_list.then(|| symbol("]")));
    script.evaluate(&syntax::expression(&tokens).or(fail(1, FORMS))?)
}
