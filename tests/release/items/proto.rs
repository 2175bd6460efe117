//! `segre-proto`.

use std::path::Path;

use segre_geometry::{Collineation, OrbitMatrix, Parameters, Problem, Space, Symmetry};
use segre_proto::*;
use segre_solver::{Estimate, Plan, Range};
use tonic::Status;
use tonic::transport::Channel;

fn functions() {
    let _: fn(&Path) -> Result<Access, AccessError> = Access::load;
    let _: fn(&Access, &Path) -> Result<(), AccessError> = Access::save;
    let _: fn(&Status) -> String = describe;
    let _: fn(Credentials, Channel) -> Client = Credentials::client;
    let _: fn(&str) -> Result<(), AccessError> = Access::check_address;
    let _: fn(&Access) -> Result<Channel, AccessError> = Access::channel;
    let _: fn(&Access) -> Credentials = Access::credentials;
    let _: fn(&Access) -> Result<Client, AccessError> = Access::client;
    let _: fn(&str) -> Malformed = Malformed::missing;
    let _: fn(&v1::Tally) -> Parameters = v1::Tally::row;
    let _: fn(v1::JobState) -> String = v1::JobState::word;
    let _: fn(&str, &[Collineation]) -> v1::Group = v1::Group::new;
    let _: fn(&v1::Group, &Space) -> Result<Vec<Collineation>, Malformed> = v1::Group::collineations;
    let _: fn(&v1::Symmetry) -> Vec<Vec<u16>> = v1::Symmetry::permutations;
    let _ = || -> v1::Progress { v1::Progress::sum(&[]) };

    let _ = |row: Parameters| Parameters::from(v1::Parameters::from(row));
    let _ = |problem: Problem| Problem::try_from(v1::Problem::from(&problem)).map_err(Status::from);
    let _ = |matrix: OrbitMatrix| OrbitMatrix::try_from(v1::OrbitMatrix::from(&matrix));
    let _ = |plan: Plan| Plan::from(v1::Plan::from(&plan));
    let _ = |range: Range| Range::from(v1::Range::from(range));
    let _ = |path: segre_solver::Path| segre_solver::Path::from(v1::Integers::from(path));
    let _ = |symmetry: Symmetry, estimate: Estimate| {
        (v1::Symmetry::from(&symmetry), v1::Estimate::from(estimate))
    };
}

fn types() {
    literal!(Access { address: String, token: String, certificate: String, private_key: String });
    let _ = |value: AccessError| {
        matches!(
            value,
            AccessError::Missing(_)
                | AccessError::Io { path: _, cause: _ }
                | AccessError::Damaged { path: _, cause: _ }
                | AccessError::BadAddress(_)
        )
    };
    let _: (Malformed, &str, &[u8], u32) =
        (Malformed(String::new()), CERTIFICATE_NAME, DESCRIPTORS, PROTOCOL_VERSION);
}

fn messages() {
    message!(Parameters { n, h1, h2 });
    message!(Collineation { entries, frobenius });
    message!(Group { label, generators });
    let _ = |value: v1::problem::Prescribed| match value {
        v1::problem::Prescribed::Group(_) | v1::problem::Prescribed::Prime(_) => {}
    };
    message!(Problem { q, k, prescribed, sizes, max_size });
    message!(OrbitMatrix { point_sizes, hyperplane_sizes, entries });
    message!(Permutation { images });
    message!(Symmetry { order, generators });
    message!(Integers { entries });
    message!(Plan { parameters, order, inclusion_levels, basis, origin, relaxed_from, relaxed_to, tilt });
    message!(Range { start, end });
    message!(Interval { low, likely, high });
    message!(Estimate { nodes, core_seconds, classes, marks });
    message!(Progress {
        share_done,
        core_seconds_left,
        seconds_left,
        nodes_per_second,
        nodes,
        core_seconds,
        waiting,
        leased,
        finished,
        set_aside
    });
    message!(StabiliserCount { order, classes });
    message!(Tally { parameters, classes, stabilisers });
    message!(SizeStatus { tally, sets, progress, complete });
    message!(SetAside { subproblem, parameters, error });
    message!(JobStatus {
        id,
        q,
        k,
        group,
        state,
        classes,
        sizes,
        progress,
        set_aside,
        orbits,
        symmetry_order,
        version
    });
    message!(MergedTable { q, k, prime, jobs, not_searched, complete, sizes, survey });
    message!(WorkerStatus {
        name,
        host,
        threads,
        leases,
        nodes_per_second,
        seconds_since_last_word,
        refusal
    });
    message!(Times { planning, search, classification, storage });
    message!(Status { jobs, workers, surveys, catalogues, times });
    message!(Class { id, q, k, parameters, stabiliser, generator });
    let _ = |value: v1::JobState| match value {
        v1::JobState::Unspecified
        | v1::JobState::Running
        | v1::JobState::Paused
        | v1::JobState::Cancelled
        | v1::JobState::Stopped
        | v1::JobState::Stuck
        | v1::JobState::Complete => {}
    };
    message!(SubmitRequest { problem, stop_after, planning_seconds, resume });
    message!(SubmitReply { jobs, survey });
    message!(ControlRequest { job, action });
    message!(ControlReply { state });
    message!(StatusRequest { jobs, surveys, catalogues, interval_seconds });
    message!(ListClassesRequest { job, sizes, page_size, page_token });
    message!(ClassPage { classes, next_page_token });
    message!(Worker { name, host, threads, protocol });
    message!(Lease { subproblem, fence });
    message!(LeaseRequest { worker });
    message!(Assignment { lease, plan_digest, range, slice_seconds, most_solutions, pieces });
    message!(LeaseReply { assignment, idle });
    message!(PlanRequest { plan_digest });
    message!(PlanReply { matrix, symmetry, plan });
    message!(Slice { solutions, rest, nodes, seconds });
    let _ = |value: v1::report_request::Outcome| match value {
        v1::report_request::Outcome::Slice(_) | v1::report_request::Outcome::Failure(_) => {}
    };
    message!(ReportRequest { worker, lease, plan_digest, outcome });
    message!(ReportReply { recorded });
    message!(HeartbeatRequest { worker, leases, nodes, leaving });
    message!(HeartbeatReply { cut_short, abandon });
    let _ = |value: v1::Action| match value {
        v1::Action::Unspecified | v1::Action::Pause | v1::Action::Resume | v1::Action::Cancel => {}
    };
}
