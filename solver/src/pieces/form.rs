//! Canonical forms and stabilisers of pieces.

use segre_geometry::{ColouringForm, OrbitSet, Orbits, Symmetry};
use sha2::{Digest, Sha256};

use super::job::{Pieces, chain_of, depth};
use super::piece::{Extreme, Flat, Piece};
use crate::counts::Decision;
use crate::symmetry::Chain;

/// Within one size, pieces with the same key are equivalent: H maps one to the other. Those with decisions that H maps to
/// each other have the same key.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PieceKey(pub Vec<u8>);

/// A point's colour is its decision, plus three for each unfilled flat that holds it, plus these flags.
const IN_FLAT: u8 = 64;
const NEWLY_INCLUDED: u8 = 128;

fn colour(decision: &Decision) -> u8 {
    match decision {
        Decision::Open => 0,
        Decision::Out => 1,
        Decision::In => 2,
    }
}

impl Pieces {
    /// The form of a piece together with a flat, and with a set whose orbits there are told apart from those that the
    /// piece had decided. So its stabiliser keeps the piece, whatever else it keeps.
    pub(super) fn form_with(&self, piece: &Piece, flat: &Flat, set: &OrbitSet) -> ColouringForm {
        let chain = chain_of(piece.marked());
        let point = |(orbit, decision): (usize, &Decision)| {
            let is_new = *decision == Decision::Open && set.contains(orbit);
            let flags = IN_FLAT * u8::from(flat.contains(orbit)) + NEWLY_INCLUDED * u8::from(is_new);
            colour(decision) + 3 * depth(&chain, orbit) + flags
        };
        let points: Vec<_> = piece.points.iter().enumerate().map(point).collect();
        self.orbits.colouring_form(&points, &Vec::from_iter(piece.hyperplanes.iter().map(colour)))
    }

    /// The subgroup of H that keeps the decisions on points and on hyperplanes, and the unfilled flats.
    pub(super) fn stabiliser(&self, piece: &Piece) -> Symmetry {
        if self.is_kept_by_h(piece) {
            return self.symmetry().clone();
        }
        self.form_with(piece, &Flat::default(), &OrbitSet::default()).stabiliser
    }

    /// A root is, and this spares it a canonical form. The incidence matrix is invertible, so a collineation keeps the
    /// colours of the hyperplanes if it keeps their sum through each point.
    fn is_kept_by_h(&self, piece: &Piece) -> bool {
        let is_kept = |values: Vec<u32>| {
            let keeps = |g: &Vec<u16>| {
                g.iter().zip(&values).all(|(&image, &value)| values[usize::from(image)] == value)
            };
            self.symmetry().generators.iter().all(keeps)
        };
        let sum_through = |orbit: usize| {
            let colours = piece.hyperplanes.iter().map(colour).enumerate();
            colours.map(|(j, colour)| u32::from(colour) * self.dual().row(j)[orbit]).sum()
        };
        piece.marked().is_empty()
            && is_kept(piece.points.iter().map(|decision| colour(decision).into()).collect())
            && is_kept((0..piece.points.len()).map(sum_through).collect())
    }

    /// The key under which equivalent pieces merge.
    pub fn key(&self, piece: &Piece) -> PieceKey {
        if !self.has_sections(piece) {
            return PieceKey(Sha256::digest(&piece.projections).to_vec());
        }
        let mut key = self.form_with(piece, &Flat::default(), &OrbitSet::default()).key.to_vec();
        key.extend([piece.unfilled as u8, piece.list.is_some().into()]);
        for anchor in piece.unsettled() {
            key.extend((2 * anchor.count + u32::from(anchor.extreme == Extreme::Fullest)).to_le_bytes());
        }
        PieceKey(key)
    }
}

/// The group that a stabiliser induces on some orbits that it keeps, which are renumbered from 0.
pub(super) fn induced(stabiliser: &Symmetry, orbits: &[u16]) -> Chain {
    let place = |orbit: u16| orbits.binary_search(&orbit).expect("the stabiliser keeps these orbits") as u16;
    let restricted = |g: &Vec<u16>| orbits.iter().map(|&orbit| place(g[usize::from(orbit)])).collect();
    Chain::new(orbits.len(), &Vec::from_iter(stabiliser.generators.iter().map(restricted)))
}

/// A bound on the order of the group that a stabiliser induces on the orbits. G fixes them all, and is at least as
/// large as any of them.
pub(super) fn order_on_orbits(orbits: &Orbits, stabiliser: &Symmetry) -> f64 {
    let order = stabiliser
        .order
        .iter_u32_digits()
        .rev()
        .fold(0.0, |sum, digit| sum * 2f64.powi(32) + f64::from(digit));
    order / orbits.matrix().point_sizes().iter().max().map_or(1.0, |&size| f64::from(size))
}
