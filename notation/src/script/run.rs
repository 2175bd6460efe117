//! Runs statements, and keeps the variables.
//!
//! The data of a text is every matrix that no later statement has used. So `A := …; G := Group(A);` gives
//! A once, and no matrix is dropped.

use std::collections::HashMap;

use segre_geometry::Element;

use super::arithmetic;
use super::syntax::MAX_DEPTH;
use super::tree::{Expression, Node, Statement};
use super::value::{Located, Value, make_semilinear};
use crate::error::{Result, fail, quoted, unevaluated};
use crate::meaning::{Context, Found, Integers, Shape};
use crate::text::token;

/// Entries that variables may copy, besides one for each byte of text. `a := [a, a]` doubles at each step.
const SPARE_COPIES: usize = 1 << 20;

#[derive(Clone)]
struct Binding {
    name: Option<String>,
    content: Located,
    used: bool,
}

#[derive(Clone)]
pub(crate) struct Script<'f> {
    pub context: Context<'f>,
    /// What integers stand for in lists that nothing puts in a field.
    pub integers: Integers,
    /// The assignment operator of the current statement.
    pub operator: Option<String>,
    /// The exponent and line of a `frobenius e` that waits for its matrix.
    pub frobenius: Option<(usize, usize)>,
    bindings: Vec<Binding>,
    by_name: HashMap<String, usize>,
    copies_left: usize,
}

impl<'f> Script<'f> {
    pub fn new(context: Context<'f>, text_length: usize) -> Self {
        Self {
            context,
            integers: Integers::BelowP,
            operator: None,
            frobenius: None,
            bindings: Vec::new(),
            by_name: HashMap::new(),
            copies_left: SPARE_COPIES + text_length,
        }
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.by_name.get(name).map(|&at| &self.bindings[at].content.value)
    }

    /// The values that no statement has used yet.
    fn unused(&self) -> impl Iterator<Item = &Located> {
        self.bindings.iter().filter(|binding| !binding.used).map(|binding| &binding.content)
    }

    pub fn has_data(&self) -> bool {
        self.unused().any(|content| content.value.is_data())
    }

    pub fn has_group(&self) -> bool {
        self.unused().any(|content| matches!(content.value, Value::Group(_)))
    }

    /// Drops the variables and the data, and keeps what was declared of the field.
    pub fn forget(&mut self) {
        self.bindings.clear();
        self.by_name.clear();
    }

    /// Takes matrices that were read from rows.
    pub fn emit(&mut self, mut matrices: Vec<Found>) -> Result<()> {
        let Some(line) = matrices.first().map(|found| found.line) else { return Ok(()) };
        if let Some((e, directive)) = self.frobenius.take() {
            let on_first_line = matrices.iter().take_while(|found| found.line == line).count();
            make_semilinear(&mut matrices[..on_first_line], e, directive)?;
        }
        self.bind(None, Located { value: Value::Matrices(matrices), line })
    }

    pub fn run(&mut self, statement: &Statement) -> Result<()> {
        let line = statement.value.line;
        self.operator = statement.operator.map(String::from);
        if statement.target.is_none() && self.command(&statement.value)? {
            return Ok(());
        }
        let content = self.under_frobenius(&statement.value)?;
        match (statement.generator, &content.value) {
            (None, _) => {}
            (Some(name), Value::PolynomialRing) => {
                self.bind(Some(name), Located { value: indeterminate(), line })?
            }
            (Some(name), &Value::Field(order)) => {
                self.context.check_order(order, line)?;
                self.context.generator_names.insert(name.into());
                self.by_name.remove(name);
            }
            (Some(_), Value::Group(_)) => {}
            (Some(_), _) => return unevaluated(line, "a generator of anything but a field"),
        }
        match (statement.target, &content.value) {
            (Some("q" | "field" | "Field"), &Value::Integer(q)) => self.context.check_order(q, line)?,
            (Some("k"), &Value::Integer(k)) => {
                self.context.declare_shape(Shape { line, k: Some(k), n: None })?
            }
            (None, Value::List(_)) => {
                let matrices = content.matrices(&mut self.context, self.integers)?;
                self.note_list(&matrices);
                return self.emit(matrices);
            }
            (None, &Value::Field(order)) => self.context.check_order(order, line)?,
            _ => {}
        }
        self.bind(statement.target, content)
    }

    /// A list of several matrices may be the generators of a group of its own.
    fn note_list(&mut self, matrices: &[Found]) {
        if let [first, _, ..] = matrices {
            self.context.notes.lists.push(first.line);
        }
    }

    /// The value of an expression, with the automorphism that waits for a matrix.
    fn under_frobenius(&mut self, expression: &Expression) -> Result<Located> {
        let content = self.located(expression)?;
        let Some((e, line)) = self.frobenius.take_if(|_| content.value.is_data()) else { return Ok(content) };
        Ok(Located { line: content.line, value: self.semilinear(content, e, line)? })
    }

    fn semilinear(&mut self, content: Located, e: usize, line: usize) -> Result<Value> {
        let mut matrices = content.matrices(&mut self.context, self.integers)?;
        make_semilinear(&mut matrices, e, line).map(|()| Value::Matrices(matrices))
    }

    pub fn bind(&mut self, name: Option<&str>, content: Located) -> Result<()> {
        if let Some(name) = name
            && let Some(&at) = self.by_name.get(name)
            && let Binding { used: false, content: old, .. } = &self.bindings[at]
            && old.value.is_data()
        {
            let cause = format!("{} replaces the unused matrix of line {}", quoted(name), old.line);
            return fail(content.line, format!("{cause}: give each its own name, or delete one"));
        }
        // Only now, since a dialogue goes on after a refused command.
        self.by_name.extend(name.map(|name| (name.into(), self.bindings.len())));
        self.bindings.push(Binding { name: name.map(String::from), content, used: false });
        Ok(())
    }

