//! The groups that a find has searched to the end: for each, the rows of which it keeps no set.

use std::io::Write;

use segre_coordinator::Error::Damaged;
use serde_json::json;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::runtime::block_on;
use crate::selection::Selection;
use crate::view::json;

/// One line of JSON for each group.
pub(super) fn write(selection: &Selection, out: &mut dyn Write, control: &Control) -> Result<()> {
    if selection.finds.is_empty() {
        return Err(Error::invalid(
            "the format groups lists the groups of `segre find`, and none is selected",
        ));
    }
    for find in &selection.finds {
        let (space, mut last) = (&selection.spaces[&find.space], 0);
        loop {
            control.check()?;
            let page = block_on(|| selection.database.groups_without_sets(find.space, last))?;
            let Some(end) = page.last() else { break };
            last = end.id;
            for mut group in page {
                group.empty_rows.retain(|row| selection.admits_size(row.n));
                if group.empty_rows.is_empty() {
                    continue;
                }
                let generators = group.generators.collineations(space).map_err(|error| Damaged(error.0))?;
                let line = json!({
                    "q": find.space.q, "k": find.space.k, "family": group.family, "orbits": group.orbits,
                    "no_set": Vec::from_iter(group.empty_rows.iter().map(|row| [row.n, row.h1, row.h2])),
                    "generators": Vec::from_iter(generators.iter().map(json::collineation)),
                });
                writeln!(out, "{line}")?;
            }
        }
    }
    Ok(())
}
