//! Statements and expressions, as the parser gives them.

pub(crate) struct Expression<'a> {
    pub node: Node<'a>,
    pub line: usize,
}

pub(crate) enum Node<'a> {
    Number(&'a str),
    Text(&'a str),
    Name(&'a str),
    Negative(Box<Expression<'a>>),
    Sum(Vec<Expression<'a>>),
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

pub(crate) struct Argument<'a> {
    pub key: Option<&'a str>,
    pub value: Expression<'a>,
}

pub(crate) struct Statement<'a> {
    pub target: Option<&'a str>,
    /// The `w` of `K<w> := …` or `K.<w> = …`.
    pub generator: Option<&'a str>,
    /// `:=` or `=`, which tells Magma from Sage.
    pub operator: Option<&'a str>,
    pub value: Expression<'a>,
}
