//! Every method of the gRPC service, as a client calls it and as a server implements it.

use std::ops::Deref;

use segre_proto::v1::coordinator_server::Coordinator;
use segre_proto::{Client, v1};
use tonic::{Request, Response, Status, Streaming};

struct Proxy(Client);

macro_rules! forward {
    ($($method:ident($request:ty) -> $reply:ty;)*) => {
        #[tonic::async_trait]
        impl Coordinator for Proxy {
            type WatchStatusStream = Streaming<v1::Status>;

            $(async fn $method(&self, request: Request<$request>) -> Result<Response<$reply>, Status> {
                self.0.clone().$method(request).await
            })*
        }
    };
}

forward! {
    submit(v1::SubmitRequest) -> v1::SubmitReply;
    control(v1::ControlRequest) -> v1::ControlReply;
    get_status(v1::StatusRequest) -> v1::Status;
    watch_status(v1::StatusRequest) -> Streaming<v1::Status>;
    get_overview(v1::StatusRequest) -> v1::Overview;
    list_classes(v1::ListClassesRequest) -> v1::ClassPage;
    lease(v1::LeaseRequest) -> v1::LeaseReply;
    get_plan(v1::PlanRequest) -> v1::PlanReply;
    report(v1::ReportRequest) -> v1::ReportReply;
    heartbeat(v1::HeartbeatRequest) -> v1::HeartbeatReply;
    lease_work(v1::LeaseRequest) -> v1::WorkReply;
    get_piece_plan(v1::PiecePlanRequest) -> v1::Plan;
    report_piece(v1::PieceReport) -> v1::ReportReply;
    pulse(v1::PulseRequest) -> v1::HeartbeatReply;
    find(v1::FindRequest) -> v1::FindStatus;
    get_finds(v1::FindsRequest) -> v1::Finds;
    report_errand(v1::ErrandReport) -> v1::ReportReply;
}

fn overviews_read_as_what_they_wrap() {
    implements!(v1::JobOverview: Deref<Target = v1::JobStatus>);
    implements!(v1::TableOverview: Deref<Target = v1::MergedTable>);
    implements!(v1::WorkerOverview: Deref<Target = v1::WorkerStatus>);
}
