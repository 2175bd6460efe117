//! One grammar for the statements of GAP, Magma and Sage, and for JSON.
//!
//! Sums and products are flat, and all else counts towards [`MAX_DEPTH`], so no tree is deep.

use super::error::{Result, fail, quoted};
use super::token::{Kind, Token};

pub(super) const MAX_DEPTH: usize = 40;

pub(super) struct Expression<'a> {
    pub node: Node<'a>,
    pub line: usize,
}

pub(super) enum Node<'a> {
    Number(&'a str),
    Text(&'a str),
    Name(&'a str),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expression<'a>)>),
    Power(Box<[Expression<'a>; 2]>),
    List(Vec<Expression<'a>>),
    Record(Vec<Argument<'a>>),
    /// Magma's `[K | …]`.
    Sequence(Box<Expression<'a>>, Vec<Expression<'a>>),
    /// Magma's `~name`.
    Reference(&'a str),
    /// `f(…)`, and Magma's `K!x`.
    Call(Box<Expression<'a>>, Vec<Argument<'a>>),
    /// Magma's `name< … | … >`.
    Constructor(&'a str, Vec<Argument<'a>>, Vec<Argument<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    /// A matrix under a line `frobenius e`.
    Semilinear(&'a str, Box<Expression<'a>>),
}

pub(super) struct Argument<'a> {
    pub key: Option<&'a str>,
    pub value: Expression<'a>,
}

pub(super) struct Statement<'a> {
    pub target: Option<&'a str>,
    /// The `w` of `K<w> := …` or `K.<w> = …`.
    pub generator: Option<&'a str>,
    /// `:=` or `=`, which tells Magma from Sage.
    pub operator: Option<&'a str>,
    pub value: Expression<'a>,
}

/// The left side of an assignment, with its operator last. Empty if the tokens start no assignment.
pub(super) fn assignment<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let length = match tokens {
        [name, ..] if name.kind != Kind::Name => return &[],
        [_, open, _, close, ..] if open.is("<") && close.is(">") => 4,
        [_, dot, open, _, close, ..] if dot.is(".") && open.is("<") && close.is(">") => 5,
        _ => 1,
    };
    if tokens.get(length).is_some_and(|token| token.is_any(&[":=", "="])) { &tokens[..=length] } else { &[] }
}

pub(super) fn statements<'a>(tokens: &[Token<'a>]) -> Result<Vec<Statement<'a>>> {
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

pub(super) fn expression<'a>(tokens: &[Token<'a>]) -> Result<Expression<'a>> {
    let mut parser = Parser::new(tokens);
    let expression = parser.sum()?;
    if parser.rest.is_empty() { Ok(expression) } else { parser.unexpected("a space or a comma") }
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
        fail(
            self.line(),
            format!("expected {wanted}, but found {found}: mend it, or put `#` before a remark"),
        )
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return fail(self.line(), "this is nested too deeply: give a list of matrices");
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<Expression<'a>> {
        self.chain(["+", "-"], |parser| parser.chain(["*", "/"], Self::factor, Node::Product), Node::Sum)
    }

    fn chain(
        &mut self,
        [direct, inverse]: [&str; 2],
        operand: impl Fn(&mut Self) -> Result<Expression<'a>>,
        node: fn(Vec<(bool, Expression<'a>)>) -> Node<'a>,
    ) -> Result<Expression<'a>> {
        let first = operand(self)?;
        if !self.next_is(direct) && !self.next_is(inverse) {
            return Ok(first);
        }
        let (line, mut operands) = (first.line, vec![(false, first)]);
        loop {
            let inverted = self.take(inverse);
            if !inverted && !self.take(direct) {
                return Ok(Expression { node: node(operands), line });
            }
            operands.push((inverted, operand(self)?));
        }
    }

    fn factor(&mut self) -> Result<Expression<'a>> {
        let (line, depth) = (self.line(), self.depth);
        self.descend()?;
        let node = if self.take("-") {
            Node::Sum(vec![(true, self.factor()?)])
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
                    Node::Constructor(name, left, self.arguments(">")?)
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
        let starts = |token: &&Token| token.kind != Kind::Symbol || token.is_any(&["$", "[", "(", "{"]);
        let Some(&token) = self.rest.first().filter(starts) else {
            return self.unexpected("an entry or a matrix");
        };
        self.rest = &self.rest[1..];
        Ok(match (token.kind, token.text) {
            (Kind::Number, text) => Node::Number(text),
            (Kind::Text, text) => Node::Text(text),
            (Kind::Frobenius, text) => Node::Semilinear(text, self.sum()?.into()),
            (_, "{") => Node::Record(self.arguments("}")?),
            (_, "[") => self.list("]")?,
            (_, "(") => match self.list(")")? {
                Node::List(mut items) if items.len() == 1 => items.remove(0).node,
                tuple => tuple,
            },
            (_, text) => Node::Name(text),
        })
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
