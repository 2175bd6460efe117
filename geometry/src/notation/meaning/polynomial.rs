//! The polynomials that fields are built on. Coefficients are listed with the constant first.

use crate::{Element, Field};

/// For each q up to 256 that is not prime, the number of the polynomial that Orbiter takes by default.
#[rustfmt::skip]
const ORBITER: [(usize, u64); 16] = [
    (4, 7), (8, 13), (16, 25), (32, 37), (64, 97), (128, 193), (256, 285),
    (9, 14), (27, 34), (81, 110), (243, 250), (25, 32), (125, 152), (49, 59), (121, 167), (169, 184),
];

/// The polynomial that segre builds `field` on, which is Conway's, such as `x^2+2x+2`. In all that segre
/// writes, the integer Σ cᵢpⁱ stands for Σ cᵢzⁱ with z a root of it. A prime field needs none.
pub fn field_polynomial(field: &Field) -> Option<String> {
    (field.degree() > 1).then(|| spelt(&of_root(field, field.exp(1))))
}

/// `None` for a prime field.
pub(crate) fn orbiter_number(field: &Field) -> Option<u64> {
    ORBITER.iter().find(|&&(q, _)| q == field.order()).map(|&(_, number)| number)
}

/// Orbiter numbers a polynomial by its value at p.
pub(crate) fn of_number(field: &Field, mut number: u64) -> Vec<Element> {
    let p = field.characteristic() as u64;
    let mut coefficients = Vec::new();
    while number > 0 {
        coefficients.push(field.integer((number % p) as i64));
        number /= p;
    }
    coefficients
}

/// The product of x − r over the conjugates r of a generator of the field.
pub(crate) fn of_root(field: &Field, root: Element) -> Vec<Element> {
    let mut product = vec![Element::ONE];
    for steps in 0..field.degree() {
        let mut next = [&[Element::ZERO], &product[..]].concat();
        field.add_multiple(&mut next, field.neg(field.frobenius(root, steps)), &product);
        product = next;
    }
    product
}

/// As `--polynomial` takes it.
pub(crate) fn spelt(coefficients: &[Element]) -> String {
    let mut terms = Vec::new();
    for (degree, &c) in coefficients.iter().enumerate().rev().filter(|&(_, &c)| c != Element::ZERO) {
        let factor = if c == Element::ONE { String::new() } else { c.to_string() };
        terms.push(match degree {
            0 => c.to_string(),
            1 => format!("{factor}x"),
            _ => format!("{factor}x^{degree}"),
        });
    }
    terms.join("+")
}
