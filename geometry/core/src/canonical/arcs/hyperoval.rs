//! Maximal arcs of degree 2.
//!
//! Let s be the hyperoval's second point on b₀b₁, and u its second point on b₂s. The only child of a node
//! of depth 3 has u as its unit point, and leaves nearly always differ only in their images. An image has
//! one point of the hyperoval on each line through b₀, which takes a few field operations to place. So all
//! such frames are compared with the least leaf, line by line, and only those that beat it are visited.

use std::collections::HashSet;

use super::arc::MaximalArc;
use super::plain::{PlainSearch, TypicalNode};
use super::stabiliser::Stabiliser;
use crate::Element;
use crate::canonical::span::spanned_points;

pub(super) fn search(arc: &MaximalArc, typical: &TypicalNode, plain: &mut PlainSearch) -> Option<Stabiliser> {
    let ([b0, b1, b2], &[u]) = (typical.basis, &typical.units[..]) else {
        return None;
    };
    let s = *arc.points.iter().find(|&&s| s != b0 && arc.line(b0, s) == arc.line(b0, b1))?;
    let is_external = !arc.contains(b2) && !arc.outside_on_secants(b1).contains(&b2);
    if !is_external || !arc.contains(u) || arc.line(b2, u) != arc.line(b2, s) {
        return None;
    }

    let group = Stabiliser::of(arc);
    let others = |b0| arc.points.iter().copied().filter(|&s| s != b0).collect();
    let mut secants = Vec::new();
    group.visit_pairs(arc.space.point_count(), &arc.points, others, |b0, s| secants.push([b0, s]));

    let is_complement = plain.structure.multiplicities[b0 as usize] == 0;
    let mut scan = Scan { arc, group: &group, plain, is_complement, to_beat: None, tried: HashSet::new() };
    let mut places: Vec<_> = arc.space.field().elements().skip(1).collect();
    places.sort_by_key(|&x| scan.cost(x.number()));
    for place in places {
        if scan.to_beat.as_ref().is_some_and(|costs| costs[0] < scan.cost(place.number())) {
            break;
        }
        for &[b0, s] in &secants {
            for &u in arc.points.iter().filter(|&&u| u != b0 && u != s) {
                scan.try_frames([b0, s, u], place);
            }
        }
    }
    Some(group)
}

struct Scan<'s, 't> {
    arc: &'s MaximalArc<'s>,
    group: &'s Stabiliser,
    plain: &'s mut PlainSearch<'t>,
    is_complement: bool,
    /// For each y, the cost of the point (x, y, 1) in the image to beat.
    to_beat: Option<Vec<u8>>,
    /// The images of the frames that were visited. Frames with one image are equivalent.
    tried: HashSet<Vec<u8>>,
}

impl Scan<'_, '_> {
    /// Orders the lines of an image by the place of their point. A 1 is best late, and a 0 early.
    fn cost(&self, place: usize) -> u8 {
        if self.is_complement { place as u8 } else { !(place as u8) }
    }

    /// For each t, the x for which x·b₀ + t·s + u lies on the hyperoval.
    fn graph(&self, triangle: [u32; 3]) -> Vec<Element> {
        let space = self.arc.space;
        let labelling = spanned_points(space, 0, &triangle);
        let lines = labelling[1 + space.q()..].chunks(space.q());
        let place = |line: &[u32]| line.iter().position(|&point| self.arc.contains(point));
        lines.filter_map(|line| space.field().element(place(line)?)).collect()
    }

    /// Tries the frames on this triangle in which (place, 0, 1) lies on the hyperoval.
    ///
    /// They have b₁ = βs + b₀ and b₂ = γu + βs. With ρ = β/γ and f the graph, the point (x, y, 1) lies on the
    /// hyperoval when x = y + γ·f(ρy + ρ), up to the field automorphism.
    fn try_frames(&mut self, triangle: [u32; 3], place: Element) {
        let (field, f) = (self.arc.space.field(), self.graph(triangle));
        for steps in 0..field.degree() {
            let conjugates: Vec<_> = field.elements().map(|y| field.frobenius(y, steps)).collect();
            let mut costs_by_conjugate = vec![0; conjugates.len()];
            for (number, x) in conjugates.iter().enumerate() {
                costs_by_conjugate[x.number()] = self.cost(number);
            }
            for rho in field.elements() {
                let Some(inverse) = field.inverse(f[rho.number()]) else {
                    continue;
                };
                let gamma = field.mul(conjugates[place.number()], inverse);
                let costs = conjugates.iter().map(|&y| {
                    let t = field.add(field.mul(rho, y), rho);
                    costs_by_conjugate[field.add(y, field.mul(gamma, f[t.number()])).number()]
                });
                let may_win =
                    self.to_beat.as_ref().is_none_or(|least| costs.clone().lt(least.iter().copied()));
                // The line b₁b₂, where x = 0, must miss the hyperoval.
                let is_frame = || costs.clone().all(|cost| cost != self.cost(0));
                if may_win && is_frame() && self.tried.insert(costs.collect()) {
                    self.visit(triangle, field.mul(rho, gamma), gamma);
                }
            }
        }
    }

    fn visit(&mut self, [b0, s, u]: [u32; 3], beta: Element, gamma: Element) {
        let (arc, q) = (self.arc, self.arc.space.q());
        let [beta, gamma] = [beta, gamma].map(|x| arc.space.field().log(x).expect("neither is zero"));
        let b2 = arc.combination(u, gamma, arc.space.tables().scale(s, beta));
        self.plain.visit(&[b0, arc.combination(s, beta, b0), b2], self.group);
        self.to_beat = self.plain.image_to_beat().map(|image| {
            let place = |line: &[u32]| line.iter().position(|&multiplicity| multiplicity == image[0]);
            image[1 + q..].chunks(q).filter_map(place).map(|place| self.cost(place)).collect()
        });
    }
}
