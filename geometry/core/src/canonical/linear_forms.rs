//! Linear forms at all points at once. Their values are windows of one table, so these loops are vectorised.

use multiversion::multiversion;

use crate::tables::{Log, Tables};
use crate::{Element, Space};

/// A form divided by a nonzero scalar.
pub(super) fn divided(space: &Space, form: Log, scalar: Element) -> Log {
    let log = space.field().log(scalar).expect("the scalar is not zero");
    space.tables().scale(form, space.q() - 1 - log)
}

/// Clears the flag of each point at which some form does not vanish.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn keep_zeros(flags: &mut [i8], tables: &Tables, forms: &[Log]) {
    for &form in forms {
        for (flag, &value) in flags.iter_mut().zip(tables.values(form)) {
            *flag &= -i8::from(value == Element::ZERO);
        }
    }
}

/// From flags on the points of a span, to flags on all points but those of it with no zero coordinate.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn bar_all_but_units(flags: &mut [i8], tables: &Tables, coordinates: &[Log]) {
    for flag in flags.iter_mut() {
        *flag = !*flag;
    }
    for &form in coordinates {
        for (flag, &value) in flags.iter_mut().zip(tables.values(form)) {
            *flag |= -i8::from(value == Element::ZERO);
        }
    }
}

/// All points, by the rank of the coordinates that k forms give them.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn points_by_coordinates(tables: &Tables, forms: &[Log], rank_of_number: &[u16]) -> Vec<u32> {
    let q = tables.q() as u16;
    let mut numbers: Vec<u16> =
        tables.values(forms[forms.len() - 1]).iter().map(|x| x.number() as u16).collect();
    for &form in forms.iter().rev().skip(1) {
        for (number, value) in numbers.iter_mut().zip(tables.values(form)) {
            *number = number.wrapping_mul(q).wrapping_add(value.number() as u16);
        }
    }
    let mut points = vec![0; numbers.len()];
    for (point, &number) in numbers.iter().enumerate() {
        points[usize::from(rank_of_number[usize::from(number)])] = point as u32;
    }
    points
}
