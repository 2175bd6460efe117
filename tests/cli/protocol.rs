//! The gRPC service, called as a faulty or foreign client would call it.

use std::ops::ControlFlow;

use segre_geometry::OrbitSet;
use segre_proto::v1::report_request::Outcome;
use segre_proto::{Access, Client, Credentials, PROTOCOL_VERSION, v1};
use segre_solver::{Arithmetic, Search, Sink};
use sqlx::ConnectOptions;
use tonic::Code;

use crate::support::processes::STATUS;
use crate::support::reference::assert_table;
use crate::support::{Folder, PAPER, block_on, wait_until};

fn access(folder: &Folder) -> Access {
    Access::load(&folder.path("access.json")).unwrap()
}

fn worker(name: &str) -> Option<v1::Worker> {
    Some(v1::Worker {
        name: name.to_owned(),
        host: "test".to_owned(),
        threads: 1,
        protocol: PROTOCOL_VERSION,
    })
}

/// Takes a lease, and returns a report on it that still lacks its outcome.
async fn lease(client: &mut Client, name: &str) -> v1::ReportRequest {
    loop {
        if let Some(assignment) =
            client.lease(v1::LeaseRequest { worker: worker(name) }).await.unwrap().into_inner().assignment
        {
            return v1::ReportRequest {
                worker: worker(name),
                lease: assignment.lease,
                plan_digest: assignment.plan_digest,
                outcome: None,
            };
        }
    }
}

#[test]
fn reports_that_are_late_repeated_or_wrong_change_nothing() {
    let folder = Folder::new();
    let mut coordinator = folder.coordinator(&format!("{PAPER} --size 56 --lease-seconds 0.4"));
    let finished = || folder.json(STATUS)["jobs"][0]["progress"]["subproblems"]["finished"].clone();
    let with = |report: &v1::ReportRequest, rest: &[i32], solutions: Vec<Vec<u8>>| {
        let rest = rest.iter().map(|&z| v1::Integers { entries: vec![z] }).collect();
        v1::ReportRequest {
            outcome: Some(Outcome::Slice(v1::Slice { solutions, rest, ..Default::default() })),
            ..report.clone()
        }
    };
    block_on(async {
        let mut client = access(&folder).client().unwrap();
        let (late, current) = (lease(&mut client, "late").await, lease(&mut client, "current").await);
        assert!(!client.report(with(&late, &[], vec![])).await.unwrap().get_ref().recorded);
        for (bad, code) in [
            (current.clone(), Code::InvalidArgument),
            (with(&current, &[-5, -9], vec![]), Code::InvalidArgument),
            (with(&current, &[], vec![vec![1; 5 << 20]]), Code::OutOfRange),
        ] {
            assert_eq!(client.report(bad).await.unwrap_err().code(), code);
        }
        assert_eq!(finished(), 0);

        // A lease outlives its coordinator.
        coordinator.kill();
        coordinator = folder.coordinator("");
        let mut client = access(&folder).client().unwrap();
        for expected in [true, false] {
            assert_eq!(
                client.report(with(&current, &[-99], vec![])).await.unwrap().get_ref().recorded,
                expected
            );
            assert_eq!(finished(), 1);
        }

        let liar = lease(&mut client, "liar").await;
        assert_eq!(
            client.report(with(&liar, &[], vec![vec![0xff]])).await.unwrap_err().code(),
            Code::PermissionDenied
        );
        assert_eq!(
            client.lease(v1::LeaseRequest { worker: worker("liar") }).await.unwrap_err().code(),
            Code::PermissionDenied
        );
        let future = worker("future").map(|worker| v1::Worker { protocol: PROTOCOL_VERSION + 1, ..worker });
        assert_eq!(
            client.lease(v1::LeaseRequest { worker: future }).await.unwrap_err().code(),
            Code::FailedPrecondition
        );
    });
    wait_until("the liar is named", || {
        folder.ok(STATUS).lines().any(|line| line.starts_with("liar") && line.contains("REFUSED"))
    });
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    assert_eq!(folder.json(STATUS)["jobs"][0]["results"][0]["sets"], 52);
}

