//! The means of examining a piece: trying a split, planning a tree quickly, and keeping to the time.

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::children::{Child, Children, Limit, Refusal};
use super::form::{induced, order_on_orbits};
use super::job::Pieces;
use super::piece::Piece;
use super::propagate::Propagated;
use super::rule::Rule;
use super::tunables::{BYTES_OF_A_REPORT, LARGEST_PLANNED_STABILISER, LONGEST_FILL_SECONDS};
use crate::planner::{Planner, Task};
use crate::{PlanError, Watch};

/// How to examine a piece.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planning {
    /// About the most time for choosing its split or its plan. A first basis is made however long that takes.
    pub allowance: Duration,
    /// Another seed gives other splits and trees, with the same solutions.
    pub seed: u64,
    /// It may stop the work.
    pub watch: Watch,
    /// About the most time that one call may take. Work that is not done by then goes on in a child.
    pub step: Duration,
    /// When this asks to stop, lifting hands back its rest at once.
    pub cut_short: Watch,
    /// So it does at this many solutions.
    pub most_solutions: usize,
    /// The most children that it shares that rest among.
    pub parts: usize,
    /// For a root that has a choice. With `None` it is made by estimate.
    pub route: Option<Route>,
}

/// The two ways to search a size with no group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Decide the points of the space: in one tree, or flat by flat.
    Sections,
    /// Build each code from a subcode, one dimension at a time.
    Lifts,
}

impl Planning {
    /// With seed 0, nobody watching, and all in one step.
    pub fn within(allowance: Duration) -> Self {
        Self {
            allowance,
            seed: 0,
            watch: Watch::default(),
            step: Duration::MAX,
            cut_short: Watch::default(),
            most_solutions: usize::MAX,
            parts: 2,
            route: None,
        }
    }
}

pub(super) struct Examiner<'a> {
    pub pieces: &'a Pieces,
    pub allowance: f64,
    /// It is late when the allowance is spent by the clock.
    pub watch: Watch,
    /// It is late when this step's time is up.
    pub step: Watch,
    /// It is late when either is.
    pub hurried: Watch,
    start: Instant,
    earlier_seconds: f64,
    /// What the list of intersection numbers adds to each child.
    pub type_bytes: usize,
    pub rng: ChaCha8Rng,
    pub seed: u64,
    /// On splits and quick plans, in modelled seconds.
    pub spent: f64,
}

/// A piece's own tree, while it is being planned.
pub(super) struct OwnTree {
    /// The planned piece.
    pub piece: Piece,
    pub task: Task,
    pub planner: Planner,
}

impl<'a> Examiner<'a> {
    /// Earlier steps on this piece have used so many seconds of the allowance.
    pub fn new(pieces: &'a Pieces, planning: &Planning, earlier_seconds: f64) -> Self {
        let (allowance, step_seconds) = (planning.allowance.as_secs_f64(), planning.step.as_secs_f64());
        let watch = planning.watch.hurried_after(allowance - earlier_seconds);
        let (step, hurried) = (planning.watch.hurried_after(step_seconds), watch.hurried_after(step_seconds));
        let (rng, seed) =
            (ChaCha8Rng::seed_from_u64(planning.seed ^ earlier_seconds.to_bits()), planning.seed);
        Self {
            pieces,
            allowance,
            watch,
            step,
            hurried,
            start: Instant::now(),
            earlier_seconds,
            type_bytes: 0,
            rng,
            seed,
            spent: 0.0,
        }
    }

    /// Of all steps so far, by the clock.
    pub fn clock_seconds(&self) -> f64 {
        self.earlier_seconds + self.start.elapsed().as_secs_f64()
    }

    pub fn is_too_symmetric(&self, piece: &Piece) -> bool {
        piece.open_count() > 0
            && order_on_orbits(&self.pieces.orbits, &self.pieces.stabiliser(piece))
                > LARGEST_PLANNED_STABILISER
    }

    pub fn widest_limit(&self) -> Limit {
        // A child has four sets of orbits and the flats of its anchors, and about this much else.
        const KEY_AND_MASS: usize = 200;
        let bytes = (4 + self.pieces.orbits.space().k()) * self.pieces.orbits.count().div_ceil(8)
            + KEY_AND_MASS
            + self.type_bytes;
        Limit { children: BYTES_OF_A_REPORT / bytes, seconds: LONGEST_FILL_SECONDS, seed: self.seed }
    }

    /// A split whose numbers are too large counts as too dear.
    pub fn split(&mut self, piece: &Piece, rule: &Rule, limit: Limit) -> Result<Vec<Child>, Refusal> {
        let mut children = Children::new(self.pieces, limit, &self.watch);
        children.step = self.step.clone();
        let outcome = children.split(piece, rule);
        self.spent += children.spent;
        match outcome {
            Err(Refusal::Error(PlanError::IllConditioned)) => Err(Refusal::TooDear),
            other => other.map(|()| children.made),
        }
    }

    /// `None` if the split would pass its limit, or this step.
    pub fn try_split(
        &mut self,
        piece: &Piece,
        rule: &Rule,
        limit: Limit,
    ) -> Result<Option<Vec<Child>>, PlanError> {
        match self.split(piece, rule, limit) {
            Ok(children) => Ok(Some(children)),
            Err(Refusal::TooDear | Refusal::Paused(_)) => Ok(None),
            Err(Refusal::Error(error)) => Err(error),
        }
    }

    /// Starts a piece's planner. `None` if the piece has no set.
    pub fn own_tree(
        &mut self,
        piece: &Piece,
        start: impl FnOnce(&Task, &[u16], ChaCha8Rng) -> Result<Planner, PlanError>,
    ) -> Result<Option<OwnTree>, PlanError> {
        let shared = piece.is_undecided().then(|| self.pieces.layouts_of_roots.clone());
        let propagated = self.pieces.propagate_with_lattice(self.pieces.strength, piece, &self.hurried)?;
        let Some(Propagated { piece, system, coset }) = propagated else { return Ok(None) };
        let group = Arc::new(induced(&self.pieces.stabiliser(&piece), &system.orbits));
        // The orbits of an anchored list come first in the tree.
        let is_listed = |&open: &u16| {
            piece.list.iter().any(|list| list.flat.contains(system.orbits[usize::from(open)].into()))
        };
        let list: Vec<_> = (0..system.orbit_count() as u16).filter(is_listed).collect();
        let task = Task { row: piece.row, system: Rc::new(system), coset: Some(coset), group, shared };
        let planner = start(&task, &list, ChaCha8Rng::from_rng(&mut self.rng))?;
        Ok(Some(OwnTree { piece: Piece { is_planned: true, ..piece }, task, planner }))
    }

    /// The same, planned for a fair figure and then for up to so many seconds.
    pub fn quick_tree(&mut self, piece: &Piece, seconds: f64) -> Result<Option<OwnTree>, PlanError> {
        let Some(mut tree) = self.own_tree(piece, Task::glance)? else { return Ok(None) };
        tree.planner.improve_briefly(seconds)?;
        self.spent += tree.planner.seconds_spent();
        Ok(Some(tree))
    }
}
