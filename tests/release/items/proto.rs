//! `segre-proto`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use segre_geometry::{Collineation, Dimensions, OrbitMatrix, Parameters, Problem, Space, Symmetry};
use segre_proto::*;
use segre_solver::{Estimate, Path, Plan, Planned, Range, Split};
use serde::{Deserialize, Serialize};
use tonic::Status;
use tonic::service::Interceptor;
use tonic::transport::Channel;

fn functions() {
    let _: fn(&str, &[Collineation]) -> v1::Group = v1::Group::new;
    let _: fn(&v1::Group, &Space) -> Result<Vec<Collineation>, Malformed> = v1::Group::collineations;
    let _: fn(&v1::Problem) -> u64 = v1::Problem::max_size;
    let _: fn(&v1::Symmetry) -> Vec<Vec<u16>> = v1::Symmetry::permutations;
    let _: fn(&v1::FindRequest) -> Result<(Space, Vec<Parameters>), Malformed> = v1::FindRequest::rows;
    let _: fn(&v1::FindRequest) -> u64 = v1::FindRequest::max_size;
    let _: fn(&v1::FindRow) -> Parameters = v1::FindRow::row;
    let _: fn(&v1::FindRow) -> bool = v1::FindRow::lacks_sets;
    let _: fn(&v1::FindRow) -> v1::Existence = v1::FindRow::existence;
    let _: fn(&v1::FindStatus) -> Dimensions = v1::FindStatus::space;
    let _: fn(&v1::FindStatus, v1::Existence) -> usize = v1::FindStatus::count;
    let _: fn(&v1::FindStatus) -> bool = v1::FindStatus::is_running;
    let _: fn(&v1::FindStatus) -> BTreeSet<u32> = v1::FindStatus::sizes;
    let _: fn(&Space, &[Collineation]) -> v1::PackedGroup = v1::PackedGroup::new;
    let _: fn(&v1::PackedGroup, &Space) -> Result<Vec<Collineation>, Malformed> =
        v1::PackedGroup::collineations;
    let _: fn(v1::Existence) -> &'static str = v1::Existence::word;
    let _: fn(v1::Progress) -> v1::Progress = v1::Progress::derived;
    let _: fn(&v1::Progress) -> bool = v1::Progress::is_known;
    let _: fn(&v1::Progress) -> f64 = v1::Progress::seconds_left;
    let _: fn(&v1::Tally) -> Parameters = v1::Tally::row;
    let _: fn(&v1::JobStatus) -> v1::JobState = v1::JobStatus::state;
    let _: fn(&v1::MergedTable) -> u64 = v1::MergedTable::prime;
    let _: fn(&v1::MergedTable) -> u64 = v1::MergedTable::survey;
    let _: fn(v1::JobState) -> String = v1::JobState::word;
    awaited!(
        v1::Overview::fetch(client: &mut Client, request: v1::StatusRequest) -> Result<v1::Overview, Status>
    );
    let _: fn(&v1::SubmitRequest) -> u64 = v1::SubmitRequest::stop_after;
    let _: fn(&v1::SubmitRequest) -> f64 = v1::SubmitRequest::planning_seconds;
    let _: fn(&v1::SubmitReply) -> u64 = v1::SubmitReply::survey;
    let _: fn(&v1::ControlRequest) -> v1::Action = v1::ControlRequest::action;
    let _: fn(&v1::ControlReply) -> v1::JobState = v1::ControlReply::state;
    let _: fn(&v1::StatusRequest) -> f64 = v1::StatusRequest::interval_seconds;
    let _: fn(&v1::ListClassesRequest) -> u64 = v1::ListClassesRequest::job;
    let _: fn(&std::path::Path) -> Result<Access, AccessError> = Access::load;
    let _: fn(&Access, &std::path::Path) -> Result<(), AccessError> = Access::save;
    let _: fn(&str) -> Result<(), AccessError> = Access::check_address;
    let _: fn(&Access) -> Result<Channel, AccessError> = Access::channel;
    let _: fn(&Access) -> Credentials = Access::credentials;
    let _: fn(&Access) -> Result<Client, AccessError> = Access::client;
    let _: &str = CERTIFICATE_NAME;
    let _: fn(Credentials, Channel) -> Client = Credentials::client;
    let _: fn(&Status) -> String = describe;
    let _: fn(&str, &Status) -> String = describe_unreachable;
    let _: fn(&Status) -> bool = has_other_secrets;
    let _: fn(&str) -> Malformed = Malformed::missing;
    let _: &[u8] = DESCRIPTORS;
    let _: u32 = PROTOCOL_VERSION;

    let _ = || -> v1::Progress { v1::Progress::sum(&[]) };
}

