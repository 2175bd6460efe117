//! The top of the tree, for jobs with much symmetry. docs/pieces.md has the reasoning.
//!
//! ```text
//!     the whole size ── anchor ──▶ a hyperplane with h1 points ── anchor ──▶ its fullest hyperplane ── …
//!                                                                                    │ fill
//!     plan and search ◀── … ◀── pick, fill ◀── a section, merged ◀── fill ── its section, merged
//! ```
//!
//! A `piece` is propagated (`propagate`, `section`), and known by its canonical `form`. `examine` either plans it, or
//! takes one of its `choices` of `rule` and applies it (`split`, `fill`). `weight` and `ledger` count its sets.

mod atlas;
mod choices;
mod examine;
mod fill;
mod forecast;
mod form;
mod ledger;
mod list;
mod lookahead;
mod piece;
mod propagate;
mod rule;
mod section;
mod split;
#[cfg(test)]
mod tests;
mod tour;
mod tunables;
mod weight;

use atlas::{Atlas, chain_of};
use examine::Examiner;
pub use examine::{Ready, Split, Verdict};
pub use form::PieceKey;
use form::{induced, order_on_orbits};
pub use ledger::Ledger;
pub use piece::Piece;
use propagate::Tight;
use rule::Rule;
use segre_geometry::{Orbits, Sizes, Symmetry};
pub use split::Child;
use split::{Limit, Refusal};
pub use tour::{Tour, Toured};
use tunables::{FEW_ORBITS, LEAST_ALLOWANCE_FOR_LISTS, LONG_SEARCH_SECONDS, MANY_ORBITS, SMALL_SYMMETRY};
pub(crate) use weight::Scales;
pub use weight::Weight;

use crate::search::{Kernels, in_order_of};
use crate::symmetry::{Chain, LexTest};
use crate::{Arithmetic, Plan, PlanError, Planning, Search, Watch};

/// Splits, plans and searches the pieces of one job. Any number of threads may share it.
pub struct Pieces {
    atlas: Atlas,
}

impl Pieces {
    /// For the job of these orbits.
    pub fn new(orbits: &Orbits) -> Self {
        let own = Orbits::new(orbits.space().clone(), orbits.generators().to_vec());
        Self { atlas: Atlas::new(own.expect("the same generators have the same orbits")) }
    }

    /// Whether the sizes of a job should start as pieces. Otherwise it is small or has little symmetry, splitting it
    /// cannot pay, and its sizes are best [planned together](Planning::plan).
    pub fn suit(orbits: &Orbits, symmetry: &Symmetry) -> bool {
        let is_symmetric = order_on_orbits(orbits, symmetry) > SMALL_SYMMETRY;
        orbits.count() > MANY_ORBITS || (orbits.count() > FEW_ORBITS && is_symmetric)
    }

    /// How to plan the sizes of a job that pieces do not suit. A size whose search is long enough for a split to pay
    /// is left with [an empty plan](Plan::is_empty), and should start as a piece.
    pub fn sparing_long_sizes(mut planning: Planning) -> Planning {
        if planning.allowance.as_secs_f64() >= LEAST_ALLOWANCE_FOR_LISTS {
            planning.longest_search = LONG_SEARCH_SECONDS;
        }
        planning
    }

    /// Reads what [`Piece::to_bytes`] wrote, or refuses bytes that are no piece of this job.
    pub fn read(&self, bytes: &[u8]) -> Result<Piece, PlanError> {
        let (piece, space) =
            (Piece::from_bytes(bytes, self.atlas.orbits.count())?, self.atlas.orbits.space());
        let fits = space.feasible(&Sizes::Only(vec![piece.row.n.into()])).contains(&piece.row)
            && piece.anchors.len() < space.k()
            && piece.unsettled().iter().all(|anchor| anchor.count <= piece.row.n)
            && self.atlas.section(&chain_of(&piece.anchors)).is_some()
            && (1..=piece.unsettled().len())
                .all(|depth| self.atlas.family(&chain_of(&piece.unsettled()[..depth])).is_some());
        if fits { Ok(piece) } else { Err(PlanError::WrongPiece) }
    }

    /// The key under which equivalent pieces merge.
    pub fn key(&self, piece: &Piece) -> PieceKey {
        self.atlas.key(piece)
    }

    /// Splits a piece or plans it, whichever is measured to be cheaper.
    pub fn examine(&self, piece: &Piece, planning: &Planning) -> Result<Verdict, PlanError> {
        Examiner::new(&self.atlas, planning).examine(piece)
    }

    /// The children of a stored split, made again. They have the same keys and weights as the first time.
    pub fn split_again(&self, piece: &Piece, rule: &[u8], watch: &Watch) -> Result<Vec<Child>, PlanError> {
        let rule = Rule::from_bytes(rule, self.atlas.orbits.count())?;
        self.atlas.split(piece, &rule, Limit::NONE, watch).map_err(|refusal| match refusal {
            Refusal::TooDear => PlanError::Interrupted,
            Refusal::Error(error) => error,
        })
    }

    /// Proves, in integers, that the leaves of a plan's tree are all the points of the piece's coset.
    pub fn check(&self, piece: &Piece, plan: &Plan, watch: &Watch) -> Result<(), PlanError> {
        let tight = self.tight(piece, plan, watch)?;
        plan.check_in(&tight.system, &tight.coset)
    }

    /// Makes a piece's plan ready for searching. Its solutions are sets of orbits of the whole space.
    pub fn search(
        &self,
        piece: &Piece,
        plan: Plan,
        arithmetic: Arithmetic,
        watch: &Watch,
    ) -> Result<Search, PlanError> {
        let tight = self.tight(piece, &plan, watch)?;
        let stabiliser = induced(&self.atlas.stabiliser(&tight.piece), &tight.system.orbits);
        self.atlas.search(tight, &stabiliser, plan, arithmetic)
    }

    fn tight(&self, piece: &Piece, plan: &Plan, watch: &Watch) -> Result<Tight, PlanError> {
        self.atlas.tighten(piece, watch)?.filter(|_| plan.parameters == piece.row).ok_or(PlanError::Misshapen)
    }
}

impl Atlas {
    fn search(
        &self,
        tight: Tight,
        stabiliser: &Chain,
        plan: Plan,
        arithmetic: Arithmetic,
    ) -> Result<Search, PlanError> {
        let Tight { piece, system, .. } = tight;
        plan.check_shape(&system)?;
        let (stabiliser, chain) = (in_order_of(&plan, stabiliser), chain_of(piece.unsettled()));
        let family = |i: usize| self.family(&chain[..=i]).expect("the anchors were checked");
        let permute = Kernels::available().next().expect("the portable kernels run anywhere").permute;
        let scales = Scales {
            lex: LexTest::new(&stabiliser, permute),
            order: plan.order.iter().map(|&open| system.orbits[usize::from(open)]).collect(),
            anchors: piece.unsettled().iter().cloned().zip((0..).map(family)).collect(),
            orbit_sizes: self.matrix().point_sizes().to_vec(),
            total: Weight::default(),
        };
        Search::of_system(system, &stabiliser, plan, arithmetic, Some(scales))
    }
}
