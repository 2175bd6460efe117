//! Applying a rule to a piece.

use std::collections::HashMap;

use num_bigint::BigUint;
use segre_geometry::OrbitSet;

use super::atlas::{Atlas, chain_of};
use super::form::PieceKey;
use super::piece::{Anchor, Extreme, Flat, Piece, Variable};
use super::rule::Rule;
use super::section::sum_bounds;
use super::tunables::{CHILD_SECONDS, CHILD_SECONDS_PER_ENTRY};
use super::weight::Weight;
use crate::counts::Decision;
use crate::{PlanError, Watch};

/// One of the pieces that replace another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Child {
    /// It is propagated.
    pub piece: Piece,
    /// No two children of a split have the same.
    pub key: PieceKey,
    /// How many times each of its sets counts for the parent.
    pub times: Weight,
}

/// How much a split may make and cost before it is given up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limit {
    pub children: usize,
    /// Of the search for the ways to fill a flat, by the model.
    pub seconds: f64,
    /// For the plan of that search. Any seed gives equivalent children.
    pub seed: u64,
}

impl Limit {
    pub const NONE: Self = Self { children: usize::MAX, seconds: f64::INFINITY, seed: 0 };
}

/// Why a rule gave no children.
#[derive(Debug)]
pub(super) enum Refusal {
    /// It would pass its limit.
    TooDear,
    Error(PlanError),
}

impl From<PlanError> for Refusal {
    fn from(error: PlanError) -> Self {
        Self::Error(error)
    }
}

/// Collects children, and merges those that are equivalent.
pub(super) struct Brood<'a> {
    pub atlas: &'a Atlas,
    pub watch: &'a Watch,
    pub limit: Limit,
    /// In modelled seconds.
    pub spent: &'a mut f64,
    children: Vec<Child>,
    places: HashMap<PieceKey, usize>,
}

impl Brood<'_> {
    /// Propagates a child, and keeps it unless that shows it to be empty.
    pub fn add(&mut self, mut piece: Piece, times: Weight) -> Result<(), Refusal> {
        self.watch.check()?;
        *self.spent += CHILD_SECONDS + CHILD_SECONDS_PER_ENTRY * self.atlas.matrix().entries().len() as f64;
        if self.atlas.settle(&mut piece).is_err() {
            return Ok(());
        }
        debug_assert!(self.atlas.is_settled(&piece), "propagation ends at a fixed point");
        let key = self.atlas.key(&piece);
        if let Some(&place) = self.places.get(&key) {
            self.children[place].times += &times;
        } else if self.children.len() == self.limit.children {
            return Err(Refusal::TooDear);
        } else {
            self.places.insert(key.clone(), self.children.len());
            self.children.push(Child { piece, key, times });
        }
        Ok(())
    }

    fn anchor(&mut self, piece: &Piece, flat: &Flat, extreme: Extreme) -> Result<(), Refusal> {
        // Only then is the piece's stabiliser transitive on the family, and nothing lost when the flat is filled.
        if !self.atlas.is_bare(piece) {
            return Err(PlanError::WrongPiece.into());
        }
        let chain = [chain_of(&piece.anchors), vec![*flat]].concat();
        let section = self.atlas.section(&chain).ok_or(PlanError::WrongPiece)?;
        let family = self.atlas.family(&chain).ok_or(PlanError::WrongPiece)?;
        let mut settled = piece.clone();
        let Ok(levels) = self.atlas.settle(&mut settled) else { return Ok(()) };
        let outer = &levels[piece.unfilled].counts;
        for count in (0..=section.matrix.point_count()).filter(|&count| section.counts(outer, count).is_ok())
        {
            let mut child = settled.clone();
            child.anchors.push(Anchor { flat: *flat, count, extreme });
            child.unfilled += 1;
            self.add(child, Weight::fraction(family.flats.len(), 1u8))?;
        }
        Ok(())
    }

    fn anchor_list(&mut self, piece: &Piece, list: &OrbitSet, extreme: Extreme) -> Result<(), Refusal> {
        if !self.atlas.is_bare(piece) || !piece.anchors.is_empty() {
            return Err(PlanError::WrongPiece.into());
        }
        let family = self.atlas.family(&[*list]).ok_or(PlanError::WrongPiece)?;
        let sizes = self.atlas.matrix().point_sizes();
        let (images, totals) = (family.flats.len() as u64, self.atlas.totals(&family, piece.row));
        let counts = match extreme {
            Extreme::Fullest => totals.start().div_ceil(images)..=piece.row.n.into(),
            Extreme::Emptiest => 0..=totals.end() / images,
        };
        let sums = list.orbits().fold(BigUint::from(1u8), |sums, orbit| (&sums << sizes[orbit]) | sums);
        for count in counts.filter(|&count| sums.bit(count)) {
            let list = Some(Anchor { flat: *list, count: count as u32, extreme });
            self.add(Piece { list, ..piece.clone() }, Weight::fraction(images, 1u8))?;
        }
        Ok(())
    }

    fn branch(&mut self, mut piece: Piece, variables: &[Variable]) -> Result<(), Refusal> {
        let Some(next) = variables.iter().position(|&variable| *piece.decision(variable) == Decision::Open)
        else {
            return self.add(piece, Weight::fraction(1u8, 1u8));
        };
        for decision in [Decision::In, Decision::Out] {
            self.watch.check()?;
            let mut child = piece.clone();
            *child.decision(variables[next]) = decision;
            if self.atlas.settle(&mut child).is_ok() {
                self.branch(child, &variables[next + 1..])?;
            }
        }
        Ok(())
    }

    fn pick(&mut self, piece: &Piece, variables: &[Variable], decision: Decision) -> Result<(), Refusal> {
        let pencils = self.atlas.pencils(piece);
        let pencil =
            pencils.iter().find(|pencil| pencil.variables == variables).ok_or(PlanError::WrongPiece)?;
        for (&variable, &times) in variables.iter().zip(&pencil.multiplicities) {
            let mut child = piece.clone();
            *child.decision(variable) = decision;
            self.add(child, Weight::fraction(times, pencil.count_of(decision)))?;
        }
        Ok(())
    }
}

