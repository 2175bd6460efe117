//! Stage 5: looks at all that was read, refuses what cannot be one group, and gives the account.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::account::{Account, Notation, Notes};
use crate::error::{Result, fail};
use crate::meaning::{Context, Found, Goal, polynomial, rows_look_like_points};

/// The most shapes, or runs of lines, that one account spells out. It must stay one readable line.
const MOST_LISTED: usize = 8;

pub(super) fn account(mut context: Context, matrices: &[Found]) -> Result<Account> {
    match context.goal {
        Goal::Group { .. } => refuse_second_group(&context.notes, matrices)?,
        Goal::Codes => warn_of_points(&mut context, matrices),
    }
    warn_of_orbiter(&mut context);

    context.notes.passed_over.sort_unstable();
    context.notes.passed_over.dedup();
    let first_lines = matrices.iter().map(|found| found.line).collect();
    Ok(Account { summary: summary(&context, matrices), notes: context.notes, first_lines })
}

fn summary(context: &Context, matrices: &[Found]) -> String {
    let (field, root, notes) = (context.field, context.root_in_use(), &context.notes);
    let shapes = matrices.iter().map(|found| (found.matrix.row_count(), found.matrix.column_count()));
    let shapes = shapes.sorted().dedup_with_count().collect_vec();
    let shape = |(count, (rows, columns))| {
        format!("{count} {} of {rows}×{columns}", if count == 1 { "matrix" } else { "matrices" })
    };
    let shapes = match shapes.len() {
        ..=MOST_LISTED => shapes.into_iter().map(shape).join(", "),
        count => format!("{} matrices of {count} shapes", matrices.len()),
    };
    let transposed = if context.transpose { " (once transposed)" } else { "" };
    // The other notations come down to rows, so rows are named only if there is nothing else.
    let named = notes.notations.iter().enumerate().filter(|&(at, &it)| at == 0 || it < Notation::PRINTED);
    let names = named.map(|(_, notation)| notation.name()).join(" and ");
    let polynomial = match polynomial::spelt(&polynomial::of_root(field, root)) {
        _ if field.degree() == 1 => ", which needs no polynomial".into(),
        conway if root == field.exp(1) => format!(" on Conway's polynomial {conway}"),
        other => format!(" on the polynomial {other}"),
    };
    let passed_over = match (&notes.passed_over[..], &notes.comments[..]) {
        ([], []) => "no line".into(),
        (lines, []) => listed(lines),
        ([], comments) => format!("comments on {}", listed(comments)),
        (lines, comments) => format!("{}, and comments on {}", listed(lines), listed(comments)),
    };
    format!("read {shapes}{transposed} as {names}, over {field:?}{polynomial}; passed over {passed_over}")
}

/// `lines 1, 8–9`, from numbers in order.
fn listed(lines: &[usize]) -> String {
    let runs = || lines.chunk_by(|a, b| a + 1 == *b).take(MOST_LISTED);
    let spelt = |run: &[usize]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    };
    let left = lines.len() - runs().flatten().count();
    let more = if left > 0 { format!(" and {left} more") } else { String::new() };
    format!("{} {}{more}", if lines.len() == 1 { "line" } else { "lines" }, runs().map(spelt).join(", "))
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
            let cause = "a second group starts here, and one file cannot hold two groups";
            let advice = "give each group its own file; to join them, give --group once for each file";
            return fail(line, format!("{cause}: {advice}"));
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
        context.notes.warn(*line, format!("{cause}: {advice}"));
    }
}

fn warn_of_orbiter(context: &mut Context) {
    let field = context.field;
    if context.assumes_conway
        && context.notes.notations.contains(&Notation::ORBITER)
        && let Some(orbiter) = polynomial::of_orbiter(field).as_deref().map(polynomial::spelt)
        && let Some(conway) = polynomial::field_polynomial(field).filter(|conway| *conway != orbiter)
    {
        context.notes.warnings.push(format!(
            "the entries were read on Conway's polynomial {conway}, but these lists look like Orbiter's, which \
             builds {field:?} on {orbiter}: give --polynomial orbiter or --polynomial conway"
        ));
    }
}
