//! A dialogue copied with its prompts: are the data its commands, or what they printed?
//!
//! Questions, and output that holds no matrix, are passed over. If the rest ends by showing something, all that it
//! shows is the data, and its commands only declare the field. Otherwise the commands are the data.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::document::Document;
use super::{heading, question};
use crate::error::{Result, fail};
use crate::meaning::{Context, Found, Goal};
use crate::script::{Script, syntax};
use crate::text::phrase::gather;
use crate::text::{Kind, Line, Prompt, Token, has, phrase, token};

/// Words of a command that may give the field another polynomial. It must be understood.
#[rustfmt::skip]
const FIELD_WORDS: [&str; 8] =
    ["modulus", "ext", "extension", "ExtensionField", "quo", "quotient", "AlgebraicExtension", "FieldExtension"];

struct Exchange<'a> {
    command: &'a [Line<'a>],
    tokens: Vec<Token<'a>>,
    output: &'a [Line<'a>],
    /// The command assigns something that may be data.
    assigns: bool,
    /// The output may hold a matrix.
    has_entries: bool,
}

impl Exchange<'_> {
    fn shows(&self) -> bool {
        self.has_entries && !self.assigns
    }

    fn builds_field(&self) -> bool {
        let names_generator = syntax::assignment(&self.tokens).len() > 2;
        names_generator || has(&self.tokens, &FIELD_WORDS)
    }
}

pub(super) fn read(document: &mut Document, lines: &[Line]) -> Result<()> {
    let (prelude, lines) = lines.split_at(unprompted(lines));
    let exchanges = exchanges(&document.script.context, lines)?;
    let mut typed = document.clone();
    let ran = typed.read(prelude).and_then(|()| {
        exchanges.iter().try_for_each(|exchange| {
            pass_over(&mut typed, exchange.output);
            typed.read(exchange.command)
        })
    });
    let last = exchanges.iter().rposition(|exchange| exchange.assigns || exchange.shows());
    if last.is_some_and(|last| exchanges[last].shows()) {
        let Some(line) = read_output(document, prelude, &exchanges, Exchange::shows)? else { return Ok(()) };
        if ran.is_err() || !typed.script.has_group() {
            let cause = "the dialogue shows some of its matrices, but not the one of this line";
            let advice = "show every matrix, or delete the commands that are not wanted";
            return fail(line, format!("{cause}: {advice}"));
        }
    } else if ran.is_err() || !typed.script.has_data() {
        // The echo of a last command such as `gens := GeneratorsOfGroup(G);` is all the data there is.
        if last.is_some() && exchanges.iter().position(|exchange| exchange.has_entries) == last {
            return read_output(document, prelude, &exchanges, |exchange| exchange.has_entries).map(drop);
        }
        let last_command = exchanges.iter().rfind(|exchange| !exchange.tokens.is_empty());
        for line in last_command.iter().flat_map(|exchange| exchange.output) {
            heading::refuse_placeholder(&token::of_line(line))?;
        }
        ran?;
    } else if let Some(shown) = exchanges.iter().find(|exchange| exchange.shows()) {
        let cause = "the dialogue ends with a command, so its commands were read, and this output was not";
        typed.notes().warn(shown.output[0].number, format!("{cause}: to read it, delete the commands"));
    }
    *document = typed;
    Ok(())
}

