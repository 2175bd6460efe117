//! Sorts statements into those that are run and those that are passed over.

use super::question;
use crate::account::Notation;
use crate::error::Result;
use crate::meaning::Integers;
use crate::script::{Located, Script, Value, syntax};
use crate::text::{Kind, Token, has, phrase};

pub(super) fn run(script: &mut Script, mut tokens: Vec<Token>) -> Result<()> {
    tokens.retain(|token| token.kind != Kind::Blank);
    // C declares a type and sizes before `= {`.
    if let Some(at) = tokens.windows(2).position(|pair| pair[0].is("=") && pair[1].is("{"))
        && tokens[..at].iter().all(|token| token.is_operand() || token.is_any(&["[", "]"]))
        && matches!(&tokens[..at], [_, name, .., close] if name.kind == Kind::Name && close.is("]"))
    {
        tokens.drain(..=at);
    }
    let notation = language(&tokens);
    script.integers = if notation == Notation::LISTS { Integers::Encoded } else { Integers::BelowP };
    for statement in phrase::statements(&tokens) {
        if question::is_idle(script, statement) {
            script.context.notes.passed_over.extend(statement[0].line..=statement[statement.len() - 1].line);
            if let [name, ..] = syntax::assignment(statement) {
                script.bind(Some(name.text), Located { value: Value::Nothing, line: name.line })?;
            }
            continue;
        }
        if phrase::holds_entries(statement) {
            script.context.notes.saw(notation);
        }
        syntax::statements(statement)?.iter().try_for_each(|statement| script.run(statement))?;
    }
    Ok(())
}

/// Whose statements these are. With no names they are JSON, whose integers are those of a plain file.
fn language(tokens: &[Token]) -> Notation {
    if tokens.iter().all(|token| token.kind != Kind::Name || token.is_any(&["true", "false", "null"])) {
        Notation::LISTS
    } else if has(tokens, &["Z", "Group", "GeneratorMatCode"]) {
        Notation::GAP
    } else if has(tokens, &["<", "!", "CambridgeMatrix"])
        || (has(tokens, &[":="]) && has(tokens, &["Matrix"]))
    {
        Notation::MAGMA
    } else if has(tokens, &[":="]) {
        Notation::GAP_OR_MAGMA
    } else {
        Notation::SAGE
    }
}
