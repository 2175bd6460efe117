//! FinInG's printed collineations: `< a collineation: MATRIX, F^4>` is the matrix under `frobenius 2`, if p = 2.

use crate::account::Notation;
use crate::error::{Result, fail};
use crate::meaning::Context;
use crate::text::Line;

/// As `View` and as `Display` print them.
const OPENINGS: [&str; 3] = ["< a collineation:", "<a collineation:", "<a collineation , underlying matrix:"];
const AUTOMORPHISM: &str = "F^";

pub(super) fn remove(lines: &mut Vec<Line>, context: &mut Context) -> Result<()> {
    if !lines.iter().any(|line| line.text.contains("a collineation") && opening(&line.text).is_some()) {
        return Ok(());
    }
    context.notes.saw(Notation::FINING);
    // Where the `frobenius` line of the open collineation is. Its exponent comes only at the end.
    let mut open = None;
    for line in std::mem::take(lines) {
        if open.is_none() && opening(&line.text).is_none() {
            lines.push(line);
            continue;
        }
        let made = |text: &str| Line::made(line.number, text);
        let mut rest = &*line.text;
        loop {
            if let Some(at) = open
                && let Some((matrix, after)) = rest.split_once(AUTOMORPHISM)
            {
                let (power, after) = after.split_once('>').unwrap_or((after, ""));
                let directive: &mut Line = &mut lines[at];
                directive.text = format!("frobenius {}", exponent(context, power, line.number)?).into();
                lines.push(made(matrix.trim_end().trim_end_matches(',')));
                // The comma after the matrix may end the line above.
                if let Some(last) = lines[at..].iter_mut().rfind(|line| !line.is_blank()) {
                    last.text = last.text.trim_end().trim_end_matches(',').to_owned().into();
                }
                (open, rest) = (None, after);
            } else if let Some((before, after)) = opening(rest).filter(|_| open.is_none()) {
                lines.extend([made(before), made("")]);
                (open, rest) = (Some(lines.len() - 1), after);
            } else {
                lines.push(made(rest));
                break;
            }
        }
    }
    let message = "this collineation never ends: copy the rest of it, up to `F^0>` or the like";
    open.map_or(Ok(()), |at| fail(lines[at].number, message))
}

/// The text before and after the first opening.
fn opening(text: &str) -> Option<(&str, &str)> {
    text.match_indices('<').find_map(|(at, _)| {
        let after = OPENINGS.iter().find_map(|opening| text[at..].strip_prefix(opening))?;
        Some((&text[..at], after))
    })
}

/// FinInG writes `F^n` for x ↦ xⁿ, but `F^0` for the identity.
fn exponent(context: &Context, power: &str, line: usize) -> Result<usize> {
    let field = context.field;
    let power = power.trim().parse::<usize>().ok().map(|power| power.max(1));
    match (0..field.degree()).find(|&e| power == Some(field.characteristic().pow(e as u32))) {
        Some(e) => Ok(e),
        None => fail(line, format!("this power of F is no automorphism of {field:?}: check --q")),
    }
}
