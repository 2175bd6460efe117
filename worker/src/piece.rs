//! Work on a piece, on a thread that may block: examining it, or making its stored plan ready.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use segre_geometry::{Orbits, Space};
use segre_proto::v1;
use segre_proto::v1::piece_report::Verdict;
use segre_solver::{
    Arithmetic, Examined, PLANNING_ALLOWANCE, Pieces, PlanError, Planning, Search, Split, Watch,
};
use tokio_util::sync::CancellationToken;

use crate::held::Signal;
use crate::slice::{self, Done, stop_if};

/// A tree estimated at less than this is searched at once, and its plan never sent. Checking and storing a plan, and
/// making it ready again, takes from tens of milliseconds to a second.
const AT_ONCE_SECONDS: f64 = 0.5;

/// Such a search is given up after this many times as long.
const PATIENCE: f64 = 4.0;

/// A step of examining may take this long, however short the slices are. Splits cannot be compared in much less.
const SHORTEST_STEP: Duration = Duration::from_secs(2);

/// A stopping worker gives a lift this long to hand back its rest, which it cannot do while it plans.
const GRACE_OF_A_LIFT: Duration = Duration::from_secs(1);

/// The pieces of one job, kept for all threads and for the next lease that has the same group.
pub(crate) struct Job {
    /// q, k and the group.
    name: (u32, u32, Option<v1::Group>),
    pieces: Pieces,
    pub orbit_count: usize,
}

/// Why there is nothing but a failure to report, or not even that.
pub(crate) enum Undone {
    Interrupted,
    Failed(String),
}

impl From<PlanError> for Undone {
    fn from(error: PlanError) -> Self {
        if error == PlanError::Interrupted { Self::Interrupted } else { Self::Failed(error.to_string()) }
    }
}

impl From<String> for Undone {
    fn from(failure: String) -> Self {
        Self::Failed(failure)
    }
}

/// Shows the heartbeat that the work goes on. It ends the work if the lease is void, or once the worker has been
/// stopping for so long.
pub(crate) fn watch(signal: Arc<Signal>, stop: CancellationToken, grace: Duration) -> Watch {
    let stopping_since = OnceLock::new();
    Watch::new(move || {
        signal.advance();
        let is_stopping = signal.stop.load(Ordering::Relaxed) && stop.is_cancelled();
        stop_if(
            signal.abandon.load(Ordering::Relaxed)
                || (is_stopping && stopping_since.get_or_init(Instant::now).elapsed() >= grace),
        )
    })
}

impl Job {
    /// Reuses the `last` job if it is of the same group, and otherwise replaces it.
    pub fn of(leased: &v1::LeasedPiece, last: &Mutex<Option<Arc<Self>>>) -> Result<Arc<Self>, String> {
        let (name, mut last) =
            ((leased.q, leased.k, leased.group.clone()), last.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(job) = last.clone().filter(|job| job.name == name) {
            return Ok(job);
        }
        let space =
            Space::of_any_dimension(leased.q.into(), leased.k.into()).map_err(|error| error.to_string())?;
        let generators =
            leased.group.clone().unwrap_or_default().collineations(&space).map_err(|error| error.0)?;
        let orbits = Orbits::or_points(Arc::new(space), generators).map_err(|error| error.to_string())?;
        Ok(last
            .insert(Arc::new(Self { name, pieces: Pieces::new(&orbits), orbit_count: orbits.count() }))
            .clone())
    }

    pub fn prepare(
        &self,
        leased: &v1::LeasedPiece,
        plan: v1::Plan,
        watch: &Watch,
    ) -> Result<Search, PlanError> {
        self.pieces.search(&self.pieces.read(&leased.decisions)?, plan.into(), Arithmetic::Fastest, watch)
    }

    pub fn examine(
        &self,
        leased: &v1::LeasedPiece,
        assignment: &v1::Assignment,
        stop: CancellationToken,
        signal: &Arc<Signal>,
        counter: &AtomicU64,
    ) -> Result<Done, Undone> {
        let (start, piece) = (Instant::now(), self.pieces.read(&leased.decisions)?);
        let mut planning = Planning::within(
            Duration::try_from_secs_f64(leased.planning_seconds).unwrap_or(PLANNING_ALLOWANCE),
        );
        let grace = if piece.is_lifted() { GRACE_OF_A_LIFT } else { Duration::ZERO };
        planning.watch = watch(signal.clone(), stop, grace);
        let slice = Duration::try_from_secs_f64(assignment.slice_seconds).unwrap_or_default();
        planning.step = slice.max(SHORTEST_STEP);
        let asked = signal.clone();
        planning.cut_short =
            Watch::new(move || stop_if(asked.stop.load(Ordering::Relaxed) || start.elapsed() >= slice));
        (planning.most_solutions, planning.parts) =
            (assignment.most_solutions as usize, assignment.pieces as usize);
        let verdict = match self.pieces.examine(&piece, &planning)? {
            Examined::Split(split) if piece.is_lifted() => {
                return Ok(self.lifted(split, start.elapsed(), counter));
            }
            Examined::Split(split) => Verdict::Split(split.into()),
            Examined::Search(mut tree) => {
                let (seconds, planning_seconds) =
                    (tree.planned.estimate.core_seconds, start.elapsed().as_secs_f64());
                // A size has only one root. Its plan is always kept, for `verify` to check and for a report to draw.
                if seconds.is_known() && seconds.likely < AT_ONCE_SECONDS && !piece.is_undecided() {
                    let at_once =
                        v1::Assignment { slice_seconds: PATIENCE * AT_ONCE_SECONDS, ..assignment.clone() };
                    // A signal of its own: to stop early would hand no work to anyone.
                    let done = slice::search(
                        &mut tree.search,
                        self.orbit_count,
                        &at_once,
                        &Signal::default(),
                        counter,
                    )?;
                    signal.advance();
                    if done.slice.rest.is_empty() {
                        return Ok(Done { planning_seconds, ..done });
                    }
                }
                Verdict::Planned(tree.planned.into())
            }
            _ => return Err(Undone::Failed("the solver's verdict is unknown to this worker".to_owned())),
        };
        Ok(Done {
            planning_seconds: start.elapsed().as_secs_f64(),
            verdict: Some(verdict),
            ..Done::default()
        })
    }

    /// Lifting is search: its split comes with a slice.
    fn lifted(&self, mut split: Split, time: Duration, counter: &AtomicU64) -> Done {
        let found = std::mem::take(&mut split.found);
        counter.fetch_add(found.nodes, Ordering::Relaxed);
        let solutions = found.codes.iter().map(|code| code.to_short_bytes(self.orbit_count)).collect();
        Done {
            slice: v1::Slice { solutions, rest: Vec::new(), nodes: found.nodes, seconds: time.as_secs_f64() },
            mass: found.mass,
            planning_seconds: 0.0,
            verdict: Some(Verdict::Split(split.into())),
        }
    }
}
