//! One slice of search, on a thread that may block.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use segre_geometry::OrbitSet;
use segre_proto::{Malformed, v1};
use segre_solver::{Arithmetic, Search, Sink};

use crate::held::Signal;

/// The clock is read once in this many batches of nodes.
const BATCHES_BETWEEN_CLOCKS: u32 = 32;

/// A plan made ready, kept for the next subproblem that has it.
pub(crate) struct Prepared {
    pub digest: Vec<u8>,
    pub search: Search,
}

impl Prepared {
    pub fn new(digest: Vec<u8>, reply: v1::PlanReply) -> Result<Self, String> {
        let matrix = reply.matrix.unwrap_or_default().try_into().map_err(|Malformed(cause)| cause)?;
        let symmetry = reply.symmetry.unwrap_or_default().permutations();
        let search =
            Search::new(matrix, &symmetry, reply.plan.unwrap_or_default().into(), Arithmetic::Fastest);
        Ok(Self { digest, search: search.map_err(|error| error.to_string())? })
    }

    /// Adds the nodes to `counter` as it goes.
    pub fn search(
        &mut self,
        assignment: &v1::Assignment,
        signal: &Signal,
        counter: &AtomicU64,
    ) -> Result<v1::Slice, String> {
        let range = assignment.range.clone().ok_or_else(|| Malformed::missing("range").0)?.into();
        let mut collector = Collector {
            slice: v1::Slice::default(),
            most_solutions: assignment.most_solutions as usize,
            start: Instant::now(),
            length: Duration::try_from_secs_f64(assignment.slice_seconds).unwrap_or_default(),
            batches: 0,
            counted: 0,
            counter,
            signal,
        };
        let rest = self.search.run(&range, assignment.pieces as usize, &mut collector);
        collector.count();
        let (rest, seconds) =
            (rest.into_iter().map(Into::into).collect(), collector.start.elapsed().as_secs_f64());
        Ok(v1::Slice { rest, seconds, ..collector.slice })
    }
}

struct Collector<'a> {
    slice: v1::Slice,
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

fn stop_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

impl Sink for Collector<'_> {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.slice.solutions.push(set.to_bytes());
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
