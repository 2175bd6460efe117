//! The workers that have been heard from.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use super::subproblem::WorkerName;
use crate::status::WorkerStatus;

/// A silent worker stays in view this long, so that people can see which node died.
const REMEMBERED: Duration = Duration::from_secs(3600);

/// A process, as it introduces itself in each call.
pub(crate) struct Worker {
    pub name: String,
    pub host: String,
    pub threads: u32,
}

struct Entry {
    host: String,
    threads: u32,
    last_word: Instant,
    /// Its count of nodes, and when that was.
    counted: Option<(u64, Instant)>,
    nodes_per_second: f64,
    refusal: Option<String>,
    stuck_leases: u32,
}

#[derive(Default)]
pub(crate) struct Roster {
    workers: BTreeMap<WorkerName, Entry>,
    /// The threads of the workers that are alive.
    cores: u64,
}

impl Roster {
    /// Notes a call. Returns the worker's name, or why it is refused.
    pub fn hear(&mut self, worker: &Worker, now: Instant) -> Result<WorkerName, String> {
        let name = WorkerName::from(worker.name.as_str());
        let entry = self.workers.entry(name.clone()).or_insert_with(|| {
            tracing::debug!(worker = &*name, threads = worker.threads, "a worker has joined");
            self.cores += u64::from(worker.threads);
            let (host, threads) = (worker.host.clone(), worker.threads);
            Entry {
                host,
                threads,
                last_word: now,
                counted: None,
                nodes_per_second: 0.0,
                refusal: None,
                stuck_leases: 0,
            }
        });
        entry.last_word = now;
        entry.refusal.clone().map_or(Ok(name), Err)
    }

    pub fn count_nodes(&mut self, name: &str, nodes: u64, now: Instant) {
        let Some(entry) = self.workers.get_mut(name) else { return };
        let (before, then) = *entry.counted.get_or_insert((nodes, now));
        let elapsed = (now - then).as_secs_f64();
        if elapsed >= 0.2 {
            entry.nodes_per_second = nodes.saturating_sub(before) as f64 / elapsed;
            entry.counted = Some((nodes, now));
        }
    }

    pub fn refuse(&mut self, name: &str, reason: String) {
        if let Some(entry) = self.workers.get_mut(name) {
            entry.refusal = Some(reason);
        }
    }

    pub fn note_stuck(&mut self, name: &str) {
        if let Some(entry) = self.workers.get_mut(name) {
            entry.stuck_leases += 1;
        }
    }

    pub fn remove(&mut self, name: &str) {
        self.workers.remove(name);
    }

    /// Recounts the cores, and forgets workers that have long been silent. Refused ones stay named.
    pub fn review(&mut self, lease: Duration, now: Instant) {
        self.workers
            .retain(|_, entry| entry.refusal.is_some() || now - entry.last_word < REMEMBERED.max(lease));
        self.cores = 0;
        for entry in self.workers.values_mut() {
            if entry.refusal.is_none() && now - entry.last_word < lease {
                self.cores += u64::from(entry.threads);
            } else {
                entry.nodes_per_second = 0.0;
            }
        }
    }

    pub fn has_workers(&self) -> bool {
        self.cores > 0
    }

    pub fn cores(&self) -> u64 {
        self.cores.max(1)
    }

    pub fn statuses(&self, leases: &HashMap<&str, u32>, now: Instant) -> Vec<WorkerStatus> {
        let status = |(name, entry): (&WorkerName, &Entry)| WorkerStatus {
            name: name.to_string(),
            host: entry.host.clone(),
            threads: entry.threads,
            leases: leases.get(&**name).copied().unwrap_or(0),
            nodes_per_second: entry.nodes_per_second,
            seconds_since_last_word: (now - entry.last_word).as_secs_f64(),
            refusal: entry.refusal.clone(),
            stuck_leases: entry.stuck_leases,
        };
        self.workers.iter().map(status).collect()
    }
}
