//! One step down the tree for a batch of nodes, with every test that can cut one.

use super::kernel::{Kernels, LANES, Real, Workspace};
use super::layer::Layer;
use super::tables::Tables;
use crate::Plan;
use crate::symmetry::{Chain, Decision, LexTest};

pub(crate) struct Expander<R> {
    pub tables: Tables<R>,
    kernels: Kernels<R>,
    workspace: Workspace<R>,
    lex: LexTest,
    pub inclusion_levels: usize,
    /// For each orbit, in the plan's order, the depth from which no free level changes it.
    decided_from: Vec<usize>,
}

/// The work of one step, beyond the plain nodes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub relaxation_steps: usize,
    pub lex_steps: u64,
}

impl Effort {
    /// A model of the time on one Zen 3 core. Plans compare such figures, never clocks, so they can be repeated.
    pub fn seconds(self, nodes: usize, side_blocks: usize, free_levels: usize) -> f64 {
        let blocks = side_blocks as f64;
        let plain = nodes as f64 * (10.0 + 5.0 * blocks);
        let relaxed = self.relaxation_steps as f64 * blocks * (1.25 * free_levels as f64 + 18.0);
        1e-9 * (plain + relaxed + 5.0 * self.lex_steps as f64)
    }
}

impl<R: Real> Expander<R> {
    /// `symmetry` is H with its points renamed to the plan's order.
    pub fn new(
        plan: &Plan,
        symmetry: &Chain,
        tables: Tables<R>,
        kernels: Kernels<R>,
        capacity: usize,
    ) -> Self {
        let decided_from = |&orbit: &u16| {
            plan.basis.iter().rposition(|vector| vector[usize::from(orbit)] != 0).map_or(0, |level| level + 1)
        };
        Self {
            workspace: Workspace::new(&tables, capacity),
            tables,
            kernels,
            lex: LexTest::new(symmetry),
            inclusion_levels: plan.inclusion_levels,
            decided_from: plan.order.iter().map(decided_from).collect(),
        }
    }

    /// The depth of the leaves.
    pub fn levels(&self) -> usize {
        self.tables.depths.len() - 1
    }

    /// Fills in nodes of which only the parents and choices are known. A leaf is left with children
    /// if it passes, though it has none.
    pub fn expand(&mut self, depth: usize, parents: &Layer<R>, nodes: &mut Layer<R>) -> Effort {
        let mut effort = Effort::default();
        (self.kernels.expand)(&self.tables, depth, parents, nodes);
        let is_leaf = depth == self.levels();
        if is_leaf {
            nodes.first[..nodes.len].fill(0);
            nodes.last[..nodes.len].fill(0);
        }
        if is_leaf || depth <= self.inclusion_levels {
            for node in 0..nodes.len {
                if nodes.has_children(node) && !self.admits_decisions(depth, nodes, node, &mut effort) {
                    nodes.cut(node);
                } else if depth < self.inclusion_levels {
                    self.narrow_to_inclusion(depth, nodes, node);
                }
            }
        }
        if self.tables.relaxed_depths.contains(&depth) {
            effort.relaxation_steps =
                (self.kernels.relax)(&self.tables, depth, parents, nodes, &mut self.workspace);
        }
        effort
    }

    /// Leaves only the children that put the next level's orbit in or out. The error in its entry is below 1/4.
    fn narrow_to_inclusion(&self, depth: usize, nodes: &mut Layer<R>, node: usize) {
        let Some(i) = self.decided_from.iter().position(|&from| from == depth + 1) else { return };
        let [w, untilt, per_weight, step]: [f64; 4] = [
            nodes.vectors.row(node),
            self.tables.untilt.row(0),
            self.tables.per_weight.row(0),
            self.tables.steps.row(depth + 1),
        ]
        .map(|row| row.as_flattened()[i].into());
        let offset: f64 = nodes.groups[node / LANES].offset[node % LANES].into();
        let [a, b] = [-2.0, 2.0].map(|entry| (entry / per_weight - w - untilt) / step - offset);
        nodes.first[node] = nodes.first[node].max(a.min(b).ceil() as i32);
        nodes.last[node] = nodes.last[node].min(a.max(b).floor() as i32);
    }

    /// Whether every decided orbit is in or out, and H maps the decisions to nothing greater.
    ///
    /// A decided entry of ξ is an odd integer, and on the way to a solution its error is below 1/4.
    fn admits_decisions(&mut self, depth: usize, nodes: &Layer<R>, node: usize, effort: &mut Effort) -> bool {
        let count = self.decided_from.len();
        let [w, untilt, per_weight] =
            [nodes.vectors.row(node), self.tables.untilt.row(0), self.tables.per_weight.row(0)]
                .map(|row| &row.as_flattened()[..count]);
        let mut is_binary = true;
        for (i, (decision, &from)) in self.lex.decisions().iter_mut().zip(&self.decided_from).enumerate() {
            let entry = (w[i] + untilt[i]) * per_weight[i];
            let decided = if entry > R::default() { Decision::Included } else { Decision::Excluded };
            *decision = if depth < from { Decision::Open } else { decided };
            is_binary &= (depth < from) | (entry.abs() < R::of(2.0));
        }
        effort.lex_steps += count as u64 / 4;
        if !is_binary {
            return false;
        }
        let is_dominated = self.lex.finds_greater_image();
        effort.lex_steps += u64::from(self.lex.steps);
        !is_dominated
    }
}
