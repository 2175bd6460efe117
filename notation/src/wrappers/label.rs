//! A name on the line of a row: `G = 1 0 2 1`, with the other rows above or below it.

use super::bare::{self, Layout};
use crate::meaning::RUN_LIKE;
use crate::text::{Line, Role};

/// Names that stand for numbers, whatever their digits look like.
#[rustfmt::skip]
const NUMBERS: [&str; 14] = [
    "n", "k", "q", "d", "p", "v", "id", "order", "size", "stabiliser", "stabilizer", "aut", "weights",
    "frobenius",
];
/// The entries of a 3×3 matrix. So many after a name are data, even with no row next to them.
const SMALLEST_MATRIX: usize = 9;
/// A longer name is a sentence.
const LONGEST_NAME: usize = 20;

pub(super) fn remove(lines: &mut [Line], q: usize) {
    // The line above, and whether it and the first row of its matrix had a name.
    let (mut above, mut above_named, mut first_named) = (None::<usize>, false, false);
    for at in 0..lines.len() {
        if lines[at].is_blank() {
            continue;
        }
        let before = above.replace(at);
        let was_named = std::mem::take(&mut above_named);
        let line = &lines[at];
        let Some((name, row)) =
            split(&line.text).filter(|_| line.role == Role::Unknown && line.prompt.is_none())
        else {
            continue;
        };
        let Some(own) = layout(row, q).filter(|own| own.width > 2) else { continue };
        // After a matrix's name, a row of the wrong length is still a row, and the later stages refuse it.
        let names_matrix = name.len() <= 2 && name.starts_with(|c: char| c.is_ascii_uppercase() || c == 'g');
        let may_be_number = own.unbroken && own.width < RUN_LIKE;
        let fits = |other: &Line| {
            let Some(other) = layout(split(&other.text).map_or(&other.text, |(_, row)| row), q) else {
                return false;
            };
            let is_alike = other.width > 2 && other.unbroken == own.unbroken;
            (names_matrix && is_alike) || (other.width == own.width && !may_be_number)
        };
        let continues = before.is_some_and(|before| before + 1 == at && fits(&lines[before]));
        let is_whole = names_matrix && own.width >= SMALLEST_MATRIX && !row.contains(['"', '[', '(']);
        if continues || is_whole || bare::paragraph(&lines[at + 1..]).next().is_some_and(fits) {
            first_named |= !continues;
            let starts = continues && first_named && !was_named;
            let role = if starts { Role::FirstRow } else { Role::Unknown };
            lines[at] = Line { role, ..Line::made(line.number, row) };
            above_named = true;
        }
    }
}

/// The name, and what follows its `=`, `:=` or `:`.
fn split(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let sign = text.bytes().take(LONGEST_NAME).position(|byte| byte == b'=' || byte == b':')?;
    let name = text[..sign].trim_end();
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'');
    let is_number = NUMBERS.iter().any(|number| name.eq_ignore_ascii_case(number));
    (is_name && !is_number).then(|| (name, text[sign..].trim_start_matches([':', '='])))
}

/// Of entries alone, or of one printed row such as `[1 0 2]`.
fn layout(text: &str, q: usize) -> Option<Layout> {
    let printed = text.trim().strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
    let printed = printed.filter(|inside| !inside.contains([',', ';']));
    bare::layout(printed.unwrap_or(text.trim().trim_matches('"')), q)
}
