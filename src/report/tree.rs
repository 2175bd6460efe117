//! The inclusion levels of a tree, each node as wide as the work below it.

use segre_coordinator::{StoredSize, StoredSubproblem};
use segre_solver::Path;

use super::figures::{WIDTH, svg};

const MOST_LEVELS: usize = 16;
const LEVEL_HEIGHT: usize = 17;
const LABELS: f64 = 70.0;

/// A subproblem's measured nodes are shared among the planner's marks inside it. `None` if there is nothing to draw.
pub fn draw(size: &StoredSize, subproblems: &[StoredSubproblem]) -> Option<String> {
    let (plan, origin) = (&size.plan, size.plan.origin.as_ref()?);
    let mut work: Vec<(&Path, f64)> = Vec::new();
    for StoredSubproblem { range, nodes, .. } in subproblems {
        let from = size.marks.partition_point(|mark| *mark < range.start);
        let mut inside: Vec<_> = size.marks[from..].iter().take_while(|mark| range.contains(mark)).collect();
        inside.extend(inside.is_empty().then_some(&range.start));
        work.extend(inside.iter().map(|&path| (path, *nodes as f64 / inside.len() as f64)));
    }
    work.sort_by(|a, b| a.0.cmp(b.0));
    let total: f64 = work.iter().map(|(_, nodes)| nodes).sum();
    let levels = plan.inclusion_levels.min(MOST_LEVELS).min(plan.basis.len());
    if levels == 0 || total == 0.0 {
        return None;
    }

    let mut body = String::new();
    for level in 0..levels {
        let orbit = plan
            .order
            .iter()
            .map(|&orbit| usize::from(orbit))
            .find(|&orbit| plan.basis[level][orbit] != 0)?;
        let (mut left, top) = (LABELS, level * LEVEL_HEIGHT);
        body += &format!("<text x=\"32\" y=\"{}\">orbit {}</text>", top + 13, orbit + 1);
        for below in work.chunk_by(|(a, _), (b, _)| a.0.get(..=level) == b.0.get(..=level)) {
            let share = below.iter().map(|(_, nodes)| nodes).sum::<f64>() / total;
            let width = share * (WIDTH - LABELS);
            if let Some(choices) = below[0].0.0.get(..=level).filter(|_| width >= 0.8) {
                let steps = choices
                    .iter()
                    .zip(&plan.basis)
                    .map(|(&z, vector)| i64::from(z) * i64::from(vector[orbit]));
                let side = if i64::from(origin[orbit]) + steps.sum::<i64>() == 1 { "in" } else { "out" };
                body += &format!(
                    "<rect class=\"{side}\" x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{LEVEL_HEIGHT}\"/>"
                );
            }
            left += width;
        }
    }
    Some(svg("tree", "The top of the orbit-inclusion tree", WIDTH, (levels * LEVEL_HEIGHT) as f64, &body))
}
