//! A coordinator on loopback, with real workers and with simulated ones.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use segre_proto::{Access, Client, PROTOCOL_VERSION, v1};
use segre_solver::{Path, Range};

use crate::measure::{median, number, rounds, segre};
use crate::support::processes::STATUS;
use crate::support::reference::{assert_table, problem, sizes};
use crate::support::{ENDLESS, Folder, block_on};

const SIMULATED_WORKERS: usize = 1000;
const WARMING_UP: Duration = Duration::from_secs(8);
const MEASURING: Duration = Duration::from_secs(15);

/// From the start of the workers to the end of a job in pieces, which they split, plan and search.
pub fn scaling() {
    let case = "pg7-2-trivial";
    let arguments = format!("{} {}", problem(case), sizes(case, u64::MAX));
    two_workers_against_one(&arguments, |status| assert_table(case, u64::MAX, status));
}

pub fn scaling_of_lifts() {
    let arguments = "--q 2 --k 7 --size 40 --distance 18 --multiplicity any";
    two_workers_against_one(arguments, |status| assert_eq!(status["jobs"][0]["classes"], 172));
}

fn two_workers_against_one(arguments: &str, check: impl Fn(&serde_json::Value)) {
    let time = |workers: usize| {
        let folder = Folder::new();
        let _coordinator = folder.coordinator(arguments);
        let start = Instant::now();
        let _workers: Vec<_> = (0..workers).map(|_| folder.worker("")).collect();
        folder.ok(&format!("{STATUS} --watch"));
        let seconds = start.elapsed().as_secs_f64();
        check(&folder.json(STATUS));
        seconds
    };
    let (one, two): (Vec<_>, Vec<_>) = (0..rounds(3)).map(|_| (time(1), time(2))).unzip();
    let (one, two) = (median(one), median(two));
    println!(
        "{arguments}: 1 worker {one:.1} s, 2 workers {two:.1} s, ratio {:.2} (median of {})",
        one / two,
        rounds(3)
    );
}

/// Each has its own TLS connection and heartbeat, and reports at once that it searched a sliver and found nothing.
pub async fn simulated_worker(
    mut client: Client,
    number: usize,
    seconds: f64,
    reports: Arc<AtomicU64>,
) -> Result<(), tonic::Status> {
    let worker = Some(v1::Worker {
        name: format!("simulated-{number}"),
        host: "loopback".to_owned(),
        threads: 1,
        protocol: PROTOCOL_VERSION,
    });
    let (mut heart, beat) =
        (client.clone(), v1::HeartbeatRequest { worker: worker.clone(), ..Default::default() });
    tokio::spawn(async move { while heart.heartbeat(beat.clone()).await.is_ok() {} });
    loop {
        let Some(assignment) =
            client.lease(v1::LeaseRequest { worker: worker.clone() }).await?.into_inner().assignment
        else {
            continue;
        };
        let rest = rest(&assignment.range.unwrap().into()).into_iter().map(Into::into).collect();
        let outcome = Some(v1::report_request::Outcome::Slice(v1::Slice {
            rest,
            nodes: 1000,
            seconds,
            solutions: Vec::new(),
        }));
        let report = v1::ReportRequest {
            worker: worker.clone(),
            lease: assignment.lease,
            plan_digest: assignment.plan_digest,
            outcome,
        };
        reports.fetch_add(client.report(report).await?.get_ref().recorded.into(), Ordering::Relaxed);
    }
}

/// Paths as long as real ones. The first entry tells the pieces apart, and the last counts slices.
fn rest(range: &Range) -> Vec<Path> {
    let path = |first: i32, last: i32| Path([vec![first], vec![0; 40], vec![last]].concat());
    let (first, slices) =
        (range.start.0.first().copied().unwrap_or(0), range.start.0.last().copied().unwrap_or(0));
    let span = range.end.as_ref().map_or(1 << 30, |end| end.0[0]) - first;
    let cuts = (1..4).filter(|_| span >= 4).map(|i| path(first + span / 4 * i, 0));
    std::iter::once(path(first, slices + 1)).chain(cuts).collect()
}

pub fn load() {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile);
    rustix::process::setrlimit(
        rustix::process::Resource::Nofile,
        rustix::process::Rlimit { current: limit.maximum, ..limit },
    )
    .unwrap();
    let folder = Folder::new();
    let coordinator = folder.coordinator(ENDLESS);
    let (access, reports) = (Access::load(&folder.path("access.json")).unwrap(), Arc::new(AtomicU64::new(0)));
    let acknowledged = block_on(async {
        for number in 0..SIMULATED_WORKERS {
            tokio::spawn(simulated_worker(access.client().unwrap(), number, 0.001, reports.clone()));
        }
        tokio::time::sleep(WARMING_UP).await;
        let (mut client, mut calls, mut commands) = (access.client().unwrap(), Vec::new(), Vec::new());
        let (start, before) = (Instant::now(), reports.load(Ordering::Relaxed));
        while start.elapsed() < MEASURING {
            let asked = Instant::now();
            assert_eq!(
                client.get_status(v1::StatusRequest::default()).await.unwrap().get_ref().workers.len(),
                SIMULATED_WORKERS
            );
            calls.push(asked.elapsed().as_secs_f64());
            commands.push(segre(&folder, STATUS).seconds);
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        let after = reports.load(Ordering::Relaxed);
        println!(
            "{SIMULATED_WORKERS} workers: {:.0} reports a second; status call {:.0} ms, command {:.0} ms (medians); coordinator {:.0} MB",
            (after - before) as f64 / start.elapsed().as_secs_f64(),
            1e3 * median(calls),
            1e3 * median(commands),
            coordinator.peak_megabytes()
        );
        after
    });
    drop(coordinator);
    let stored =
        number(&folder.json("status --db cluster.db")["jobs"][0]["progress"]["subproblems"]["finished"]);
    assert!(stored >= acknowledged as f64);
    println!("all {acknowledged} acknowledged reports are there after SIGKILL");
}
