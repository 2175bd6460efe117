//! The polynomials that fields are built on. Coefficients are listed with the constant first.

use itertools::Itertools;
use segre_geometry::{Element, Field};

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
pub(crate) fn of_orbiter(field: &Field) -> Option<Vec<Element>> {
    ORBITER.iter().find(|&&(q, _)| q == field.order()).map(|&(_, number)| of_number(field, number))
}

/// Orbiter numbers a polynomial by its value at p.
pub(crate) fn of_number(field: &Field, number: u64) -> Vec<Element> {
    let p = field.characteristic() as u64;
    let quotients = itertools::iterate(number, |rest| rest / p).take_while(|&rest| rest > 0);
    quotients.map(|rest| field.integer((rest % p) as i64)).collect()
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

/// The element of our field that stands for the generator of one that is built on this polynomial, or why there is none.
///
/// Any root will do: another differs by a field automorphism, and gives a conjugate under PΓL. The root of least
/// positive logarithm is taken, which is z itself for Conway's polynomial.
pub(crate) fn root(field: &Field, coefficients: &[Element]) -> Result<Element, String> {
    let (p, e) = (field.characteristic(), field.degree());
    if coefficients.len() != e + 1 {
        return Err(format!("{field:?} needs a polynomial of degree {e} over GF({p}): check it, and --q"));
    }
    if coefficients[e] != Element::ONE {
        return Err("the leading coefficient must be 1; in a list it comes last".into());
    }
    let generates = |x| (1..e).all(|steps| field.frobenius(x, steps) != x);
    let mut elements = (1..field.order()).map(|log| field.exp(log)).chain([Element::ZERO]);
    let root =
        elements.find(|&x| value(field, coefficients.iter().copied(), x) == Element::ZERO && generates(x));
    root.ok_or_else(|| format!("the polynomial is reducible over GF({p}): give an irreducible one"))
}

/// The element Σ cᵢ·rootⁱ that the integer Σ cᵢpⁱ stands for.
pub(crate) fn decoded(field: &Field, root: Element, n: i64) -> Element {
    let p = field.characteristic() as i64;
    value(field, (0..field.degree() as u32).map(|i| field.integer(n / p.pow(i))), root)
}

fn value(field: &Field, coefficients: impl DoubleEndedIterator<Item = Element>, x: Element) -> Element {
    coefficients.rfold(Element::ZERO, |sum, c| field.add(field.mul(sum, x), c))
}

/// As `--polynomial` takes it.
pub(crate) fn spelt(coefficients: &[Element]) -> String {
    let term = |(degree, &c): (usize, &Element)| match (degree, c) {
        (0, _) => c.to_string(),
        (1, Element::ONE) => "x".into(),
        (1, _) => format!("{c}x"),
        (_, Element::ONE) => format!("x^{degree}"),
        _ => format!("{c}x^{degree}"),
    };
    coefficients.iter().enumerate().rev().filter(|&(_, &c)| c != Element::ZERO).map(term).join("+")
}
