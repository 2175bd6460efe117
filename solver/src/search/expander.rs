//! One step down the tree for a batch of nodes, with every test that can cut one.

use multiversion::multiversion;

use super::kernel::{Kernels, Workspace};
use super::layer::Layer;
use super::numbers::{LANES, Real};
use super::reach::Reach;
use super::tables::Tables;
use crate::Plan;
use crate::symmetry::decisions::{Bits, Decisions, Mask, WORD};
use crate::symmetry::{Action, LexTest};
use crate::time_model::{LEX_STEP_SECONDS, node_seconds, relaxation_seconds};

pub(crate) struct Expander<R> {
    pub tables: Tables<R>,
    kernels: Kernels<R>,
    workspace: Workspace<R>,
    lex: LexTest,
    bits: Bits,
    pub inclusion_levels: usize,
    /// Whether the leaves get the lexicographic test.
    pub compares_leaves: bool,
    /// For each orbit, in the plan's order, the depth from which no free level changes it.
    decided_from: Vec<usize>,
    /// The same, by depth.
    decided: Vec<Mask>,
    /// Those of the node in hand. They are kept here so that only the words in use are ever written.
    decisions: Decisions,
}

/// The work of one step, beyond the plain nodes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub relaxation_steps: usize,
    pub lex_steps: u64,
}

impl Effort {
    /// The modelled time of these nodes, with this work.
    pub fn seconds(self, nodes: usize, side_blocks: usize, free_levels: usize) -> f64 {
        nodes as f64 * node_seconds(side_blocks)
            + self.relaxation_steps as f64 * relaxation_seconds(side_blocks, free_levels)
            + self.lex_steps as f64 * LEX_STEP_SECONDS
    }
}

impl<R: Real> Expander<R> {
    pub fn new(
        plan: &Plan,
        symmetry: &Action,
        tables: Tables<R>,
        kernels: Kernels<R>,
        capacity: usize,
    ) -> Self {
        let decided_from = |&orbit: &u16| {
            plan.basis.iter().rposition(|vector| vector[usize::from(orbit)] != 0).map_or(0, |level| level + 1)
        };
        let decided_from: Vec<_> = plan.order.iter().map(decided_from).collect();
        let bits = symmetry.bits.clone();
        let decided = |depth| {
            bits.mask(
                decided_from
                    .iter()
                    .enumerate()
                    .map(|(orbit, &from)| if from <= depth { bits.of(orbit) } else { 0 }),
            )
        };
        Self {
            decided: (0..=plan.basis.len()).map(decided).collect(),
            decisions: Decisions::default(),
            workspace: Workspace::new(&tables, capacity),
            tables,
            kernels,
            lex: symmetry.lex.clone().with_permute(kernels.permute),
            bits,
            inclusion_levels: plan.inclusion_levels,
            compares_leaves: true,
            decided_from,
        }
    }

    fn orbit_count(&self) -> usize {
        self.decided_from.len()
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
        if let Some(reach) = &self.tables.reach {
            cut_out_of_reach(reach, depth, nodes);
        }
        let has_decisions = if is_leaf { self.compares_leaves } else { depth <= self.inclusion_levels };
        if has_decisions {
            let next = self
                .decided_from
                .iter()
                .position(|&from| from == depth + 1)
                .filter(|_| depth < self.inclusion_levels);
            for node in 0..nodes.len {
                if nodes.has_children(node) && !self.admits_decisions(depth, nodes, node, &mut effort) {
                    nodes.cut(node);
                } else if let Some(orbit) = next {
                    self.narrow_to_inclusion(depth, orbit, nodes, node);
                }
            }
        }
        if self.tables.relaxed_depths.contains(&depth) {
            effort.relaxation_steps =
                (self.kernels.relax)(&self.tables, depth, parents, nodes, &mut self.workspace);
        }
        effort
    }

