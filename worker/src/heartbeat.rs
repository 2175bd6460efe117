//! Keeps leases alive, and passes on the coordinator's advice. The coordinator sets the pace, by holding each call.

use std::sync::atomic::Ordering;
use std::time::Duration;

use segre_proto::{Client, v1};
use tonic::{Response, Status};

use crate::compat;
use crate::error::Error;
use crate::state::Worker;

/// Advice is repeated until the report arrives. This keeps the calls from spinning meanwhile.
const AFTER_OLD_NEWS: Duration = Duration::from_millis(20);

async fn beat(
    client: Client,
    worker: &Worker,
    leaving: bool,
) -> Result<Response<v1::HeartbeatReply>, Status> {
    let progress = worker.held.progress();
    let heartbeat = v1::HeartbeatRequest {
        worker: Some(worker.identity.clone()),
        leases: progress.iter().filter_map(|progress| progress.lease).collect(),
        nodes: worker.held.nodes.load(Ordering::Relaxed),
        leaving,
    };
    compat::pulse(client, v1::PulseRequest { heartbeat: Some(heartbeat), progress }).await
}

pub(crate) async fn run(worker: &Worker) -> Error {
    loop {
        let call = worker.link.call(|client| beat(client, worker, false));
        let advice = match call.await {
            Ok(advice) => advice.unwrap_or_default(),
            Err(error) => return error,
        };
        let cut_short = advice.cut_short.iter().map(|&lease| (lease, false));
        let all = cut_short.chain(advice.abandon.iter().map(|&lease| (lease, true)));
        if all.filter(|&(lease, abandon)| worker.held.stop(lease, abandon)).count() == 0 {
            tokio::time::sleep(AFTER_OLD_NEWS).await;
        }
    }
}

/// One attempt. If it fails, any lease that is left runs out by itself.
pub(crate) async fn leave(worker: &Worker) {
    if let Ok(client) = worker.link.client(false) {
        _ = beat(client, worker, true).await;
    }
}
