//! Workers of the first release cannot take pieces. While they are the only ones, a size that nobody has begun is
//! planned as one tree, as that release would have done, unless that tree is very long.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use segre_solver::{PLANNING_ALLOWANCE, PlanError, Planned};
use tokio::task::JoinHandle;

use super::Reactor;
use crate::error::Result;
use crate::{SizeId, SubproblemId};

/// Workers that take pieces count as gone after this long without a sign. It outlasts a restart of theirs, since a
/// size that is made one tree meanwhile stays so.
const OTHERS_ARE_GONE: Duration = Duration::from_secs(5 * 60);

type Planning = JoinHandle<Result<Option<Planned>, PlanError>>;

#[derive(Default)]
pub(super) struct OldWorkers {
    /// When a worker that takes pieces last asked this coordinator for work, or held a piece.
    others_seen: Option<Instant>,
    planning: Option<(SizeId, SubproblemId, Planning)>,
    /// The sizes that have had their turn.
    tried: HashSet<SizeId>,
    has_warned: bool,
}

impl OldWorkers {
    pub fn note_other(&mut self, now: Instant) {
        (self.others_seen, self.has_warned) = (Some(now), false);
    }

    fn has_others(&self, now: Instant) -> bool {
        self.others_seen.is_some_and(|seen| now - seen < OTHERS_ARE_GONE)
    }
}

impl Reactor {
    pub(super) async fn serve_old_workers(&mut self, now: Instant) -> Result<()> {
        if self.scheduler.has_leased_pieces() {
            self.old_workers.note_other(now);
        }
        if self.old_workers.has_others(now) {
            return Ok(());
        }
        // A size that cannot be planned as one tree stays in pieces.
        if let Some((size, id, task)) = self.old_workers.planning.take_if(|(.., task)| task.is_finished())
            && let Ok(Ok(Some(planned))) = task.await
            && self.scheduler.unbegun_size(|other| other == size).is_some()
        {
            return self.make_whole(size, id, planned).await;
        }
        let old = &mut self.old_workers;
        if old.planning.is_some() || !self.calls.has_hungry() {
            return Ok(());
        }
        if let Some((size, id)) = self.scheduler.unbegun_size(|size| !old.tried.contains(&size)) {
            let plan = self.shared.plans.of_size(size).expect("an open size has its plan");
            let piece = plan.size().whole_piece.expect("an unbegun size is in pieces");
            let seconds = self.store.piece_to_lease(piece).await?.planning_seconds;
            let allowance = Duration::try_from_secs_f64(seconds).unwrap_or(PLANNING_ALLOWANCE);
            old.tried.insert(size);
            old.planning =
                Some((size, id, tokio::task::spawn_blocking(move || plan.plan_as_one_tree(allowance))));
        }
        if self.scheduler.has_waiting_pieces() && !std::mem::replace(&mut old.has_warned, true) {
            tracing::warn!(
                "the workers are too old to take pieces, so the job is far slower, or waits: update segre on them"
            );
        }
        Ok(())
    }

    async fn make_whole(&mut self, size: SizeId, id: SubproblemId, planned: Planned) -> Result<()> {
        self.begin().await?;
        self.scheduler.make_whole(id, &planned.estimate);
        self.store.make_whole(size, planned).await?;
        let job = self.store.job(self.scheduler.job_of(size)).await?;
        self.shared.plans.remove(size);
        self.shared.plans.add(job, |other| other == size);
        Ok(())
    }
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