fn types() {
    literal!(Access { address: String, token: String, certificate: String, private_key: String });
    variants!(
        AccessError: Missing(PathBuf), Io { path: PathBuf, cause: std::io::Error }, Damaged { path: PathBuf,
        cause: String }, BadAddress(String)
    );
    let _: fn(String) -> Malformed = Malformed;
}

fn messages() {
    exactly!(v1::problem::Prescribed: Group(v1::Group), Prime(u64));
    exactly!(v1::piece_report::Verdict: Split(v1::SplitPiece), Planned(v1::PlannedPiece));
    exactly!(v1::report_request::Outcome: Slice(v1::Slice), Failure(String));
    literal!(v1::Parameters { n: u32, h1: u32, h2: u32 });
    literal!(v1::Collineation { entries: Vec<u32>, frobenius: u32 });
    literal!(v1::Group { label: String, generators: Vec<v1::Collineation> });
    literal!(
        v1::Problem { q: u64, k: u64, sizes: Vec<u64>, max_size: Option<u64>,
        prescribed: Option<v1::problem::Prescribed> }
    );
    literal!(v1::OrbitMatrix { point_sizes: Vec<u32>, hyperplane_sizes: Vec<u32>, entries: Vec<u32> });
    literal!(v1::Permutation { images: Vec<u32> });
    literal!(v1::Symmetry { order: String, generators: Vec<v1::Permutation> });
    literal!(v1::Integers { entries: Vec<i32> });
    literal!(
        v1::Plan { parameters: Option<v1::Parameters>, order: Option<v1::Permutation>,
        inclusion_levels: u32, basis: Vec<v1::Integers>, origin: Option<v1::Integers>, relaxed_from: u32,
        relaxed_to: u32, tilt: u32 }
    );
    literal!(v1::Range { start: Option<v1::Integers>, end: Option<v1::Integers> });
    literal!(v1::Interval { low: f64, likely: f64, high: f64 });
    literal!(
        v1::Estimate { nodes: Option<v1::Interval>, core_seconds: Option<v1::Interval>,
        classes: Option<v1::Interval>, marks: Vec<v1::Integers> }
    );
    literal!(
        v1::FindRequest { q: u64, k: u64, sizes: Vec<u64>, max_size: Option<u64>, classes: u64,
        seconds: f64, seed: u64 }
    );
    literal!(v1::Finds { finds: Vec<v1::FindStatus> });
    literal!(
        v1::FindRow { parameters: Option<v1::Parameters>, existence: i32, reason: String, classes: u64,
        wanted: u64, id: String, stabiliser: String, classified: bool, groups_without: u64 }
    );
    literal!(
        v1::FindStatus { q: u32, k: u32, rows: Vec<v1::FindRow>, groups_tried: u64, seconds: f64,
        seconds_left: f64 }
    );
    literal!(v1::PackedGroup { numbers: Vec<u32> });
    literal!(
        v1::DrawnGroup { group: Option<v1::PackedGroup>, fingerprint: u64, orbits: u32, family: String }
    );
    literal!(v1::GroupToTry { id: u64, group: Option<v1::PackedGroup>, effort: u32, rows: Vec<u32> });
    literal!(
        v1::Errand { ticket: u64, q: u32, k: u32, rows: Vec<v1::Parameters>, seed: u64, seconds: f64,
        groups: Vec<v1::GroupToTry>, most_sets: u32, most_orbits: u32, stabilisers: Vec<v1::PackedGroup> }
    );
    literal!(
        v1::TriedGroup { id: u64, sets: Vec<Vec<u8>>, empty_rows: Vec<u32>, exhausted: bool, shortfall: f64
        }
    );
    literal!(
        v1::ErrandReport { ticket: u64, seconds: f64, drawn: Vec<v1::DrawnGroup>, tried: Vec<v1::TriedGroup>
        }
    );
    exactly!(v1::Existence: Open, Exists, Impossible);
    literal!(
        v1::Progress { share_done: f64, core_seconds_left: f64, seconds_left: Option<f64>,
        nodes_per_second: f64, nodes: u64, core_seconds: f64, waiting: u64, leased: u64, finished: u64,
        set_aside: u64 }
    );
    literal!(v1::StabiliserCount { order: String, classes: u64 });
    literal!(
        v1::Tally { parameters: Option<v1::Parameters>, classes: u64, stabilisers: Vec<v1::StabiliserCount>
        }
    );
    literal!(
        v1::SizeStatus { tally: Option<v1::Tally>, sets: String, progress: Option<v1::Progress>,
        complete: bool }
    );
    literal!(v1::SetAside { subproblem: u64, parameters: Option<v1::Parameters>, error: String });
    literal!(
        v1::JobStatus { id: u64, q: u32, k: u32, group: String, state: i32, classes: u64,
        sizes: Vec<v1::SizeStatus>, progress: Option<v1::Progress>, set_aside: Vec<v1::SetAside>,
        orbits: u32, symmetry_order: String, version: String }
    );
    literal!(
        v1::MergedTable { q: u32, k: u32, prime: Option<u64>, jobs: Vec<u64>, not_searched: Vec<String>,
        complete: bool, sizes: Vec<v1::Tally>, survey: Option<u64> }
    );
    literal!(v1::WorkerStatus {
        name: String,
        host: String,
        threads: u32,
        leases: u32,
        nodes_per_second: f64,
        seconds_since_last_word: f64,
        refusal: String
    });
    literal!(v1::Times { planning: f64, search: f64, classification: f64, storage: f64 });
    literal!(
        v1::Status { jobs: Vec<v1::JobStatus>, workers: Vec<v1::WorkerStatus>,
        surveys: Vec<v1::MergedTable>, catalogues: Vec<v1::MergedTable>, times: Option<v1::Times> }
    );
    literal!(
        v1::Class { id: String, q: u32, k: u32, parameters: Option<v1::Parameters>, stabiliser: String,
        generator: Vec<Vec<u8>> }
    );
    exactly!(v1::JobState: Unspecified, Running, Paused, Cancelled, Stopped, Stuck, Complete);
    literal!(v1::Classifying { sets: u64, seconds_in_hand: f64, seconds: f64 });
    literal!(
        v1::JobOverview { status: Option<v1::JobStatus>, sizes_left_out: Vec<u32>,
        classifying: Option<v1::Classifying> }
    );
    literal!(
        v1::TableOverview { table: Option<v1::MergedTable>, sizes_left_out: Vec<u32>,
        sizes_in_part: Vec<u32> }
    );
    literal!(v1::WorkerOverview { status: Option<v1::WorkerStatus>, stuck_leases: u32 });
    literal!(
        v1::Overview { jobs: Vec<v1::JobOverview>, workers: Vec<v1::WorkerOverview>,
        surveys: Vec<v1::TableOverview>, catalogues: Vec<v1::TableOverview>, times: Option<v1::Times> }
    );
    literal!(
        v1::LeasedPiece { id: u64, q: u32, k: u32, group: Option<v1::Group>, decisions: Vec<u8>,
        tree_digest: Vec<u8>, planning_seconds: f64 }
    );
    literal!(v1::PiecePlanRequest { piece: u64, tree_digest: Vec<u8> });
    literal!(v1::ChildPiece { decisions: Vec<u8>, key: Vec<u8>, times: String });
    literal!(v1::SplitPiece { rule: Vec<u8>, children: Vec<v1::ChildPiece> });
    literal!(v1::PlannedPiece { plan: Option<v1::Plan>, estimate: Option<v1::Estimate> });
    literal!(
        v1::SubmitRequest { problem: Option<v1::Problem>, stop_after: Option<u64>,
        planning_seconds: Option<f64>, resume: bool }
    );
    literal!(v1::SubmitReply { jobs: Vec<u64>, survey: Option<u64> });
    literal!(v1::ControlRequest { job: u64, action: i32 });
    literal!(v1::ControlReply { state: i32 });
    literal!(
        v1::StatusRequest { jobs: Vec<u64>, surveys: bool, catalogues: bool, interval_seconds: Option<f64> }
    );
    literal!(
        v1::ListClassesRequest { job: Option<u64>, sizes: Vec<u32>, page_size: u32, page_token: String }
    );
    literal!(v1::ClassPage { classes: Vec<v1::Class>, next_page_token: String });
    literal!(v1::Worker { name: String, host: String, threads: u32, protocol: u32 });
    literal!(v1::Lease { subproblem: u64, fence: u64 });
    literal!(v1::LeaseRequest { worker: Option<v1::Worker> });
    literal!(
        v1::Assignment { lease: Option<v1::Lease>, plan_digest: Vec<u8>, range: Option<v1::Range>,
        slice_seconds: f64, most_solutions: u32, pieces: u32 }
    );
    literal!(v1::LeaseReply { assignment: Option<v1::Assignment>, idle: bool });
    literal!(
        v1::WorkReply { reply: Option<v1::LeaseReply>, piece: Option<v1::LeasedPiece>,
        errand: Option<v1::Errand> }
    );
    literal!(
        v1::PieceReport { report: Option<v1::ReportRequest>, piece: u64, weight: String,
        planning_seconds: f64, verdict: Option<v1::piece_report::Verdict> }
    );
    literal!(v1::PlanRequest { plan_digest: Vec<u8> });
    literal!(
        v1::PlanReply { matrix: Option<v1::OrbitMatrix>, symmetry: Option<v1::Symmetry>,
        plan: Option<v1::Plan> }
    );
    literal!(v1::Slice { solutions: Vec<Vec<u8>>, rest: Vec<v1::Integers>, nodes: u64, seconds: f64 });
    literal!(
        v1::ReportRequest { worker: Option<v1::Worker>, lease: Option<v1::Lease>, plan_digest: Vec<u8>,
        outcome: Option<v1::report_request::Outcome> }
    );
    literal!(v1::ReportReply { recorded: bool });
    literal!(v1::LeaseProgress { lease: Option<v1::Lease>, steps: u64 });
    literal!(
        v1::HeartbeatRequest { worker: Option<v1::Worker>, leases: Vec<v1::Lease>, nodes: u64, leaving: bool
        }
    );
    literal!(v1::PulseRequest { heartbeat: Option<v1::HeartbeatRequest>, progress: Vec<v1::LeaseProgress> });
    literal!(v1::HeartbeatReply { cut_short: Vec<v1::Lease>, abandon: Vec<v1::Lease> });
    exactly!(v1::Action: Unspecified, Pause, Resume, Cancel);
}

