//! Disk and memory for the subproblems of a long job. `REPORTS` replaces the number of reports.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rustix::process::Signal;
use segre_proto::Access;

use crate::cluster::simulated_worker;
use crate::measure::{number, segre};
use crate::support::{ENDLESS, Folder, block_on};

const REPORTS: u64 = 4_700_000;
const CORES: usize = 800;

/// The default slice.
const SECONDS_IN_A_REPORT: f64 = 60.0;
const REPORTS_IN_TWO_WEEKS: f64 = CORES as f64 * 14.0 * 86_400.0 / SECONDS_IN_A_REPORT;

pub fn long_job() {
    let wanted = std::env::var("REPORTS").map_or(REPORTS, |text| text.parse().expect("REPORTS is a number"));
    let folder = Folder::new();
    let mut coordinator = folder.coordinator(ENDLESS);
    let (access, reports) = (Access::load(&folder.path("access.json")).unwrap(), Arc::new(AtomicU64::new(0)));
    block_on(async {
        // One connection keeps this process small: a child's peak memory counts what it inherits.
        let client = access.client().unwrap();
        for number in 0..CORES {
            tokio::spawn(simulated_worker(client.clone(), number, SECONDS_IN_A_REPORT, reports.clone()));
        }
        while reports.load(Ordering::Relaxed) < wanted {
            assert!(coordinator.is_alive(), "{}", folder.read("coordinator.log"));
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    });
    let coordinator_megabytes = coordinator.peak_megabytes();
    coordinator.signal(Signal::TERM);
    assert_eq!(coordinator.exit_status(), Some(0));

    let finished =
        number(&folder.json("status --db cluster.db")["jobs"][0]["progress"]["subproblems"]["finished"]);
    let disk = folder.path("cluster.db").metadata().unwrap().len() as f64 / 1e6;
    println!(
        "{finished} reports of {SECONDS_IN_A_REPORT} s: database {disk:.0} MB, coordinator {coordinator_megabytes:.0} MB; \
         in proportion, two weeks on {CORES} cores take at most {:.0} MB of disk",
        disk * REPORTS_IN_TWO_WEEKS / finished
    );
    for command in ["verify --db cluster.db", "report --db cluster.db --output page.html"] {
        let run = segre(&folder, command);
        println!("{command}: {:.1} s, {:.0} MB", run.seconds, run.megabytes);
    }
}
