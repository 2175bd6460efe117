//! The sizes that are being searched, and the checking of what workers report on them.

mod pace;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, RwLock, Weak};

use pace::Pace;
use segre_geometry::Multiset;
use segre_proto::bytes::sets_in_a_report;
use segre_solver::Pieces;
use sha2::{Digest, Sha256};

use crate::ids::{JobId, SizeId};
use crate::status::JobStatus;
use crate::store::{Found, Solution, StoredJob, StoredSize};

/// A commit rewrites nearly every page of a row's index of ids, so large reports store a set sooner. At these limits
/// the classified sets of one report take under 10 MB.
const SETS_IN_A_REPORT: u32 = 16_384;
const POINTS_IN_A_REPORT: u32 = 6_000_000;

/// One size of one job.
pub(crate) struct OpenSize {
    pub job: Arc<StoredJob>,
    index: usize,
    /// The sizes of a job share these two.
    pace: Arc<Pace>,
    pieces: Arc<OnceLock<Pieces>>,
    /// Names the size to workers. Only the same size of the same job has it, in this database or another.
    pub digest: Vec<u8>,
}

impl OpenSize {
    pub fn stored(&self) -> &StoredSize {
        &self.job.sizes[self.index]
    }

    pub fn pieces(&self) -> &Pieces {
        self.pieces.get_or_init(|| Pieces::new(&self.job.case.orbits))
    }

    /// Few enough to fit a message, and to be classified soon.
    pub fn most_solutions(&self) -> u32 {
        let (orbits, code_type) = (&self.job.case.orbits, &self.stored().code_type);
        // Each member of a multiset has a multiplicity of 16 bits.
        let members =
            if code_type.multiplicity() > 1 { orbits.count().min(code_type.n() as usize) } else { 0 };
        let fitting = (POINTS_IN_A_REPORT / orbits.space().point_count() as u32)
            .min(sets_in_a_report(orbits.count() + 16 * members) as u32);
        fitting.min(SETS_IN_A_REPORT).min(self.pace.sets_in_a_report())
    }

    /// Checks every set against all hyperplanes, and then classifies them. This is heavy work.
    pub fn classify(&self, solutions: &[Vec<u8>]) -> Result<Found, String> {
        let (orbits, size) = (&self.job.case.orbits, self.stored());
        let check = |bytes: &Vec<u8>| {
            let set = Multiset::from_bytes(bytes, orbits.count());
            set.filter(|set| orbits.is_solution(&size.code_type, set)).ok_or_else(|| {
                format!("it reported a set that is no solution of job {}, {}", self.job.id, size.parameters)
            })
        };
        let sets = solutions.iter().map(check).collect::<Result<Vec<_>, _>>()?;
        let classify = |set: Multiset| {
            let classified = orbits.classify_multiset(&set, &self.job.symmetry_order);
            let form = match set.greatest_multiplicity() {
                1 => classified.form.as_bytes().to_vec(),
                _ => classified.multiset().to_bytes(orbits.space().point_count()),
            };
            Solution { orbits: set.to_short_bytes(orbits.count()), form, classified }
        };
        let solutions = self.pace.time(sets.len(), || sets.into_iter().map(classify).collect());
        Ok(Found { size: size.id, space: orbits.space().dimensions(), row: size.parameters, solutions })
    }
}

#[derive(Default)]
pub(crate) struct OpenSizes(RwLock<Index>);

#[derive(Default)]
struct Index {
    by_size: HashMap<SizeId, Arc<OpenSize>>,
    by_digest: HashMap<Vec<u8>, Arc<OpenSize>>,
    /// A pace lives as long as one of its job's sizes is open.
    paces: HashMap<JobId, Weak<Pace>>,
}

const UNPOISONED: &str = "nothing panics while it holds the index";

impl OpenSizes {
    pub fn add(&self, job: StoredJob, is_open: impl Fn(SizeId) -> bool) {
        let (job, pace, pieces) = (Arc::new(job), Arc::new(Pace::default()), Arc::new(OnceLock::new()));
        for (index, size) in job.sizes.iter().enumerate().filter(|(_, size)| is_open(size.id)) {
            let digest = Sha256::new()
                .chain_update(&job.identity)
                .chain_update(size.parameters.to_string())
                .finalize()
                .to_vec();
            let open = Arc::new(OpenSize {
                job: job.clone(),
                index,
                pace: pace.clone(),
                pieces: pieces.clone(),
                digest,
            });
            let mut index = self.0.write().expect(UNPOISONED);
            index.by_digest.insert(open.digest.clone(), open.clone());
            index.by_size.insert(size.id, open);
            index.paces.insert(job.id, Arc::downgrade(&pace));
        }
    }

    pub fn remove(&self, size: SizeId) {
        let mut index = self.0.write().expect(UNPOISONED);
        if let Some(open) = index.by_size.remove(&size) {
            index.by_digest.remove(&open.digest);
        }
    }

    /// Adds to each job's status what classifying its sets has cost.
    pub fn note_classifying(&self, jobs: &mut [JobStatus]) {
        let index = self.0.read().expect(UNPOISONED);
        for job in jobs {
            let pace = index.paces.get(&job.id).and_then(Weak::upgrade);
            job.classifying = pace.map(|pace| pace.status());
        }
    }

    pub fn of_size(&self, size: SizeId) -> Option<Arc<OpenSize>> {
        self.0.read().expect(UNPOISONED).by_size.get(&size).cloned()
    }

    pub fn named(&self, digest: &[u8]) -> Option<Arc<OpenSize>> {
        self.0.read().expect(UNPOISONED).by_digest.get(digest).cloned()
    }
}
