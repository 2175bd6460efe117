//! Decides what each line is, and hands it to the reader of that kind.

use super::remark::{self, Neighbours, Prose};
use super::{heading, question, statement};
use crate::account::{Notation, Notes};
use crate::error::{Result, fail};
use crate::meaning::{Goal, Row, Shape};
use crate::rows::layout::{self, FEWEST_ROWS};
use crate::rows::printed::{self, Item};
use crate::rows::row;
use crate::script::{Script, modulus};
use crate::text::phrase::gather;
use crate::text::{Kind, Line, POLYNOMIAL, Role, Token, phrase, token};

/// A long list of codes is made into matrices this many rows at a time, so that it is not held twice.
const ROWS_HELD: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct Document<'f> {
    pub script: Script<'f>,
    /// The prose that is yet to be compared with the matrices next to it.
    prose: Vec<Prose>,
    /// The rows since the last heading or statement, and what sets off the next.
    rows: Vec<Row>,
    gap: usize,
    after_comment: bool,
}

impl<'f> Document<'f> {
    pub fn new(script: Script<'f>) -> Self {
        Self { script, prose: Vec::new(), rows: Vec::new(), gap: 0, after_comment: false }
    }

    pub fn notes(&mut self) -> &mut Notes {
        &mut self.script.context.notes
    }

    pub fn read(&mut self, mut lines: &[Line]) -> Result<()> {
        let mut above = None;
        while let [line, rest @ ..] = lines {
            lines = rest;
            if line.is_blank() {
                self.after_comment |= line.has_comment;
                self.gap += usize::from(!line.has_comment);
                continue;
            }
            let neighbours = [above.replace(line), rest.iter().find(|line| !line.is_blank())];
            self.gap += usize::from(line.role == Role::FirstRow);
            match (line.role, row::spaced_digits(self.script.context.field, &line.text, line.number)) {
                (Role::Declaration, _) => self.declaration(line)?,
                (Role::Remark, _) => self.prose(line, &token::of_line(line))?,
                (_, Some(row)) => self.push(row, Notation::PLAIN)?,
                (_, None) => self.line(line, neighbours, &mut lines)?,
            }
        }
        self.end_rows()
    }

