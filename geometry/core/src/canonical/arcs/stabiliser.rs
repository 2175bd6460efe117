//! The automorphism group of a maximal arc.
//!
//! A collineation is fixed by a field automorphism and the images of three vectors: an *apex* on the arc,
//! and one more point of the arc on each of two lines through it. The arc's other points on those lines
//! must go to the arc, which few images of either vector allow. Only pairs of those are tried further.

use std::collections::HashSet;

use super::arc::MaximalArc;
use crate::Collineation;
use crate::canonical::search::map_between;
use crate::canonical::span::spanned_points;
use crate::partition::Partition;
use crate::tables::Log;

pub(super) struct Stabiliser {
    pub order: u64,
    /// As permutations of the points.
    pub generators: Vec<Vec<u32>>,
}

impl Stabiliser {
    pub fn of(arc: &MaximalArc) -> Self {
        if arc.degree == 2 {
            // The secants of a hyperoval have no points to spare, but those of its dual have many.
            let Self { order, generators } = Self::of(&arc.dual());
            let on_lines = |g: &Vec<u32>| Collineation::inducing(arc.space, g).on_hyperplanes(arc.space);
            return Self { order, generators: generators.iter().map(on_lines).collect() };
        }
        let base = Base::new(arc);
        let apex = base.axes.apex;
        let mut generators = Vec::new();
        let mut reached = HashSet::from([base.axes.witnesses(arc)]);
        base.find_image(apex, |axes| {
            if !reached.contains(&axes.witnesses(arc)) {
                generators.push(base.map_onto(axes));
                close(&mut reached, &generators);
            }
            false
        });

        let mut orbits = Partition::orbits(arc.space.point_count(), &generators);
        let mut tried = vec![apex];
        for &point in &arc.points {
            let orbit = orbits.cell_of[point as usize];
            if tried.iter().all(|&other| orbits.cell_of[other as usize] != orbit) {
                tried.push(point);
                if let Some(axes) = base.find_image(point, |_| true) {
                    generators.push(base.map_onto(axes));
                    orbits = Partition::orbits(arc.space.point_count(), &generators);
                }
            }
        }
        let orbit_length = orbits.sizes[orbits.cell_of[apex as usize] as usize];
        Self { order: reached.len() as u64 * u64::from(orbit_length), generators }
    }

    /// Visits one of each orbit of the pairs of a point of `firsts` and one of its `seconds`.
    pub fn visit_pairs(
        &self,
        point_count: usize,
        firsts: &[u32],
        seconds: impl Fn(u32) -> Vec<u32>,
        mut visit: impl FnMut(u32, u32),
    ) {
        let orbits = Partition::orbits(point_count, &self.generators);
        for &first in firsts {
            if orbits.leaders[orbits.cell_of[first as usize] as usize] != first {
                continue;
            }
            // Only the rows of this one orbit are ever filled.
            let mut seen = vec![Vec::new(); point_count];
            let mut is_new = |x: u32, y: u32| {
                let row = &mut seen[x as usize];
                row.resize(point_count, false);
                !std::mem::replace(&mut row[y as usize], true)
            };
            let mut stack = Vec::new();
            for second in seconds(first) {
                if is_new(first, second) {
                    visit(first, second);
                    stack.push((first, second));
                }
                while let Some((x, y)) = stack.pop() {
                    let images = self.generators.iter().map(|g| (g[x as usize], g[y as usize]));
                    stack.extend(images.filter(|&(x, y)| is_new(x, y)));
                }
            }
        }
    }
}

/// Adds all images of the lists of points.
fn close(lists: &mut HashSet<[u32; 5]>, generators: &[Vec<u32>]) {
    let mut stack: Vec<_> = lists.iter().copied().collect();
    while let Some(list) = stack.pop() {
        let images = generators.iter().map(|g| list.map(|point| g[point as usize]));
        stack.extend(images.filter(|&image| lists.insert(image)));
    }
}

/// Coordinates in which (x, y, w) is x^σ·apex + y^σ·first + w^σ·second, with σ = 2^frobenius.
#[derive(Clone, Copy)]
struct Axes {
    apex: Log,
    first: Log,
    second: Log,
    frobenius: usize,
}

impl Axes {
    fn labelling(self, arc: &MaximalArc) -> Vec<u32> {
        spanned_points(arc.space, self.frobenius, &[self.apex, self.first, self.second])
    }