    /// Adds an item to the list in a variable, in place.
    pub fn append(&mut self, name: &str, item: &Expression) -> Result<()> {
        let item = self.under_frobenius(item)?;
        let binding =
            self.by_name.get(name).map(|&at| &mut self.bindings[at]).filter(|binding| !binding.used);
        let Some(Value::List(items)) = binding.map(|binding| &mut binding.content.value) else {
            let cause = format!("{} is no list, or is already in use", quoted(name));
            return fail(item.line, format!("{cause}: build the list first"));
        };
        items.push(item);
        Ok(())
    }

    pub fn located(&mut self, expression: &Expression) -> Result<Located> {
        Ok(Located { value: self.evaluate(expression)?, line: expression.line })
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        let (field, line) = (self.context.field, expression.line);
        match &expression.node {
            Node::Number(text) => match token::integer(text) {
                Some(n) => Ok(Value::Integer(n)),
                None => {
                    fail(line, format!("{} is not an integer of at most 18 digits: mend it", quoted(text)))
                }
            },
            Node::Text(text) => Ok(Value::Text((*text).into())),
            Node::Name(name) => self.look_up(name, line),
            Node::Negative(term) => {
                let factors = vec![(false, Value::Integer(-1)), (false, self.evaluate(term)?)];
                arithmetic::product(field, factors, line)
            }
            Node::Sum(terms) => {
                let first = self.evaluate(&terms[0])?;
                terms[1..]
                    .iter()
                    .try_fold(first, |sum, term| arithmetic::add(field, &sum, &self.evaluate(term)?, line))
            }
            Node::Product(factors) => {
                let values = factors.iter().map(|(divides, factor)| Ok((*divides, self.evaluate(factor)?)));
                arithmetic::product(field, values.collect::<Result<_>>()?, line)
            }
            Node::Power(operands) => {
                arithmetic::power(field, &self.evaluate(&operands[0])?, &self.evaluate(&operands[1])?, line)
            }
            Node::List(items) => {
                items.iter().map(|item| self.located(item)).collect::<Result<_>>().map(Value::List)
            }
            Node::Sequence(universe, items) => {
                let universe = self.evaluate(universe)?;
                let member = |item: &Expression| {
                    let item = self.located(item)?;
                    Ok(Located { value: self.coerce(&universe, &item, item.line)?, line: item.line })
                };
                items.iter().map(member).collect::<Result<_>>().map(Value::List)
            }
            Node::Reference(_) => unevaluated(line, "a procedure that changes a variable"),
            Node::Record(fields) => self.record(fields, line),
            Node::Call(callee, arguments) => self.call(callee, arguments, line),
            Node::Constructor(name, left, right) => self.construct(name, left, right, line),
            Node::Member(owner, member) => self.member(owner, member, line),
            Node::Semilinear(e, matrix) => {
                let (e, content) = (self.context.frobenius(token::integer(e), line)?, self.located(matrix)?);
                self.semilinear(content, e, line)
            }
        }
    }

    fn look_up(&mut self, name: &str, line: usize) -> Result<Value> {
        let Some(&at) = self.by_name.get(name) else {
            // Sage starts with x as an indeterminate.
            let named = self.context.named(name, line).map(Value::Element);
            return if name == "x" { named.or(Ok(indeterminate())) } else { named };
        };
        let binding = &mut self.bindings[at];
        binding.used = true;
        let (size, depth) = binding.content.value.size();
        match self.copies_left.checked_sub(size).filter(|_| depth <= MAX_DEPTH) {
            Some(left) => self.copies_left = left,
            None => return fail(line, "the variables grow too large: write the matrices out"),
        }
        Ok(binding.content.value.clone())
    }

    /// The data of the text.
    pub fn finish(&mut self) -> Result<Vec<Found>> {
        if let Some((_, line)) = self.frobenius {
            return fail(line, "no matrix follows `frobenius`: put it above its matrix");
        }
        let mut unused = std::mem::take(&mut self.bindings);
        unused.retain(|binding| !binding.used);
        for Binding { name, content: Located { value, line }, .. } in &unused {
            let is_checked = matches!(name.as_deref(), Some("q" | "k" | "field" | "Field"));
            if !is_checked && matches!(value, Value::Integer(_) | Value::Text(_)) && !value.is_data() {
                self.context.notes.passed_over.push(*line);
            }
        }
        unused.retain(|binding| binding.content.value.is_data());
        if let Some(group) =
            unused.iter().position(|binding| matches!(binding.content.value, Value::Group(_)))
            && let Some(other) = unused.get(usize::from(group == 0))
        {
            let name = other.name.as_deref().map_or("this".into(), quoted);
            let cause = format!("{name} is not part of the group of line {}", unused[group].content.line);
            return fail(other.content.line, format!("{cause}: add it to that group, or delete it"));
        }
        let mut all = Vec::new();
        for binding in unused {
            let is_list = matches!(binding.content.value, Value::List(_));
            let matrices = binding.content.matrices(&mut self.context, Integers::BelowP)?;
            if is_list {
                self.note_list(&matrices);
            }
            all.extend(matrices);
        }
        Ok(all)
    }
}

pub(crate) fn indeterminate() -> Value {
    Value::Polynomial(vec![Element::ZERO, Element::ONE])
}
