//! Orbiter's command lines: `-linear_group -PGL k q -subgroup_by_generators LABEL ORDER COUNT "…" -end`.

use super::bare::words;
use crate::account::Notation;
use crate::error::{Result, fail};
use crate::meaning::{Context, Goal};
use crate::text::{Kind, Line, POLYNOMIAL, Role, Token, is_list_of_numbers, token};

const OPTION: &str = "subgroup_by_generators";
const ADVICE: &str = "give only the generators' strings";

pub(super) fn remove(lines: &mut Vec<Line>, context: &mut Context) -> Result<()> {
    let Goal::Group { k } = context.goal else { return Ok(()) };
    for line in std::mem::take(lines) {
        // The backslashes of a whole command have made it one line.
        if line.text.contains(OPTION) && line.text.contains(',') {
            lines.extend(command(&token::of_line(&line), line.number, k, context)?);
        } else {
            lines.push(line);
        }
    }
    Ok(())
}

fn command(tokens: &[Token], line: usize, k: usize, context: &mut Context) -> Result<Vec<Line<'static>>> {
    let is_list = |token: &&Token| {
        token.kind == Kind::Text && token.text.contains(',') && is_list_of_numbers(token.text)
    };
    let number = |token: &Token| token::integer(token.text);
    let (mut polynomial, mut lines) = ("orbiter", Vec::new());
    for (at, option) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Name) {
        match (option.text, &tokens[at + 1..]) {
            ("PGL" | "PGGL" | "GL" | "GGL", [dimension, field, ..]) => {
                number(dimension).map_or(Ok(()), |k| context.check_dimension(k, option.line))?;
                number(field).map_or(Ok(()), |q| context.check_order(q, option.line))?;
            }
            ("q", [order, ..]) => number(order).map_or(Ok(()), |q| context.check_order(q, option.line))?,
            ("override_polynomial", [given, ..]) => polynomial = given.text,
            (OPTION, rest) => {
                let rest = &rest[..rest.iter().take_while(|token| !token.is("-")).count()];
                let before = rest.iter().take_while(|token| !is_list(token)).last();
                let lists: Vec<_> = rest.iter().filter(is_list).collect();
                let entries: usize = lists.iter().map(|list| words(list.text).count()).sum();
                let fills = |count: i64| [k * k, k * k + 1].map(|size| count.saturating_mul(size as i64));
                if !before.and_then(number).is_some_and(|count| fills(count).contains(&(entries as i64))) {
                    let cause = format!(
                        "these {entries} entries are not the number of {k}×{k} generators that it gives"
                    );
                    return fail(option.line, format!("{cause}: check --k, or {ADVICE}"));
                }
                context.notes.headings.push(option.line);
                lines.extend(lists.iter().map(|list| Line::made(list.line, format!("\"{}\"", list.text))));
            }
            _ => {}
        }
    }
    if tokens.iter().filter(is_list).count() != lines.len() {
        return fail(line, format!("this command has lists besides its generators: {ADVICE}"));
    }
    if context.prescribed_root.is_none() || polynomial != "orbiter" {
        let declaration = Line::made(line, format!("{POLYNOMIAL}{polynomial}"));
        lines.insert(0, Line { role: Role::Declaration, ..declaration });
    }
    context.notes.saw(Notation::ORBITER);
    Ok(lines)
}
