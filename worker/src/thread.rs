//! The lease loop of one search thread.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use segre_proto::v1;
use segre_proto::v1::report_request::Outcome;

use crate::held::Signal;
use crate::slice::Prepared;
use crate::{Error, Worker};

/// Ends when the worker stops, or is idle and was asked to exit then.
pub(crate) async fn run(worker: Arc<Worker>) -> Result<(), Error> {
    let mut prepared = None;
    loop {
        let request = || v1::LeaseRequest { worker: Some(worker.identity.clone()) };
        let call = worker.link.call(|mut client| async move { client.lease(request()).await });
        let Some(reply) = worker.stop.run_until_cancelled(call).await else { return Ok(()) };
        match reply?.unwrap_or_default() {
            v1::LeaseReply { assignment: Some(assignment), .. } => {
                let lease = assignment.lease.unwrap_or_default();
                let signal = worker.held.add(lease);
                // A stop that came before the lease was added has not signalled it.
                if !worker.stop.is_cancelled() {
                    work(&worker, assignment, signal, &mut prepared).await?;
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

async fn work(
    worker: &Arc<Worker>,
    assignment: v1::Assignment,
    signal: Arc<Signal>,
    prepared: &mut Option<Prepared>,
) -> Result<(), Error> {
    let (lease, plan_digest) = (assignment.lease, assignment.plan_digest.clone());
    let plan = match prepared.take().filter(|prepared| prepared.digest == plan_digest) {
        Some(prepared) => Ok(prepared),
        None => {
            let request = || v1::PlanRequest { plan_digest: plan_digest.clone() };
            let reply =
                worker.link.call(|mut client| async move { client.get_plan(request()).await }).await?;
            // Others have finished the size meanwhile.
            let Some(reply) = reply else { return Ok(()) };
            Err(reply)
        }
    };

    let search = {
        let (worker, signal) = (worker.clone(), signal.clone());
        move || {
            let prepare = |reply| Prepared::new(assignment.plan_digest.clone(), reply);
            let mut plan = plan.or_else(prepare)?;
            signal.advance();
            let slice = plan.search(&assignment, &signal, &worker.held.nodes)?;
            Ok((plan, slice))
        }
    };
    let outcome =
        match tokio::task::spawn_blocking(search).await.unwrap_or_else(|panic| Err(panic.to_string())) {
            Ok((plan, slice)) => {
                *prepared = Some(plan);
                Outcome::Slice(slice)
            }
            Err(failure) => {
                tracing::error!(failure, "the solver failed");
                Outcome::Failure(failure)
            }
        };
    if !signal.abandon.load(Ordering::SeqCst) {
        let report = &v1::ReportRequest {
            worker: Some(worker.identity.clone()),
            lease,
            plan_digest,
            outcome: Some(outcome),
        };
        worker.link.call(|mut client| async move { client.report(report.clone()).await }).await?;
    }
    Ok(())
}
