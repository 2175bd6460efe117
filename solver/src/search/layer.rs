//! A batch of nodes of one depth, in the order of their paths.

use super::numbers::{Block, LANES, Real};
use super::rows::Rows;
use super::tables::Tables;

/// The scalars of eight nodes.
#[derive(Clone, Default)]
#[repr(align(32))]
pub(crate) struct Scalars<R> {
    /// The last coefficient z.
    pub choice: Block<R>,
    /// That coefficient plus its offset.
    pub t: Block<R>,
    /// ⟨w,w⟩, less the mean.
    pub norm: Block<R>,
    /// The offset of the next level.
    pub offset: Block<R>,
    /// |τ| of the upward and the downward probe.
    pub probes: [Block<R>; 2],
    /// Σ sᵢ|uᵢ| of both probes, on the points and then on the hyperplanes.
    pub sums: [Block<R>; 4],
}

pub(crate) struct Layer<R> {
    pub len: usize,
    pub capacity: usize,
    /// Each node's place in the layer above.
    pub parents: Vec<u16>,
    pub choices: Vec<i32>,
    /// The children that are still to be visited have the choices `first..=last`.
    pub first: Vec<i32>,
    pub last: Vec<i32>,
    pub scalars: Vec<Scalars<R>>,
    /// w on the points and on the hyperplanes, times the shares, and then the offsets of all levels.
    pub vectors: Rows<R>,
    /// The real points of the linear relaxation.
    pub points: Rows<R>,
}

impl<R: Real> Layer<R> {
    pub fn new(tables: &Tables<R>, capacity: usize, relaxed: bool) -> Self {
        // Room for the search to write a few choices past the end.
        let room = capacity.next_multiple_of(LANES) + LANES;
        Self {
            len: 0,
            capacity,
            parents: vec![0; room],
            choices: vec![0; room],
            first: vec![0; room],
            last: vec![0; room],
            scalars: vec![Scalars::default(); room / LANES],
            vectors: Rows::new(capacity, 3 * tables.side_blocks),
            points: Rows::new(if relaxed { capacity } else { 0 }, 2 * tables.side_blocks),
        }
    }

    /// The layer above the root: one node, whose only child is the root.
    pub fn above_root(tables: &Tables<R>) -> Self {
        let mut layer = Self::new(tables, 1, true);
        layer.len = 1;
        layer.vectors.row_mut(0).copy_from_slice(tables.start.row(0));
        layer
    }

    #[inline(always)]
    pub fn has_children(&self, node: usize) -> bool {
        self.first[node] <= self.last[node]
    }

    #[inline(always)]
    pub fn cut(&mut self, node: usize) {
        self.last[node] = self.first[node] - 1;
    }

    /// The same, with no branch.
    #[inline(always)]
    pub fn cut_if(&mut self, condition: bool, node: usize) {
        self.last[node] = std::hint::select_unpredictable(condition, self.first[node] - 1, self.last[node]);
    }
}
