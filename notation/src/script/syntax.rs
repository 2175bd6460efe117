//! One grammar for the statements of GAP, Magma, Sage and Python, and for JSON.

use super::parser::Parser;
use super::tree::{Expression, Node, Statement};
use crate::error::Result;
use crate::text::token::{Kind, Token};

/// The left side of an assignment, with its operator last. Empty if the tokens start no assignment.
pub(crate) fn assignment<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let length = match tokens {
        [name, ..] if name.kind != Kind::Name => return &[],
        // Magma names the generators of what it assigns: `K<w>`, `G<x, y>`.
        [_, open, names @ ..] if open.is("<") => {
            let count = names.iter().take_while(|token| token.kind == Kind::Name || token.is(",")).count();
            if count == 0 || !names.get(count).is_some_and(|close| close.is(">")) {
                return &[];
            }
            count + 3
        }
        [_, dot, open, _, close, ..] if dot.is(".") && open.is("<") && close.is(">") => 5,
        _ => 1,
    };
    if tokens.get(length).is_some_and(|token| token.is_any(&[":=", "="])) { &tokens[..=length] } else { &[] }
}

pub(crate) fn statements<'a>(tokens: &[Token<'a>]) -> Result<Vec<Statement<'a>>> {
    let mut parser = Parser::new(tokens);
    let mut statements = Vec::new();
    while !parser.rest.is_empty() {
        if parser.take(";") || parser.take("return") {
            continue;
        }
        let left = assignment(parser.rest);
        parser.rest = &parser.rest[left.len()..];
        statements.push(Statement {
            target: left.first().map(|token| token.text),
            generator: left.len().checked_sub(3).map(|at| left[at].text),
            operator: left.last().map(|token| token.text),
            value: parser.sum()?,
        });
        // JSON objects may follow each other with a comma between, or nothing.
        let object = matches!(
            statements.last(),
            Some(Statement { value: Expression { node: Node::Record(_), .. }, .. })
        );
        let separated = object && (parser.take(",") || parser.next_is("{"));
        if !separated && !parser.rest.is_empty() {
            parser.expect(";")?;
        }
    }
    Ok(statements)
}

pub(crate) fn expression<'a>(tokens: &[Token<'a>]) -> Result<Expression<'a>> {
    Parser::new(tokens).whole()
}
