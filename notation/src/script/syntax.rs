//! One grammar for the statements of GAP, Magma, Sage and Python, and for JSON, by recursive descent.
//!
//! Sums and products are flat, and all else counts towards [`MAX_DEPTH`], so no tree is deep.

use super::tree::{Argument, Expression, Node, Statement};
use crate::error::{Result, fail, quoted};
use crate::text::{Kind, Token, has, phrase};

pub(crate) const MAX_DEPTH: usize = 40;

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
        let value = parser.sum()?;
        // JSON objects may follow each other with a comma between, or nothing.
        let separated = matches!(value.node, Node::Record(_)) && (parser.take(",") || parser.next_is("{"));
        statements.push(Statement {
            target: left.first().map(|token| token.text),
            generator: left.len().checked_sub(3).map(|at| left[at].text),
            operator: left.last().map(|token| token.text),
            value,
        });
        if !separated && !parser.rest.is_empty() {
            parser.expect(";")?;
        }
    }
    Ok(statements)
}

pub(crate) fn expression<'a>(tokens: &[Token<'a>]) -> Result<Expression<'a>> {
    Parser::new(tokens).whole()
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
    last_line: usize,
    depth: usize,
}

impl<'t, 'a> Parser<'t, 'a> {
    fn new(tokens: &'t [Token<'a>]) -> Self {
        Self { rest: tokens, last_line: tokens.last().map_or(1, |token| token.line), depth: 0 }
    }

    fn whole(mut self) -> Result<Expression<'a>> {
        let expression = self.sum()?;
        if self.rest.is_empty() { Ok(expression) } else { self.unexpected("a space or a comma") }
    }

    fn line(&self) -> usize {
        self.rest.first().map_or(self.last_line, |token| token.line)
    }

    fn next_is(&self, text: &str) -> bool {
        self.rest.first().is_some_and(|token| token.is(text))
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.next_is(text);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let found = self.rest.first().map_or("nothing more".into(), |token| quoted(token.text));
        let advice = "mend it, or put `#` before a remark";
        fail(self.line(), format!("expected {wanted}, but found {found}: {advice}"))
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return fail(self.line(), "this is nested too deeply: give a list of matrices");
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<Expression<'a>> {
        let first = self.product()?;
        if !self.next_is("+") && !self.next_is("-") {
            return Ok(first);
        }
        let (line, mut terms) = (first.line, vec![first]);
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.take(sign)) {
            let term = self.product()?;
            terms.push(if sign == "-" {
                Expression { node: Node::Negative(term.into()), line }
            } else {
                term
            });
        }
        Ok(Expression { node: Node::Sum(terms), line })
    }

    fn product(&mut self) -> Result<Expression<'a>> {
        let first = self.factor()?;
        if !self.next_is("*") && !self.next_is("/") {
            return Ok(first);
        }
        let (line, mut factors) = (first.line, vec![(false, first)]);
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.take(sign)) {
            factors.push((sign == "/", self.factor()?));
        }
        Ok(Expression { node: Node::Product(factors), line })
    }

    fn factor(&mut self) -> Result<Expression<'a>> {
        let (line, depth) = (self.line(), self.depth);
        self.descend()?;
        let node = if self.take("-") {
            Node::Negative(self.factor()?.into())
        } else if self.take("+") {
            self.factor()?.node
        } else if let [tilde, name, rest @ ..] = self.rest
            && tilde.is("~")
        {
            self.rest = rest;
            Node::Reference(name.text)
        } else {
            let base = self.postfixed()?;
            if self.take("^") || self.take("**") {
                Node::Power(Box::new([base, self.factor()?]))
            } else if self.take("!") {
                Node::Call(base.into(), vec![Argument { key: None, value: self.factor()? }])
            } else {
                base.node
            }
        };
        self.depth = depth;
        Ok(Expression { node, line })
    }

    fn postfixed(&mut self) -> Result<Expression<'a>> {
        let line = self.line();
        let mut node = self.primary()?;
        loop {
            let boxed = |node| Box::new(Expression { node, line });
            node = match (self.rest, node) {
                ([open, rest @ ..], node) if open.is("(") => {
                    self.rest = rest;
                    Node::Call(boxed(node), self.arguments(")")?)
                }
                ([open, rest @ ..], Node::Name(name)) if open.is("<") => {
                    self.rest = rest;
                    let left = self.items(&["|", ">"])?;
                    self.take("|");
                    let right = self.items(&[">", ":"])?;
                    // A group's order may follow its generators.
                    if self.take(":") && self.next_is("Order") {
                        self.items(&[">"])?;
                    }
                    self.expect(">")?;
                    Node::Constructor(name, left, right)
                }
                ([dot, member, rest @ ..], node) if dot.is(".") && member.is_operand() => {
                    self.rest = rest;
                    Node::Member(boxed(node), member.text)
                }
                ([open, close, rest @ ..], node) if open.is("[") && close.is("]") => {
                    self.rest = rest;
                    let base = Argument { key: None, value: Expression { node, line } };
                    Node::Call(boxed(Node::Name("PolynomialRing")), vec![base])
                }
                (_, node) => return Ok(Expression { node, line }),
            };
            self.descend()?;
        }
    }

    fn primary(&mut self) -> Result<Node<'a>> {
        // Magma writes `\[…]` for a list of integers.
        self.take("\\");
        let starts = |token: &&Token| token.kind != Kind::Symbol || token.is_any(&["$", "[", "(", "{"]);
        let Some(&token) = self.rest.first().filter(starts) else {
            return self.unexpected("an entry or a matrix");
        };
        self.rest = &self.rest[1..];
        Ok(match (token.kind, token.text) {
            (Kind::Number, text) => Node::Number(text),
            (Kind::Text, text) => Node::Text(text),
            (Kind::Frobenius, text) => Node::Semilinear(text, self.sum()?.into()),
            (_, "{") => match self.arguments("}")? {
                set if set.iter().all(|item| item.key.is_none()) && !set.is_empty() => {
                    Node::List(set.into_iter().map(|item| item.value).collect())
                }
                fields => Node::Record(fields),
            },
            (_, "[") => self.rows()?.map_or_else(|| self.list("]"), Ok)?,
            (_, "(") if self.rest.get(1).is_some_and(|colon| colon.is(":")) => {
                let (point, rest) =
                    self.rest.split_at(self.rest.iter().take_while(|token| !token.is(")")).count());
                self.rest = rest;
                self.expect(")")?;
                self.entries(point)?
            }
            (_, "(") => match self.list(")")? {
                Node::List(mut items) if items.len() == 1 => items.remove(0).node,
                tuple => tuple,
            },
            (_, text) => Node::Name(text),
        })
    }

    /// The rest of `[1 0; 0 1]`, as MATLAB, Julia and PARI write a matrix, or of a printed row `[1 0]`.
    fn rows(&mut self) -> Result<Option<Node<'a>>> {
        let length = self.rest.iter().take_while(|token| !token.is_any(&["[", "]"])).count();
        let inside = &self.rest[..length];
        let has_semicolon = has(inside, &[";"]);
        let is_spaced = !has(inside, &[",", "|"]) && phrase::cells(inside).len() > 1;
        if !(has_semicolon || is_spaced) || !self.rest.get(length).is_some_and(|close| close.is("]")) {
            return Ok(None);
        }
        self.rest = &self.rest[length + 1..];
        let lines: Vec<_> = match has_semicolon {
            true => inside.split(|token| token.is(";")).filter(|row| !row.is_empty()).collect(),
            false => inside.chunk_by(|a, b| a.line == b.line).collect(),
        };
        let row = |row: &[Token<'a>]| Ok(Expression { node: self.entries(row)?, line: row[0].line });
        let mut rows = lines.into_iter().map(row).collect::<Result<Vec<_>>>()?;
        Ok(Some(if rows.len() == 1 { rows.remove(0).node } else { Node::List(rows) }))
    }

    /// The entries of a row or a point, whatever separates them.
    fn entries(&self, row: &[Token<'a>]) -> Result<Node<'a>> {
        let entry = |cell| Parser { depth: self.depth, ..Parser::new(cell) }.whole();
        phrase::cells(row).into_iter().map(entry).collect::<Result<_>>().map(Node::List)
    }

    fn list(&mut self, close: &str) -> Result<Node<'a>> {
        let mut items = self.items(&[close, "|"])?;
        let universe = if items.len() == 1 && self.take("|") { items.pop() } else { None };
        items.extend(self.arguments(close)?);
        if let Some(item) = items.iter().find(|item| item.key.is_some()) {
            return fail(item.value.line, "a list holds no named fields: close the bracket before it");
        }
        let items = items.into_iter().map(|item| item.value).collect();
        Ok(match universe {
            Some(universe) => Node::Sequence(universe.value.into(), items),
            None => Node::List(items),
        })
    }

    fn arguments(&mut self, close: &str) -> Result<Vec<Argument<'a>>> {
        let arguments = self.items(&[close])?;
        self.expect(close).map(|()| arguments)
    }

    /// Items with commas between, up to one of `ends`, which is left in place.
    fn items(&mut self, ends: &[&str]) -> Result<Vec<Argument<'a>>> {
        let at_end = |parser: &Self| ends.iter().any(|end| parser.next_is(end));
        let mut items = Vec::new();
        while !at_end(self) {
            let mut key = None;
            if let [name, sign, rest @ ..] = self.rest
                && matches!(name.kind, Kind::Name | Kind::Text)
                && sign.is_any(&[":=", "=", ":"])
            {
                (key, self.rest) = (Some(name.text), rest);
            }
            items.push(Argument { key, value: self.sum()? });
            if !self.take(",") && !at_end(self) {
                return self.unexpected(&format!("`,` or `{}`", ends[0]));
            }
        }
        Ok(items)
    }
}
