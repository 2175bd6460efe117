//! Maximal arcs whose nodes of depth 3 have no small cell, such as those of degree 8 in PG(2,64).
//!
//! Refinement there nearly always tells all points apart, so leaves differ only in their images. An
//! image begins with the line b₀b₁, and the least way to write that line bounds all leaves below (b₀, b₁).
//! Those pairs are visited in the order of their bounds, until none can beat the least leaf.

use super::arc::MaximalArc;
use super::plain::PlainSearch;
use super::stabiliser::Stabiliser;

pub(super) fn search(arc: &MaximalArc, plain: &mut PlainSearch) -> Stabiliser {
    let (space, field, q) = (arc.space, arc.space.field(), arc.space.q());
    let (group, outside, multiplicities) =
        (Stabiliser::of(arc), arc.outside(), plain.structure.multiplicities);
    // For each field automorphism, the logarithms of the images of 1, 2, ….
    let conjugates: Vec<Vec<usize>> = (0..field.degree())
        .map(|steps| field.elements().filter_map(|x| field.log(field.frobenius(x, steps))).collect())
        .collect();

    let mut pairs = Vec::new();
    let mut line = Vec::new();
    let add_pair = |b0, b1| {
        line.clear();
        line.extend((0..q - 1).map(|log| multiplicities[arc.combination(b0, log, b1) as usize] as u8));
        line.extend_from_within(..);
        pairs.push((least_writing(&line, &conjugates), [b0, b1]));
    };
    group.visit_pairs(space.point_count(), &arc.points, |_| outside.clone(), add_pair);
    pairs.sort_unstable();

    for (bound, path) in pairs {
        // Ranks 0 and 1 are b₀ and b₁ themselves.
        let is_hopeless = |image: &[u32]| {
            bound.iter().map(|&multiplicity| u32::from(multiplicity)).gt(image[2..=q].iter().copied())
        };
        if plain.image_to_beat().is_some_and(is_hopeless) {
            break;
        }
        plain.visit(&path, &group);
    }
    group
}

/// The least list of multiplicities of the points x·b₀ + b₁ for x = 1, 2, …, over all scalings and field
/// automorphisms. `line` holds those multiplicities by the logarithm of x, twice over.
fn least_writing(line: &[u8], conjugates: &[Vec<usize>]) -> Vec<u8> {
    let mut least = vec![u8::MAX; line.len() / 2];
    for logs in conjugates {
        for scaled in line[1..].windows(logs.len()) {
            let writing = logs.iter().map(|&log| scaled[log]);
            if writing.clone().lt(least.iter().copied()) {
                least = writing.collect();
            }
        }
    }
    least
}
