//! The collineations that fix the new point and keep the projection, as permutations of a lift's unknowns.
//!
//! Those that fix every line are the maps (p, a) ↦ (p, λa + u·p). Each map g in the projection's stabiliser adds
//! (p, a) ↦ (g(p), a^σ), with σ its field automorphism.

use segre_geometry::Element;

use super::lines::{Line, Lines};
use super::projections::Stabiliser;
use crate::symmetry::{Chain, Permutation};

/// The most of the projection's stabiliser that a lift uses. Finding the length of a solution's orbit can take a step for
/// each element. A subgroup counts just as exactly, and its further solutions merge by their canonical forms.
/// The ranges of one lift must all use the same group, so this is part of the database's format.
const LARGEST_USED: u32 = 200_000;

pub(super) fn group_of(lines: &Lines, stabiliser: &Stabiliser) -> Chain {
    let (space, field, open) = (lines.space, lines.space.field(), &lines.lines[..lines.open]);
    let q = space.q();
    let on_unknowns = |image: &dyn Fn(usize, Element) -> (usize, Element)| -> Permutation {
        let images = (0..open.len()).flat_map(|line| field.elements().map(move |a| image(line, a)));
        images.map(|(line, a)| (q * line + a.number()) as u16).collect()
    };

    let mut generators = Vec::new();
    for (i, factor) in (0..space.k()).flat_map(|i| (0..field.degree()).map(move |log| (i, field.exp(log)))) {
        generators.push(on_unknowns(&|line, a| {
            (line, field.add(a, field.mul(factor, space.coordinates(open[line].point)[i])))
        }));
    }
    generators.push(on_unknowns(&|line, a| (line, field.mul(a, field.exp(1)))));

    let mut moving = Vec::new();
    for map in &stabiliser.generators {
        // The image of pᵢ is λ times another line's point, and λ is its first nonzero coordinate.
        let image_of = |line: &Line| {
            let image = map.apply(field, space.coordinates(line.point));
            let point = space.point(&image);
            let place = open.iter().position(|other| Some(other.point) == point);
            (
                place.expect("the stabiliser keeps the counts"),
                image.iter().find_map(|&x| field.inverse(x)).unwrap_or(Element::ONE),
            )
        };
        let images: Vec<_> = open.iter().map(image_of).collect();
        moving.push(on_unknowns(&|line, a| {
            (images[line].0, field.mul(images[line].1, field.frobenius(a, map.frobenius())))
        }));
    }
    if stabiliser.order > LARGEST_USED.into() {
        moving = fixing_first_lines(&moving, open.len(), q);
    }
    generators.extend(moving);
    Chain::new(q * open.len(), &generators)
}

/// Generators of the subgroup that fixes as few of the first lines as bring its action on the lines within the limit.
fn fixing_first_lines(generators: &[Permutation], lines: usize, q: usize) -> Vec<Permutation> {
    // The lines come first in the base of a chain on both lines and unknowns.
    let on_both = |g: &Permutation| -> Permutation {
        g.iter()
            .step_by(q)
            .map(|&image| image / q as u16)
            .chain(g.iter().map(|&image| image + lines as u16))
            .collect()
    };
    let chain = Chain::new(lines + q * lines, &Vec::from_iter(generators.iter().map(on_both)));
    let order_from =
        |first: usize| (first..lines).map(|base| (chain.transversal(base).len() + 1) as f64).product::<f64>();
    let first = (0..lines).find(|&first| order_from(first) <= f64::from(LARGEST_USED)).unwrap_or(lines);
    let elements = (first..chain.degree()).rev().flat_map(|base| chain.transversal(base));
    elements.map(|g| g[lines..].iter().map(|&image| image - lines as u16).collect()).collect()
}