/// The open hyperplanes through one hyperplane of a filled wall. It is known how many of them are `In`.
pub(super) struct Pencil {
    pub variables: Vec<Variable>,
    /// How many hyperplanes of each orbit it holds.
    multiplicities: Vec<u64>,
    ins: u64,
}

impl Pencil {
    /// It is positive for both decisions.
    pub fn count_of(&self, decision: Decision) -> u64 {
        if decision == Decision::In { self.ins } else { self.multiplicities.iter().sum::<u64>() - self.ins }
    }
}

impl Atlas {
    /// The children of a piece under a rule.
    pub fn split(
        &self,
        piece: &Piece,
        rule: &Rule,
        limit: Limit,
        watch: &Watch,
    ) -> Result<Vec<Child>, Refusal> {
        self.split_at_cost(piece, rule, limit, watch, &mut 0.0)
    }

    /// The same, adding a model of its time to `spent`.
    pub fn split_at_cost(
        &self,
        piece: &Piece,
        rule: &Rule,
        limit: Limit,
        watch: &Watch,
        spent: &mut f64,
    ) -> Result<Vec<Child>, Refusal> {
        let mut brood =
            Brood { atlas: self, watch, limit, spent, children: Vec::new(), places: HashMap::new() };
        // Filling a flat keeps only the decisions inside it, so until then no choice may be made elsewhere.
        let is_allowed = |variable: &Variable| match (piece.unfilled_flat(), variable) {
            (None, _) => true,
            (Some(flat), Variable::Point(orbit)) => flat.contains((*orbit).into()),
            (Some(_), Variable::Hyperplane(_)) => false,
        };
        match rule {
            Rule::Refute if self.tighten(piece, watch)?.is_none() => {}
            Rule::Anchor(flat, extreme) => brood.anchor(piece, flat, *extreme)?,
            Rule::AnchorList(list, extreme) => brood.anchor_list(piece, list, *extreme)?,
            Rule::Fill(flat) if piece.unfilled_flat().is_none_or(|next| next == flat) => {
                brood.fill(piece, flat)?
            }
            Rule::Branch(variables) if variables.iter().all(is_allowed) => {
                brood.branch(piece.clone(), variables)?
            }
            Rule::Pick(variables, decision) if piece.unfilled == 0 => {
                brood.pick(piece, variables, *decision)?
            }
            _ => return Err(PlanError::WrongPiece.into()),
        }
        Ok(brood.children)
    }

    fn is_settled(&self, piece: &Piece) -> bool {
        let mut again = piece.clone();
        self.settle(&mut again).is_ok() && again == *piece
    }

    /// Whether all of a piece's decisions follow from its anchors.
    pub fn is_bare(&self, piece: &Piece) -> bool {
        let anchors = piece.anchors.clone();
        let mut bare =
            Piece { anchors, unfilled: piece.unfilled, ..Piece::whole(piece.row, piece.points.len()) };
        if piece.unfilled != piece.anchors.len() {
            return false;
        }
        // The whole size is stored as it is, and every other piece propagated.
        let is_blank = bare == *piece;
        is_blank || (self.settle(&mut bare).is_ok() && bare == *piece)
    }

    /// The pencils of a piece that has no unfilled flat.
    pub fn pencils(&self, piece: &Piece) -> Vec<Pencil> {
        let Ok(levels) = self.settle(&mut piece.clone()) else { return Vec::new() };
        let (whole, included, mut pencils) = (&levels[0].counts, piece.included(), Vec::new());
        for wall in self.walls().iter().filter(|wall| piece.open_in(&wall.flat) == 0) {
            let section = self.section(&[wall.flat]).expect("a wall is a flat");
            let size = self.count(&included, &wall.flat);
            let members: Vec<_> =
                (0..section.orbits.len()).filter(|&i| included.contains(section.orbits[i].into())).collect();
            for (j, terms) in section.pencils.iter().enumerate() {
                let count: u32 = members.iter().map(|&i| section.matrix.row(i)[j]).sum();
                let excess = section.pencil_sum(whole, size, count as i32) - sum_bounds(terms, whole).0;
                let open: Vec<_> =
                    terms.iter().filter(|term| whole.low[term.orbit] < whole.high[term.orbit]).collect();
                let pencil = Pencil {
                    variables: open.iter().map(|term| Variable::Hyperplane(term.orbit as u16)).collect(),
                    multiplicities: open.iter().map(|term| term.times as u64).collect(),
                    ins: (excess / i64::from(whole.step)).max(0) as u64,
                };
                if 0 < pencil.ins && pencil.ins < pencil.multiplicities.iter().sum() {
                    pencils.push(pencil);
                }
            }
        }
        pencils
    }
}
