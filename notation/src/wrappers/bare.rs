//! A quick look at a line: is it only entries, and how many?

use crate::meaning::is_entry;
use crate::text::Line;

/// How a line of entries is laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub width: usize,
    /// Each digit is an entry.
    pub unbroken: bool,
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty())
}

/// `None` unless the text is entries of GF(q) and nothing else.
pub(super) fn layout(text: &str, q: usize) -> Option<Layout> {
    let is_digits =
        |word: &str| word.chars().all(|c| c.to_digit(10).is_some_and(|digit| (digit as usize) < q));
    let first = words(text).next()?;
    if q <= 10 && first.len() > 2 && words(text).all(is_digits) {
        return Some(Layout { width: words(text).map(str::len).sum(), unbroken: true });
    }
    words(text).all(|word| is_entry(word, q)).then(|| Layout { width: words(text).count(), unbroken: false })
}

/// The lines from the first that is not blank up to the next blank one, without comments.
pub(super) fn paragraph<'l, 'a>(lines: &'l [Line<'a>]) -> impl Iterator<Item = &'l Line<'a>> {
    let rest = lines.iter().skip_while(|line| line.is_blank());
    rest.take_while(|line| !line.is_blank() || line.has_comment).filter(|line| !line.is_blank())
}
