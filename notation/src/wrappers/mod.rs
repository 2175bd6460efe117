//! Stage 2: takes off what other programs wrap around a matrix. Each wrapper is rewritten, in place, into the
//! rows, `frobenius` lines and declarations of the plain notation, so the later stages know none of them.

mod bare;
mod fining;
mod header;
mod label;
mod latex;
mod orbiter;
mod sheet;

use crate::error::Result;
use crate::meaning::Context;
use crate::text::Line;

pub(super) fn remove(lines: &mut Vec<Line>, context: &mut Context) -> Result<()> {
    orbiter::remove(lines, context)?;
    latex::remove(lines, context)?;
    fining::remove(lines, context)?;
    sheet::remove(lines, context)?;
    label::remove(lines, context.field.order());
    header::remove(lines, context)
}
