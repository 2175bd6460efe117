//! Places in the search tree, and subproblems.

use std::fmt;

/// The coefficients of the first levels. Paths are ordered as words, so a path comes just before
/// everything below it, and the empty path comes first of all.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(pub Vec<i32>);

/// A subproblem: the leaves from `start` up to, but without, `end`. The default is the whole tree.
///
/// It is made of integers alone, so it means the same on every processor, whatever the rounding.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Range {
    /// The first path in it.
    pub start: Path,
    /// `None` leaves the range open.
    pub end: Option<Path>,
}

impl Range {
    /// Whether a path lies in the range.
    pub fn contains(&self, path: &Path) -> bool {
        self.start <= *path && self.end.as_ref().is_none_or(|end| path < end)
    }

    /// The ranges between the cuts, which tile this range. The cuts must increase and lie strictly inside it.
    pub fn split(&self, cuts: &[Path]) -> Option<Vec<Self>> {
        let starts = std::iter::once(&self.start).chain(cuts);
        let ends = cuts.iter().cloned().map(Some).chain([self.end.clone()]);
        let pieces: Vec<_> =
            starts.zip(ends).map(|(start, end)| Self { start: start.clone(), end }).collect();
        pieces.iter().all(|piece| piece.contains(&piece.start)).then_some(pieces)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.end {
            Some(end) => write!(f, "from {} to {end}", self.start),
            None => write!(f, "from {} to the end", self.start),
        }
    }
}
