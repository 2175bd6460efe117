//! Jobs with conditions on a cluster, and beside workers and clients that know only two weights.

use segre_proto::v1::report_request::Outcome;
use segre_proto::{Access, PROTOCOL_VERSION, v1};
use segre_solver::PlanError;
use tonic::Code;

use super::ALL_TERNARY;
use crate::support::processes::STATUS;
use crate::support::reference::assert_row;
use crate::support::{Folder, PAPER, block_on, items};

fn worker() -> Option<v1::Worker> {
    Some(v1::Worker {
        name: "test".to_owned(),
        host: "test".to_owned(),
        threads: 1,
        protocol: PROTOCOL_VERSION,
    })
}

#[test]
fn two_workers_share_lifts_and_hand_them_back() {
    let folder = Folder::new();
    // With so long a slice, only a call to cut it short can give the second worker anything.
    let _coordinator = folder.coordinator("--slice-seconds 600 --lease-seconds 600");
    let receipt =
        folder.ok("submit --access-file access.json --q 2 --k 12 --size 60 --distance 25 --multiplicity any --planning-seconds 0.1");
    assert!(receipt.contains("projective or not, with distance at least 25"), "{receipt}");
    let workers = [folder.worker(""), folder.worker("")];
    folder.wait_for_job("both have work", |job| job["progress"]["subproblems"]["leased"] == 2);
    folder.ok("pause --access-file access.json");
    folder.wait_for_job("the work is back", |job| job["progress"]["subproblems"]["leased"] == 0);
    assert!(folder.ok("verify --db cluster.db").contains("PARTIAL"));

    folder.ok(&format!("submit --access-file access.json {ALL_TERNARY}"));
    crate::support::wait_until("the second job is complete", || {
        folder.json(STATUS)["jobs"][1]["state"] == "complete"
    });
    assert_row(ALL_TERNARY, &folder.json(STATUS));
    drop(workers);
    // Only the root and its child keep their bytes.
    let dropped = "CREATE TEMP TABLE counted (kept CHECK (kept = 2));
        INSERT INTO counted SELECT count(*) FROM pieces WHERE size = 2 AND decisions <> x''";
    folder.sql("cluster.db", dropped);
}

#[test]
fn earlier_workers_and_clients_never_meet_a_job_with_conditions() {
    let folder = Folder::new();
    // Its rows and its pieces are those of a two-weight job.
    let _coordinator = folder.coordinator(&format!("{PAPER} --size 56 --weights 36,45 --lease-seconds 0.4"));
    folder.ok(&format!("submit --access-file access.json {ALL_TERNARY}"));
    block_on(async {
        let mut client = Access::load(&folder.path("access.json")).unwrap().client().unwrap();
        let request = v1::LeaseRequest { worker: worker() };
        for _ in 0..5 {
            assert_eq!(client.lease(request.clone()).await.unwrap().into_inner().assignment, None);
        }
        assert_eq!(client.lease_work(request).await.unwrap().into_inner().reply.unwrap().assignment, None);
        assert!(folder.read("coordinator.log").contains("too old for jobs with conditions"));
        assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));

        let all = v1::StatusRequest { catalogues: true, ..Default::default() };
        let status = client.get_status(all.clone()).await.unwrap().into_inner();
        assert!(status.jobs.is_empty() && status.catalogues.is_empty());
        assert!(client.get_overview(all).await.unwrap().into_inner().jobs.is_empty());
        let named = client.get_overview(v1::StatusRequest { jobs: vec![2], ..Default::default() }).await;
        assert_eq!(named.unwrap_err().code(), Code::FailedPrecondition);

        let mut request = v1::ListClassesRequest { sizes: vec![8], ..Default::default() };
        let two_weight = client.list_classes(request.clone()).await.unwrap().into_inner().classes;
        // Two skew lines.
        assert_eq!(Vec::from_iter(two_weight.iter().map(|class| &*class.stabiliser)), ["2304"]);
        request.job = Some(2);
        assert_eq!(client.list_classes(request.clone()).await.unwrap_err().code(), Code::FailedPrecondition);
        assert_eq!(client.list_codes(request).await.unwrap().into_inner().classes.len(), 168);
    });
    let status = folder.json(&format!("{STATUS} --catalogue"));
    assert!(items(&status["catalogues"]).iter().all(|table| table["conditions"].is_object()), "{status}");
    assert_row(ALL_TERNARY, &status);
}

#[test]
fn a_lift_whose_two_counts_differ_is_set_aside_at_once() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator(ALL_TERNARY);
    block_on(async {
        let mut client = Access::load(&folder.path("access.json")).unwrap().client().unwrap();
        let work = client.lease_any_work(v1::LeaseRequest { worker: worker() }).await.unwrap().into_inner();
        let v1::Assignment { lease, plan_digest, .. } = work.reply.unwrap().assignment.unwrap();
        let outcome = Some(Outcome::Failure(PlanError::Miscounted.to_string()));
        let report = Some(v1::ReportRequest { worker: worker(), lease, plan_digest, outcome });
        let report = v1::PieceReport {
            report,
            piece: work.piece.unwrap().id,
            weight: "0".to_owned(),
            ..Default::default()
        };
        assert!(client.report_piece(report).await.unwrap().into_inner().recorded);
    });
    assert_eq!(folder.json(STATUS)["jobs"][0]["state"], "stuck");
    assert!(folder.ok(STATUS).contains("the two counts of a lift differ"));
}
