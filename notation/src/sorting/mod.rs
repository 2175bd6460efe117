//! Stage 3: sorts the lines into data and the rest, and accounts for every one.

mod document;
mod heading;
mod pairs;
mod question;
mod remark;
mod statement;
mod table;
mod transcript;

use document::Document;

use crate::account::Notation;
use crate::error::{ReadError, Result};
use crate::meaning::{Context, Found, Goal};
use crate::script::Script;
use crate::text::{Line, Role, token};

/// How many comments at the top of a text are looked at for its field.
const OPENING_COMMENTS: usize = 20;

/// The matrices of a text, transposed if that was asked for. There is at least one.
pub(super) fn matrices<'f>(
    text: &str,
    lines: &[Line],
    mut context: Context<'f>,
) -> Result<(Vec<Found>, Context<'f>)> {
    warn_of_comments(&mut context, text);
    let mut document = Document::new(Script::new(context, text.len()));
    let rest = titles(&mut document, lines)?;
    if let Some(header) = rest.first().filter(|line| table::is_header(&line.text)) {
        let start: usize = text.split_inclusive('\n').take(header.number - 1).map(str::len).sum();
        table::read(&mut document.script, &text[start..], header.number)?;
        document.script.context.notes.notations = [Notation::TABLE].into();
    } else if pairs::starts(rest) {
        let mut context = document.script.context;
        context.notes.saw(Notation::PAIRS);
        return Ok((pairs::read(&context, rest)?, context));
    } else if lines.iter().any(|line| line.prompt.is_some()) {
        transcript::read(&mut document, rest)?;
    } else {
        document.read(rest)?;
    }
    document.refuse_only_prose()?;
    finish(document.script)
}

/// Takes the titles off the top. They are freer than later remarks, since no variable exists yet.
fn titles<'l, 'a>(document: &mut Document, mut lines: &'l [Line<'a>]) -> Result<&'l [Line<'a>]> {
    while let [line, rest @ ..] = lines {
        if line.text.starts_with("sep=") {
            document.script.context.notes.passed_over.push(line.number);
        } else if line.role == Role::Declaration {
            document.read(&lines[..1])?;
        } else if !line.is_blank() {
            let tokens = token::of_line(line);
            let is_data = line.prompt.is_some() || table::is_header(&line.text) || pairs::starts(lines);
            if is_data || heading::is_label(&tokens) || !remark::is_prose(&tokens) {
                break;
            }
            remark::refuse_letters(line, [None, rest.iter().find(|line| !line.is_blank())])?;
            heading::refuse_placeholder(&tokens)?;
            document.prose(line, &tokens)?;
        }
        lines = rest;
    }
    Ok(lines)
}

/// A comment binds nobody, but one that names another field is worth a warning.
fn warn_of_comments(context: &mut Context, text: &str) {
    for (line, comment) in (1..=OPENING_COMMENTS).zip(text.lines()) {
        // Only the field is of interest, and a code's dimension is not checked here.
        let mut scratch = Context::new(context.field, Goal::Codes, false);
        if context.notes.comments.binary_search(&line).is_ok()
            && let Err(error) = heading::declare(&mut scratch, &token::of_text(comment, line))
        {
            context.notes.warn(line, format!("in this comment {}", error.message));
        }
    }
}

fn finish(mut script: Script<'_>) -> Result<(Vec<Found>, Context<'_>)> {
    let mut matrices = script.finish()?;
    let context = script.context;
    if matrices.is_empty() {
        let cause = match context.goal {
            Goal::Codes => {
                "the text holds no generator matrix: give its rows, or in GAP the output of Print(GeneratorMat(C));"
            }
            Goal::Group { .. } => {
                "the text holds no matrix: give the rows of each generator, or `--group trivial` for no group"
            }
        };
        return Err(ReadError::without_line(cause));
    }
    let mut previous = None;
    for found in &mut matrices {
        if let Some(at) = context.shapes.partition_point(|shape| shape.line <= found.line).checked_sub(1) {
            let mut shape = context.shapes[at];
            shape.n.take_if(|_| previous.replace(at) == Some(at));
            context.check_shape(&found.matrix, shape)?;
        }
        if context.transpose {
            found.matrix = found.matrix.transposed();
        }
    }
    Ok((matrices, context))
}
