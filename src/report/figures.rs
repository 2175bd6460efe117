//! The plot of classes, and sets on the Segre variety's grid. Lengths are in pixels.

use std::collections::HashSet;

use askama::Template;
use segre_coordinator::status::Tally;
use segre_geometry::{SegrePair, SegreVariety};

/// That of the page's text.
pub const WIDTH: f64 = 960.0;

/// How far down the bars stand. The tallest leaves room above it for its count.
const AXIS: f64 = 180.0;
const TALLEST_BAR: f64 = 160.0;

/// From one bar to the next: room for a count of five digits, and at most twice that.
const LEAST_PITCH: f64 = 40.0;
const MOST_PITCH: f64 = 80.0;

/// The classes of each size, as bars on a logarithmic scale.
#[derive(Template)]
#[template(path = "bars.svg")]
pub struct Bars {
    width: f64,
    bar_width: f64,
    bars: Vec<Bar>,
}

struct Bar {
    n: u32,
    classes: u64,
    centre: f64,
    height: f64,
}

impl Bars {
    pub fn new(sizes: &[&Tally]) -> Self {
        let pitch = (WIDTH / sizes.len() as f64).clamp(LEAST_PITCH, MOST_PITCH);
        let log_of = |tally: &&Tally| (tally.classes as f64).ln_1p();
        let largest = sizes.iter().map(log_of).fold(1.0, f64::max);
        let mut bars = Vec::new();
        for (place, tally) in sizes.iter().enumerate() {
            bars.push(Bar {
                n: tally.row.n,
                classes: tally.classes,
                centre: pitch * (place as f64 + 0.5),
                height: TALLEST_BAR * log_of(tally) / largest,
            });
        }
        Self { width: (pitch * sizes.len() as f64).round(), bar_width: 0.7 * pitch, bars }
    }
}

/// A set as squares, each at a row and a column.
#[derive(Template)]
#[template(path = "grid.svg")]
pub struct Grid {
    rows: usize,
    columns: usize,
    inside: Vec<(usize, usize)>,
    outside: Vec<(usize, usize)>,
}

impl Grid {
    pub fn new(variety: &SegreVariety, pairs: &[SegrePair]) -> Self {
        let (rows, columns) = variety.grid();
        let chosen: HashSet<_> = pairs.iter().filter_map(|&pair| variety.position(pair).ok()).collect();
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let (inside, outside) = places.partition(|place| chosen.contains(place));
        Self { rows, columns, inside, outside }
    }
}
