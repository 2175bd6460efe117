//! Collecting the children of a split, and merging those that are equivalent.

use std::collections::HashMap;

use super::form::PieceKey;
use super::job::Pieces;
use super::piece::Piece;
use crate::time_model::child_seconds;
use crate::{Mass, PlanError, Watch};

/// One of the pieces that replace another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Child {
    /// It is propagated.
    pub piece: Piece,
    /// No two children of a split have the same.
    pub key: PieceKey,
    /// How many times each of its sets counts for the parent.
    pub times: Mass,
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

/// Why a rule has not given all its children.
#[derive(Debug)]
pub(super) enum Refusal {
    /// It would pass its limit.
    TooDear,
    /// The time of this step is up. These are the bytes of a checkpoint from which the next can go on.
    Paused(Vec<u8>),
    Error(PlanError),
}

impl From<PlanError> for Refusal {
    fn from(error: PlanError) -> Self {
        Self::Error(error)
    }
}

pub(super) struct Children<'a> {
    pub pieces: &'a Pieces,
    pub limit: Limit,
    pub watch: &'a Watch,
    /// When this is late, a long split pauses.
    pub step: Watch,
    /// In modelled seconds.
    pub spent: f64,
    pub made: Vec<Child>,
    places: HashMap<PieceKey, usize>,
}

impl<'a> Children<'a> {
    pub fn new(pieces: &'a Pieces, limit: Limit, watch: &'a Watch) -> Self {
        Self {
            pieces,
            limit,
            watch,
            step: Watch::default(),
            spent: 0.0,
            made: Vec::new(),
            places: HashMap::new(),
        }
    }

    /// Propagates a child, and keeps it unless that shows it to be empty.
    pub fn add(&mut self, piece: Piece, times: Mass) -> Result<(), Refusal> {
        self.watch.check()?;
        self.spent += child_seconds(piece.points.len().pow(2));
        let mut piece = piece.plain();
        if self.pieces.propagate(&mut piece).is_err() {
            return Ok(());
        }
        debug_assert!(self.is_fixed_point(&piece), "propagation goes to the end");
        let child = Child { key: self.pieces.key(&piece), piece, times };
        // H maps equivalent pieces to each other, and their sets with them, so they have the same mass.
        if let Some(&place) = self.places.get(&child.key) {
            self.made[place].times += &child.times;
        } else if self.made.len() >= self.limit.children {
            return Err(Refusal::TooDear);
        } else {
            self.places.insert(child.key.clone(), self.made.len());
            self.made.push(child);
        }
        Ok(())
    }

    /// Starts from the children that an earlier step made.
    pub fn restore(&mut self, made: Vec<Child>) {
        self.places = made.iter().map(|child| child.key.clone()).zip(0..).collect();
        self.made = made;
    }

    fn is_fixed_point(&self, piece: &Piece) -> bool {
        let mut again = piece.clone();
        self.pieces.propagate(&mut again).is_ok() && again == *piece
    }
}