    /// Leaves only the children that keep the next level's orbit in its box. Their entry of ξ lies between −1 and 1, in steps
    /// of 2/m, and on the way to a solution it is computed within an eighth of a step. Here half a step is allowed.
    fn narrow_to_inclusion(&self, depth: usize, orbit: usize, nodes: &mut Layer<R>, node: usize) {
        let [w, untilt, per_share, step]: [f64; 4] = [
            nodes.vectors.row(node),
            self.tables.untilt.row(0),
            self.tables.per_share.row(0),
            self.tables.steps.row(depth + 1),
        ]
        .map(|row| row.as_flattened()[orbit].into());
        let offset: f64 = nodes.scalars[node / LANES].offset[node % LANES].into();
        let end = 1.0 + 1.0 / self.bits.of(orbit) as f64;
        let [a, b] = [-end, end].map(|entry| (entry / per_share - w - untilt) / step - offset);
        nodes.first[node] = nodes.first[node].max(a.min(b).ceil() as i32);
        nodes.last[node] = nodes.last[node].min(a.max(b).floor() as i32);
    }

    /// Whether every decided orbit is in its box, and the group maps the decisions to nothing greater.
    fn admits_decisions(&mut self, depth: usize, nodes: &Layer<R>, node: usize, effort: &mut Effort) -> bool {
        effort.lex_steps += self.orbit_count() as u64 / if self.bits.are_single() { 8 } else { 2 };
        let is_in_boxes = if self.bits.are_single() {
            self.read_set(depth, nodes, node)
        } else {
            self.read_multiset(depth, nodes, node)
        };
        if !is_in_boxes {
            return false;
        }
        let is_dominated = self.lex.finds_greater_image(&self.decisions);
        effort.lex_steps += self.lex.steps;
        !is_dominated
    }

    /// Rounds the decided entries of ξ to the nearest values in their boxes, unless one is nearer to a value outside. On the
    /// way to a solution the error is below an eighth of the distance between two values.
    fn read_multiset(&mut self, depth: usize, nodes: &Layer<R>, node: usize) -> bool {
        let [w, untilt, per_share] =
            [nodes.vectors.row(node), self.tables.untilt.row(0), self.tables.per_share.row(0)]
                .map(|row| row.as_flattened());
        let mut is_in_boxes = true;
        let times = self.decided_from.iter().enumerate().map(|(i, &from)| {
            let (entry, most): (f64, _) = (((w[i] + untilt[i]) * per_share[i]).into(), self.bits.of(i));
            let value = (entry + 1.0) * most as f64 / 2.0 + 0.5;
            is_in_boxes &= from > depth || (0.0..most as f64 + 1.0).contains(&value);
            if from > depth { 0 } else { most.min(value as usize) }
        });
        (self.decisions.included, self.decisions.decided) = (self.bits.mask(times), self.decided[depth]);
        is_in_boxes
    }

    /// The same where every box is 1, eight orbits at a time. A decided entry is then an odd integer.
    fn read_set(&mut self, depth: usize, nodes: &Layer<R>, node: usize) -> bool {
        let [w, untilt, per_share] =
            [nodes.vectors.row(node), self.tables.untilt.row(0), self.tables.per_share.row(0)];
        let (words, decisions) = (self.decided_from.len().div_ceil(WORD), &mut self.decisions);
        decisions.included[..words].fill(0);
        decisions.decided[..words].copy_from_slice(&self.decided[depth][..words]);
        let mut not_binary = 0;
        for block in 0..self.decided_from.len().div_ceil(LANES) {
            let (mut positive, mut small) = (0, 0);
            for lane in 0..LANES {
                let entry = (w[block][lane] + untilt[block][lane]) * per_share[block][lane];
                positive |= u32::from(entry > R::default()) << lane;
                small |= u32::from(entry.abs() < R::of(2.0)) << lane;
            }
            let (word, shift) = (block * LANES / WORD, block * LANES % WORD);
            let decided = decisions.decided[word] >> shift & ((1 << LANES) - 1);
            decisions.included[word] |= (positive & decided) << shift;
            not_binary |= decided & !small;
        }
        not_binary == 0
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn cut_out_of_reach<R: Real>(reach: &Reach<R>, depth: usize, nodes: &mut Layer<R>) {
    for node in 0..nodes.len {
        nodes.cut_if(reach.excludes(depth, nodes.vectors.row(node)), node);
    }
}
