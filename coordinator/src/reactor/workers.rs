//! Hearing from workers, and telling them of their leases.

use std::time::Instant;

use segre_proto::v1;
use tonic::Status;

use super::commands::{Heartbeat, Reply};
use super::state::Reactor;
use crate::compat::old_workers;
use crate::error::Result;
use crate::scheduler::{Grant, Worker, WorkerName};

pub(super) fn refusal(name: &str, reason: &str) -> Status {
    Status::permission_denied(format!("worker {name} is refused: {reason}"))
}

impl Reactor {
    pub(super) fn hear(&mut self, worker: &Worker, now: Instant) -> Result<WorkerName, Status> {
        self.scheduler.roster.hear(worker, now).map_err(|reason| refusal(&worker.name, &reason))
    }

    pub(super) fn heartbeat(&mut self, heartbeat: Heartbeat, reply: Reply<v1::HeartbeatReply>, now: Instant) {
        match self.hear(&heartbeat.worker, now) {
            Err(refused) => self.after_commit(reply, Err(refused)),
            Ok(worker) if heartbeat.leaving => {
                self.scheduler.release_all(&worker);
                self.scheduler.roster.remove(&worker);
                self.calls.dismiss(&worker);
                self.after_commit(reply, Ok(v1::HeartbeatReply::default()));
            }
            Ok(worker) => {
                self.scheduler.roster.count_nodes(&worker, heartbeat.nodes, now);
                self.scheduler.renew(&worker, &heartbeat.leases, now);
                for (lease, steps) in heartbeat.progress {
                    self.scheduler.note_progress(lease, steps, now);
                }
                self.calls.hold_heartbeat(worker, heartbeat.leases, reply, now);
            }
        }
    }

    /// All that a worker is told of a lease.
    pub(super) async fn describe(&mut self, grant: Grant) -> Result<v1::WorkReply> {
        let size = self.shared.sizes.of_size(grant.size).expect("an open size is in the index");
        let piece = match self.last_tree.clone().filter(|last| last.id == grant.piece) {
            Some(last) => last,
            None => self.store.piece_to_lease(grant.piece).await?,
        };
        self.last_tree = (!piece.tree_digest.is_empty()).then(|| piece.clone());
        let assignment = v1::Assignment {
            lease: Some(grant.lease.into()),
            plan_digest: size.digest.clone(),
            range: Some(grant.range.into()),
            slice_seconds: grant.slice.as_secs_f64(),
            most_solutions: u64::from(size.most_solutions())
                .min(self.scheduler.room(grant.size).unwrap_or(u64::MAX)) as u32,
            pieces: grant.parts,
        };
        if let Some(work) = old_workers::as_whole_size(&assignment, &piece, grant.skill) {
            return Ok(work);
        }
        let orbits = &size.job.case.orbits;
        let piece = v1::LeasedPiece {
            id: piece.id.into(),
            q: orbits.space().dimensions().q,
            k: orbits.space().dimensions().k,
            group: Some(v1::Group::new("", orbits.generators())),
            decisions: piece.decisions,
            tree_digest: piece.tree_digest,
            planning_seconds: piece.planning_seconds,
        };
        let reply = Some(v1::LeaseReply { assignment: Some(assignment), idle: false });
        Ok(v1::WorkReply { reply, piece: Some(piece), errand: None })
    }

    pub(super) async fn serve_old_workers(&mut self, now: Instant) -> Result<()> {
        let is_wanted = self.calls.has_hungry();
        if let Some(planned) = self
            .old_workers
            .plan(&self.scheduler, &self.shared.sizes, &mut self.store, is_wanted, now)
            .await?
        {
            self.begin().await?;
            planned.record(&mut self.scheduler, &mut self.store).await?;
        }
        Ok(())
    }
}