    /// Reads a line, with those of `rest` that carry it on.
    fn line<'a>(&mut self, line: &'a Line, neighbours: Neighbours, rest: &mut &'a [Line]) -> Result<()> {
        let q = self.script.context.field.order();
        let mut tokens = token::of_line(line);
        let Some(&first) = tokens.first() else { return Ok(()) };
        remark::refuse_letters(line, neighbours)?;
        let is_closed = token::depth(&tokens) == 0;
        if remark::is_lone_number(&tokens, q, neighbours)
            || (is_closed && remark::is_weight_distribution(&tokens, q))
        {
            self.pass_over(&tokens);
            return Ok(());
        }
        heading::refuse_placeholder(&tokens)?;
        let statement = phrase::statements(&tokens).next().unwrap_or(&[]);
        let is_idle = question::is_idle(&self.script, statement);
        if first.kind == Kind::Frobenius {
            self.frobenius(first)
        } else if heading::is_label(&tokens) {
            self.heading(tokens, rest)
        } else if remark::is_rule(&line.text) {
            self.notes().dividers.push(line.number);
            self.pass_over(&tokens);
            Ok(())
        } else if !is_idle && remark::is_later_prose(&self.script, &tokens) {
            self.prose(line, &tokens)
        } else if !is_idle && printed::is_row(&self.script, &tokens) && !first.is_any(&["(", "return"]) {
            let rows = row::read(&mut self.script, &tokens)?;
            // Each line of the form `1 0; 0 1` is a matrix.
            let whole = usize::from(rows.len() > 1);
            self.gap += whole;
            for row in rows {
                let notation = if row.symbolic { Notation::PRINTED } else { Notation::PLAIN };
                self.push(row, notation)?;
            }
            self.gap += whole;
            Ok(())
        } else {
            gather(&mut tokens, rest)?;
            // Magma's `{@ … @}` is a set with an order.
            tokens.retain(|token| !token.is("@") || !first.is("{"));
            if !is_closed && remark::is_weight_distribution(&tokens, q) {
                self.pass_over(&tokens);
                Ok(())
            } else if printed::is_printed(&self.script, &tokens) {
                self.printed(&tokens)
            } else {
                self.end_rows()?;
                statement::run(&mut self.script, tokens)
            }
        }
    }

    /// What is passed over parts the rows above it from those below, as a blank line does.
    fn pass_over(&mut self, tokens: &[Token]) {
        if let (Some(first), Some(last)) = (tokens.first(), tokens.last()) {
            self.notes().passed_over.extend(first.line..=last.line);
        }
        self.gap += 1;
    }

    pub fn prose(&mut self, line: &Line, tokens: &[Token]) -> Result<()> {
        if !remark::is_weight_distribution(tokens, self.script.context.field.order()) {
            heading::declare(&mut self.script.context, tokens)?;
            self.prose.push(Prose::new(&self.script.context, &line.text, line.number)?);
        }
        let has = |word| tokens.iter().any(|token| token.text.eq_ignore_ascii_case(word));
        if (has("group") || has("subgroup")) && !has("generator") {
            self.notes().headings.push(line.number);
        }
        self.notes().dividers.push(line.number);
        self.pass_over(tokens);
        Ok(())
    }

    fn declaration(&mut self, line: &Line) -> Result<()> {
        self.end_rows()?;
        let context = &mut self.script.context;
        if let Some(polynomial) = line.text.strip_prefix(POLYNOMIAL) {
            let polynomial = polynomial.trim_end_matches([' ', '\t', ',', ';']);
            return modulus::declare(context, polynomial, line.number);
        }
        let tokens = token::of_line(line);
        heading::declare(context, &tokens)?;
        if let ([.., name, _, n], Some(Shape { n: length, .. })) = (&tokens[..], context.shapes.last_mut())
            && name.is("n")
        {
            *length = token::integer(n.text);
        }
        Ok(())
    }

    fn heading<'a>(&mut self, mut tokens: Vec<Token<'a>>, rest: &mut &'a [Line]) -> Result<()> {
        self.end_rows()?;
        heading::declare(&mut self.script.context, &tokens)?;
        self.pass_over(&tokens);
        if heading::starts_group(&tokens) {
            self.notes().headings.push(tokens[0].line);
        } else if tokens[0].text.eq_ignore_ascii_case("generators") {
            self.notes().lists.push(tokens[0].line);
        }
        // Sage opens its tuple of generators at the end of the heading, and GAP closes its heading below.
        let open = match tokens[..] {
            [open, ..] if heading::is_matrix_object(&tokens) => open,
            [.., open] if open.is("(") => open,
            _ => return Ok(()),
        };
        let announced = heading::generator_count(&tokens);
        tokens = vec![open];
        gather(&mut tokens, rest)?;
        let (inside, after) = tokens.split_at(phrase::closing(&tokens));
        let mut inside = inside[1..].to_vec();
        inside.retain(|token| token.kind != Kind::Blank || !open.is("<"));
        self.printed(&inside)?;
        if let (Some(count), Goal::Group { k }) = (announced, self.script.context.goal)
            && count > self.rows.len() / k
        {
            let doubt = format!("this heading counts {count} generators, but fewer follow: copy them all");
            self.notes().warn(open.line, doubt);
        }
        // Sage goes on with `of` and the group that this is a subgroup of.
        match after {
            [_, of, parent @ ..] if of.is("of") => {
                let words = parent.iter().take_while(|token| token.line == of.line).count();
                heading::declare(&mut self.script.context, &parent[..words])?;
                self.pass_over(&after[1..]);
            }
            [_, other, ..] if !other.is_any(&[",", ";"]) => {
                return fail(other.line, "more follows the closing bracket: put it on a line of its own");
            }
            _ => {}
        }
        self.end_rows()
    }

    fn printed(&mut self, tokens: &[Token]) -> Result<()> {
        let (items, gap) = printed::read(&mut self.script, tokens)?;
        let whole = usize::from(items.len() > 1);
        if matches!(self.script.context.goal, Goal::Group { k } if items.len() >= 2 * k) {
            self.notes().lists.push(tokens[0].line);
        }
        self.gap += whole;
        for item in items {
            match item {
                Item::Row(row) => self.push(row, Notation::PRINTED)?,
                Item::Frobenius(token) => self.frobenius(token)?,
            }
        }
        self.gap += gap + whole;
        Ok(())
    }

    fn frobenius(&mut self, token: Token) -> Result<()> {
        self.end_rows()?;
        let e = self.script.context.frobenius(token::integer(token.text), token.line)?;
        match self.script.frobenius.replace((e, token.line)) {
            Some((_, line)) => fail(line, "no matrix follows `frobenius`: put it above its matrix"),
            None => Ok(()),
        }
    }

    fn push(&mut self, mut row: Row, notation: Notation) -> Result<()> {
        row.gap += std::mem::take(&mut self.gap);
        row.after_comment = std::mem::take(&mut self.after_comment);
        let is_full = self.rows.len() > ROWS_HELD && self.script.context.goal == Goal::Codes;
        if is_full && row.gap > 0 && self.rows.iter().rev().take(FEWEST_ROWS - 1).all(|row| row.gap == 0) {
            self.end_rows()?;
        }
        self.notes().saw(notation);
        self.rows.push(row);
        Ok(())
    }

    /// If all was passed over, blames a line that may have been meant as a row.
    pub fn refuse_only_prose(&self) -> Result<()> {
        if self.script.has_data() { Ok(()) } else { self.prose.iter().try_for_each(Prose::check_alone) }
    }

    fn end_rows(&mut self) -> Result<()> {
        let rows = std::mem::take(&mut self.rows);
        let matrices = layout::matrices(&mut self.script.context, &rows)?;
        if !matrices.is_empty() {
            for prose in self.prose.drain(..) {
                let below = matrices.partition_point(|found| found.line <= prose.line);
                for found in matrices.iter().take(below + 1).skip(below.saturating_sub(1)) {
                    prose.check_against(&found.matrix, self.script.context.goal)?;
                }
            }
        }
        self.script.emit(matrices)
    }
}
