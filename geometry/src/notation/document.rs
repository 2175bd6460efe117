//! Decides what each line is, and hands it to the reader of that kind.

use super::context::{Context, Goal, Integers};
use super::error::{ReadError, Result, fail, quoted};
use super::heading::{self, Title};
use super::lines::{self, Line};
use super::printed::{self, Item};
use super::row::{self, Row};
use super::script::Script;
use super::token::{self, Kind, Token};
use super::value::Found;
use super::{layout, pairs, syntax, table, transcript};

/// The matrices of a text, transposed if that was asked for. There is at least one.
pub(super) fn read(text: &str, context: Context) -> Result<Vec<Found>> {
    let lines = lines::split(text)?;
    let mut document = Document::new(Script::new(context, text.len()));
    let rest = document.titles(&lines)?;
    if let Some(header) = rest.first().filter(|line| table::is_header(&line.text)) {
        let start: usize = text.split_inclusive('\n').take(header.number - 1).map(str::len).sum();
        table::read(&mut document.script, &text[start..], header.number)?;
    } else if pairs::starts(rest) {
        return pairs::read(&document.script.context, rest);
    } else if lines.iter().any(|line| line.prompt.is_some()) {
        transcript::read(&mut document, rest)?;
    } else {
        document.read(rest)?;
    }
    document.finish()
}

#[derive(Clone)]
pub(super) struct Document<'f> {
    pub script: Script<'f>,
    titles: Vec<Title>,
    /// The rows since the last line of another kind, and what sets off the next.
    rows: Vec<Row>,
    gap: usize,
    after_comment: bool,
}

impl<'f> Document<'f> {
    fn new(script: Script<'f>) -> Self {
        Self { script, titles: Vec::new(), rows: Vec::new(), gap: 0, after_comment: false }
    }

