//! LaTeX's `pmatrix`, `array` and their like. Each row becomes a line, and the text around them a remark.

use crate::account::Notation;
use crate::error::{Result, fail, quoted};
use crate::meaning::Context;
use crate::text::{Line, Role, is_list_of_numbers};

/// Commands that change only the look.
#[rustfmt::skip]
const LOOKS: [&str; 30] = [
    "left", "right", "big", "Big", "bigg", "Bigg", "langle", "rangle", "quad", "qquad", "hline", "toprule", "midrule",
    "bottomrule", "mathbf", "mathrm", "mathtt", "mathbb", "mathcal", "textbf", "texttt", "text", "mbox", "bf", "tt",
    "small", "footnotesize", "scriptsize", "displaystyle", "nonumber",
];
/// Commands that are left out with their argument.
const UNSEEN: [&str; 7] = ["phantom", "hphantom", "hspace", "cline", "label", "begin", "end"];
const ROW_END: &str = "\\\\";

pub(super) fn remove(lines: &mut Vec<Line>, context: &mut Context) -> Result<()> {
    let q = context.field.order();
    if !lines.iter().any(|line| edge(&line.text, "\\begin{").1.is_some()) {
        return lines.iter_mut().try_for_each(|line| loose_row(line, q));
    }
    context.notes.saw(Notation::LATEX);
    // The line of the open matrix, and the row that is being collected.
    let (mut open, mut row) = (None, Line::default());
    let mut outside = String::new();
    for line in std::mem::take(lines) {
        let mut rest = line.text.split('%').next().unwrap_or("").trim();
        if open.is_none() && (line.prompt.is_some() || !rest.contains(['\\', '$', '=', '^'])) {
            outside.clear();
            lines.push(line);
            continue;
        }
        if open.is_none() && rest.strip_suffix(ROW_END).is_some_and(is_list_of_numbers) {
            lines.push(Line::made(line.number, plain(rest)));
            continue;
        }
        let mut follows_matrix = false;
        while !rest.is_empty() {
            if open.is_none() {
                let (before, after) = edge(rest, "\\begin{");
                let words = plain(before);
                refuse_operation(&words, follows_matrix, line.number)?;
                let separates =
                    before.contains([',', '$', '=']) || before.contains("quad") || words.contains("and");
                if follows_matrix && after.is_some() && !separates {
                    let cause = "matrices side by side are a product or blocks";
                    let advice = "give the result, or put a comma between them";
                    return fail(line.number, format!("{cause}: {advice}"));
                }
                outside.push_str(if before.contains('$') { " $ " } else { " " });
                outside.push_str(before.rsplit('$').next().map(plain).unwrap_or_default().as_str());
                let words = if words.contains(char::is_alphanumeric) { &words } else { "" };
                lines.push(Line { role: Role::Remark, ..Line::made(line.number, words) });
                if after.is_some() {
                    refuse_factor(&std::mem::take(&mut outside), line.number)?;
                    open = Some(line.number);
                }
                rest = after.unwrap_or("");
                continue;
            }
            let (body, after) = edge(rest, "\\end{");
            for (at, piece) in body.replace("\\cr", ROW_END).split(ROW_END).enumerate() {
                if at > 0 {
                    end_row(&mut row, lines, q)?;
                }
                if row.text.trim().is_empty() {
                    row.number = line.number;
                }
                row.text.to_mut().extend([after_option(piece), " "]);
            }
            if after.is_some() {
                end_row(&mut row, lines, q)?;
                lines.push(Line::made(line.number, ""));
                (open, follows_matrix) = (None, true);
            }
            rest = after.unwrap_or("");
        }
    }
    open.map_or(Ok(()), |line| fail(line, "this matrix never ends: copy the rest of it, up to its `\\end`"))
}

/// The text before the first `\begin{…}` or `\end{…}` of a matrix, and that after its arguments.
fn edge<'t>(text: &'t str, command: &str) -> (&'t str, Option<&'t str>) {
    let found = text.match_indices('\\').find_map(|(at, _)| {
        let rest = text[at..].strip_prefix(command)?;
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic() && c != '*')?);
        let (after, has_columns) = (after.strip_prefix('}')?, matches!(name, "array" | "tabular"));
        let after = match command {
            "\\begin{" if has_columns => after_argument(after_option(after)),
            "\\begin{" => after_option(after),
            _ => after,
        };
        (name.contains("matrix") || has_columns).then_some((&text[..at], Some(after)))
    });
    found.unwrap_or((text, None))
}

/// The text after its first `[…]`, if it starts with one, as it does after `\\[2pt]`.
fn after_option(text: &str) -> &str {
    text.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(text, |(_, after)| after)
}

