//! Recording what a worker has done with a lease.

use segre_proto::v1;
use segre_solver::Weight;
use tonic::Status;

use super::Reactor;
use super::commands::refusal;
use crate::error::Result;
use crate::scheduler::{Lease, Searched, WorkerName};
use crate::store::{self, Found, NewPiece};
use crate::{PieceId, SizeId};

pub(crate) struct Report {
    pub worker: v1::Worker,
    pub lease: Lease,
    pub size: SizeId,
    pub piece: PieceId,
    pub outcome: Outcome,
    /// For a piece that was searched, split or planned.
    pub examined: Option<Examined>,
}

pub(crate) enum Outcome {
    Searched(Searched, Found),
    Failed(String),
    /// The worker reported a set that is not a solution.
    Invalid(String),
}

pub(crate) enum Examined {
    /// A range was searched, or all of a piece that has no stored plan. Its solutions count for this.
    Weighed(Weight),
    Split {
        rule: Vec<u8>,
        children: Vec<NewPiece>,
    },
    /// The plan has been checked in integers.
    Planned(v1::PlannedPiece),
}

impl Reactor {
    /// The inner result is whether the report counted.
    pub(super) async fn report(
        &mut self,
        worker: &WorkerName,
        report: Report,
    ) -> Result<Result<bool, Status>> {
        let Report { lease, size, piece, outcome, examined, .. } = report;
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
            (Outcome::Searched(searched, found), Some(subproblem)) => {
                let is_planned = self.scheduler.is_planned(subproblem);
                let fits = match examined {
                    None => piece == PieceId::WHOLE,
                    Some(_) if piece == PieceId::WHOLE => false,
                    Some(Examined::Weighed(_)) => is_planned || searched.rest.is_empty(),
                    Some(_) => !is_planned,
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
                let work = Work { worker, lease, piece, is_planned, searched };
                self.record(work, &found, examined).await?;
            }
        }
        Ok(Ok(true))
    }

    async fn record(&mut self, work: Work<'_>, found: &Found, examined: Option<Examined>) -> Result<()> {
        let (Work { worker, lease, piece, is_planned, searched }, size) = (work, found.size);
        let id = lease.subproblem;
        self.begin().await?;
        let recorded = self.store.record(found, self.scheduler.room(size)).await?;
        if recorded.classes > 0 {
            self.scheduler.add_classes(self.scheduler.job_of(size), recorded.classes);
        }
        match examined {
            _ if !recorded.is_whole => self.scheduler.requeue(id),
            None => _ = self.scheduler.record(id, worker, &searched),
            Some(Examined::Weighed(weight)) => {
                self.store.weigh_piece(piece, &weight).await?;
                if !is_planned {
                    self.scheduler.settle_piece(id, worker, &searched, &[]);
                } else if self.scheduler.record(id, worker, &searched).has_finished_tree {
                    self.store.finish_tree(piece).await?;
                }
            }
            Some(Examined::Split { rule, children }) => {
                let new = self.store.split_piece(size, piece, &rule, &children).await?;
                self.scheduler.settle_piece(id, worker, &searched, &new);
            }
            Some(Examined::Planned(planned)) => {
                self.store.plan_piece(piece, &planned).await?;
                self.scheduler.plant(id, store::tree(planned.estimate.unwrap_or_default()), searched.seconds);
            }
        }
        if !self.scheduler.is_open(size) {
            self.shared.plans.remove(size);
            if piece == PieceId::WHOLE || self.store.count_twice(size).await? {
                tracing::debug!(size = %found.parameters, "a size is complete");
            } else {
                tracing::error!(size = %found.parameters, "the two counts of a size differ, so it is not complete");
            }
        }
        Ok(())
    }
}

/// A report that was found to fit its lease.
struct Work<'a> {
    worker: &'a WorkerName,
    lease: Lease,
    piece: PieceId,
    is_planned: bool,
    searched: Searched,
}