    /// Takes the titles off the top.
    fn titles<'l, 'a>(&mut self, mut lines: &'l [Line<'a>]) -> Result<&'l [Line<'a>]> {
        while let [line, rest @ ..] = lines {
            let tokens = token::of_line(line);
            if !line.is_blank() && !line.text.starts_with("sep=") {
                let is_data = line.prompt.is_some() || table::is_header(&line.text) || pairs::starts(lines);
                if is_data || heading::is_label(&tokens) || !heading::is_title(&tokens) {
                    break;
                }
                heading::refuse_placeholder(&tokens)?;
                heading::declare(&mut self.script.context, &tokens)?;
                self.titles.push(Title::new(&self.script.context, &line.text, line.number)?);
            }
            lines = rest;
        }
        Ok(lines)
    }

    pub fn read(&mut self, mut lines: &[Line]) -> Result<()> {
        while let [line, rest @ ..] = lines {
            lines = rest;
            if line.is_blank() {
                self.after_comment |= line.has_comment;
                self.gap += usize::from(!line.has_comment);
                continue;
            }
            let mut tokens = token::of_line(line);
            heading::refuse_placeholder(&tokens)?;
            if line.is_declaration || heading::is_label(&tokens) {
                self.end_rows()?;
                heading::declare(&mut self.script.context, &tokens)?;
                // Sage opens its tuple of generators at the end of the heading, and GAP closes its heading below.
                if heading::is_matrix_object(&tokens) || tokens.last().is_some_and(|last| last.is("(")) {
                    tokens.retain(|token| token.nesting() > 0);
                    tokens.truncate(1);
                    gather(&mut tokens, &mut lines)?;
                    let mut inside = tokens[1..tokens.len() - 1].to_vec();
                    inside.retain(|token| token.kind != Kind::Blank || !tokens[0].is("<"));
                    self.printed(&inside)?;
                    self.end_rows()?;
                }
            } else if let [token @ Token { kind: Kind::Frobenius, .. }] = tokens[..] {
                self.frobenius(token)?;
            } else if printed::is_row(&self.script, &tokens) && !tokens[0].is_any(&["(", "return"]) {
                let rows = row::read(&mut self.script, &tokens)?;
                // Each line of the form `1 0; 0 1` is a matrix.
                let whole = rows.len() > 1;
                self.gap += usize::from(whole);
                rows.into_iter().for_each(|row| self.push(row));
                self.gap += usize::from(whole);
            } else {
                gather(&mut tokens, &mut lines)?;
                self.bracketed(tokens)?;
            }
        }
        self.end_rows()
    }

    /// Drops all that was read, but for what was declared of the field.
    pub fn forget(&mut self) {
        self.rows.clear();
        self.script.forget();
    }

    fn bracketed(&mut self, mut tokens: Vec<Token>) -> Result<()> {
        if printed::is_printed(&self.script, &tokens) {
            return self.printed(&tokens);
        }
        self.end_rows()?;
        tokens.retain(|token| token.kind != Kind::Blank);
        // With no names it is JSON, whose integers are those of a plain file.
        let is_json = |token: &Token| token.kind != Kind::Name || token.is_any(&["true", "false", "null"]);
        self.script.integers = if tokens.iter().all(is_json) { Integers::Encoded } else { Integers::BelowP };
        syntax::statements(&tokens)?.iter().try_for_each(|statement| self.script.run(statement))
    }

    fn printed(&mut self, tokens: &[Token]) -> Result<()> {
        let (items, gap) = printed::read(&mut self.script, tokens)?;
        let whole = usize::from(items.len() > 1);
        self.gap += whole;
        for item in items {
            match item {
                Item::Row(row) => self.push(row),
                Item::Frobenius(token) => self.frobenius(token)?,
            }
        }
        self.gap += gap + whole;
        Ok(())
    }

    fn frobenius(&mut self, token: Token) -> Result<()> {
        self.end_rows()?;
        let e = self.script.context.frobenius_line(token.text, token.line)?;
        match self.script.frobenius.replace((e, token.line)) {
            Some((_, line)) => fail(line, "no matrix follows `frobenius`: put it above its matrix"),
            None => Ok(()),
        }
    }

    fn push(&mut self, mut row: Row) {
        row.gap += std::mem::take(&mut self.gap);
        row.after_comment = std::mem::take(&mut self.after_comment);
        self.rows.push(row);
    }

    fn end_rows(&mut self) -> Result<()> {
        let rows = std::mem::take(&mut self.rows);
        let matrices = layout::matrices(&mut self.script.context, &rows)?;
        if let Some(first) = matrices.first() {
            let goal = self.script.context.goal;
            self.titles.drain(..).try_for_each(|title| title.check_against(&first.matrix, goal))?;
        }
        self.script.emit(matrices)
    }

    fn finish(mut self) -> Result<Vec<Found>> {
        let mut matrices = self.script.finish()?;
        let context = &self.script.context;
        if matrices.is_empty() {
            return Err(ReadError::without_line(match context.goal {
                Goal::Codes => {
                    "the text holds no generator matrix: give its rows, or in GAP the output of Print(GeneratorMat(C));"
                }
                Goal::Group { .. } => {
                    "the text holds no matrix: give the rows of each generator, or `--group trivial` for no group"
                }
            }));
        }
        let mut previous = None;
        for found in &mut matrices {
            if let Some(at) = context.shapes.partition_point(|shape| shape.line <= found.line).checked_sub(1)
            {
                let mut shape = context.shapes[at];
                shape.n.take_if(|_| previous.replace(at) == Some(at));
                context.check_shape(&found.matrix, shape)?;
            }
            if context.transpose {
                found.matrix = found.matrix.transposed();
            }
        }
        Ok(matrices)
    }
}

/// Adds lines to the tokens until their brackets close and nothing carries the statement on.
pub(super) fn gather<'a>(tokens: &mut Vec<Token<'a>>, lines: &mut &'a [Line]) -> Result<()> {
    let mut depth: isize = tokens.iter().map(Token::nesting).sum();
    let side_by_side = printed::is_side_by_side(tokens);
    while let [line, rest @ ..] = *lines {
        let dangles = tokens.last().is_some_and(|last| last.is_any(&[":=", "*", "+", "!"]));
        let next = line.text.trim_start();
        let carries_on = next.starts_with('*') || (side_by_side && next.starts_with('['));
        if depth <= 0 && !dangles && !carries_on {
            return Ok(());
        }
        let more = token::of_line(line);
        if more.is_empty() && !line.has_comment {
            tokens.push(Token { kind: Kind::Blank, text: "", line: line.number, spaced: true });
        }
        depth += more.iter().map(Token::nesting).sum::<isize>();
        tokens.extend(more);
        *lines = rest;
    }
    match tokens.iter().find(|token| token.nesting() > 0).filter(|_| depth > 0) {
        Some(open) => {
            fail(open.line, format!("this {} is never closed: copy the rest of the text", quoted(open.text)))
        }
        None => Ok(()),
    }
}
