//! What the pieces of one job share: H, the walls, their sections, and the families of anchors. All are made on first use.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{OrbitMatrix, OrbitSet, Orbits, Symmetry};

use super::piece::{Anchor, Extreme, Flat, Piece};
use super::section::Section;
use crate::PlanError;
use crate::cache::Cache;
use crate::lifts::Spaces;
use crate::planner::SharedLayouts;

/// A largest flat below a space. With no group, the walls are the hyperplanes.
pub(super) struct Wall {
    pub flat: Flat,
    pub orbit_count: usize,
    /// Its number among the space's hyperplane orbits, if it is a hyperplane.
    pub hyperplane: Option<usize>,
}

/// The images of an anchor's flat.
pub(super) struct Family {
    pub flats: Vec<Flat>,
    /// Those that are hyperplanes of the space around them, by their numbers there.
    pub hyperplanes: Vec<usize>,
    /// By orbit, whether each flat holds it.
    holders: Vec<Vec<bool>>,
}

/// How much propagation concludes. A better one is a new variant at the end: stored pieces and splits then need no change.
/// The earlier variants stay for the plans of older workers and databases, which do not say what they had decided.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    /// The counts of the space, of its dual, and of the flats that are still to be filled.
    Bounds,
    /// Also those of each wall whose own count is known.
    Walls,
}

impl Strength {
    pub const STRONGEST_FIRST: [Self; 2] = [Self::Walls, Self::Bounds];
}

/// Splits, plans and searches the pieces of one job. Any number of threads may share it.
pub struct Pieces {
    pub(super) orbits: Orbits,
    /// The spaces of all dimensions up to the job's, in which projections lie.
    pub(super) spaces: Spaces,
    whole: OnceLock<Arc<Section>>,
    pub(super) strength: Strength,
    pub(super) layouts_of_roots: Arc<SharedLayouts>,
    symmetry: OnceLock<Symmetry>,
    dual: OnceLock<OrbitMatrix>,
    walls: OnceLock<Vec<Wall>>,
    /// By the chain of flats that leads to each.
    sections: Cache<Vec<Flat>, Section>,
    families: Cache<Vec<Flat>, Family>,
}

impl Pieces {
    /// For the job of these orbits.
    pub fn new(orbits: &Orbits) -> Self {
        let orbits = Orbits::or_points(orbits.space().clone(), orbits.generators().to_vec());
        let orbits = orbits.expect("the same generators have the same orbits");
        let spaces = Spaces::new(orbits.space().clone());
        let sections = Cache::new(|section: &Section| size_of_val(section.matrix.entries()));
        let families =
            Cache::new(|family: &Family| family.flats.len() * (size_of::<Flat>() + family.holders.len()));
        let (strength, (whole, layouts_of_roots, symmetry, dual, walls)) =
            (Strength::STRONGEST_FIRST[0], Default::default());
        Self { orbits, spaces, whole, strength, layouts_of_roots, symmetry, dual, walls, sections, families }
    }

    /// Reads what [`Piece::to_bytes`] wrote, or refuses bytes that are no piece of this job.
    pub fn read(&self, bytes: &[u8]) -> Result<Piece, PlanError> {
        let space = self.orbits.space();
        let piece = Piece::from_bytes(bytes, space, self.orbits.count())?;
        if !self.has_sections(&piece) {
            let bare = Piece { projections: piece.projections.clone(), ..piece.own_root() };
            let fits = bare.refines(&piece) && (!piece.is_lifted() || self.orbits.generators().is_empty());
            return if fits { Ok(piece) } else { Err(PlanError::WrongPiece) };
        }
        let fits = (piece.code_type.is_two_weight() || piece.hyperplanes == piece.own_root().hyperplanes)
            && piece.row.n as usize <= space.point_count()
            && piece.anchors.len() < space.k()
            && piece.unsettled().iter().all(|anchor| anchor.count <= piece.row.n)
            && self.section(&chain_of(&piece.anchors)).is_some()
            && (1..=piece.unsettled().len())
                .all(|depth| self.family(&chain_of(&piece.unsettled()[..depth])).is_some());
        if fits { Ok(piece) } else { Err(PlanError::WrongPiece) }
    }

    /// Whether a piece may have decisions, and so be split by sections. That takes a set, and a space with hyperplanes.
    pub(super) fn has_sections(&self, piece: &Piece) -> bool {
        piece.code_type.multiplicity() == 1
            && self.orbits.space().k() >= 3
            && self.orbits.has_matrix()
            && !piece.is_lifted()
    }

    /// Whether a piece is a root with no group, whose lifts have few enough unknowns.
    pub(super) fn can_lift(&self, piece: &Piece) -> bool {
        let space = self.orbits.space();
        let lines = (piece.row.n as usize).min(space.point_count() / space.q());
        self.orbits.generators().is_empty() && piece.is_undecided() && space.q() * lines <= MAX_ORBITS
    }

    pub(super) fn whole(&self) -> &Arc<Section> {
        self.whole.get_or_init(|| Arc::new(Section::whole(self.matrix().clone(), self.orbits.space().q())))
    }

    /// The group H.
    pub(super) fn symmetry(&self) -> &Symmetry {
        self.symmetry.get_or_init(|| self.orbits.symmetry())
    }

    pub(super) fn matrix(&self) -> &OrbitMatrix {
        self.orbits.matrix()
    }