/// The text after its first `{…}`, if it starts with one.
fn after_argument(text: &str) -> &str {
    let mut depth = 0;
    for (at, c) in text.char_indices().skip_while(|&(_, c)| c == ' ') {
        depth += i32::from(c == '{') - i32::from(c == '}');
        if depth <= 0 {
            return if c == '}' { &text[at + 1..] } else { text };
        }
    }
    ""
}

/// Without backslashes, braces, dollars and looks: `\mathbf{\omega}^{2}` is ` omega^2`.
fn plain(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once('\\') {
        kept.push_str(before);
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
        text = match name {
            // `\,`, `\[` and the like.
            "" => after.strip_prefix(|_: char| true).unwrap_or(after),
            _ if UNSEEN.contains(&name) => after_argument(after),
            _ => after,
        };
        kept.push(' ');
        if !UNSEEN.contains(&name) && !LOOKS.contains(&name) {
            kept.push_str(name);
        }
    }
    kept.push_str(text);
    kept.replace(['{', '}', '$'], "").replace('~', " ")
}

/// Refuses a power or a sum, in the text after a matrix.
fn refuse_operation(words: &str, follows_matrix: bool, line: usize) -> Result<()> {
    let rest = words.trim_start_matches([' ', ')', ']']);
    // Orbiter's reports put the exponent of a field automorphism there.
    if rest.strip_prefix('_').is_some_and(|index| !index.contains("times") && !index.starts_with('0')) {
        let advice = "for an automorphism, put `frobenius e` above the matrix";
        return fail(line, format!("an index after a matrix is not read: {advice}"));
    }
    if rest.starts_with('^') || (follows_matrix && rest.starts_with(['+', '-', '\'', '|'])) {
        let advice = "give the result; for a transpose, remove the mark and give --transpose";
        return fail(line, format!("{} after a matrix is not evaluated: {advice}", quoted(rest.trim())));
    }
    Ok(())
}

/// Refuses a factor or a block such as `I_4 |`, in the text before a matrix.
fn refuse_factor(words: &str, line: usize) -> Result<()> {
    let last = words.rsplit(['=', ',', ':', ';', '.', '$']).next().unwrap_or("");
    let last = last.split([' ', '(', ')', '[', ']', '&']).rfind(|word| !word.is_empty()).unwrap_or("");
    let is_prose = last.len() > 1 && last.chars().all(char::is_alphabetic);
    if last.is_empty() || (is_prose && !["mid", "vert", "cdot", "times", "otimes", "oplus"].contains(&last)) {
        return Ok(());
    }
    fail(line, format!("{} before a matrix is not evaluated: write the whole matrix out", quoted(last)))
}

fn end_row(row: &mut Line, lines: &mut Vec<Line>, q: usize) -> Result<()> {
    let text = std::mem::take(&mut row.text);
    if !plain(&text).trim().is_empty() {
        lines.push(Line::made(row.number, entries(&text, q, row.number)?));
    }
    Ok(())
}

/// A row that was copied without its `\begin`, a list from one of Orbiter's reports, or a set of points.
fn loose_row(line: &mut Line, q: usize) -> Result<()> {
    if line.text.contains('\\') && line.text.contains(['{', '}']) && !line.text.contains('"') {
        line.text = line.text.trim().trim_matches('$').replace("\\{", " {").replace("\\}", " }").into();
    }
    let text = line.text.trim();
    let row = text.strip_suffix(ROW_END).unwrap_or(text);
    let has_cells =
        row.contains('&') && !row.contains('(') && row.starts_with(|c: char| c.is_ascii_digit() || c == '\\');
    if (has_cells && row.matches('&').count() > 1) || (row.len() < text.len() && is_list_of_numbers(row)) {
        *line = Line::made(line.number, entries(row, q, line.number)?);
    }
    Ok(())
}

/// The cells of a row in the plain notation, with commas between.
fn entries(row: &str, q: usize, line: usize) -> Result<String> {
    if row.contains("dots") || row.contains("\\begin") {
        return fail(line, "this row leaves entries out, or holds a block: write every entry of the matrix");
    }
    if !row.contains('&') {
        return Ok(plain(row));
    }
    let mut entries = Vec::new();
    for cell in row.split('&').map(plain) {
        let mut entry = String::new();
        for c in cell.chars().filter(|&c| !c.is_whitespace() && c != '_') {
            // Sage writes `2 a` for 2a.
            if c.is_alphabetic() && entry.ends_with(|last: char| last.is_ascii_digit()) {
                entry.push('*');
            }
            entry.push(c);
        }
        let conjugated = entry.strip_prefix("bar").or(entry.strip_prefix("overline"));
        entries.push(match (entry.as_str(), conjugated) {
            ("", _) => return fail(line, "a cell of this row is empty: write 0 for zero"),
            ("cdot", _) => "0".to_owned(),
            (_, Some(element)) if q == 4 => format!("({element})^2"),
            _ if is_list_of_numbers(&cell) && !cell.contains('-') => cell,
            _ => entry,
        });
    }
    Ok(entries.join(","))
}