#[test]
fn classes_come_in_pages_and_only_with_the_token() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --max-size 112 --db cluster.db"));
    let _coordinator = folder.coordinator("");
    let ids = block_on(async {
        let mut request = v1::ListClassesRequest { job: Some(1), page_size: 11, ..Default::default() };
        let mut stranger = Credentials::default().client(access(&folder).channel().unwrap());
        assert_eq!(stranger.list_classes(request.clone()).await.unwrap_err().code(), Code::Unauthenticated);
        let (mut client, mut ids) = (access(&folder).client().unwrap(), Vec::new());
        loop {
            let page = client.list_classes(request.clone()).await.unwrap().into_inner();
            assert_eq!(page.classes.len(), 11);
            ids.extend(page.classes.into_iter().map(|class| class.id));
            request.page_token = page.next_page_token;
            if request.page_token.is_empty() {
                return ids;
            }
        }
    });
    let exported = folder.ok("export --db cluster.db --format csv");
    assert_eq!(ids, exported.lines().skip(1).map(|line| &line[..32]).collect::<Vec<_>>());
}

#[test]
fn a_stuck_thread_loses_its_lease_and_its_worker_is_named() {
    // The second worker counts no steps, and the nodes of its other thread go on rising.
    for (threads, counts_steps) in [(1, true), (2, false)] {
        let folder = Folder::new();
        let _coordinator =
            folder.coordinator(&format!("{PAPER} --max-size 70 --lease-seconds 1 --slice-seconds 0.1"));
        block_on(async {
            let mut client = access(&folder).client().unwrap();
            let mut beat = v1::HeartbeatRequest {
                worker: worker("wedged").map(|worker| v1::Worker { threads, ..worker }),
                ..Default::default()
            };
            let lease = lease(&mut client, "wedged").await.lease;
            beat.leases.extend(lease);
            let progress =
                if counts_steps { vec![v1::LeaseProgress { lease, steps: 7 }] } else { Vec::new() };
            let pulse = |beat: &v1::HeartbeatRequest| v1::PulseRequest {
                heartbeat: Some(beat.clone()),
                progress: progress.clone(),
            };
            while client.pulse(pulse(&beat)).await.unwrap().get_ref().abandon.is_empty() {
                beat.nodes += 1000;
            }
        });
        wait_until("it is named", || {
            folder.ok(STATUS).lines().any(|line| line.starts_with("wedged") && line.contains("STUCK"))
        });
        assert!(
            folder
                .read("coordinator.log")
                .lines()
                .any(|line| line.contains("stuck") && line.contains("wedged"))
        );
        assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
        assert_table("pg5-3-order7", 70, &folder.json(STATUS));
    }
}

/// Stops a search as soon as it can.
struct Sliver(v1::Slice);

impl Sink for Sliver {
    fn solution(&mut self, set: OrbitSet) -> ControlFlow<()> {
        self.0.solutions.push(set.to_bytes());
        ControlFlow::Break(())
    }

    fn visited(&mut self, nodes: usize) -> ControlFlow<()> {
        self.0.nodes += nodes as u64;
        ControlFlow::Break(())
    }
}

