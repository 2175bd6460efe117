//! Maximal arcs whose nodes of depth 3 branch on a few unit points: those of degree 4, q/4 and q/2.
//!
//! The least leaf lies below the child with the least signature. That is a hash, so every one must be
//! computed. But it is a sum over the lines through the unit point, and the term of a line depends only on how
//! many points of each kind it holds, which a few features of the line determine. So a signature takes
//! about q look-ups and not q² steps. Most of that work is shared by all b₀ in one [`Chart`] on b₁ and b₂.

mod chart;
mod external;
mod on_arc;
mod on_arc_terms;
mod palette;

use super::arc::MaximalArc;
use super::plain::{PlainSearch, TypicalNode};
use super::stabiliser::Stabiliser;
use chart::{Chart, Signatures};
use external::ExternalUnits;
use on_arc::UnitsOnArc;
use palette::Palette;

pub(super) fn search(arc: &MaximalArc, typical: &TypicalNode, plain: &mut PlainSearch) -> Option<Stabiliser> {
    match arc.space.q() {
        16 => search_in::<16>(arc, typical, plain),
        32 => search_in::<32>(arc, typical, plain),
        64 => search_in::<64>(arc, typical, plain),
        128 => search_in::<128>(arc, typical, plain),
        _ => None,
    }
}

fn search_in<const Q: usize>(
    arc: &MaximalArc,
    typical: &TypicalNode,
    plain: &mut PlainSearch,
) -> Option<Stabiliser> {
    let [_, b1, b2] = typical.basis;
    if !arc.outside_on_secants(b1).contains(&b2) {
        return None;
    }
    let mut chart = Chart::new(arc);
    chart.centre(b1, b2);
    let palette = Palette::new(arc, &chart, typical)?;
    let units = &typical.units;
    let is_external = |&unit: &u32| {
        chart.locate(unit).is_some_and(|u| chart.rows[u.row].is_empty() && chart.columns[u.column].is_empty())
    };
    if arc.degree == 4 && units.len() == 9 && units.iter().all(|&unit| arc.contains(unit)) {
        Some(visit_least(arc, typical, plain, chart, UnitsOnArc::<Q>::new(arc, &palette)))
    } else if units.iter().all(is_external) {
        Some(visit_least(arc, typical, plain, chart, ExternalUnits::<Q>::new(arc, &palette)))
    } else {
        None
    }
}

/// The chart is centred on the typical node.
fn visit_least(
    arc: &MaximalArc,
    typical: &TypicalNode,
    plain: &mut PlainSearch,
    mut chart: Chart,
    mut signatures: impl Signatures,
) -> Stabiliser {
    // The sums leave out what all signatures share. Each child of the typical node shows it.
    let mut shared = Vec::new();
    signatures.scan(&chart, &mut |b0, unit, sum| {
        if b0 == typical.basis[0] {
            let mut colouring = typical.colouring.clone();
            plain.structure.mark(&mut colouring, &[unit]);
            shared.push(colouring.signature().wrapping_sub(sum));
        }
    });
    assert_eq!(shared, vec![shared[0]; typical.units.len()], "the features of a line determine its term");
    let shared = shared[0];

    let group = Stabiliser::of(arc);
    let (mut least, mut paths) = (u32::MAX, Vec::new());
    let try_pair = |b1, b2| {
        chart.centre(b1, b2);
        signatures.scan(&chart, &mut |b0, unit, sum| {
            let signature = sum.wrapping_add(shared);
            if signature <= least {
                if signature < least {
                    least = signature;
                    paths.clear();
                }
                paths.push([b0, b1, b2, unit]);
            }
        });
    };
    group.visit_pairs(arc.space.point_count(), &arc.outside(), |b1| arc.outside_on_secants(b1), try_pair);
    for path in paths {
        plain.visit(&path, &group);
    }
    assert_eq!(
        plain.least.as_ref().map(|leaf| leaf.signatures[3]),
        Some(least),
        "the signature was foreseen"
    );
    group
}
