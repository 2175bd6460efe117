//! A piece's own tree: checking a plan of it, and searching it.
//!
//! A plan speaks only of the open orbits, so it means nothing without the decisions that it was made for. Those are the
//! *planned piece*: the piece after propagation, marked so that it is never propagated again. It is stored with the plan.

use num_bigint::BigUint;
use segre_geometry::OrbitSet;

use super::form::induced;
use super::job::{Pieces, Strength, chain_of};
use super::piece::Piece;
use crate::lattice::Coset;
use crate::search::Ties;
use crate::{Arithmetic, Plan, PlanError, Search, Watch};

impl Pieces {
    /// Proves, in integers, that the leaves of a plan's tree include every set of the piece.
    pub fn check(&self, piece: &Piece, plan: &Plan, watch: &Watch) -> Result<(), PlanError> {
        self.planned_piece(piece, plan, watch).map(drop)
    }

    /// The same check, which also returns the planned piece.
    #[doc(hidden)]
    pub fn planned_piece(&self, piece: &Piece, plan: &Plan, watch: &Watch) -> Result<Piece, PlanError> {
        if plan.parameters != piece.row || piece.is_lifted() || !self.orbits.has_matrix() {
            return Err(PlanError::Misshapen);
        }
        if piece.is_planned {
            let system = self.system(piece);
            return plan.check_in(&system, Coset::new(&system, watch)?.as_ref()).map(|()| piece.clone());
        }
        let mut first_fault = None;
        for strength in Strength::STRONGEST_FIRST {
            let Some(propagated) = self.propagate_with_lattice(strength, piece, watch)? else { continue };
            match plan.check_in(&propagated.system, Some(&propagated.coset)) {
                Ok(()) => return Ok(Piece { is_planned: true, ..propagated.piece }),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        Err(first_fault.unwrap_or(PlanError::Misshapen))
    }

    /// Whether a planned piece has the same sets as the piece that it was made from: it has all that one's decisions,
    /// and propagation confirms the others.
    #[doc(hidden)]
    pub fn has_same_sets(&self, planned: &Piece, piece: &Piece, watch: &Watch) -> Result<bool, PlanError> {
        if !planned.refines(piece) || piece.refines(planned) {
            return Ok(planned.refines(piece));
        }
        let propagated = self.propagate_with_lattice(self.strength, piece, watch)?;
        Ok(propagated.is_none_or(|propagated| propagated.piece.refines(planned)))
    }

    /// Makes a piece's plan ready for searching. Its solutions are sets of orbits of the whole space, one from each orbit
    /// of the piece's stabiliser.
    pub fn search(
        &self,
        piece: &Piece,
        plan: Plan,
        arithmetic: Arithmetic,
        watch: &Watch,
    ) -> Result<Search, PlanError> {
        let planned = if piece.is_planned { piece.clone() } else { self.planned_piece(piece, &plan, watch)? };
        let system = self.system(&planned);
        let stabiliser = induced(&self.stabiliser(&planned), &system.orbits);
        Search::of_system(system, &stabiliser, plan, arithmetic, Some(self.ties(&planned)))
    }

    /// A set is reached once for each way to choose, for every anchor, a flat of its family that ties with it.
    pub(super) fn ties(&self, piece: &Piece) -> Ties {
        let (chain, sizes) = (chain_of(piece.unsettled()), self.matrix().point_sizes().to_vec());
        let family = |i: usize| self.family(&chain[..=i]).expect("the anchors were checked");
        let anchors: Vec<_> = piece.unsettled().iter().cloned().zip((0..).map(family)).collect();
        Box::new(move |orbits| {
            let set = &if anchors.is_empty() { OrbitSet::default() } else { orbits.to_orbit_set()? };
            anchors
                .iter()
                .map(|(anchor, family)| family.ties(anchor, &sizes, set).map(BigUint::from))
                .product()
        })
    }
}