#[test]
fn finished_neighbours_are_merged_and_still_verify() {
    const REPORTS: u64 = 520;
    let folder = Folder::new();
    let _coordinator = folder.coordinator(&format!("{PAPER} --size 154"));
    block_on(async {
        let (mut client, mut prepared) = (access(&folder).client().unwrap(), None);
        // With several threads the rest is split, so ranges finish out of order.
        let worker = worker("slivers").map(|worker| v1::Worker { threads: 4, ..worker });
        for number in 0..REPORTS {
            let reply = client.lease(v1::LeaseRequest { worker: worker.clone() }).await.unwrap();
            let v1::Assignment { lease, plan_digest, range, .. } = reply.into_inner().assignment.unwrap();
            if prepared.is_none() {
                let request = v1::PlanRequest { plan_digest: plan_digest.clone() };
                let v1::PlanReply { matrix, symmetry, plan, .. } =
                    client.get_plan(request).await.unwrap().into_inner();
                let (matrix, symmetry) =
                    (matrix.unwrap().try_into().unwrap(), symmetry.unwrap().permutations());
                prepared = Search::new(matrix, &symmetry, plan.unwrap().into(), Arithmetic::Fastest).ok();
            }
            // The first report makes the size so large that a row may hold 20 of the others.
            let mut sliver =
                Sliver(v1::Slice { seconds: if number == 0 { 20_000.0 } else { 1.0 }, ..Default::default() });
            let rest = prepared.as_mut().unwrap().run(&range.unwrap().into(), 4, &mut sliver);
            let outcome = Some(Outcome::Slice(v1::Slice {
                rest: rest.into_iter().map(Into::into).collect(),
                ..sliver.0
            }));
            let report = v1::ReportRequest { worker: worker.clone(), lease, plan_digest, outcome };
            assert!(client.report(report).await.unwrap().get_ref().recorded);
        }
        let options = sqlx::sqlite::SqliteConnectOptions::new().filename(folder.path("cluster.db"));
        let query = sqlx::query_as(
            "SELECT count(*), sum(parts), max(parts) FROM subproblems WHERE state = 'finished'",
        );
        let (rows, parts, most): (u64, u64, u64) =
            query.fetch_one(&mut options.connect().await.unwrap()).await.unwrap();
        assert!(
            rows < REPORTS / 4 && parts == REPORTS && most <= 20,
            "{rows} rows of {parts} parts, up to {most} each"
        );
    });
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    let verified = folder.ok("verify --db cluster.db --rerun 1");
    assert!(verified.contains("Passed"), "{verified}");
}

#[test]
fn a_worker_of_the_first_release_gets_a_whole_size_instead_of_pieces() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("--q 2 --k 6 --group trivial --max-size 18");
    block_on(async {
        let mut client = access(&folder).client().unwrap();
        let report = lease(&mut client, "old").await;
        let request = v1::PlanRequest { plan_digest: report.plan_digest.clone() };
        let reply = client.get_plan(request).await.unwrap().into_inner();
        let plan = segre_solver::Plan::from(reply.plan.unwrap());
        assert_eq!(plan.check(&reply.matrix.unwrap().try_into().unwrap()), Ok(()));
        client
            .heartbeat(v1::HeartbeatRequest { worker: worker("old"), leaving: true, ..Default::default() })
            .await
            .unwrap();
    });
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    assert_table("pg5-2-trivial", 18, &folder.json(STATUS));
    folder.ok("verify --db cluster.db --rerun 1");
}

#[test]
fn a_plan_that_would_lose_solutions_of_a_piece_is_not_stored() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("--q 2 --k 6 --group trivial --max-size 14");
    block_on(async {
        let mut client = access(&folder).client().unwrap();
        let (assignment, piece) = loop {
            let work =
                client.lease_work(v1::LeaseRequest { worker: worker("lazy") }).await.unwrap().into_inner();
            if let Some(piece) = work.piece {
                break (work.reply.unwrap().assignment.unwrap(), piece);
            }
        };
        let plan =
            v1::Plan { parameters: Some(v1::Parameters { n: 14, h1: 6, h2: 10 }), ..Default::default() }
                .into();
        let planned = segre_solver::Planned { plan, estimate: Default::default() };
        let report = v1::ReportRequest {
            worker: worker("lazy"),
            lease: assignment.lease,
            plan_digest: assignment.plan_digest,
            outcome: Some(Outcome::Slice(v1::Slice::default())),
        };
        // The call for whole sizes cannot finish a piece.
        assert!(!client.report(report.clone()).await.unwrap().get_ref().recorded);
        let verdict = Some(v1::piece_report::Verdict::Planned(planned.into()));
        let report = v1::PieceReport {
            report: Some(report),
            piece: piece.id,
            weight: "0".into(),
            planning_seconds: 0.0,
            verdict,
        };
        client.report_piece(report).await.unwrap();
    });
    assert!(folder.read("coordinator.log").contains("the plan does not fit"));
    assert_eq!(folder.worker("--exit-when-idle").exit_status(), Some(0));
    assert_table("pg5-2-trivial", 14, &folder.json(STATUS));
}
