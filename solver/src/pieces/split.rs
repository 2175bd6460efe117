//! Applying a rule to a piece, and checking a stored split.
//!
//! The *mass* of a piece is the number of its sets, where a set counts for 1/t if t flats tie for an anchor. Each method
//! here says why its children's masses, each taken so many times, add up to the parent's. A set has a positive share in that
//! sum, so some image of it under H lies in some child, and no class is lost.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_geometry::OrbitSet;

use super::children::{Child, Children, Limit, Refusal};
use super::job::{Pieces, chain_of};
use super::piece::{Anchor, Extreme, Flat, Piece, Variable};
use super::rule::Rule;
use crate::counts::Decision;
use crate::lifts::{Projections, with_possible_weights};
use crate::{Mass, PlanError, Watch};

impl Children<'_> {
    /// Makes the children of a piece under a rule, or refuses a rule that does not apply.
    pub fn split(&mut self, piece: &Piece, rule: &Rule) -> Result<(), Refusal> {
        // Filling a flat keeps only the decisions inside it, so until then no choice may be made elsewhere.
        let is_allowed = |variable: &Variable| match (piece.unfilled_flat(), variable) {
            (None, _) => true,
            (Some(flat), Variable::Point(orbit)) => flat.contains((*orbit).into()),
            (Some(_), Variable::Hyperplane(_)) => false,
        };
        let pieces = self.pieces;
        match rule {
            Rule::Project if pieces.can_lift(piece) => self.project(piece),
            Rule::Branch(variables) if variables.is_empty() && !piece.is_lifted() => {
                self.add(piece.clone(), Mass::one())
            }
            _ if piece.is_lifted() || !pieces.orbits.has_matrix() => Err(PlanError::WrongPiece.into()),
            Rule::Refute if pieces.propagate_with_lattice(pieces.strength, piece, self.watch)?.is_none() => {
                Ok(())
            }
            _ if !pieces.has_sections(piece) => Err(PlanError::WrongPiece.into()),
            Rule::Anchor(flat, extreme) if pieces.is_bare(piece) => self.anchor(piece, flat, *extreme),
            Rule::AnchorList(list, extreme) if pieces.is_root(piece) => {
                self.anchor_list(piece, list, *extreme)
            }
            Rule::Fill(flat) if piece.unfilled_flat().is_none_or(|next| next == flat) => {
                self.fill(piece, flat)
            }
            Rule::Branch(variables) if variables.iter().all(is_allowed) => {
                self.branch(piece.clone().plain(), variables)
            }
            Rule::Pick(variables, decision) if piece.unfilled == 0 => self.pick(piece, variables, *decision),
            _ => Err(PlanError::WrongPiece.into()),
        }
    }

    /// The module `lifts` has the argument.
    fn project(&mut self, piece: &Piece) -> Result<(), Refusal> {
        let first = |code_type| Projections::first(&self.pieces.spaces, &code_type, self.limit.seed);
        let projections = with_possible_weights(self.pieces.orbits.space(), &piece.code_type).map(first);
        let Some(projections) = projections.filter(|projections| !projections.is_empty()) else {
            return Ok(());
        };
        self.add(Piece { projections: projections.to_bytes(), ..piece.own_root() }, Mass::one())
    }

    /// Count the pairs of a set and a flat of the family F that is most extreme for it, each pair as 1/t if the set has
    /// t such flats. That gives each set once. The piece is bare, so its sets are permuted by the stabiliser of its
    /// anchors' flats, which is transitive on F. So each of the |F| flats is in as many pairs as the given one. Those
    /// pairs are sorted by the number of points in the flat.
    fn anchor(&mut self, piece: &Piece, flat: &Flat, extreme: Extreme) -> Result<(), Refusal> {
        let chain = [chain_of(&piece.anchors), vec![*flat]].concat();
        let section = self.pieces.section(&chain).ok_or(PlanError::WrongPiece)?;
        let family = self.pieces.family(&chain).ok_or(PlanError::WrongPiece)?;
        let mut piece = piece.clone().plain();
        let Ok(spaces) = self.pieces.propagate(&mut piece) else { return Ok(()) };
        let outer = &spaces[piece.unfilled].counts;
        for count in (0..=section.matrix.point_count()).filter(|&count| section.counts(outer, count).is_ok())
        {
            let mut child = piece.clone();
            child.anchors.push(Anchor { flat: *flat, count, extreme });
            child.unfilled += 1;
            self.add(child, Mass::fraction(family.flats.len(), 1u8))?;
        }
        Ok(())
    }

    /// The same argument, with the images of the list under H as the family. The fullest image holds at least the mean
    /// of all images, and the emptiest at most, so the other counts need no child. Nor do those that no orbits add up to.
    fn anchor_list(&mut self, piece: &Piece, list: &OrbitSet, extreme: Extreme) -> Result<(), Refusal> {
        let family = self.pieces.family(&[*list]).ok_or(PlanError::WrongPiece)?;
        let sizes = self.pieces.matrix().point_sizes();
        let (images, totals) = (family.flats.len() as u64, self.pieces.totals(&family, piece.row));
        let counts = match extreme {
            Extreme::Fullest => totals.start().div_ceil(images)..=piece.row.n.into(),
            Extreme::Emptiest => 0..=totals.end() / images,
        };
        // Bit s is set if some of the list's orbits have s points together.
        let sums = list.orbits().fold(BigUint::from(1u8), |sums, orbit| (&sums << sizes[orbit]) | sums);
        for count in counts.filter(|&count| sums.bit(count)) {
            let list = Some(Anchor { flat: *list, count: count as u32, extreme });
            self.add(Piece { list, ..piece.clone() }, Mass::fraction(images, 1u8))?;
        }
        Ok(())
    }

    /// Each set decides the orbits in exactly one way, and so lies in exactly one child.
    fn branch(&mut self, mut piece: Piece, variables: &[Variable]) -> Result<(), Refusal> {
        let Some(next) = variables.iter().position(|&variable| *piece.decision(variable) == Decision::Open)
        else {
            return self.add(piece, Mass::one());
        };
        for decision in [Decision::In, Decision::Out] {
            self.watch.check()?;
            let mut child = piece.clone();
            *child.decision(variables[next]) = decision;
            if self.pieces.propagate(&mut child).is_ok() {
                self.branch(child, &variables[next + 1..])?;
            }
        }
        Ok(())
    }

    /// For every set, exactly c open hyperplanes of the pencil have the decision. So the pairs of a set and such a
    /// hyperplane, each counted as 1/c, give each set once. Hyperplanes of one orbit are decided together, so a child
    /// stands for all that the pencil has of its orbit.
    fn pick(&mut self, piece: &Piece, variables: &[Variable], decision: Decision) -> Result<(), Refusal> {
        let pencils = self.pieces.pencils(piece);
        let pencil =
            pencils.iter().find(|pencil| pencil.variables == variables).ok_or(PlanError::WrongPiece)?;
        for (&variable, &times) in variables.iter().zip(&pencil.multiplicities) {
            let mut child = piece.clone();
            *child.decision(variable) = decision;
            self.add(child, Mass::fraction(times, pencil.count_of(decision)))?;
        }
        Ok(())
    }
}

