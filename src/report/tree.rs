//! The inclusion levels of a tree, each node as wide as the work below it.

use std::collections::BTreeMap;

use askama::Template;
use segre_coordinator::{Database, StoredJob, StoredSize, StoredSubproblem};
use segre_solver::{Path, Pieces, Plan};

use super::figures::WIDTH;
use crate::error::Result;

/// Deeper nodes are too narrow to see.
const MOST_LEVELS: usize = 16;
/// In pixels: the height of a level, the room for its label, and the narrowest node that is drawn.
const LEVEL_HEIGHT: usize = 17;
const LABELS: f64 = 70.0;
const NARROWEST: f64 = 0.8;

/// The nodes below each path of at most the drawn length. Inclusion levels are binary, so there are few such paths.
type Work = BTreeMap<Vec<i32>, f64>;

#[derive(Template)]
#[template(path = "tree.svg")]
pub struct TreeFigure {
    levels: Vec<Level>,
}

struct Level {
    /// The orbit that it decides on.
    orbit: usize,
    nodes: Vec<Node>,
}

struct Node {
    includes: bool,
    left: f64,
    width: f64,
}

impl TreeFigure {
    /// The tree of a size's root. `None` if it has none, or if there is nothing to draw.
    pub async fn read(database: &Database, job: &StoredJob, size: &StoredSize) -> Result<Option<Self>> {
        let Some(tree) = database.piece_tree(size.root).await? else { return Ok(None) };
        let orbits = Pieces::new(&job.case.orbits).read(&tree.decisions).map(|piece| piece.open_orbits());
        let (mut work, levels) = (Work::new(), tree.plan.inclusion_levels.min(MOST_LEVELS));
        let mut page = database.subproblem_page(size.id, size.root, None).await?;
        while !page.is_empty() {
            for subproblem in &page {
                add_work(&mut work, &tree.marks, subproblem, levels);
            }
            page = database.subproblem_page(size.id, size.root, page.last()).await?;
        }
        Ok(orbits.ok().and_then(|orbits| draw(&tree.plan, &orbits, &Vec::from_iter(work), levels)))
    }
}

/// A subproblem's measured nodes are shared among the planner's marks inside it.
fn add_work(work: &mut Work, marks: &[Path], subproblem: &StoredSubproblem, levels: usize) {
    let range = &subproblem.range;
    let from = marks.partition_point(|mark| *mark < range.start);
    let mut inside: Vec<_> = marks[from..].iter().take_while(|mark| range.contains(mark)).collect();
    if inside.is_empty() {
        inside.push(&range.start);
    }
    for path in &inside {
        let top = path.0.iter().copied().take(levels).collect();
        *work.entry(top).or_default() += subproblem.nodes as f64 / inside.len() as f64;
    }
}

/// The plan numbers these orbits of the job. It is not checked, so it may have any shape.
fn draw(plan: &Plan, orbits: &[usize], work: &[(Vec<i32>, f64)], levels: usize) -> Option<TreeFigure> {
    let origin = plan.origin.as_ref()?;
    let total: f64 = work.iter().map(|(_, nodes)| nodes).sum();
    let is_misshapen =
        plan.basis.len() < levels || plan.basis.iter().chain([origin]).any(|x| x.len() != orbits.len());
    if total == 0.0 || levels == 0 || is_misshapen {
        return None;
    }

    let mut tree = TreeFigure { levels: Vec::new() };
    for level in 0..levels {
        let orbit = plan
            .order
            .iter()
            .map(|&orbit| usize::from(orbit))
            .find(|&orbit| plan.basis[level].get(orbit).is_some_and(|&entry| entry != 0))?;
        let (mut left, mut nodes) = (LABELS, Vec::new());
        for below in work.chunk_by(|(a, _), (b, _)| a.get(..=level) == b.get(..=level)) {
            let share = below.iter().map(|(_, nodes)| nodes).sum::<f64>() / total;
            let width = share * (WIDTH - LABELS);
            if let Some(choices) = below[0].0.get(..=level).filter(|_| width >= NARROWEST) {
                let steps = choices
                    .iter()
                    .zip(&plan.basis)
                    .map(|(&z, vector)| i64::from(z) * i64::from(vector[orbit]));
                let includes = i64::from(origin[orbit]) + steps.sum::<i64>() > 0;
                nodes.push(Node { includes, left, width });
            }
            left += width;
        }
        tree.levels.push(Level { orbit: orbits[orbit], nodes });
    }
    Some(tree)
}
