//! Recording what a worker has done with a lease.

use segre_solver::Mass;
use tonic::Status;

use super::commands::{Finding, NewSplit, Outcome, Report};
use super::state::Reactor;
use super::workers::refusal;
use crate::error::Result;
use crate::ids::{PieceId, SizeId, SubproblemId};
use crate::scheduler::{Searched, WorkerName};
use crate::store::Found;

impl Reactor {
    /// The inner result is whether the report counted.
    pub(super) async fn report(
        &mut self,
        worker: &WorkerName,
        report: Report,
    ) -> Result<Result<bool, Status>> {
        let Report { lease, size, piece, outcome, .. } = report;
        let claimed =
            self.scheduler.claimed(lease).filter(|claimed| (claimed.size, claimed.piece) == (size, piece));
        match (outcome, claimed) {
            (Outcome::Invalid(reason), _) => {
                tracing::error!(worker = &**worker, reason, "a worker is refused");
                let refused = refusal(worker, &reason);
                self.scheduler.roster.refuse(worker, reason);
                self.scheduler.release_all(worker);
                self.calls.dismiss(worker);
                return Ok(Err(refused));
            }
            (_, None) => return Ok(Ok(false)),
            (Outcome::Failed(error), Some(_)) => {
                tracing::warn!(
                    worker = &**worker,
                    subproblem = lease.subproblem.0,
                    error,
                    "the solver failed"
                );
                self.scheduler.fail(lease.subproblem, error);
            }
            (Outcome::Done(searched, finding), Some(subproblem)) => {
                let is_planned = self.scheduler.is_planned(subproblem);
                let fits = match &*finding {
                    Finding::Solutions(_, mass) => is_planned || (searched.rest.is_empty() && mass.is_some()),
                    Finding::Split(..) => {
                        !is_planned && (searched.solutions == 0 || self.scheduler.is_lifted(size))
                    }
                    Finding::Planned(_) => !is_planned,
                };
                if !fits {
                    return Ok(Err(Status::invalid_argument(
                        "the report is not of the kind that the lease asked for",
                    )));
                }
                if subproblem.range.split(&searched.rest).is_none() {
                    return Ok(Err(Status::invalid_argument(
                        "the rest does not lie inside the subproblem, in order",
                    )));
                }
                let work = Work { worker, id: lease.subproblem, size, piece, is_planned, searched };
                self.record(&work, *finding).await?;
            }
        }
        Ok(Ok(true))
    }

    async fn record(&mut self, work: &Work<'_>, finding: Finding) -> Result<()> {
        let Work { id, size, piece, ref searched, .. } = *work;
        self.begin().await?;
        match finding {
            Finding::Solutions(found, mass) => {
                if self.record_classes(work, &found).await? {
                    self.record_slice(work, mass).await?;
                }
            }
            Finding::Split(split, found, mass) => {
                if self.record_classes(work, &found).await? {
                    self.record_split(work, split, &mass).await?;
                }
            }
            Finding::Planned(tree) => {
                self.scheduler.open_tree(id, self.store.plan_piece(piece, *tree).await?, searched)
            }
        }
        if !self.scheduler.is_open(size) {
            self.shared.sizes.remove(size);
            if self.store.count_twice(size).await? {
                tracing::debug!(size = size.0, "a size is complete");
            } else {
                tracing::error!(size = size.0, "the two counts of a size differ, so it is not complete");
            }
        }
        Ok(())
    }

    /// Returns false if the job wanted fewer classes. The work is then queued again: if the job is resumed, it is done
    /// once more, and its mass is added then.
    async fn record_classes(&mut self, work: &Work<'_>, found: &Found) -> Result<bool> {
        let recorded = self.store.record(found, self.scheduler.room(work.size)).await?;
        if recorded.classes > 0 {
            self.scheduler.add_classes(self.scheduler.job_of(work.size), recorded.classes);
        }
        if !recorded.is_whole {
            self.scheduler.requeue(work.id);
        }
        Ok(recorded.is_whole)
    }

    async fn record_split(&mut self, work: &Work<'_>, split: NewSplit, mass: &Mass) -> Result<()> {
        let Work { worker, id, size, piece, ref searched, .. } = *work;
        let new = self.store.split_piece(size, piece, &split.rule, &split.children).await?;
        if self.scheduler.is_lifted(size) {
            self.store.add_mass(piece, mass).await?;
            self.store.drop_projections(size, piece).await?;
        } else if split.has_lifts {
            self.store.note_lifts(size).await?;
            self.scheduler.note_lifts(size);
        }
        self.scheduler.finish_piece(id, worker, searched, &new);
        Ok(())
    }

    async fn record_slice(&mut self, work: &Work<'_>, mass: Option<Mass>) -> Result<()> {
        let Work { worker, id, size, piece, is_planned, ref searched } = *work;
        match mass {
            // Most ranges of a long search hold no solution, and need no write.
            Some(mass) if is_planned && mass == Mass::default() => {}
            None if searched.solutions == 0 => {}
            Some(mass) => self.store.add_mass(piece, &mass).await?,
            None => self.store.count_only_once(size).await?,
        }
        if !is_planned {
            self.scheduler.finish_piece(id, worker, searched, &[]);
        } else if self.scheduler.record(id, worker, searched).has_finished_tree {
            self.store.finish_tree(size, piece).await?;
        }
        Ok(())
    }
}

/// A report that was found to fit its lease.
struct Work<'a> {
    worker: &'a WorkerName,
    id: SubproblemId,
    size: SizeId,
    piece: PieceId,
    is_planned: bool,
    searched: Searched,
}
