//! Tables for a paper. They need the package longtable.

use std::fmt::Display;

use num_bigint::BigUint;
use segre_coordinator::status::JobStatus;
use segre_coordinator::status::{ExistenceRow, FindStatus};
use segre_geometry::Parameters;

use super::item::Item;
use crate::selection::Selection;
use crate::view::{existence, list};

pub const SETS_FOOT: &str = "\\hline\n\\end{longtable}\n";

/// Text stays text. What plain LaTeX has no glyph for becomes its code point.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        '×' => "$\\times$".to_owned(),
        'ζ' => "$\\zeta$".to_owned(),
        '↦' => "$\\mapsto$".to_owned(),
        ' '..='~' => c.to_string(),
        _ => format!("(U+{:04X})", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

fn members(have_two_weights: bool) -> &'static str {
    if have_two_weights { "Two-intersection sets" } else { "Spanning multisets" }
}

/// "$8^{759}$, $12^{2576}$".
fn powers<'a, T: Display + 'a>(counts: impl IntoIterator<Item = (&'a T, &'a u64)>) -> String {
    list(counts.into_iter().map(|(number, count)| format!("${number}^{{{count}}}$")), ", ")
}

/// The caption of a table of one job.
fn job_caption(selection: &Selection, job: &JobStatus) -> String {
    let (mut sentences, scope) = (Vec::new(), selection.scope_of(job));
    if !job.is_complete() {
        sentences.push("PARTIAL: the search is not complete.".to_owned());
    }
    sentences.push(format!("{} of {}.", members(job.conditions.is_two_weight()), scope.title(job)));
    sentences.extend(selection.restriction());
    sentences.extend(scope.gaps());
    sentences.join(" ")
}

fn head(caption: &str, columns: &str, titles: &str) -> String {
    format!(
        "% This needs \\usepackage{{longtable}}.\n\\begin{{longtable}}{{{columns}}}\n\\caption{{{}}}\\\\\n\\hline\n{titles}\\\\\n\\hline\n",
        escaped(caption)
    )
}

pub(super) fn tables(selection: &Selection, complements: bool) -> String {
    let table = |job: &JobStatus| {
        let mut rows = std::collections::BTreeMap::<Parameters, Vec<_>>::new();
        for tally in job.tallies().filter(|tally| selection.admits_size(tally.row.n)) {
            let counts: Vec<_> =
                tally.stabilisers.iter().filter(|(order, _)| selection.admits_stabiliser(order)).collect();
            if complements {
                rows.entry(tally.row.complement(&selection.spaces[&job.space]))
                    .or_insert_with(|| counts.clone());
            }
            rows.insert(tally.row, counts);
        }
        let line = |(row, counts): (Parameters, Vec<(&BigUint, &u64)>)| {
            let classes: u64 = counts.iter().map(|(_, classes)| *classes).sum();
            let (Parameters { n, h1, h2 }, [w1, w2], orders) = (row, row.weights(), powers(counts));
            if !job.conditions.is_two_weight() {
                return format!("{n} & {classes} & {orders}\\\\\n");
            }
            let graph = row.point_graph(job.space);
            format!("{n} & $({h1}, {h2})$ & $({w1}, {w2})$ & ${graph}$ & {classes} & {orders}\\\\\n")
        };
        let (columns, titles) = if job.conditions.is_two_weight() {
            ("rlllrp{0.28\\textwidth}", "$n$ & Type & Weights & Point graph & Classes & Stabiliser orders")
        } else {
            ("rrp{0.7\\textwidth}", "$n$ & Classes & Stabiliser orders")
        };
        head(&job_caption(selection, job), columns, titles)
            + &list(rows.into_iter().map(line), "")
            + SETS_FOOT
    };
    list(selection.status.jobs.iter().map(table).chain(selection.finds.iter().map(existence_table)), "\n")
}

fn existence_table(find: &FindStatus) -> String {
    let line = |row: &ExistenceRow| {
        let (Parameters { n, h1, h2 }, [w1, w2]) = (row.parameters, row.parameters.weights());
        let (graph, status) = (row.parameters.point_graph(find.space), row.existence);
        let stabiliser =
            row.stabiliser.as_ref().map(|order| format!("; stabiliser {order}")).unwrap_or_default();
        let reason = escaped(&(row.reason.clone() + &stabiliser));
        format!("{n} & $({h1}, {h2})$ & $({w1}, {w2})$ & ${graph}$ & {status} & {reason}\\\\\n")
    };
    let caption = format!("{}. {}", existence::heading(find), existence::verdict(find).join(" "));
    head(&caption, "rllllp{0.28\\textwidth}", "$n$ & Type & Weights & Point graph & Status & Reason")
        + &list(find.rows.iter().map(line), "")
        + SETS_FOOT
}

pub(super) fn sets_head(selection: &Selection, images: Option<String>) -> String {
    let sources = selection.status.jobs.iter().map(|job| selection.scope_of(job).title(job));
    let have_two_weights = selection.job_with_conditions().is_none();
    let title = format!(
        "{} of {}.",
        members(have_two_weights),
        list(sources.chain(selection.finds.iter().map(|find| find.space.to_string())), "; ")
    );
    let (columns, weights) = if have_two_weights {
        ("rlrp{0.6\\textwidth}", "Type")
    } else {
        ("rp{0.3\\textwidth}rp{0.45\\textwidth}", "Weight distribution")
    };
    head(
        &[vec![title], Vec::from_iter(images), selection.caveats()].concat().join(" "),
        columns,
        &format!("$n$ & {weights} & Stabiliser & Points of the Segre variety, or id"),
    )
}

pub(super) fn set_row(item: &Item, has_conditions: bool) -> String {
    let name =
        item.pairs.as_ref().map_or_else(|| format!("\\texttt{{{}}}", item.id), |pairs| list(pairs, ", "));
    let Parameters { n, h1, h2 } = item.parameters;
    let weights = if has_conditions {
        powers(&item.form.weight_distribution(item.space))
    } else {
        format!("$({h1}, {h2})$")
    };
    format!("{n} & {weights} & {} & {name}\\\\\n", item.stabiliser)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_name_cannot_become_a_command() {
        assert_eq!(super::escaped("\\input{a_b}%é"), "\\textbackslash{}input\\{a\\_b\\}\\%(U+00E9)");
    }
}
