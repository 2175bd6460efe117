//! What a coordinator of an earlier release needs, and any size that an earlier release planned as one tree on all orbits.

use segre_proto::{Client, Malformed, v1};
use segre_solver::{Arithmetic, Search};
use tonic::{Code, Response, Status};

/// Asks for work. An earlier coordinator has only two weights, and one from before pieces only ranges of whole sizes.
pub(crate) async fn lease(mut client: Client, worker: v1::Worker) -> Result<Response<v1::WorkReply>, Status> {
    let request = v1::LeaseRequest { worker: Some(worker) };
    match client.lease_any_work(request.clone()).await {
        Err(status) if status.code() == Code::Unimplemented => {}
        other => return other,
    }
    match client.lease_work(request.clone()).await {
        Err(status) if status.code() == Code::Unimplemented => {
            let reply = client.lease(request).await?;
            Ok(reply.map(|reply| v1::WorkReply { reply: Some(reply), ..Default::default() }))
        }
        other => other,
    }
}

/// Sends a heartbeat. That coordinator takes no progress.
pub(crate) async fn pulse(
    mut client: Client,
    pulse: v1::PulseRequest,
) -> Result<Response<v1::HeartbeatReply>, Status> {
    let heartbeat = pulse.heartbeat.clone().unwrap_or_default();
    match client.pulse(pulse).await {
        Err(status) if status.code() == Code::Unimplemented => client.heartbeat(heartbeat).await,
        other => other,
    }
}

/// The search for a lease that came with no piece.
pub(crate) fn whole_search(reply: v1::PlanReply) -> Result<Search, String> {
    let matrix = reply.matrix.unwrap_or_default().try_into().map_err(|Malformed(cause)| cause)?;
    let (symmetry, plan) =
        (reply.symmetry.unwrap_or_default().permutations(), reply.plan.unwrap_or_default().into());
    Search::new(matrix, &symmetry, plan, Arithmetic::Fastest).map_err(|error| error.to_string())
}
