//! Statements that cannot change a matrix or make one. They are passed over without being parsed.

use crate::meaning::Goal;
use crate::script::{Script, syntax};
use crate::text::{Kind, Token, phrase};

/// Functions whose value is no matrix, in lower case and without underscores.
#[rustfmt::skip]
const QUESTIONS: [&str; 38] = [
    "order", "size", "cardinality", "factoredorder", "length", "len", "wordlength", "dimension", "degree", "rank",
    "rankmat", "determinant", "determinantmat", "det", "nrows", "ncols", "minimumdistance", "minimumweight",
    "coveringradius", "weightdistribution", "dualweightdistribution", "weightenumerator", "codeweightenumerator",
    "spectrum", "structuredescription", "groupname", "idgroup", "identifygroup", "orbitlengths", "cputime",
    "runtime", "loadpackage", "sizescreen", "setcolumns", "setseed", "setverbose", "shape",
    "assertattribute",
];
/// Functions whose value may be a group, and so is no code.
#[rustfmt::skip]
const GROUPS: [&str; 5] = [
    "automorphismgroup", "monomialgroup", "permutationgroup", "permutationautomorphismgroup",
    "automorphismgroupgens",
];
/// Functions whose value may be points, and so is no group.
const POINTS: [&str; 3] = ["orbit", "orbits", "orbitsdomain"];
const PRINTERS: [&str; 9] =
    ["Print", "Display", "View", "print", "printf", "println", "show", "latex", "disp"];
/// Words that make a statement of their own.
const COMMANDS: [&str; 5] = ["quit", "QUIT", "exit", "assert", "using"];

/// Whether the statement only computes a number, a truth value or the like, and perhaps assigns it.
pub(super) fn asks(statement: &[Token], goal: Goal) -> bool {
    let mut rest = &statement[syntax::assignment(statement).len()..];
    let records_order = matches!(rest, [_, tick, name, ..] if tick.is("`") && name.is("Order"));
    if records_order || rest.first().is_some_and(|first| first.is_any(&COMMANDS)) {
        return true;
    }
    rest = &rest[usize::from(rest.first().is_some_and(|first| first.is_any(&["time", "print"])))..];
    // In a chain such as `G.center().order()`, the last function decides.
    let mut last_called = None;
    while let [token, after @ ..] = rest {
        rest = match after.first() {
            Some(open) if token.kind == Kind::Name && open.is("(") => {
                last_called = Some(token.text);
                after.get(phrase::closing(after) + 1..).unwrap_or(&[])
            }
            Some(attribute) if token.is(".") => {
                last_called = Some(attribute.text);
                after
            }
            _ if token.kind == Kind::Name || token.is(".") => after,
            _ => return false,
        };
    }
    last_called.is_some_and(|name| is_question(name, goal)) && !phrase::holds_entries(statement)
}

fn is_question(name: &str, goal: Goal) -> bool {
    let is_test = name.starts_with("is_")
        || name.strip_prefix("Is").is_some_and(|rest| rest.starts_with(char::is_uppercase));
    let name = name.replace('_', "").to_lowercase();
    let others: &[&str] = if goal == Goal::Codes { &GROUPS } else { &POINTS };
    is_test || QUESTIONS.contains(&name.as_str()) || others.contains(&name.as_str())
}

/// Whether the statement only shows something that is written elsewhere, or a message.
fn prints(script: &Script, statement: &[Token]) -> bool {
    let is_printing = match statement {
        [only] => {
            only.kind == Kind::Name && script.variable(only.text).is_some_and(|value| !value.is_scalar())
        }
        [first, ..] => first.is_any(&PRINTERS) && syntax::assignment(statement).is_empty(),
        [] => false,
    };
    is_printing && !phrase::holds_entries(statement)
}

/// The variable that the statement shows, if that is all it does.
pub(super) fn shown_variable<'a>(statement: &[Token<'a>]) -> Option<&'a str> {
    let mut names =
        statement.iter().filter(|token| !token.is_any(&PRINTERS) && !token.is_any(&["(", ")", ";"]));
    names.next().filter(|name| name.kind == Kind::Name && names.next().is_none()).map(|name| name.text)
}

/// Whether the statement can be passed over.
pub(super) fn is_idle(script: &Script, statement: &[Token]) -> bool {
    asks(statement, script.context.goal) || prints(script, statement)
}
