//! Searching a piece and all that it splits into, in one process and with nothing stored: the second searches of `verify`.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use segre_geometry::{Multiset, OrbitSet};

use super::examine::{Examined, PlannedSearch};
use super::examiner::Planning;
use super::graph::{Traversed, Visited, walk};
use super::job::Pieces;
use super::piece::Piece;
use crate::{Arithmetic, Mass, Path, PlanError, Planned, Range, Search, Sink, Watch};

/// A tree is cut into ranges of about this many seconds, to share it among threads.
const RANGE_SECONDS: f64 = 0.5;

/// The pieces that are visited together. Threads wait for each other only at the end of so many.
const BATCH: usize = 1024;

/// How to search a piece, such as a whole size.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Traversal {
    /// For each piece. Its seed also chooses the share.
    pub planning: Planning,
    /// Each part of each tree is searched with this chance, so any one set is met with at least this chance.
    pub share: f64,
    /// The threads to use. A call from a thread of a rayon pool uses that pool instead.
    pub threads: usize,
    /// For the searches.
    pub arithmetic: Arithmetic,
}

type Found<'a> = &'a (dyn Fn(Multiset) + Sync);

impl Traversal {
    /// All of it, on one thread.
    pub fn new(planning: Planning) -> Self {
        Self { planning, share: 1.0, threads: 1, arithmetic: Arithmetic::Fastest }
    }

    /// Calls `found` with at least one set of each H-orbit in the piece, or of those in the share.
    pub fn run(
        &self,
        pieces: &Pieces,
        piece: Piece,
        found: &(dyn Fn(OrbitSet) + Sync),
    ) -> Result<Traversed, PlanError> {
        self.run_any(pieces, piece, &|orbits| found(orbits.to_orbit_set().expect("the piece has only sets")))
    }

    /// The same for a piece of any type. Lifts are searched whole, whatever the share.
    pub fn run_any(
        &self,
        pieces: &Pieces,
        piece: Piece,
        found: &(dyn Fn(Multiset) + Sync),
    ) -> Result<Traversed, PlanError> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.planning.seed);
        let visit_all = move |batch: Vec<Piece>| {
            let seeded: Vec<_> =
                batch.into_iter().map(|piece| (piece, ChaCha8Rng::from_rng(&mut rng))).collect();
            seeded
                .into_par_iter()
                .with_max_len(1)
                .map(|(piece, rng)| self.visit(pieces, &piece, rng, found))
                .collect()
        };
        if rayon::current_thread_index().is_some() {
            return walk(piece, BATCH, visit_all);
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.max(1)).build();
        pool.map_err(|_| PlanError::Interrupted)?.install(|| walk(piece, BATCH, visit_all))
    }

    fn visit(
        &self,
        pieces: &Pieces,
        piece: &Piece,
        mut rng: ChaCha8Rng,
        found: Found,
    ) -> Result<Visited, PlanError> {
        let cut_short = self.planning.cut_short.hurried_after(RANGE_SECONDS);
        let planning =
            Planning { cut_short, parts: 2 * rayon::current_num_threads(), ..self.planning.clone() };
        let PlannedSearch { planned, search, piece } = match pieces.examine(piece, &planning)? {
            Examined::Split(split) => {
                split.found.codes.into_iter().for_each(found);
                return Ok(Visited::Split(split.children, split.found.mass));
            }
            Examined::Search(tree) => *tree,
        };
        let mut chosen = ranges(&planned, self.share);
        let count = chosen.len();
        chosen.retain(|_| rng.random_bool(self.share));

        let watch = &self.planning.watch;
        let search_range = |search: &mut Search, range: &Range| {
            let is_done = search.run(range, 1, &mut Forward { found, watch }).is_empty();
            is_done.then(|| search.take_mass()).ok_or(PlanError::Interrupted)
        };
        let masses = match &chosen[..] {
            [range] if self.arithmetic == Arithmetic::Fastest => vec![search_range(&mut { search }, range)?],
            ranges => {
                let prepare = || pieces.search(&piece, planned.plan.clone(), self.arithmetic, watch);
                let searched = ranges.par_iter().map_init(prepare, |search, range| {
                    search_range(search.as_mut().map_err(|error| *error)?, range)
                });
                searched.collect::<Result<_, _>>()?
            }
        };
        let mut total = Mass::default();
        masses.iter().for_each(|mass| total += mass);
        Ok(if chosen.len() == count { Visited::Searched(total) } else { Visited::PassedOver })
    }
}

/// Ranges that tile a tree. For a share they are as many as the estimate has marks, so that the share is even.
fn ranges(planned: &Planned, share: f64) -> Vec<Range> {
    let marks = &planned.estimate.marks;
    let wanted = if share < 1.0 {
        marks.len()
    } else {
        (planned.estimate.core_seconds.likely / RANGE_SECONDS) as usize
    };
    let count = wanted.min(marks.len());
    let mut cuts: Vec<_> = (1..count).map(|i| marks[i * marks.len() / count].clone()).collect();
    cuts.dedup();
    cuts.retain(|cut| *cut != Path::default());
    Range::default().split(&cuts).expect("marks come in order")
}

struct Forward<'a> {
    found: Found<'a>,
    watch: &'a Watch,
}

impl Sink for Forward<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.multiset((&set).into())
    }

    fn multiset(&mut self, orbits: Multiset) -> ControlFlow<()> {
        (self.found)(orbits);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        if self.watch.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