fn traits() {
    implements!(v1::Parameters: From<Parameters>);
    implements!(v1::Problem: From<&'static Problem>);
    implements!(v1::OrbitMatrix: From<&'static OrbitMatrix>);
    implements!(v1::Symmetry: From<&'static Symmetry>);
    implements!(v1::Integers: From<Path>);
    implements!(v1::Plan: From<&'static Plan>);
    implements!(v1::Range: From<Range>);
    implements!(v1::Estimate: From<Estimate>);
    implements!(v1::Existence: TryFrom<i32>);
    implements!(v1::Status: From<v1::Overview>);
    implements!(v1::JobState: TryFrom<i32>);
    implements!(v1::SplitPiece: From<Split>);
    implements!(v1::PlannedPiece: From<Planned>);
    implements!(v1::Action: TryFrom<i32>);
    implements!(Access: Send, Sync, Clone, Eq, Serialize, Deserialize<'static>);
    implements!(AccessError: Send, Sync, std::error::Error);
    implements!(Credentials: Send, Sync, Clone, Default, Interceptor);
    implements!(Malformed: Send, Sync, Clone, Eq, std::error::Error, From<segre_geometry::Error>);
    implements!(Parameters: From<v1::Parameters>);
    implements!(Problem: TryFrom<v1::Problem>);
    implements!(OrbitMatrix: TryFrom<v1::OrbitMatrix>);
    implements!(Path: From<v1::Integers>);
    implements!(Plan: From<v1::Plan>);
    implements!(Range: From<v1::Range>);
    implements!(i32: From<v1::Existence>);
    implements!(i32: From<v1::JobState>);
    implements!(i32: From<v1::Action>);
    implements!(Status: From<Malformed>);
}
