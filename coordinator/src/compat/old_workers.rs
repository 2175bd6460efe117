//! Workers of the first release cannot examine pieces, and search only a root's tree that is on all orbits. While they are
//! the only ones, the coordinator gives such a tree to each root that nobody has begun, unless the tree is very long.
//! Workers of the first two releases get no work of a job with conditions.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use segre_proto::v1;
use segre_solver::{PLANNING_ALLOWANCE, Piece, Pieces};
use tokio::task::JoinHandle;

use crate::error::Result;
use crate::ids::{PieceId, SizeId, SubproblemId};
use crate::open_sizes::{OpenSize, OpenSizes};
use crate::scheduler::{Scheduler, Searched, Skill};
use crate::store::{NewTree, PieceToLease, Store};

/// Workers that take pieces count as gone after this long without a sign. It outlasts a restart of theirs, since a
/// size that is made one tree meanwhile stays so.
const OTHERS_ARE_GONE: Duration = Duration::from_secs(5 * 60);

/// The limit of the first release.
const MOST_ORBITS: usize = 512;

/// The seconds that a symmetric size may take as one tree for the sake of old workers.
const LONGEST_WASTE: f64 = 1800.0;

#[derive(Default)]
pub(crate) struct OldWorkers {
    /// When a worker that takes pieces last asked this coordinator for work, or held a piece.
    others_seen: Option<Instant>,
    planning: Option<JoinHandle<Option<PlannedRoot>>>,
    /// The sizes that have had their turn.
    tried: HashSet<SizeId>,
    has_warned: bool,
    has_warned_of_conditions: bool,
}

pub(crate) struct PlannedRoot {
    size: SizeId,
    root: PieceId,
    subproblem: SubproblemId,
    tree: NewTree,
}

impl OldWorkers {
    /// A worker asks for work.
    pub fn note_call(&mut self, worker: &str, skill: Skill, scheduler: &Scheduler, now: Instant) {
        if skill >= Skill::Pieces {
            self.note_other(now);
        }
        if skill < Skill::Conditions
            && !self.has_warned_of_conditions
            && scheduler.has_waiting_beyond(Skill::Pieces)
        {
            self.has_warned_of_conditions = true;
            tracing::warn!(
                worker,
                "a worker is too old for jobs with conditions, and gets none of their work: update segre on it"
            );
        }
    }

    fn note_other(&mut self, now: Instant) {
        (self.others_seen, self.has_warned) = (Some(now), false);
    }

    fn has_others(&self, now: Instant) -> bool {
        self.others_seen.is_some_and(|seen| now - seen < OTHERS_ARE_GONE)
    }

    /// Plans one root at a time in the background, while work is wanted. Returns a plan that is ready to be recorded.
    pub async fn plan(
        &mut self,
        scheduler: &Scheduler,
        sizes: &OpenSizes,
        store: &mut Store,
        is_wanted: bool,
        now: Instant,
    ) -> Result<Option<PlannedRoot>> {
        if scheduler.has_leased_beyond(Skill::WholeSizes) {
            self.note_other(now);
        }
        if let Some(task) = self.planning.take_if(|task| task.is_finished()) {
            let is_unbegun =
                |planned: &PlannedRoot| scheduler.unbegun_sizes().any(|(size, _)| size == planned.size);
            return Ok(task.await.ok().flatten().filter(is_unbegun));
        }
        if !is_wanted || self.has_others(now) || self.planning.is_some() {
            return Ok(None);
        }
        if let Some((id, subproblem)) = scheduler.unbegun_sizes().find(|(size, _)| !self.tried.contains(size))
        {
            let size = sizes.of_size(id).expect("an open size is in the index");
            let root = size.stored().root;
            let seconds = store.piece_to_lease(root).await?.planning_seconds;
            let allowance = Duration::try_from_secs_f64(seconds).unwrap_or(PLANNING_ALLOWANCE);
            self.tried.insert(id);
            let plan =
                move || Some(PlannedRoot { size: id, root, subproblem, tree: whole_tree(&size, allowance)? });
            self.planning = Some(tokio::task::spawn_blocking(plan));
        }
        if scheduler.has_waiting_beyond(Skill::WholeSizes) && !std::mem::replace(&mut self.has_warned, true) {
            tracing::warn!(
                "the workers are too old to take pieces, so the job may be far slower, or wait: update segre on them"
            );
        }
        Ok(None)
    }
}

/// A checked plan on all orbits. `None` if there is none, or if splits may well be far better.
fn whole_tree(size: &OpenSize, allowance: Duration) -> Option<NewTree> {
    let (orbits, row) = (&size.job.case.orbits, size.stored().parameters);
    let symmetry = (orbits.count() <= MOST_ORBITS).then(|| orbits.symmetry())?;
    let planned = segre_solver::plan(orbits.matrix(), &symmetry, &[row], allowance).ok()?.pop()?;
    planned.plan.check(orbits.matrix()).ok()?;
    let seconds = planned.estimate.core_seconds;
    let is_bearable =
        !Pieces::suit(orbits, &symmetry) || (seconds.is_known() && seconds.likely <= LONGEST_WASTE);
    is_bearable.then(|| NewTree { piece: Piece::planned_whole(row, orbits.count()), planned })
}

impl PlannedRoot {
    /// The caller has begun a transaction.
    pub async fn record(self, scheduler: &mut Scheduler, store: &mut Store) -> Result<()> {
        scheduler.open_tree(
            self.subproblem,
            store.plan_piece(self.root, self.tree).await?,
            &Searched::default(),
        );
        store.count_only_once(self.size).await
    }
}

/// The lease as the first release describes one, with no piece, and with a digest that names the size and then its tree.
///
/// A size that is counted only once is described so to every worker. Its plan may be on orbits that propagation would
/// decide, and a worker of the second release propagates every piece that it is given.
pub(crate) fn as_whole_size(
    assignment: &v1::Assignment,
    piece: &PieceToLease,
    skill: Skill,
) -> Option<v1::WorkReply> {
    (skill == Skill::WholeSizes || !piece.is_counted_twice).then(|| {
        let plan_digest = [&assignment.plan_digest[..], &piece.tree_digest].concat();
        let assignment = Some(v1::Assignment { plan_digest, ..assignment.clone() });
        v1::WorkReply { reply: Some(v1::LeaseReply { assignment, idle: false }), ..Default::default() }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_workers_count_only_while_they_give_signs() {
        let (mut old, now) = (OldWorkers { has_warned: true, ..OldWorkers::default() }, Instant::now());
        assert!(!old.has_others(now));
        old.note_other(now);
        assert!(old.has_others(now + OTHERS_ARE_GONE / 2));
        assert!(!old.has_others(now + OTHERS_ARE_GONE) && !old.has_warned);
    }
}
