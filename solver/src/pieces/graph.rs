//! The one walk of a graph of pieces that is not stored. Second searches and estimates differ in what they do with a piece.

use std::collections::HashMap;

use super::children::Child;
use super::ledger::Ledger;
use super::piece::Piece;
use crate::{Mass, PlanError};

/// What a visitor has made of a piece.
pub(super) enum Visited {
    /// With the mass of any solutions that belong to no child.
    Split(Vec<Child>, Mass),
    /// All its sets were found, and have this mass.
    Searched(Mass),
    /// It was left out, wholly or in part.
    PassedOver,
}

/// What a walk has covered.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Traversed {
    /// The mass of the first piece, if nothing was left out. For a root it is the number of sets.
    pub sets: Option<Mass>,
    /// The pieces that it made, and the first.
    pub pieces: usize,
}

/// Hands each piece below `first` to the visitor once, however many parents it has. The visitor gets up to `batch` pieces
/// at a time, the newest first, and answers for each in turn. So small batches go depth first and keep few pieces in
/// memory, and with no limit each batch is a whole generation.
pub(super) fn walk(
    first: Piece,
    batch: usize,
    mut visit: impl FnMut(Vec<Piece>) -> Result<Vec<Visited>, PlanError>,
) -> Result<Traversed, PlanError> {
    let (mut waiting, mut numbers) = (vec![(0, first)], HashMap::new());
    let (mut ledger, mut is_whole) = (Ledger::default(), true);
    while !waiting.is_empty() {
        let (parents, pieces): (Vec<_>, Vec<_>) =
            waiting.drain(waiting.len().saturating_sub(batch)..).unzip();
        let outcomes = visit(pieces)?;
        assert_eq!(outcomes.len(), parents.len(), "a visitor answers for every piece");
        for (parent, visited) in parents.into_iter().zip(outcomes) {
            match visited {
                Visited::Split(children, mass) => {
                    ledger.add_solutions(parent, &mass);
                    for child in children {
                        let next = numbers.len() as u64 + 1;
                        let number = *numbers.entry(child.key).or_insert(next);
                        ledger.add_child(parent, number, child.times);
                        waiting.extend((number == next).then_some((number, child.piece)));
                    }
                }
                Visited::Searched(mass) => ledger.add_solutions(parent, &mass),
                Visited::PassedOver => is_whole = false,
            }
        }
    }
    let sets = is_whole.then(|| ledger.total(0).ok_or(PlanError::WrongPiece)).transpose()?;
    Ok(Traversed { sets, pieces: numbers.len() + 1 })
}
