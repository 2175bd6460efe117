//! What the caller asked for, what the text has declared, and so what its numbers and names stand for.

use std::collections::BTreeSet;

use segre_geometry::{Element, Field, Matrix};

use super::polynomial::decoded;
use crate::account::Notes;
use crate::error::{ReadError, Result, fail, quoted};
use crate::text::token;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Group { k: usize },
    Codes,
}

/// What an integer entry stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Integers {
    /// Σ cᵢpⁱ is Σ cᵢzⁱ.
    Encoded,
    /// GAP, Magma or Sage has put it in the field: it is taken modulo p.
    Residues,
    /// Either could be meant, so only those on which the two agree are read.
    BelowP,
}

/// The dimension and length that the text declares from a line on.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shape {
    pub line: usize,
    pub k: Option<i64>,
    pub n: Option<i64>,
}

/// Names that stand for the generator of the field without being declared.
pub(crate) const CUSTOMARY_NAMES: [&str; 7] = ["a", "w", "z", "alpha", "omega", "α", "ω"];

#[derive(Clone)]
pub(crate) struct Context<'f> {
    pub field: &'f Field,
    pub goal: Goal,
    pub transpose: bool,
    /// The root of `--polynomial`.
    pub prescribed_root: Option<Element>,
    /// The generator of the text's field, once anything in the text depends on it. A text has only one.
    root: Option<Element>,
    pub generator_names: BTreeSet<String>,
    pub shapes: Vec<Shape>,
    /// Whether an integer was read on Conway's polynomial only because nothing named one.
    pub assumes_conway: bool,
    pub notes: Notes,
}

impl<'f> Context<'f> {
    pub fn new(field: &'f Field, goal: Goal, transpose: bool) -> Self {
        Self {
            field,
            goal,
            transpose,
            prescribed_root: None,
            root: None,
            generator_names: BTreeSet::new(),
            shapes: Vec::new(),
            assumes_conway: false,
            notes: Notes::default(),
        }
    }

    pub fn declare_root(&mut self, root: Element, line: usize) -> Result<()> {
        if self.field.degree() == 1 || *self.root.get_or_insert(self.prescribed_root.unwrap_or(root)) == root
        {
            return Ok(());
        }
        let message = match self.prescribed_root {
            Some(_) => "this line fixes the field's polynomial, and --polynomial gives another: leave it out",
            None => "this line builds the field on another polynomial than an earlier line: use one field",
        };
        Err(ReadError::contradiction(line, message.into()))
    }

    /// The generator of the text's field, as an element of ours.
    pub fn root(&mut self, line: usize) -> Result<Element> {
        if self.field.degree() == 1 {
            let cause = format!("{:?} is prime, with no named generator", self.field);
            return fail(line, format!("{cause}: use integers, or check --q"));
        }
        Ok(*self.root.insert(self.root_in_use()))
    }

    /// The root of the polynomial that the entries were read on.
    pub fn root_in_use(&self) -> Element {
        self.root.or(self.prescribed_root).unwrap_or(self.field.exp(1))
    }

    /// GAP's `Z(order)`, the Conway root of a subfield.
    pub fn conway_root(&mut self, order: i64, line: usize) -> Result<Element> {
        let (p, q, e) = (self.field.characteristic(), self.field.order(), self.field.degree());
        let Some(degree) = (1..=e).find(|&d| e.is_multiple_of(d) && p.pow(d as u32) as i64 == order) else {
            let message = format!("GF({order}) is not a subfield of GF({q}): check --q");
            return Err(ReadError::contradiction(line, message));
        };
        if degree > 1 {
            self.declare_root(self.field.exp(1), line)?;
        }
        Ok(self.field.exp((q - 1) / (order as usize - 1)))
    }

    /// The element that a name with no assignment stands for.
    pub fn named(&mut self, name: &str, line: usize) -> Result<Element> {
        if self.generator_names.is_empty() && CUSTOMARY_NAMES.contains(&name) {
            self.generator_names.insert(name.into());
        }
        if self.generator_names.contains(name) {
            return self.root(line);
        }
        // Sage calls the generator of GF(pᵈ) `zd`.
        match name.strip_prefix('z').and_then(|degree| degree.parse::<u8>().ok()) {
            Some(degree) if usize::from(degree) == self.field.degree() => self.root(line),
            Some(degree @ 2..=8) => {
                let order = (self.field.characteristic() as i64).saturating_pow(degree.into());
                self.conway_root(order, line)
            }
            _ if is_missing(name) => {
                fail(line, format!("{} marks a missing value: put the value in its place", quoted(name)))
            }
            _ => {
                let advice = "assign it above, declare it as in `K<t> := GF(4);`, or put `#` before a remark";
                fail(line, format!("{} is not defined: {advice}", quoted(name)))
            }
        }
    }

