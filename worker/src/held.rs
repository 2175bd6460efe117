//! The leases in hand, and the signals to their searches.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use segre_proto::v1::{Lease, LeaseProgress};

/// Passes between the work on one lease and the heartbeat.
#[derive(Default)]
pub(crate) struct Signal {
    pub stop: AtomicBool,
    /// The lease is void, so there is nothing to report.
    pub abandon: AtomicBool,
    steps: AtomicU64,
}

impl Signal {
    /// Shows that the work is not stuck. Work of any kind must call this well within every lease's time.
    pub fn advance(&self) {
        self.steps.fetch_add(1, Ordering::Relaxed);
    }
}

#[derive(Default)]
pub(crate) struct Held {
    signals: Mutex<HashMap<Lease, Arc<Signal>>>,
    /// Visited by all threads since the start.
    pub nodes: AtomicU64,
}

impl Held {
    fn signals(&self) -> MutexGuard<'_, HashMap<Lease, Arc<Signal>>> {
        self.signals.lock().expect("nothing panics while it holds the leases")
    }

    pub fn add(&self, lease: Lease) -> Arc<Signal> {
        self.signals().entry(lease).or_default().clone()
    }

    pub fn remove(&self, lease: Lease) {
        self.signals().remove(&lease);
    }

    /// Leaves out the leases that are void, which a stuck thread would otherwise list for ever.
    pub fn progress(&self) -> Vec<LeaseProgress> {
        let mut progress = Vec::new();
        for (&lease, signal) in self.signals().iter() {
            if !signal.abandon.load(Ordering::SeqCst) {
                progress
                    .push(LeaseProgress { lease: Some(lease), steps: signal.steps.load(Ordering::Relaxed) });
            }
        }
        progress
    }

    /// Returns whether this is news to the lease's search.
    pub fn stop(&self, lease: Lease, abandon: bool) -> bool {
        self.signals().get(&lease).is_some_and(|signal| {
            signal.abandon.fetch_or(abandon, Ordering::SeqCst);
            !signal.stop.swap(true, Ordering::SeqCst)
        })
    }

    pub fn stop_all(&self) {
        self.signals().values().for_each(|signal| signal.stop.store(true, Ordering::SeqCst));
    }
}