impl Pieces {
    /// The children of a stored split, as this version makes them.
    pub fn split_again(&self, piece: &Piece, rule: &[u8], watch: &Watch) -> Result<Vec<Child>, PlanError> {
        let rule = Rule::from_bytes(rule, self.orbits.count())?;
        self.without_limit(watch, |children| children.split(&piece.clone().plain(), &rule))
    }

    /// Whether these are the children of a piece under a rule, each with how many times it counts.
    ///
    /// Their maker may have propagated less than this version does. Then some are empty without saying so, and some are
    /// equivalent without having merged. So they are propagated and merged again before they are compared.
    #[doc(hidden)]
    pub fn is_split(
        &self,
        piece: &Piece,
        rule: &[u8],
        stored: Vec<(Piece, Mass)>,
        watch: &Watch,
    ) -> Result<bool, PlanError> {
        let by_key = |children: Vec<Child>| {
            BTreeMap::from_iter(children.into_iter().map(|child| (child.key, child.times)))
        };
        let stored = self.without_limit(watch, |children| {
            stored.into_iter().try_for_each(|(child, times)| children.add(child, times))
        })?;
        Ok(by_key(self.split_again(piece, rule, watch)?) == by_key(stored))
    }

    fn without_limit(
        &self,
        watch: &Watch,
        make: impl FnOnce(&mut Children) -> Result<(), Refusal>,
    ) -> Result<Vec<Child>, PlanError> {
        let mut children = Children::new(self, Limit::NONE, watch);
        match make(&mut children) {
            Ok(()) => Ok(children.made),
            Err(Refusal::Error(error)) => Err(error),
            Err(Refusal::TooDear | Refusal::Paused(_)) => Err(PlanError::Interrupted),
        }
    }
}
