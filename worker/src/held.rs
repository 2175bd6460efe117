//! The leases in hand, and the signals to their searches.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use segre_proto::v1::Lease;

/// Tells one search to stop.
#[derive(Default)]
pub(crate) struct Signal {
    pub stop: AtomicBool,
    /// The lease is void, so there is nothing to report.
    pub abandon: AtomicBool,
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

    pub fn leases(&self) -> Vec<Lease> {
        self.signals().keys().copied().collect()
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
