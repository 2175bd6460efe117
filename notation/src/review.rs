//! Stage 5: looks at all that was read, refuses what cannot be one group, and gives the account.

use std::collections::{BTreeMap, BTreeSet};

use super::account::{Account, Notation, Notes};
use super::error::{Result, fail};
use super::meaning::context::{Context, Goal};
use super::meaning::matrices::{Found, rows_look_like_points};
use super::meaning::polynomial;

pub(super) fn account(mut context: Context, matrices: &[Found]) -> Result<Account> {
    match context.goal {
        Goal::Group { .. } => refuse_second_group(&context.notes, matrices)?,
        Goal::Codes => warn_of_points(&mut context, matrices),
    }
    warn_of_orbiter(&mut context);

    let (field, root) = (context.field, context.root_in_use());
    let mut shapes = BTreeMap::new();
    for Found { matrix, .. } in matrices {
        *shapes.entry((matrix.row_count(), matrix.column_count())).or_default() += 1;
    }
    let whose = if root == field.exp(1) { "Conway's" } else { "the" };
    let field = match field.degree() {
        1 => format!("{field:?}, which needs no polynomial"),
        _ => format!(
            "{field:?} on {whose} polynomial {}",
            polynomial::spelt(&polynomial::of_root(field, root))
        ),
    };
    let first_lines: Vec<_> = matrices.iter().map(|found| found.line).collect();
    let mut notes = context.notes;
    notes.passed_over.sort_unstable();
    notes.passed_over.dedup();
    Ok(Account { notes, field, shapes, transposed: context.transpose, first_lines })
}

/// Joining two groups would prescribe a larger one, and so lose classes.
fn refuse_second_group(notes: &Notes, matrices: &[Found]) -> Result<()> {
    let by_heading = parts(&notes.headings, matrices);
    // A matrix above the first list may be one more generator.
    let mut by_list = parts(&notes.lists, matrices);
    by_list.remove(&0);
    // Remarks may stand between the generators of one group, but then they stand between all of them.
    let mut by_divider = parts(&notes.dividers, matrices);
    if by_divider.values().all(|part| part.len() == 1) {
        by_divider.clear();
    }
    for parts in [by_heading, by_list, by_divider] {
        let first = parts.values().next();
        if let Some((&line, _)) = parts.iter().find(|&(_, part)| Some(part) != first) {
            let advice = "give each group its own file; to join them, give --group once for each file";
            return fail(
                line,
                format!("a second group starts here, and one file cannot hold two groups: {advice}"),
            );
        }
    }
    Ok(())
}

/// The matrices by the last of the `cuts` that is not below them, or else by 0.
fn parts(cuts: &[usize], matrices: &[Found]) -> BTreeMap<usize, BTreeSet<Vec<segre_geometry::Element>>> {
    let cuts: BTreeSet<_> = cuts.iter().copied().collect();
    let mut parts: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for found in matrices {
        let cut = cuts.range(..=found.line).next_back().copied().unwrap_or(0);
        parts.entry(cut).or_default().insert(found.entries());
    }
    parts
}

fn warn_of_points(context: &mut Context, matrices: &[Found]) {
    let is_tall = |found: &&Found| rows_look_like_points(context.field, &found.matrix);
    if let Some(Found { matrix, line, .. }) = matrices.iter().find(is_tall) {
        let (rows, columns) = (matrix.row_count(), matrix.column_count());
        let advice = match context.transpose {
            true => "if the file has a point in each column, leave out --transpose",
            false => "if each row is a point, give --transpose",
        };
        let cause = format!("these {rows} vectors of length {columns} span the whole space");
        context.notes.warnings.push(format!("line {line}: {cause}: {advice}"));
    }
}

fn warn_of_orbiter(context: &mut Context) {
    if context.assumes_conway && context.notes.notations.contains(&Notation::Orbiter) {
        let field = context.field;
        let conway = polynomial::of_root(field, field.exp(1));
        let orbiter = polynomial::orbiter_number(field).map(|number| polynomial::of_number(field, number));
        if let Some(orbiter) = orbiter.filter(|orbiter| *orbiter != conway) {
            context.notes.warnings.push(format!(
                "the entries were read on Conway's polynomial {}, but these lists look like Orbiter's, which builds \
                 {field:?} on {}: give --polynomial orbiter or --polynomial conway",
                polynomial::spelt(&conway),
                polynomial::spelt(&orbiter),
            ));
        }
    }
}
