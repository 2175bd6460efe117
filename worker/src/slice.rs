//! One slice of search, on a thread that may block.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use segre_geometry::{Multiset, OrbitSet};
use segre_proto::v1::piece_report::Verdict;
use segre_proto::{Malformed, v1};
use segre_solver::{Mass, Search, Sink};

use crate::held::Signal;

/// The clock is read once in this many batches of nodes.
const BATCHES_BETWEEN_CLOCKS: u32 = 32;

/// What a thread has to say of a lease.
#[derive(Default)]
pub(crate) struct Done {
    pub slice: v1::Slice,
    pub mass: Mass,
    pub planning_seconds: f64,
    pub verdict: Option<Verdict>,
}

/// Searches the range of an assignment for one slice. Adds the nodes to `counter` as it goes.
pub(crate) fn search(
    search: &mut Search,
    orbit_count: usize,
    assignment: &v1::Assignment,
    signal: &Signal,
    counter: &AtomicU64,
) -> Result<Done, String> {
    let range = assignment.range.clone().ok_or_else(|| Malformed::missing("range").0)?.into();
    let mut collector = Collector {
        slice: v1::Slice::default(),
        orbit_count,
        most_solutions: assignment.most_solutions as usize,
        start: Instant::now(),
        length: Duration::try_from_secs_f64(assignment.slice_seconds).unwrap_or_default(),
        batches: 0,
        counted: 0,
        counter,
        signal,
    };
    let rest = search.run(&range, assignment.pieces as usize, &mut collector);
    collector.count();
    let (rest, seconds) =
        (rest.into_iter().map(Into::into).collect(), collector.start.elapsed().as_secs_f64());
    Ok(Done {
        slice: v1::Slice { rest, seconds, ..collector.slice },
        mass: search.take_mass(),
        ..Done::default()
    })
}

struct Collector<'a> {
    slice: v1::Slice,
    /// Only a solution that repeats an orbit is written with it.
    orbit_count: usize,
    most_solutions: usize,
    start: Instant,
    length: Duration,
    batches: u32,
    /// The nodes that `counter` has been told of.
    counted: u64,
    counter: &'a AtomicU64,
    signal: &'a Signal,
}

impl Collector<'_> {
    fn count(&mut self) {
        self.counter.fetch_add(self.slice.nodes - self.counted, Ordering::Relaxed);
        self.counted = self.slice.nodes;
        self.signal.advance();
    }
}

pub(crate) fn stop_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

impl Sink for Collector<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.multiset((&set).into())
    }

    fn multiset(&mut self, orbits: Multiset) -> ControlFlow<()> {
        self.slice.solutions.push(orbits.to_short_bytes(self.orbit_count));
        stop_if(self.slice.solutions.len() >= self.most_solutions)
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.slice.nodes += nodes as u64;
        self.batches = self.batches.wrapping_add(1);
        if self.batches.is_multiple_of(BATCHES_BETWEEN_CLOCKS) {
            self.count();
            self.signal.stop.fetch_or(self.start.elapsed() >= self.length, Ordering::Relaxed);
        }
        stop_if(self.signal.stop.load(Ordering::Relaxed))
    }
}