/// Reads the chosen outputs. If they are only some of the matrices that were typed, gives the line of another.
fn read_output<'a>(
    document: &mut Document,
    prelude: &[Line],
    exchanges: &[Exchange<'a>],
    is_data: impl Fn(&Exchange<'a>) -> bool,
) -> Result<Option<usize>> {
    let notes = document.notes().clone();
    for exchange in exchanges {
        match document.read(exchange.command) {
            Err(error) if exchange.builds_field() || error.is_contradiction => return Err(error),
            _ => {}
        }
    }
    let typed = document.script.clone().finish().unwrap_or_default();
    // A name in the output is the field's generator, whatever a variable of that name holds.
    document.script.forget();
    *document = Document::new(document.script.clone());
    *document.notes() = notes;
    document.read(prelude)?;
    for exchange in exchanges {
        if !exchange.builds_field() {
            pass_over(document, exchange.command);
        }
        if is_data(exchange) {
            document.read(exchange.output)?;
        } else {
            pass_over(document, exchange.output);
        }
    }

    let shown: BTreeSet<_> = document.script.clone().finish()?.iter().map(Found::entries).collect();
    if let Some(line) = lone_pick(exchanges).filter(|_| document.script.context.goal != Goal::Codes) {
        let doubt = "this shows one generator, which was read alone: if the group has more, show them all";
        document.notes().warn(line, doubt);
    }
    let Some(unshown) = typed.iter().find(|found| !shown.contains(&found.entries())) else {
        return Ok(unshown_generator(exchanges).filter(|_| document.script.context.goal != Goal::Codes));
    };
    if shown.is_subset(&typed.iter().map(Found::entries).collect()) && document.notes().headings.is_empty() {
        return Ok(Some(unshown.line));
    }
    let cause = "the matrices that the dialogue shows were read, and the one typed here was not";
    document.notes().warn(unshown.line, format!("{cause}: to read it, delete the output"));
    Ok(None)
}

/// The line of a `Group(A, B)` whose generators are shown by name, but not all of them.
fn unshown_generator(exchanges: &[Exchange]) -> Option<usize> {
    let showing = exchanges.iter().filter(|exchange| exchange.shows());
    let shown: BTreeSet<_> = showing.map(|exchange| question::shown_variable(&exchange.tokens)).collect();
    let tokens = &exchanges.iter().rfind(|exchange| exchange.assigns)?.tokens;
    let start = tokens.iter().rposition(|token| token.is_any(&["Group", "MatrixGroup", "|"]))?;
    let names = tokens[start + 1..].iter().filter(|token| token.kind == Kind::Name);
    let names: BTreeSet<_> = names.map(|token| Some(token.text)).collect();
    (shown.is_subset(&names) && shown.len() < names.len()).then_some(tokens[start].line)
}

/// The line of a `G.1` or `gens[1]`, if nothing else is shown.
fn lone_pick(exchanges: &[Exchange]) -> Option<usize> {
    let tokens = &exchanges.iter().filter(|exchange| exchange.shows()).exactly_one().ok()?.tokens;
    let picks = |pair: &&[Token]| pair[0].is_any(&[".", "["]) && pair[1].kind == Kind::Number;
    tokens.windows(2).find(picks).filter(|_| !phrase::holds_entries(tokens)).map(|pair| pair[0].line)
}

fn pass_over(document: &mut Document, lines: &[Line]) {
    for line in lines.iter().filter(|line| !line.is_blank()) {
        document.notes().passed_over.extend(line.number..=line.number + line.joins.len());
    }
}

fn unprompted(lines: &[Line]) -> usize {
    lines.iter().take_while(|line| line.prompt.is_none()).count()
}

fn exchanges<'a>(context: &Context, mut lines: &'a [Line<'a>]) -> Result<Vec<Exchange<'a>>> {
    let mut exchanges = Vec::new();
    while let [first, rest @ ..] = lines {
        let (mut tokens, mut rest) = (token::of_line(first), rest);
        gather(&mut tokens, &mut rest)?;
        let (mut typed, end) = (lines.len() - rest.len(), lines.len() - rest.len() + unprompted(rest));
        let last_statement = phrase::statements(&tokens).last().unwrap_or(&[]);
        let is_assignment = !syntax::assignment(last_statement).is_empty();
        let is_silenced = matches!(tokens[..], [.., a, b] if a.is(";") && b.is(";"));
        // Magma's `#G;` has been taken for a comment.
        let is_answered = is_one_number(&lines[typed..end]);
        // Only GAP echoes an assignment. Below any other, lines without a prompt were typed too.
        let is_unechoed = is_silenced || (is_assignment && first.prompt != Some(Prompt::Gap));
        if !is_answered && (tokens.is_empty() || is_unechoed) {
            typed = end;
        }
        let (command, output) = lines[..end].split_at(typed);
        let asks = phrase::statements(&tokens).all(|statement| question::asks(statement, context.goal));
        let was_carried_on = command.iter().skip(1).any(|line| !line.is_blank()) && tokens.is_empty();
        let assigns = (is_assignment && !asks) || was_carried_on;
        let has_entries = !asks && !is_answered && may_hold_matrix(context, output);
        exchanges.push(Exchange { command, tokens, output, assigns, has_entries });
        lines = &lines[end..];
    }
    Ok(exchanges)
}

fn is_one_number(lines: &[Line]) -> bool {
    let only = lines.iter().filter(|line| !line.is_blank()).exactly_one();
    only.is_ok_and(|line| line.text.trim().bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether the output is anything but remarks, or a placeholder such as `<matrix group with 2 generators>`.
fn may_hold_matrix(context: &Context, output: &[Line]) -> bool {
    let is_placeholder = |line: &Line| heading::refuse_placeholder(&token::of_line(line)).is_err();
    if output.iter().any(|line| is_placeholder(line) && !line.text.contains(", ")) {
        return false;
    }
    let context = Context::new(context.field, context.goal, context.transpose);
    let mut scratch = Document::new(Script::new(context, 0));
    scratch.read(output).is_err() || scratch.script.has_data()
}
