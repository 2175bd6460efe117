//! The plot of classes, and sets on the Segre variety's grid.

use segre_geometry::{SegrePair, SegreVariety};
use segre_proto::v1;

use crate::view::list;

pub const WIDTH: f64 = 960.0;

pub fn svg(class: &str, label: &str, width: f64, height: f64, body: &str) -> String {
    format!(
        "<svg class=\"{class}\" role=\"img\" aria-label=\"{label}\" width=\"{width}\" viewBox=\"0 0 {width} {height}\">{body}</svg>\n"
    )
}

/// Bars on a logarithmic scale, each with its count.
pub fn classes_by_size(sizes: &[&v1::Tally]) -> String {
    const BASE: f64 = 180.0;
    let pitch = (WIDTH / sizes.len() as f64).clamp(40.0, 80.0);
    let tallest = sizes.iter().map(|tally| (tally.classes as f64).ln_1p()).fold(1.0, f64::max);
    let bar = |(i, tally): (usize, &&v1::Tally)| {
        let (centre, height) =
            (pitch * (i as f64 + 0.5), (BASE - 20.0) * (tally.classes as f64).ln_1p() / tallest);
        let (left, top, width) = (centre - 0.35 * pitch, BASE - height, 0.7 * pitch);
        format!(
            "<rect class=\"in\" x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>\
             <text x=\"{centre:.1}\" y=\"{:.1}\">{}</text><text x=\"{centre:.1}\" y=\"{}\">{}</text>",
            top - 5.0,
            tally.classes,
            BASE + 17.0,
            tally.row().n
        )
    };
    let width = pitch * sizes.len() as f64;
    let axis = format!("<rect class=\"out\" y=\"{BASE}\" width=\"{width:.1}\" height=\"1.5\"/>");
    svg(
        "",
        "Classes by size",
        width.round(),
        BASE + 24.0,
        &(list(sizes.iter().enumerate().map(bar), "") + &axis),
    )
}

/// One path draws all the points of a colour, which keeps a large grid small.
pub fn grid(variety: &SegreVariety, pairs: &[SegrePair]) -> String {
    let (rows, columns) = variety.grid();
    let chosen: std::collections::HashSet<_> =
        pairs.iter().filter_map(|&pair| variety.position(pair).ok()).collect();
    let squares = |class: &str, inside: bool| {
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let square = |(row, column)| format!("M{} {}h14v14h-14z", 16 * column, 16 * row);
        format!(
            "<path class=\"{class}\" d=\"{}\"/>",
            list(places.filter(|place| chosen.contains(place) == inside).map(square), "")
        )
    };
    let body = squares("in", true) + &squares("out", false);
    svg("", "A set on the Segre variety", 16.0 * columns as f64, 16.0 * rows as f64, &body)
}
