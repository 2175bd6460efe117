//! The lease loop of one search thread.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use segre_proto::bytes::Bounded;
use segre_proto::v1;
use segre_proto::v1::report_request::Outcome;
use segre_solver::Search;

use crate::compat;
use crate::error::Error;
use crate::held::Signal;
use crate::piece::{self, Job, Undone};
use crate::slice::{self, Done};
use crate::state::Worker;

/// A thread keeps its search for the next lease, which is likely to be of the same tree.
struct Kept {
    digest: Vec<u8>,
    search: Search,
    orbit_count: usize,
}

/// Where the tree of a lease comes from.
enum Fetched {
    Kept,
    OfSize(v1::PlanReply),
    OfPiece(v1::Plan),
    /// The piece is still to be examined.
    Unplanned,
}

/// One lease, with all that its work needs.
struct Task {
    worker: Arc<Worker>,
    signal: Arc<Signal>,
    assignment: v1::Assignment,
    piece: Option<v1::LeasedPiece>,
}

/// Ends when the worker stops, or is idle and was asked to exit then.
pub(crate) async fn run(worker: Arc<Worker>) -> Result<(), Error> {
    let (mut kept, mut supply) = (None, None);
    loop {
        let call = worker.link.call(|client| compat::lease(client, worker.identity.clone()));
        let Some(reply) = worker.stop.run_until_cancelled(call).await else { return Ok(()) };
        let reply = reply?.unwrap_or_default();
        if let Some(errand) = reply.errand {
            crate::errand::run(&worker, errand, &mut supply).await?;
            continue;
        }
        match reply.reply.unwrap_or_default() {
            v1::LeaseReply { assignment: Some(assignment), .. } => {
                let lease = assignment.lease.unwrap_or_default();
                let signal = worker.held.add(lease);
                // A stop that came before the lease was added has not signalled it.
                if !worker.stop.is_cancelled() {
                    let task = Task { worker: worker.clone(), signal, assignment, piece: reply.piece };
                    kept = Arc::new(task).carry_out(kept).await?;
                }
                worker.held.remove(lease);
            }
            v1::LeaseReply { idle: true, .. } if worker.options.exit_when_idle => {
                tracing::debug!("there is no work left");
                return Ok(());
            }
            _ => {}
        }
    }
}

impl Task {
    async fn carry_out(self: Arc<Self>, mut kept: Option<Kept>) -> Result<Option<Kept>, Error> {
        // Others may have finished the size meanwhile.
        let Some(tree) = self.fetch(&kept).await? else { return Ok(kept) };
        let task = self.clone();
        let work = tokio::task::spawn_blocking(move || (task.work(tree, &mut kept), kept));
        let (outcome, kept) =
            work.await.unwrap_or_else(|panic| (Err(Undone::Failed(panic.to_string())), None));
        if !self.signal.abandon.load(Ordering::SeqCst) {
            self.report(outcome).await?;
        }
        Ok(kept)
    }

    /// Names the tree among those of all jobs and databases.
    fn digest(&self) -> Vec<u8> {
        let of_piece = self.piece.as_ref().map_or(&[][..], |piece| &piece.tree_digest);
        [&self.assignment.plan_digest[..], of_piece].concat()
    }

    async fn fetch(&self, kept: &Option<Kept>) -> Result<Option<Fetched>, Error> {
        let link = &self.worker.link;
        Ok(match &self.piece {
            Some(piece) if piece.tree_digest.is_empty() => Some(Fetched::Unplanned),
            _ if kept.as_ref().is_some_and(|kept| kept.digest == self.digest()) => Some(Fetched::Kept),
            Some(piece) => {
                let request =
                    || v1::PiecePlanRequest { piece: piece.id, tree_digest: piece.tree_digest.clone() };
                link.call(|mut client| async move { client.get_piece_plan(request()).await })
                    .await?
                    .map(Fetched::OfPiece)
            }
            None => {
                let request = || v1::PlanRequest { plan_digest: self.assignment.plan_digest.clone() };
                link.call(|mut client| async move { client.get_plan(request()).await })
                    .await?
                    .map(Fetched::OfSize)
            }
        })
    }

    /// The part that blocks.
    fn work(&self, tree: Fetched, kept: &mut Option<Kept>) -> Result<Done, Undone> {
        let Self { worker, signal, assignment, piece } = self;
        let (counter, stop) = (&worker.held.nodes, worker.stop.clone());
        let (search, orbit_count) = match (tree, piece) {
            (Fetched::OfSize(reply), _) => {
                let orbit_count = reply.matrix.as_ref().map_or(0, |matrix| matrix.point_sizes.len());
                (compat::whole_search(reply)?, orbit_count)
            }
            (Fetched::OfPiece(plan), Some(piece)) => {
                let job = Job::of(piece, &worker.last_job)?;
                let watch = piece::watch(signal.clone(), stop, Duration::ZERO);
                (job.prepare(piece, plan, &watch)?, job.orbit_count)
            }
            (Fetched::Unplanned, Some(piece)) => {
                return Job::of(piece, &worker.last_job)?.examine(piece, assignment, stop, signal, counter);
            }
            _ => kept
                .take()
                .map(|kept| (kept.search, kept.orbit_count))
                .expect("the search was seen to be kept"),
        };
        signal.advance();
        let kept = kept.insert(Kept { digest: self.digest(), search, orbit_count });
        Ok(slice::search(&mut kept.search, orbit_count, assignment, signal, counter)?)
    }

    async fn report(&self, outcome: Result<Done, Undone>) -> Result<(), Error> {
        let (outcome, Done { mass, planning_seconds, verdict, .. }) = match outcome {
            Ok(mut done) => (Outcome::Slice(std::mem::take(&mut done.slice)), done),
            Err(Undone::Interrupted) => return Ok(()),
            Err(Undone::Failed(failure)) => {
                tracing::error!(failure, "the solver failed");
                (Outcome::Failure(failure), Done::default())
            }
        };
        let report = v1::ReportRequest {
            worker: Some(self.worker.identity.clone()),
            lease: self.assignment.lease,
            plan_digest: self.assignment.plan_digest.clone(),
            outcome: Some(outcome),
        };
        let link = &self.worker.link;
        if let Some(piece) = &self.piece {
            let report = &v1::PieceReport {
                report: Some(report),
                piece: piece.id,
                weight: mass.to_string(),
                planning_seconds,
                verdict,
            }
            .bounded();
            link.call(|mut client| async move { client.report_piece(report.clone()).await }).await?;
        } else {
            let report = &report.bounded();
            link.call(|mut client| async move { client.report(report.clone()).await }).await?;
        }
        Ok(())
    }
}