    /// Points that, with the apex, determine the coordinates.
    fn witnesses(self, arc: &MaximalArc) -> [u32; 5] {
        let tables = arc.space.tables();
        [
            tables.point(self.first),
            tables.point(self.second),
            arc.combination(self.apex, 0, self.first),
            arc.combination(self.apex, 0, self.second),
            arc.combination(self.apex, 1 << self.frobenius, self.first),
        ]
    }
}

/// The arc in one system of coordinates. Each is given by its logarithm, or `None` for zero.
struct Base<'a> {
    arc: &'a MaximalArc<'a>,
    axes: Axes,
    labelling: Vec<u32>,
    /// The nonzero x of the points (x, 1, 0), and of the points (x, 0, 1).
    on_axes: [Vec<usize>; 2],
    /// The points (x, y, 1) with y ≠ 0.
    off_axes: Vec<(Option<usize>, usize)>,
}

impl<'a> Base<'a> {
    fn new(arc: &'a MaximalArc) -> Self {
        let (field, q) = (arc.space.field(), arc.space.q());
        let (apex, first) = (arc.points[0], arc.points[1]);
        let is_off_the_line = |&&point: &&u32| arc.line(apex, point) != arc.line(apex, first);
        let second = *arc.points[2..].iter().find(is_off_the_line).expect("an arc spans the plane");
        let axes = Axes { apex, first, second, frobenius: 0 };
        let labelling = axes.labelling(arc);

        let logs: Vec<_> = field.elements().map(|x| field.log(x)).collect();
        let mut lines = labelling[1..].chunks(q).map(|line| {
            line.iter().zip(&logs).filter(|&(&point, _)| arc.contains(point)).map(|(_, &log)| log)
        });
        let on_axes = [(); 2].map(|()| lines.next().into_iter().flatten().flatten().collect());
        let mut off_axes = Vec::new();
        for (line, &y) in lines.zip(logs.iter().flatten()) {
            off_axes.extend(line.map(|x| (x, y)));
        }
        Self { arc, axes, labelling, on_axes, off_axes }
    }

    /// Goes through the axes at `apex` in which the arc looks as it does here, until one is accepted.
    fn find_image(&self, apex: u32, mut accepts: impl FnMut(Axes) -> bool) -> Option<Axes> {
        let (arc, tables, q) = (self.arc, self.arc.space.tables(), self.arc.space.q());
        for frobenius in 0..arc.space.field().degree() {
            let conjugate: Vec<_> = (0..q - 1).map(|log| (log << frobenius) % (q - 1)).collect();
            let firsts = self.images_of_axis(apex, &self.on_axes[0], &conjugate);
            if firsts.is_empty() {
                continue;
            }
            for second in self.images_of_axis(apex, &self.on_axes[1], &conjugate) {
                let line = arc.line(apex, tables.point(second));
                for &first in firsts.iter().filter(|&&first| arc.line(apex, tables.point(first)) != line) {
                    let stays_inside = |&(x, y): &(Option<usize>, usize)| {
                        let rest = tables.add(tables.scale(first, conjugate[y]), second);
                        arc.contains(
                            x.map_or(tables.point(rest), |x| arc.combination(apex, conjugate[x], rest)),
                        )
                    };
                    let axes = Axes { apex, first, second, frobenius };
                    if self.off_axes.iter().all(stays_inside) && accepts(axes) {
                        return Some(axes);
                    }
                }
            }
        }
        None
    }

    /// The vectors t of the arc for which x^σ·apex + t is in the arc for each listed x.
    fn images_of_axis(&self, apex: u32, listed: &[usize], conjugate: &[usize]) -> Vec<Log> {
        let (arc, mut images) = (self.arc, Vec::new());
        for &point in arc.points.iter().filter(|&&point| point != apex) {
            for scalar in 0..conjugate.len() {
                let vector = arc.space.tables().scale(point, scalar);
                if listed.iter().all(|&x| arc.contains(arc.combination(apex, conjugate[x], vector))) {
                    images.push(vector);
                }
            }
        }
        images
    }

    fn map_onto(&self, axes: Axes) -> Vec<u32> {
        map_between(&self.labelling, &axes.labelling(self.arc))
    }
}
