//! The solver's one error.

/// Why a plan cannot be searched or trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// It has the wrong number of orbits or levels, or an entry out of range.
    #[error("the plan does not fit its orbit matrix")]
    Misshapen,
    /// The lattice's integers would pass 32 bits, or not even f64 meets the error bound. Another basis or a smaller piece
    /// may still serve.
    #[error("the plan's basis is too ill-conditioned for a proven search")]
    IllConditioned,
    /// Its tree would miss points of the coset, or hold others.
    #[error("the plan's basis is not a basis of the lattice")]
    WrongLattice,
    /// The origin lies outside the coset, or is missing though the coset has points.
    #[error("the plan's origin does not match the congruences")]
    WrongOrigin,
    /// The bytes are no piece or no split of this job, or the split does not apply to the piece.
    #[error("the piece or its split does not fit the job")]
    WrongPiece,
    /// A piece's plan would not fit a message, and the piece cannot be split.
    #[error("the plan is too large to be sent")]
    TooLarge,
    /// The lifts of a projection do not add up to what the stabilisers of the codes say.
    #[error("the two counts of a lift differ. This is a fault in segre: please report it")]
    Miscounted,
    /// A [`Watch`](crate::Watch) asked for it.
    #[error("the work was interrupted")]
    Interrupted,
}