    /// The orbit matrix of the dual space: the hyperplanes of orbit j through a point of orbit i.
    pub(super) fn dual(&self) -> &OrbitMatrix {
        self.dual.get_or_init(|| {
            let matrix = self.matrix();
            let (points, hyperplanes) = (matrix.point_sizes(), matrix.hyperplane_sizes());
            let entry = |j: usize, i: usize| {
                u64::from(hyperplanes[j]) * u64::from(matrix.row(i)[j]) / u64::from(points[i])
            };
            let all = 0..matrix.orbit_count();
            let entries = all.clone().flat_map(|j| all.clone().map(move |i| entry(j, i) as u32)).collect();
            OrbitMatrix::from_parts(hyperplanes.to_vec(), points.to_vec(), entries)
                .expect("the dual is a space too")
        })
    }

    pub(super) fn walls(&self) -> &[Wall] {
        self.walls.get_or_init(|| walls_of(self.whole()))
    }

    /// The section by the last of a chain of flats, each inside the one before. `None` if they are no such chain.
    pub(super) fn section(&self, chain: &[Flat]) -> Option<Arc<Section>> {
        let Some((flat, outer)) = chain.split_last() else { return Some(self.whole().clone()) };
        self.sections
            .get_or_make(chain.to_vec(), || self.section(outer).and_then(|space| space.cut(flat)).ok_or(()))
            .ok()
    }

    /// The family of the last flat of a chain. `None` if it has more members than a space can have walls.
    pub(super) fn family(&self, chain: &[Flat]) -> Option<Arc<Family>> {
        let (flat, outer) = chain.split_last()?;
        let make = || {
            let flats = images(flat, &self.stabiliser_of_chain(outer))?;
            let (space, members) = (self.section(outer)?, HashSet::<&Flat>::from_iter(&flats));
            let is_member =
                |&j: &usize| space.matrix.hyperplane_sizes()[j] == 1 && members.contains(&space.flat_of(j));
            let hyperplanes = (0..space.orbits.len()).filter(is_member).collect();
            let holders_of = |orbit: usize| flats.iter().map(|flat| flat.contains(orbit)).collect();
            Some(Family { holders: (0..self.orbits.count()).map(holders_of).collect(), flats, hyperplanes })
        };
        self.families.get_or_make(chain.to_vec(), || make().ok_or(())).ok()
    }

    /// Generators of the subgroup of H that keeps each flat.
    pub(super) fn stabiliser_of_chain(&self, chain: &[Flat]) -> Vec<Vec<u16>> {
        if chain.is_empty() {
            return self.symmetry().generators.clone();
        }
        let count = self.orbits.count();
        let depths: Vec<_> = (0..count).map(|orbit| depth(chain, orbit)).collect();
        self.orbits.colouring_form(&depths, &vec![0; count]).stabiliser.generators
    }

    /// The points of a set in a flat.
    pub(super) fn count(&self, set: &OrbitSet, flat: &Flat) -> u32 {
        set.orbits()
            .filter(|&orbit| flat.contains(orbit))
            .map(|orbit| self.matrix().point_sizes()[orbit])
            .sum()
    }
}

/// How many flats of a chain hold an orbit.
pub(super) fn depth(chain: &[Flat], orbit: usize) -> u8 {
    chain.iter().filter(|flat| flat.contains(orbit)).count() as u8
}

pub(super) fn chain_of(anchors: &[Anchor]) -> Vec<Flat> {
    anchors.iter().map(|anchor| anchor.flat).collect()
}

impl Family {
    /// How many flats hold the anchor's count of the set, unless one is more extreme than that or none reaches it.
    pub fn ties(&self, anchor: &Anchor, sizes: &[u32], set: &OrbitSet) -> Option<u64> {
        let (mut counts, mut ties) = (vec![0; self.flats.len()], 0);
        set.orbits().for_each(|orbit| add_where_held(&mut counts, &self.holders[orbit], sizes[orbit]));
        for count in counts {
            let is_beyond = match anchor.extreme {
                Extreme::Fullest => count > anchor.count,
                Extreme::Emptiest => count < anchor.count,
            };
            if is_beyond {
                return None;
            }
            ties += u64::from(count == anchor.count);
        }
        (ties > 0).then_some(ties)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn add_where_held(counts: &mut [u32], holders: &[bool], size: u32) {
    for (count, &holds) in counts.iter_mut().zip(holders) {
        *count = count.wrapping_add(if holds { size } else { 0 });
    }
}

/// The flats of a space that lie in no larger one, the largest first.
pub(super) fn walls_of(space: &Section) -> Vec<Wall> {
    let wall = |j: usize| {
        let (flat, is_hyperplane) = (space.flat_of(j), space.matrix.hyperplane_sizes()[j] == 1);
        Wall { orbit_count: flat.orbits().count(), flat, hyperplane: is_hyperplane.then_some(j) }
    };
    let mut flats: Vec<_> = (0..space.orbits.len()).map(wall).filter(|wall| wall.orbit_count > 0).collect();
    flats.sort_by_key(|wall| (wall.hyperplane.is_none(), std::cmp::Reverse(wall.orbit_count)));
    let mut walls: Vec<Wall> = Vec::new();
    for candidate in flats {
        let lies_in = |wall: &Wall| candidate.flat.orbits().all(|orbit| wall.flat.contains(orbit));
        if candidate.hyperplane.is_some() || !walls.iter().any(lies_in) {
            walls.push(candidate);
        }
    }
    walls
}

/// The orbit of a flat under permutations of the orbits, starting with the flat itself, unless it is too long.
pub(super) fn images(flat: &Flat, generators: &[Vec<u16>]) -> Option<Vec<Flat>> {
    flat.images(generators, MAX_ORBITS)
}