    pub fn integer(&mut self, n: i64, integers: Integers, line: usize) -> Result<Element> {
        let field = self.field;
        let (p, q) = (field.characteristic() as i64, field.order() as i64);
        if integers == Integers::Residues || (-p < n && n < p) {
            return Ok(field.integer(n));
        }
        if !(0..q).contains(&n) {
            let advice =
                format!("use 0 to {}, or check --q; if this line is no row, put `#` before it", q - 1);
            return fail(line, format!("the entry {n} is out of range for {field:?}: {advice}"));
        }
        if integers == Integers::BelowP {
            let message = format!(
                "the entry {n} is ambiguous: GAP, Magma and Sage take it modulo {p}, and a plain file as an \
                 element outside GF({p}). Name the field's generator; or, for the second meaning, leave only the \
                 integers, as plain rows or as a list of rows with no name before it"
            );
            return fail(line, message);
        }
        self.assumes_conway |= self.root.or(self.prescribed_root).is_none();
        self.root(line).map(|root| decoded(self.field, root, n))
    }

    /// The integer that encodes an element in this text.
    pub fn number(&self, x: Element) -> Option<i64> {
        let root = self.root_in_use();
        (0..self.field.order() as i64).find(|&n| decoded(self.field, root, n) == x)
    }

    /// The e of x ↦ x^(pᵉ). Past the degree it is refused, since pᵉ itself may be meant.
    pub fn frobenius(&self, e: Option<i64>, line: usize) -> Result<usize> {
        let (field, degree) = (self.field, self.field.degree());
        if self.goal == Goal::Codes {
            return fail(line, "a generator matrix has no field automorphism: remove `frobenius`");
        }
        if let Some(e) = e.filter(|e| (0..degree as i64).contains(e)) {
            return Ok(e as usize);
        }
        let rule = format!("give the e of x ↦ x^({}^e), from 0 to {}", field.characteristic(), degree - 1);
        fail(line, format!("this frobenius exponent is out of range for {field:?}: {rule}"))
    }

    pub fn check_order(&self, order: i64, line: usize) -> Result<()> {
        let q = self.field.order();
        if order == q as i64 {
            return Ok(());
        }
        Err(ReadError::contradiction(line, format!("the text declares GF({order}), but q = {q}: check --q")))
    }

    pub fn check_dimension(&self, declared: i64, line: usize) -> Result<()> {
        match self.goal {
            Goal::Group { k } if declared != k as i64 => {
                let message = format!("the text declares dimension {declared}, but k = {k}: check --k");
                Err(ReadError::contradiction(line, message))
            }
            _ => Ok(()),
        }
    }

    /// A dimension that holds for the matrices below, and a length for the next of them.
    pub fn declare_shape(&mut self, shape: Shape) -> Result<()> {
        shape.k.map_or(Ok(()), |k| self.check_dimension(k, shape.line))?;
        self.shapes.push(shape);
        Ok(())
    }

    /// Compares a code, as the text has it, with its declared dimension and length.
    pub fn check_shape(&self, matrix: &Matrix, shape: Shape) -> Result<()> {
        let (rows, columns) = (matrix.row_count() as i64, matrix.column_count() as i64);
        let (k, n) = if self.transpose { (columns, rows) } else { (rows, columns) };
        for (name, declared, actual) in [("k", shape.k, k), ("n", shape.n, n)] {
            if let Some(declared) = declared.filter(|&size| self.goal == Goal::Codes && size != actual) {
                let cause =
                    format!("the text declares {name} = {declared}, but its matrix has {name} = {actual}");
                return fail(shape.line, format!("{cause}: check that it is whole, and --transpose"));
            }
        }
        Ok(())
    }
}

/// Fewer digits in one run are as likely a year or an order as a row.
pub(crate) const RUN_LIKE: usize = 5;

/// Whether a word of the text looks like an entry, as `2`, `-1`, `.`, `w^2` and `Z(4)` do.
pub(crate) fn is_entry(word: &str, q: usize) -> bool {
    let base = word.trim_start_matches('-').split(['^', '+']).next().unwrap_or("");
    let is_name = CUSTOMARY_NAMES.contains(&base) || base.trim_start_matches("0*").starts_with("Z(");
    base == "." || is_name || token::integer(base).is_some_and(|n| n < q as i64)
}

/// Whether a word is what programs write for a missing entry.
pub(crate) fn is_missing(word: &str) -> bool {
    ["nan", "na", "n/a", "null", "none", "inf", "infinity"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}
