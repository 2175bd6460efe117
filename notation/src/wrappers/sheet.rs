//! The margins of a spreadsheet or a data frame: a line that names the columns, and a column that names the rows.

use itertools::Itertools;

use super::bare;
use crate::account::Notation;
use crate::error::{Result, fail, quoted};
use crate::meaning::{Context, Goal, is_entry};
use crate::text::{Line, Role};

const DELIMITERS: [char; 3] = ['\t', ';', ','];
/// What the column of the rows' names is called.
const CORNERS: [&str; 12] =
    ["", "row", "rows", "index", "idx", "i", "id", "no", "nr", "name", "point", "unnamed: 0"];

pub(super) fn remove(lines: &mut [Line], context: &mut Context) -> Result<()> {
    let q = context.field.order();
    doubt_first_column(lines, context)?;
    let mut may_start = true;
    for at in 0..lines.len() {
        let line = &lines[at];
        let has_words = line.text.trim_start().starts_with(|c: char| !c.is_ascii_digit());
        let is_candidate = std::mem::replace(&mut may_start, line.is_blank() || has_words) || has_words;
        if !is_candidate || line.is_blank() || line.role != Role::Unknown || line.prompt.is_some() {
            continue;
        }
        let Some(margins) = margins(line, &lines[at + 1..], q)? else { continue };
        context.notes.passed_over.push(line.number);
        lines[at] = Line::made(line.number, "");
        let rows = lines[at + 1..].iter_mut().filter(|line| !line.is_blank());
        for row in rows.take(margins.named_rows) {
            let entries = index_first(cells(&row.text, margins.delimiter), margins.index)[1..].join(",");
            *row = Line::made(row.number, entries);
            context.notes.saw(Notation::SHEET);
        }
    }
    Ok(())
}

/// With no header, a first column that counts the rows may be their index, or may happen to count.
fn doubt_first_column<'l>(lines: &'l [Line], context: &mut Context) -> Result<()> {
    let first = |line: &'l Line| line.text.split_once(DELIMITERS).map_or("", |(first, _)| first);
    let firsts = bare::paragraph(lines).map(first).collect_vec();
    let (Some(top), [start, _, .., last]) = (bare::paragraph(lines).next(), &firsts[..]) else {
        return Ok(());
    };
    if context.goal == Goal::Codes && counts(&firsts) && start.len() == 1 {
        let doubt = "the first column counts the rows: delete it if it is their index";
        if !is_entry(last, context.field.order()) {
            return fail(top.number, doubt);
        }
        context.notes.warn(top.number, doubt);
    }
    Ok(())
}

struct Margins {
    delimiter: Option<char>,
    /// The column that may hold the names of the rows.
    index: usize,
    /// How many rows below the header have a name.
    named_rows: usize,
}

/// `None` unless `header` names the columns of the rows below it.
fn margins<'l>(header: &Line, below: &'l [Line], q: usize) -> Result<Option<Margins>> {
    if header.text.contains(['(', '=', '{']) {
        return Ok(None);
    }
    let delimiter = DELIMITERS.into_iter().find(|&delimiter| header.text.contains(delimiter));
    let names = cells(&header.text, delimiter);
    let names_rows =
        |name: &str| CORNERS.iter().any(|corner| name.trim_end_matches('.').eq_ignore_ascii_case(corner));
    let index = names.iter().position(|name| name.len() > 1 && names_rows(name)).unwrap_or(0);
    let names = index_first(names, index);
    let [corner, others @ ..] = &names[..] else { return Ok(None) };
    let are_words = || {
        let is_word = |name: &&str| name.starts_with(char::is_alphabetic) && !name.contains(['^', '+', '*']);
        let differ = others.iter().sorted().dedup().count() == others.len();
        let are_entries = others.iter().all(|name| is_entry(name, q));
        delimiter.is_some() && differ && others.iter().all(is_word) && !are_entries
    };
    if others.len() < 2 || !(counts(others) || are_words()) {
        return Ok(None);
    }
    let split = |line: &'l Line| index_first(cells(&line.text, delimiter), index);
    let is_corner = names_rows(corner);
    // Such a header leaves no doubt, so a faulty cell below it is left for the later stages to name.
    if is_corner && corner.len() > 1 && counts(others) {
        let rows = below.iter().filter(|line| !line.is_blank()).map(split);
        let named_rows = rows.take_while(|row| row.len() == names.len() && *row != names).count();
        return Ok((named_rows > 0).then_some(Margins { delimiter, index, named_rows }));
    }
    let rows = bare::paragraph(below).map(split);
    let is_row = |row: &Vec<&str>| {
        row.len() > 2 && !row[0].is_empty() && row[1..].iter().all(|cell| is_entry(cell, q))
    };
    let is_row_itself = others.iter().all(|name| is_entry(name, q)) && is_entry(corner, q);
    let mut rows = rows.take_while(is_row).peekable();
    let Some(width) = rows.peek().map(Vec::len) else { return Ok(None) };
    // pandas and R print no name above the names of the rows.
    let lacks_corner = width == names.len() + 1 && counts(&names);
    if !lacks_corner && (width != names.len() || is_row_itself) {
        return Ok(None);
    }
    let firsts: Vec<_> = rows.take_while(|row| row.len() == width).map(|row| row[0]).collect();
    let are_names = counts(&firsts) || !firsts.iter().any(|first| is_entry(first, q));
    let named_rows = match (lacks_corner || is_corner, are_names) {
        (true, true) => firsts.len(),
        // A row of entries can count, but not past q.
        _ if counts(&names) && !lacks_corner && names.last().is_some_and(|last| !is_entry(last, q + 1)) => 0,
        (_, false) if is_corner && corner.len() > 1 && firsts.len() < 2 => return unclear(header, corner),
        (false, true) if !is_entry(corner, q) => return unclear(header, corner),
        (false, false) if are_words() && names.iter().all(|name| name.len() == 1) => 0,
        _ => return Ok(None),
    };
    Ok(Some(Margins { delimiter, index, named_rows }))
}

fn unclear<T>(header: &Line, corner: &str) -> Result<T> {
    let cause = format!("the column {} may be an index of the rows, or a coordinate", quoted(corner));
    fail(header.number, format!("{cause}: delete that column if it is an index, and this line in any case"))
}

fn index_first(mut cells: Vec<&str>, index: usize) -> Vec<&str> {
    if index < cells.len() {
        cells[..=index].rotate_right(1);
    }
    cells
}

/// Without quotes, and without empty cells at the end.
fn cells(text: &str, delimiter: Option<char>) -> Vec<&str> {
    let mut cells: Vec<_> = match delimiter {
        Some(delimiter) => text.split(delimiter).map(|cell| cell.trim().trim_matches('"')).collect(),
        None => text.split_whitespace().map(|cell| cell.trim_matches('"')).collect(),
    };
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// Whether the names are `0, 1, 2, …` or `1, 2, 3, …`, perhaps each after the same letters.
fn counts(names: &[&str]) -> bool {
    let Some(first) = names.first() else { return false };
    let prefix = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = |name: &str| name.strip_prefix(prefix)?.parse::<usize>().ok();
    let Some(start @ (0 | 1)) = number(first).filter(|_| !prefix.ends_with('^')) else { return false };
    names.len() > 1 && (start..).zip(names).all(|(expected, name)| number(name) == Some(expected))
}
