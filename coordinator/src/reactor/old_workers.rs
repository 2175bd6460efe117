//! Workers of the first release cannot take pieces. While they are the only ones, a size that nobody has begun is
//! planned as one tree, as that release would have done.

use std::time::Duration;

use segre_solver::{PLANNING_ALLOWANCE, PlanError, Planned};
use tokio::task::JoinHandle;

use super::Reactor;
use crate::error::Result;
use crate::{SizeId, SubproblemId};

#[derive(Default)]
pub(super) struct OldWorkers {
    /// Whether any worker that takes pieces has asked this coordinator for work.
    pub has_others: bool,
    planning: Option<(SizeId, SubproblemId, JoinHandle<Result<Planned, PlanError>>)>,
    has_warned: bool,
}

impl Reactor {
    pub(super) async fn serve_old_workers(&mut self) -> Result<()> {
        if let Some((size, id, task)) = self.old_workers.planning.take_if(|(.., task)| task.is_finished()) {
            match task
                .await
                .map_err(|error| error.to_string())
                .and_then(|planned| planned.map_err(|error| error.to_string()))
            {
                _ if self.scheduler.unbegun_size(|other| other == size).is_none() => {}
                Ok(planned) => self.make_whole(size, id, planned).await?,
                Err(error) => self.scheduler.fail(id, error),
            }
        }
        let old = &mut self.old_workers;
        if old.has_others || old.planning.is_some() || !self.calls.has_hungry() {
            return Ok(());
        }
        if let Some((size, id)) = self.scheduler.unbegun_size(|_| true) {
            let plan = self.shared.plans.of_size(size).expect("an open size has its plan");
            let piece = plan.size().whole_piece.expect("an unbegun size is in pieces");
            let seconds = self.store.piece_to_lease(piece).await?.planning_seconds;
            let allowance = Duration::try_from_secs_f64(seconds).unwrap_or(PLANNING_ALLOWANCE);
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
