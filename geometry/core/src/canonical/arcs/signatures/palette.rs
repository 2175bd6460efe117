//! The colours at depth 3, where that of a point depends only on its kind.

use std::collections::BTreeMap;

use super::super::arc::MaximalArc;
use super::super::plain::TypicalNode;
use super::chart::{Affine, Chart};
use crate::colouring::mix;

/// The kind of a row or column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Line {
    ThroughB0,
    /// A column through another point of the arc in the row of b₀.
    BesideB0,
    Secant,
    External,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    B1,
    B2,
    AtInfinity { on_arc: bool },
    Affine { row: Line, column: Line, on_arc: bool },
}

pub(super) fn on_arc(row: Line, column: Line) -> Kind {
    Kind::Affine { row, column, on_arc: true }
}

pub(super) fn off_arc(row: Line, column: Line) -> Kind {
    Kind::Affine { row, column, on_arc: false }
}

/// Where a line meets the column of an *apex*: a point of the arc in the row of b₀.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossing {
    Secant,
    External,
    Arc,
    Apex,
}

impl Crossing {
    pub const ALL: [Self; 4] = [Self::Secant, Self::External, Self::Arc, Self::Apex];

    pub fn kind(self, column: Line) -> Kind {
        match self {
            Self::Secant => off_arc(Line::Secant, column),
            Self::External => off_arc(Line::External, column),
            Self::Arc => on_arc(Line::Secant, column),
            Self::Apex => on_arc(Line::ThroughB0, column),
        }
    }
}

pub(super) struct Palette {
    colours: BTreeMap<Kind, u32>,
    pub q: i32,
}

impl Palette {
    /// The chart is centred on the typical node.
    pub fn new(arc: &MaximalArc, chart: &Chart, typical: &TypicalNode) -> Option<Self> {
        let b0 = chart.locate(typical.basis[0])?;
        let kind = |point| match chart.locate(point) {
            Some(affine) => affine_kind(chart, b0, affine, arc.contains(point)),
            None if point == typical.basis[1] => Kind::B1,
            None if point == typical.basis[2] => Kind::B2,
            None => Kind::AtInfinity { on_arc: arc.contains(point) },
        };
        let colours = (0..).zip(&typical.colouring.0).map(|(point, &colour)| (kind(point), colour)).collect();
        Some(Self { colours, q: arc.space.q() as i32 })
    }

    /// The sum of the new colours of the other points of a line, when one is marked. Those that are not
    /// counted lie off the arc, in a secant row and a secant column. Counts that no line has give some number.
    pub fn term(&self, mut counts: Vec<(Kind, i32)>) -> u32 {
        let rest = self.q - counts.iter().map(|&(_, count)| count).sum::<i32>();
        counts.push((off_arc(Line::Secant, Line::Secant), rest));
        let colours: Vec<_> =
            counts.iter().map(|(kind, count)| (self.colours[kind], *count as u32)).collect();
        let sum_of = |value: &dyn Fn(u32) -> u32| {
            colours
                .iter()
                .map(|&(colour, count)| value(colour).wrapping_mul(count))
                .fold(0, u32::wrapping_add)
        };
        let line_sum = sum_of(&|colour| colour);
        sum_of(&|colour| mix(colour, line_sum))
    }
}

fn affine_kind(chart: &Chart, b0: Affine, point: Affine, on_arc: bool) -> Kind {
    let by_size = |line: &[Affine]| if line.is_empty() { Line::External } else { Line::Secant };
    let row = if point.row == b0.row { Line::ThroughB0 } else { by_size(&chart.rows[point.row]) };
    let column = if point.column == b0.column {
        Line::ThroughB0
    } else if chart.rows[b0.row].iter().any(|other| other.column == point.column) {
        Line::BesideB0
    } else {
        by_size(&chart.columns[point.column])
    };
    Kind::Affine { row, column, on_arc }
}
