//! A piece and all that it splits into, in one process and with nothing stored: the second searches of `verify`.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::OrbitSet;

use super::{Ledger, Piece, PieceKey, Pieces, Verdict, Weight};
use crate::{Arithmetic, Path, Plan, PlanError, Planned, Planning, Range, Search, Sink, Watch};

/// A tree is cut into ranges of about this many seconds, to share it among threads.
const RANGE_SECONDS: f64 = 0.5;

/// How to search a piece, such as a whole size.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tour {
    /// For each piece. Its seed also chooses the share.
    pub planning: Planning,
    /// Each part of each tree is searched with this chance, so any one set is met with at least this chance.
    pub share: f64,
    /// The threads to use.
    pub threads: usize,
    /// For the searches.
    pub arithmetic: Arithmetic,
}

/// What a [`Tour`] did.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Toured {
    /// The number of sets by the weights of the solutions, if all parts were searched.
    pub sets: Option<Weight>,
    /// The pieces that it made, and the first.
    pub pieces: usize,
}

enum Task {
    Examine(u64, Box<Piece>),
    Search(u64, Arc<(Piece, Plan)>, Range),
}

struct State {
    tasks: Vec<Task>,
    /// The tasks in hand.
    busy: usize,
    numbers: HashMap<PieceKey, u64>,
    ledger: Ledger,
    rng: ChaCha8Rng,
    has_skipped: bool,
    error: Option<PlanError>,
}

struct Shared<'a> {
    tour: &'a Tour,
    pieces: &'a Pieces,
    found: &'a (dyn Fn(OrbitSet) + Sync),
    state: Mutex<State>,
    news: Condvar,
}

impl Tour {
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
    ) -> Result<Toured, PlanError> {
        let state = State {
            tasks: vec![Task::Examine(0, Box::new(piece))],
            busy: 0,
            numbers: HashMap::new(),
            ledger: Ledger::default(),
            rng: ChaCha8Rng::seed_from_u64(self.planning.seed),
            has_skipped: false,
            error: None,
        };
        let shared = Shared { tour: self, pieces, found, state: Mutex::new(state), news: Condvar::new() };
        std::thread::scope(|scope| {
            for _ in 0..self.threads.max(1) {
                scope.spawn(|| shared.work());
            }
        });
        let state = shared.state.into_inner().expect("a panic has ended the scope");
        if let Some(error) = state.error {
            return Err(error);
        }
        let sets =
            if state.has_skipped { None } else { Some(state.ledger.total(0).ok_or(PlanError::WrongPiece)?) };
        Ok(Toured { sets, pieces: state.numbers.len() + 1 })
    }
}

/// Ends a task however its thread leaves it, so that no other thread waits for ever.
struct InHand<'a>(&'a Shared<'a>);

impl Drop for InHand<'_> {
    fn drop(&mut self) {
        self.0.state().busy -= 1;
        self.0.news.notify_all();
    }
}

impl Shared<'_> {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("nothing panics while it holds the state")
    }

    fn work(&self) {
        // The search of the last tree, which the next range is likely to share.
        let mut last = None;
        loop {
            let is_waiting = |state: &mut State| state.tasks.is_empty() && state.busy > 0;
            let mut state = self
                .news
                .wait_while(self.state(), is_waiting)
                .expect("nothing panics while it holds the state");
            let Some(task) = state.tasks.pop().filter(|_| state.error.is_none()) else { return };
            state.busy += 1;
            drop(state);
            let _in_hand = InHand(self);
            let outcome = match task {
                Task::Examine(number, piece) => self.examine(number, *piece, &mut last),
                Task::Search(number, tree, range) => self.search(number, &tree, &range, &mut last),
            };
            if let Err(error) = outcome {
                self.state().error = Some(error);
            }
        }
    }

    fn examine(&self, number: u64, piece: Piece, last: &mut Option<(u64, Search)>) -> Result<(), PlanError> {
        let verdict = self.pieces.examine(&piece, &self.tour.planning)?;
        let state = &mut *self.state();
        match verdict {
            Verdict::Split(split) => {
                for child in split.children {
                    let next = state.numbers.len() as u64 + 1;
                    let known = *state.numbers.entry(child.key).or_insert(next);
                    state.ledger.add_child(number, known, child.times);
                    if known == next {
                        state.tasks.push(Task::Examine(known, Box::new(child.piece)));
                    }
                }
            }
            Verdict::Search(ready) => {
                let ranges = ranges(&ready.planned, self.tour.share);
                let tree = Arc::new((piece, ready.planned.plan));
                for range in ranges {
                    if state.rng.random_bool(self.tour.share) {
                        state.tasks.push(Task::Search(number, tree.clone(), range));
                    } else {
                        state.has_skipped = true;
                    }
                }
                *last = (self.tour.arithmetic == Arithmetic::Fastest).then_some((number, ready.search));
            }
        }
        Ok(())
    }

    fn search(
        &self,
        number: u64,
        (piece, plan): &(Piece, Plan),
        range: &Range,
        last: &mut Option<(u64, Search)>,
    ) -> Result<(), PlanError> {
        let watch = &self.tour.planning.watch;
        let (_, search) = match last.take().filter(|(known, _)| *known == number) {
            Some(prepared) => last.insert(prepared),
            None => {
                last.insert((number, self.pieces.search(piece, plan.clone(), self.tour.arithmetic, watch)?))
            }
        };
        if !search.run(range, 1, &mut Finder { found: self.found, watch }).is_empty() {
            return Err(PlanError::Interrupted);
        }
        self.state().ledger.add_solutions(number, &search.take_weight());
        Ok(())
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

struct Finder<'a> {
    found: &'a (dyn Fn(OrbitSet) + Sync),
    watch: &'a Watch,
}

impl Sink for Finder<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        (self.found)(set);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        if self.watch.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
