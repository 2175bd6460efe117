//! The rules that are worth trying on a piece, the most promising first.

use std::collections::HashSet;

use segre_geometry::OrbitSet;

use super::job::{Pieces, Wall, chain_of, images, walls_of};
use super::piece::{Extreme, Flat, Piece, Variable};
use super::rule::Rule;
use super::tunables::{BRANCH_WIDTH, LARGEST_PENCIL, SMALL_FLAT};
use crate::counts::Decision;

impl Pieces {
    /// The first that is not too dear is the split to take when there is no time, or no way, to compare them.
    /// The seed chooses among equivalent flats, so another seed finds the sections in other coordinates.
    pub(super) fn choices(&self, piece: &Piece, seed: u64) -> Vec<Rule> {
        let mut rules = Vec::new();
        if self.is_bare(piece) {
            rules.extend(self.anchors(piece, seed));
        }
        match piece.unfilled_flat() {
            Some(flat) => rules.push(Rule::Fill(*flat)),
            None if rules.is_empty() => rules.extend(self.later_choices(piece)),
            None => {}
        }
        rules
    }

    /// The anchors on a list of orbits, if it can have any.
    pub(super) fn list_anchors(&self, piece: &Piece, list: &OrbitSet) -> Vec<Rule> {
        if !self.is_root(piece) || self.family(&[*list]).is_none_or(|family| family.flats.len() == 1) {
            return Vec::new();
        }
        [Extreme::Fullest, Extreme::Emptiest].map(|extreme| Rule::AnchorList(*list, extreme)).into()
    }

    /// A split that is always at hand while the piece has an open orbit, and has few children.
    pub(super) fn last_resort(&self, piece: &Piece) -> Option<Rule> {
        if !self.has_sections(piece) {
            return None;
        }
        let may_decide = |orbit: usize| piece.unfilled_flat().is_none_or(|flat| flat.contains(orbit));
        let mut open: Vec<_> = (0..piece.points.len())
            .filter(|&orbit| piece.points[orbit] == Decision::Open && may_decide(orbit))
            .collect();
        // Orbits that share a wall constrain each other.
        if let Some(wall) = self.easiest_wall(piece) {
            open.sort_by_key(|&orbit| !wall.flat.contains(orbit));
        }
        open.truncate(BRANCH_WIDTH);
        open.sort_unstable();
        (!open.is_empty())
            .then(|| Rule::Branch(open.into_iter().map(|orbit| Variable::Point(orbit as u16)).collect()))
    }

    /// The way to a first section. A sparse set meets its emptiest hyperplane in a code of large distance, and there
    /// are few of those. Inside it, the fullest hyperplane leaves the fewest points to place.
    fn anchors(&self, piece: &Piece, seed: u64) -> Vec<Rule> {
        let chain = chain_of(&piece.anchors);
        let space = self.section(&chain).expect("the anchors were checked");
        if !chain.is_empty() && space.orbits.len() <= SMALL_FLAT {
            return Vec::new();
        }
        let count = piece.anchors.last().map_or(piece.row.n, |anchor| anchor.count);
        let is_sparse = 2 * count <= space.matrix.point_count();
        let is_outermost = chain.is_empty() && self.rare_section_spans(piece);
        let extreme = if is_sparse == is_outermost { Extreme::Emptiest } else { Extreme::Fullest };

        // One flat of each family. The largest family has the most extreme member.
        let generators = self.stabiliser_of_chain(&chain);
        let (mut families, mut seen) = (Vec::<(usize, Flat)>::new(), HashSet::new());
        for wall in walls_of(&space) {
            if !seen.contains(&wall.flat) {
                let family = images(&wall.flat, &generators).expect("the images of a wall are walls");
                families
                    .push((family.len() * wall.orbit_count, family[(seed % family.len() as u64) as usize]));
                seen.extend(family);
            }
        }
        families.sort_by_key(|&(reach, _)| std::cmp::Reverse(reach));
        families.truncate(if chain.is_empty() { usize::MAX } else { 1 });
        families.into_iter().map(|(_, flat)| Rule::Anchor(flat, extreme)).collect()
    }

    /// The hyperplanes that hold least of the set, or of its complement if that is smaller.
    fn rare_decision(&self, piece: &Piece) -> Decision {
        if 2 * piece.row.n <= self.matrix().point_count() { Decision::Out } else { Decision::In }
    }

    /// Whether such a hyperplane holds enough points to span it. Otherwise its section says next to nothing.
    fn rare_section_spans(&self, piece: &Piece) -> bool {
        let space = self.orbits.space();
        let row =
            if self.rare_decision(piece) == Decision::Out { piece.row } else { piece.row.complement(space) };
        row.h1 as usize + 1 >= space.k()
    }

    /// After the first section: fill another wall, or first learn which hyperplanes of a pencil are the rare ones.
    fn later_choices(&self, piece: &Piece) -> Vec<Rule> {
        let rare = self.rare_decision(piece);
        let mut rules = Vec::new();
        if let Some(pencil) = self.pencils(piece).into_iter().min_by_key(|pencil| pencil.count_of(rare)) {
            rules.push(Rule::Pick(pencil.variables.clone(), rare));
            if pencil.variables.len() <= LARGEST_PENCIL && pencil.count_of(rare) > 1 {
                rules.push(Rule::Branch(pencil.variables));
            }
        }
        if let Some(wall) = self.easiest_wall(piece) {
            let is_rare = wall.hyperplane.is_some_and(|j| piece.hyperplanes[j] == rare);
            let place = if is_rare || !self.rare_section_spans(piece) { 0 } else { rules.len() };
            rules.insert(place, Rule::Fill(wall.flat));
        }
        rules
    }

    /// The wall with the fewest ways to be filled, among those that are not.
    fn easiest_wall(&self, piece: &Piece) -> Option<&Wall> {
        let (included, sizes) = (piece.included(), self.matrix().point_sizes());
        let logarithm_of_ways = |wall: &Wall| {
            let open: Vec<_> =
                wall.flat.orbits().filter(|&orbit| piece.points[orbit] == Decision::Open).collect();
            let Some(count) = self.count_in(piece, wall) else {
                return open.len() as f64 * std::f64::consts::LN_2;
            };
            let missing = count.saturating_sub(self.count(&included, &wall.flat));
            let share = f64::from(missing) / f64::from(open.iter().map(|&orbit| sizes[orbit]).sum::<u32>());
            let taken = ((share * open.len() as f64).round() as usize).min(open.len());
            (0..taken).map(|i| ((open.len() - i) as f64 / (i + 1) as f64).ln()).sum()
        };
        let unfilled = self.walls().iter().filter(|wall| piece.open_in(&wall.flat) > 0);
        unfilled
            .map(|wall| (logarithm_of_ways(wall), wall))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, wall)| wall)
    }
}
