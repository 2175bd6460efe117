//! The hyperovals of PG(2,4), by the solver alone and by a cluster whose worker talks through a proxy of our own.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use segre_coordinator::{ClassFilter, Config, Coordinator, Cursor, Database, JobId, Timing};
use segre_geometry::{ClassId, OrbitSet, Prescribed, Problem, Sizes, Space};
use segre_proto::v1::coordinator_server::{self, CoordinatorServer};
use segre_proto::{Client, Credentials, v1};
use segre_solver::{Arithmetic, PLANNING_ALLOWANCE, Path, Range, Search, Sink};
use segre_worker::{Options, Source};
use tokio_util::sync::CancellationToken;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Endpoint, Server};
use tonic::{Request, Response, Status, Streaming};

fn hyperovals() -> Problem {
    Problem {
        space: Arc::new(Space::new(4, 3).unwrap()),
        prescribed: Prescribed::Group { label: "trivial".to_owned(), generators: Vec::new() },
        sizes: Sizes::Only(vec![6]),
    }
}

struct Solutions(Vec<OrbitSet>);

impl Sink for Solutions {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.0.push(set);
        ControlFlow::Continue(())
    }

    fn visited(&mut self, _: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

fn ids_from_the_solver() -> BTreeSet<ClassId> {
    let case = hyperovals().cases().unwrap().searched.remove(0);
    let (matrix, symmetry) = (case.orbits.matrix(), case.orbits.symmetry());
    assert_eq!(segre_checker::recount(matrix, &case.rows), [Ok(168)]);
    let plan = segre_solver::plan(matrix, &symmetry, &case.rows, PLANNING_ALLOWANCE).unwrap().remove(0).plan;
    let mut search = Search::new(matrix.clone(), &symmetry.generators, plan, Arithmetic::Fastest).unwrap();
    let mut found = Solutions(Vec::new());
    assert_eq!(search.run(&Range { start: Path(Vec::new()), end: None }, 1, &mut found), []);
    found.0.iter().map(|set| case.orbits.classify(set, &symmetry.order).id).collect()
}

/// It has only the methods that the service had at first.
struct Proxy(Client);

macro_rules! forward {
    ($($method:ident($request:ty) -> $reply:ty;)*) => {
        #[tonic::async_trait]
        impl coordinator_server::Coordinator for Proxy {
            type WatchStatusStream = Streaming<v1::Status>;

            $(async fn $method(&self, request: Request<$request>) -> Result<Response<$reply>, Status> {
                self.0.clone().$method(request.into_inner()).await
            })*
        }
    };
}

forward! {
    submit(v1::SubmitRequest) -> v1::SubmitReply;
    control(v1::ControlRequest) -> v1::ControlReply;
    get_status(v1::StatusRequest) -> v1::Status;
    watch_status(v1::StatusRequest) -> Streaming<v1::Status>;
    list_classes(v1::ListClassesRequest) -> v1::ClassPage;
    lease(v1::LeaseRequest) -> v1::LeaseReply;
    get_plan(v1::PlanRequest) -> v1::PlanReply;
    report(v1::ReportRequest) -> v1::ReportReply;
    heartbeat(v1::HeartbeatRequest) -> v1::HeartbeatReply;
}

fn through_a_proxy(client: Client) -> Client {
    let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap();
    let endpoint = Endpoint::from_shared(format!("http://{}", incoming.local_addr().unwrap())).unwrap();
    let server = Server::builder().add_service(CoordinatorServer::new(Proxy(client)));
    tokio::spawn(server.serve_with_incoming(incoming));
    Credentials::default().client(endpoint.connect_lazy())
}

#[tokio::test(flavor = "multi_thread")]
async fn a_program_of_the_release_still_classifies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plane.db");
    let timing = Timing { lease: Duration::from_secs(60), longest_slice: Duration::from_secs(5) };
    let config = Config { timing, threads: 1, serves_all_jobs: true };
    let coordinator = Coordinator::start(&path, &config).await.unwrap();
    let mut client = through_a_proxy(coordinator.client());

    let problem = Some((&hyperovals()).into());
    let submission = v1::SubmitRequest { problem, stop_after: None, planning_seconds: None, resume: true };
    let jobs = client.submit(submission).await.unwrap().into_inner().jobs;
    let options = Options { threads: 1, exit_when_idle: true, give_up_after: None };
    segre_worker::run(Source::InProcess(Box::new(client.clone())), options, CancellationToken::new())
        .await
        .unwrap();

    let request = v1::StatusRequest { jobs, surveys: true, catalogues: true, interval_seconds: None };
    let status = client.get_status(request.clone()).await.unwrap().into_inner();
    assert_eq!((status.jobs[0].state(), &*status.jobs[0].sizes[0].sets), (v1::JobState::Complete, "168"));
    assert!(status.times.is_some() && status.catalogues[0].complete);
    let watched = client.watch_status(request.clone()).await.unwrap().get_mut().message().await.unwrap();
    assert_eq!(watched.unwrap().jobs, status.jobs);
    coordinator.stop().await.unwrap();

    let database = Database::open(&path).await.unwrap();
    let stored: v1::Status = database.status(&request).await.unwrap();
    assert_eq!((stored.jobs, stored.catalogues), (status.jobs, status.catalogues));
    assert_eq!(database.job(JobId(1)).await.unwrap().sizes[0].parameters.weights(), [4, 6]);
    let filter = ClassFilter { jobs: vec![JobId(1)], sizes: vec![6], stabilisers: vec![720u32.into()] };
    let classes = database.classes(&filter, Cursor::default(), 10).await.unwrap();
    assert_eq!(classes.len(), 1);
    assert_eq!(ids_from_the_solver(), BTreeSet::from([classes[0].id]));
    database.close().await;
}
