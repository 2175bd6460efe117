//! Checking what workers send.

use std::sync::Arc;

use segre_geometry::limits::MAX_ORBITS;
use segre_proto::bytes::LONGEST_FAILURE;
use segre_proto::v1::report_request::Outcome as Reported;
use segre_proto::{Malformed, PROTOCOL_VERSION, v1};
use segre_solver::Mass;
use tonic::Status;

use super::state::{Service, plain_text, stopping};
use crate::open_sizes::OpenSize;
use crate::reactor::{Command, Finding, Heartbeat, Outcome, Report};
use crate::scheduler::{Lease, Searched, Worker};

const MOST_THREADS: u32 = 4096;
const MOST_CUTS: usize = 1024;

pub(super) fn introduced(worker: Option<v1::Worker>) -> Result<Worker, Status> {
    let v1::Worker { name, host, threads, protocol } = worker.ok_or_else(|| Malformed::missing("worker"))?;
    if protocol != PROTOCOL_VERSION {
        return Err(Status::failed_precondition(format!(
            "this worker speaks protocol {protocol}, but the coordinator (segre {}) speaks {PROTOCOL_VERSION}: run the same version on both",
            env!("CARGO_PKG_VERSION")
        )));
    }
    if name.is_empty() || !(1..=MOST_THREADS).contains(&threads) {
        return Err(Status::invalid_argument(format!(
            "a worker needs a name, and from 1 to {MOST_THREADS} threads"
        )));
    }
    Ok(Worker { name: plain_text(&name, 200), host: plain_text(&host, 200), threads })
}

pub(super) fn heartbeat(pulse: v1::PulseRequest) -> Result<Heartbeat, Status> {
    let request = pulse.heartbeat.ok_or_else(|| Malformed::missing("heartbeat"))?;
    let worker = introduced(request.worker)?;
    if request.leases.len().max(pulse.progress.len()) > MOST_THREADS as usize {
        return Err(Status::invalid_argument(format!("a heartbeat lists at most {MOST_THREADS} leases")));
    }
    let leases: Vec<Lease> = request.leases.into_iter().map(Into::into).collect();
    let mut progress = Vec::new();
    for v1::LeaseProgress { lease, steps } in pulse.progress {
        progress.push((lease.ok_or_else(|| Malformed::missing("lease"))?.into(), steps));
    }
    // A worker may count no steps. If it has only one thread, its nodes tell the same.
    if progress.is_empty() && worker.threads == 1 {
        progress.extend(leases.iter().map(|&lease| (lease, request.nodes)));
    }
    Ok(Heartbeat { worker, leases, progress, nodes: request.nodes, leaving: request.leaving })
}

impl Service {
    /// Checks and classifies a report's sets, which have this mass. It is taken to be on the root of its size.
    /// `None` if that size is no longer open.
    pub(super) async fn check(
        &self,
        request: v1::ReportRequest,
        mass: Option<Mass>,
    ) -> Result<Option<(Arc<OpenSize>, Report)>, Status> {
        let worker = introduced(request.worker)?;
        let lease = request.lease.ok_or_else(|| Malformed::missing("lease"))?.into();
        let reported = request.outcome.ok_or_else(|| Malformed::missing("slice or failure"))?;
        let Some(open) = self.shared.sizes.named(&request.plan_digest) else { return Ok(None) };
        let (size, piece) = (open.stored().id, open.stored().root);
        let outcome = match reported {
            Reported::Failure(error) => Outcome::Failed(plain_text(&error, LONGEST_FAILURE)),
            Reported::Slice(v1::Slice { solutions, rest, nodes, seconds }) => {
                let fits =
                    rest.len() <= MOST_CUTS && rest.iter().all(|path| path.entries.len() <= MAX_ORBITS);
                if !fits || !(0.0..1e9).contains(&seconds) || nodes >= 1 << 56 {
                    return Err(Status::invalid_argument(
                        "the slice has too long a rest, or an impossible time or count",
                    ));
                }
                let rest = rest.into_iter().map(Into::into).collect();
                let searched = Searched {
                    rest,
                    nodes,
                    seconds,
                    examining_seconds: 0.0,
                    solutions: solutions.len() as u64,
                };
                self.shared.times.send_modify(|times| times.search += seconds);
                let found = if solutions.is_empty() {
                    Ok(open.classify(&solutions))
                } else {
                    self.commands.send(Command::Classifying(lease)).await.map_err(|_| stopping())?;
                    let _core = self.cores.acquire().await.map_err(|_| stopping())?;
                    let open = open.clone();
                    self.compute(|times| &mut times.classification, move || open.classify(&solutions)).await
                };
                match found {
                    Ok(Ok(found)) => Outcome::Done(searched, Box::new(Finding::Solutions(found, mass))),
                    Ok(Err(reason)) => Outcome::Invalid(reason),
                    // It would panic again each time that the report was repeated, and the job would never end.
                    Err(panic) => Outcome::Failed(plain_text(panic.message(), LONGEST_FAILURE)),
                }
            }
        };
        Ok(Some((open, Report { worker, lease, size, piece, outcome })))
    }
}
