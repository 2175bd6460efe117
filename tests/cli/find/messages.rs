//! No report of a find is too large, whichever side is of an earlier release.

use segre_proto::bytes::LARGEST_REQUEST;
use segre_proto::{Access, PROTOCOL_VERSION, v1};

use crate::support::{Folder, block_on};

/// The unions of Baer subplanes of PG(2,169). A set takes 3,592 bytes, and one group has many of each size.
fn baer_sizes() -> Vec<u64> {
    (366..=14_274).step_by(183).collect()
}

/// An earlier worker sends all that it finds, so an errand must ask for no more than fits.
#[test]
fn a_worker_that_finds_all_that_it_may_can_report_it() {
    let folder = Folder::new();
    let _coordinator = folder.coordinator("");
    block_on(async {
        let mut client = Access::load(&folder.path("access.json")).unwrap().client().unwrap();
        // In PG(2,169) these rows have no construction, so all of them go to the groups.
        let (sizes, max_size) = (baer_sizes(), None);
        let request = v1::FindRequest { q: 169, k: 3, sizes, max_size, classes: 9, seconds: 250.0, seed: 0 };
        client.find(request).await.unwrap();
        let worker =
            v1::Worker { name: "old".into(), host: "test".into(), threads: 1, protocol: PROTOCOL_VERSION };
        let mut trials = 0;
        while trials < 3 {
            let reply = client.lease_work(v1::LeaseRequest { worker: Some(worker.clone()) }).await.unwrap();
            let Some(errand) = reply.into_inner().errand else { continue };
            let sets: usize =
                errand.groups.iter().map(|group| group.rows.len() * errand.most_sets as usize).sum();
            assert!(errand.rows.len() >= 77 && sets * 3600 < LARGEST_REQUEST, "{sets} sets");
            trials += errand.groups.len().min(1);

            let group = |fingerprint| v1::DrawnGroup { fingerprint, orbits: 1, ..Default::default() };
            let drawn = if errand.groups.is_empty() { (0..100).map(group).collect() } else { Vec::new() };
            let report = v1::ErrandReport { ticket: errand.ticket, seconds: 0.2, drawn, tried: Vec::new() };
            for expected in [true, false] {
                assert_eq!(client.report_errand(report.clone()).await.unwrap().get_ref().recorded, expected);
            }
        }
    });
}
