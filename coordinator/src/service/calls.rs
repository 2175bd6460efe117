//! Each call of the service, and where it goes.

use segre_geometry::Conditions;
use segre_proto::bytes::checked_reply;
use segre_proto::v1::coordinator_server::Coordinator;
use segre_proto::{Malformed, v1};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use super::reading::Listed;
use super::state::Service;
use super::workers;
use crate::reactor::Command;
use crate::scheduler::Skill;
use crate::status::{Action, FindState, StatusOptions};

/// What to do about finds whose tables pass the limit of a reply.
const FROM_THE_FILE: &str = "read the database itself, with `segre status --db`";

type Answer<T> = Result<Response<T>, Status>;

/// tonic drops a handler when its call is cancelled. Work that should be kept runs in a task of its own.
async fn detached<T: Send + 'static>(
    work: impl Future<Output = Result<T, Status>> + Send + 'static,
) -> Answer<T> {
    tokio::spawn(work).await.map_err(|error| Status::internal(error.to_string()))?.map(Response::new)
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WatchStatusStream = ReceiverStream<Result<v1::Status, Status>>;

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Answer<v1::SubmitReply> {
        detached(self.clone().plan_and_store(request.into_inner(), Conditions::default())).await
    }

    async fn submit_codes(&self, request: Request<v1::SubmitCodesRequest>) -> Answer<v1::SubmitReply> {
        let v1::SubmitCodesRequest { request, conditions } = request.into_inner();
        let request = request.ok_or_else(|| Malformed::missing("request"))?;
        detached(self.clone().plan_and_store(request, conditions.parse().map_err(Malformed::from)?)).await
    }

    async fn control(&self, request: Request<v1::ControlRequest>) -> Answer<v1::ControlReply> {
        let (job, action) = (request.get_ref().job, request.get_ref().action().try_into()?);
        self.ask(|reply| Command::Control(job.into(), action, reply)).await?;
        let jobs = self.overview(StatusOptions::of_jobs([job])).await?.jobs;
        let state = jobs.first().map_or(v1::JobState::Unspecified, |job| job.state.into());
        Ok(Response::new(v1::ControlReply { state: state.into() }))
    }

    async fn get_status(&self, request: Request<v1::StatusRequest>) -> Answer<v1::Status> {
        self.require_two_weights(&request.get_ref().jobs).await?;
        self.status(request.into_inner()).await.map(Response::new)
    }

    async fn get_overview(&self, request: Request<v1::StatusRequest>) -> Answer<v1::Overview> {
        self.require_two_weights(&request.get_ref().jobs).await?;
        self.status(request.into_inner()).await.map(Response::new)
    }

    async fn get_snapshot(&self, request: Request<v1::StatusRequest>) -> Answer<v1::Snapshot> {
        self.status(request.into_inner()).await.map(Response::new)
    }

    async fn watch_status(&self, request: Request<v1::StatusRequest>) -> Answer<Self::WatchStatusStream> {
        self.clone().watch(request.into_inner()).map(Response::new)
    }

    async fn list_classes(&self, request: Request<v1::ListClassesRequest>) -> Answer<v1::ClassPage> {
        self.require_two_weights(request.get_ref().job.as_slice()).await?;
        self.page(request.into_inner(), Listed::TwoWeight).await.map(Response::new)
    }

    async fn list_codes(&self, request: Request<v1::ListClassesRequest>) -> Answer<v1::ClassPage> {
        self.page(request.into_inner(), Listed::All).await.map(Response::new)
    }

    async fn lease(&self, request: Request<v1::LeaseRequest>) -> Answer<v1::LeaseReply> {
        let worker = workers::introduced(request.into_inner().worker)?;
        let work = self.ask(|reply| Command::Lease(worker, Skill::WholeSizes, reply)).await?;
        Ok(Response::new(work.reply.unwrap_or_default()))
    }

    async fn lease_work(&self, request: Request<v1::LeaseRequest>) -> Answer<v1::WorkReply> {
        let worker = workers::introduced(request.into_inner().worker)?;
        self.ask(|reply| Command::Lease(worker, Skill::Pieces, reply)).await.map(Response::new)
    }

    async fn lease_any_work(&self, request: Request<v1::LeaseRequest>) -> Answer<v1::WorkReply> {
        let worker = workers::introduced(request.into_inner().worker)?;
        self.ask(|reply| Command::Lease(worker, Skill::Conditions, reply)).await.map(Response::new)
    }

    async fn find(&self, request: Request<v1::FindRequest>) -> Answer<v1::FindStatus> {
        Ok(detached(self.clone().start_find(request.into_inner())).await?.map(Into::into))
    }

    async fn control_find(&self, request: Request<v1::ControlFindRequest>) -> Answer<v1::FindOverview> {
        let request = request.into_inner();
        let state = match request.action().try_into()? {
            Action::Pause => FindState::Paused,
            Action::Resume => FindState::Running,
            Action::Cancel => FindState::Cancelled,
        };
        let space = self.change_find(request.q, request.k, state).await?;
        Ok(Response::new(self.shared.database.find_status(space).await?.into()))
    }

    async fn get_finds(&self, _: Request<v1::FindsRequest>) -> Answer<v1::Finds> {
        let finds = self.shared.database.find_statuses().await?.into_iter().map(Into::into).collect();
        checked_reply(v1::Finds { finds }, FROM_THE_FILE).map(Response::new)
    }

    async fn get_find_overviews(&self, _: Request<v1::FindsRequest>) -> Answer<v1::FindOverviews> {
        let finds = self.shared.database.find_statuses().await?.into_iter().map(Into::into).collect();
        checked_reply(v1::FindOverviews { finds }, FROM_THE_FILE).map(Response::new)
    }

    async fn report_errand(&self, request: Request<v1::ErrandReport>) -> Answer<v1::ReportReply> {
        detached(self.clone().record_errand(request.into_inner())).await
    }

    async fn get_piece_plan(&self, request: Request<v1::PiecePlanRequest>) -> Answer<v1::Plan> {
        self.piece_plan(request.into_inner()).await.map(Response::new)
    }

    async fn report_piece(&self, request: Request<v1::PieceReport>) -> Answer<v1::ReportReply> {
        detached(self.clone().check_and_record_piece(request.into_inner())).await
    }

    async fn get_plan(&self, request: Request<v1::PlanRequest>) -> Answer<v1::PlanReply> {
        self.whole_plan(&request.get_ref().plan_digest).await.map(Response::new)
    }

    async fn report(&self, request: Request<v1::ReportRequest>) -> Answer<v1::ReportReply> {
        detached(self.clone().check_and_record(request.into_inner())).await
    }

    async fn heartbeat(&self, request: Request<v1::HeartbeatRequest>) -> Answer<v1::HeartbeatReply> {
        self.pulse(
            request.map(|heartbeat| v1::PulseRequest { heartbeat: Some(heartbeat), progress: Vec::new() }),
        )
        .await
    }

    async fn pulse(&self, request: Request<v1::PulseRequest>) -> Answer<v1::HeartbeatReply> {
        let heartbeat = workers::heartbeat(request.into_inner())?;
        self.ask(|reply| Command::Heartbeat(heartbeat, reply)).await.map(Response::new)
    }
}
