//! A dialogue copied with its prompts: are the data its commands, or what they printed?
//!
//! If the dialogue ends by showing something, all that it shows is the data, and its commands only declare
//! the field. Otherwise the commands are the data, and GAP's echo of them is skipped.

use super::calls::QUERIES;
use super::document::{Document, gather};
use super::error::Result;
use super::lines::{Line, Prompt};
use super::token;
use super::{heading, syntax};

/// Words of a command that may give the field another polynomial. It must be understood.
const FIELD_WORDS: [&str; 8] = [
    "modulus",
    "ext",
    "extension",
    "ExtensionField",
    "quo",
    "quotient",
    "AlgebraicExtension",
    "FieldExtension",
];

struct Exchange<'l, 'a> {
    command: &'l [Line<'a>],
    output: &'l [Line<'a>],
    is_assignment: bool,
    builds_field: bool,
}

impl Exchange<'_, '_> {
    /// The output has no entries, as `<matrix group with 2 generators>`.
    fn refuse_placeholder(&self) -> Result<()> {
        self.output.iter().try_for_each(|line| heading::refuse_placeholder(&token::of_line(line)))
    }

    fn has_entries(&self) -> bool {
        !self.output.is_empty() && self.refuse_placeholder().is_ok()
    }

    fn shows(&self) -> bool {
        !self.is_assignment && !self.output.is_empty()
    }
}

pub(super) fn read(document: &mut Document, lines: &[Line]) -> Result<()> {
    let (prelude, lines) = lines.split_at(unprompted(lines));
    let exchanges = exchanges(lines)?;
    let Some(last) = exchanges.last() else { return document.read(prelude) };
    if last.shows() && last.has_entries() {
        return read_output(document, prelude, &exchanges, Exchange::shows);
    }
    let untouched = document.clone();
    document.read(prelude)?;
    match exchanges.iter().try_for_each(|exchange| document.read(exchange.command)) {
        Ok(()) => Ok(()),
        // The echo of a last command such as `gens := GeneratorsOfGroup(G);` is all the data there is.
        Err(_) if exchanges.iter().position(Exchange::has_entries) == Some(exchanges.len() - 1) => {
            *document = untouched;
            read_output(document, prelude, &exchanges, Exchange::has_entries)
        }
        Err(error) => last.refuse_placeholder().and(Err(error)),
    }
}

fn read_output<'l, 'a>(
    document: &mut Document,
    prelude: &[Line],
    exchanges: &[Exchange<'l, 'a>],
    is_data: impl Fn(&Exchange<'l, 'a>) -> bool,
) -> Result<()> {
    for exchange in exchanges {
        match document.read(exchange.command) {
            Err(error) if exchange.builds_field || error.is_contradiction() => return Err(error),
            _ => {}
        }
    }
    // A name in the output is the field's generator, whatever a variable of that name holds.
    document.forget();
    document.read(prelude)?;
    exchanges
        .iter()
        .filter(|exchange| is_data(exchange))
        .try_for_each(|exchange| document.read(exchange.output))
}

fn unprompted(lines: &[Line]) -> usize {
    lines.iter().take_while(|line| line.prompt.is_none()).count()
}

/// The commands and their outputs, without those that only ask for a number.
fn exchanges<'l, 'a>(mut lines: &'l [Line<'a>]) -> Result<Vec<Exchange<'l, 'a>>> {
    let mut exchanges = Vec::new();
    while let [first, rest @ ..] = lines {
        let (mut tokens, mut rest) = (token::of_line(first), rest);
        gather(&mut tokens, &mut rest)?;
        let (mut typed, end) = (lines.len() - rest.len(), lines.len() - rest.len() + unprompted(rest));
        let last_statement = tokens.rsplit(|token| token.is(";")).find(|statement| !statement.is_empty());
        let is_assignment = !syntax::assignment(last_statement.unwrap_or(&[])).is_empty();
        let is_silenced = matches!(tokens[..], [.., a, b] if a.is(";") && b.is(";"));
        // Only GAP echoes an assignment. Below any other, lines without a prompt were typed too.
        if tokens.is_empty() || is_silenced || (is_assignment && first.prompt != Some(Prompt::Gap)) {
            typed = end;
        }
        let (command, mut output) = lines[..end].split_at(typed);
        if output.iter().all(Line::is_blank) {
            output = &[];
        }
        let is_query =
            tokens.first().is_some_and(|first| first.is_any(&QUERIES) || first.is_any(&["quit", "QUIT"]));
        if !is_query && !command.iter().all(Line::is_blank) {
            let names_generator = syntax::assignment(&tokens).len() > 2;
            let builds_field = names_generator || tokens.iter().any(|token| token.is_any(&FIELD_WORDS));
            exchanges.push(Exchange { command, output, is_assignment, builds_field });
        }
        lines = &lines[end..];
    }
    Ok(exchanges)
}
