//! The plans that are being searched, and the checking of what workers report on them.

mod pace;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, RwLock, Weak};
use std::time::Duration;

use pace::Pace;
use prost::Message;
use segre_geometry::OrbitSet;
use segre_proto::v1;
use segre_solver::{Pieces, PlanError, Planned};
use sha2::{Digest, Sha256};

use crate::store::Found;
use crate::{JobId, SizeId, StoredJob, StoredSize};

/// The limit of the first release.
const ORBITS_OF_AN_OLD_WORKER: usize = 512;

/// The seconds that a symmetric size may take as one tree for the sake of old workers. That choice cannot be undone.
const LONGEST_WASTE: f64 = 1800.0;

/// A commit rewrites nearly every page of a row's index of ids, so large reports store a set sooner. At these limits
/// the classified sets of one report take under 10 MB.
const SETS_IN_A_REPORT: u32 = 16_384;
const POINTS_IN_A_REPORT: u32 = 6_000_000;

/// One size of one job.
pub(crate) struct OpenPlan {
    job: Arc<StoredJob>,
    index: usize,
    /// The sizes of a job share these two.
    pace: Arc<Pace>,
    pieces: Arc<OnceLock<Pieces>>,
    /// Names the plan to workers. No other plan has it, in this database or another.
    pub digest: Vec<u8>,
}

impl OpenPlan {
    pub fn size(&self) -> &StoredSize {
        &self.job.sizes[self.index]
    }

    pub fn pieces(&self) -> &Pieces {
        self.pieces.get_or_init(|| Pieces::new(&self.job.case.orbits))
    }

    /// A checked plan of the whole size, which was to be searched in pieces. `None` if pieces may well be far better.
    pub fn plan_as_one_tree(&self, allowance: Duration) -> Result<Option<Planned>, PlanError> {
        let (orbits, symmetry) = (&self.job.case.orbits, self.job.case.orbits.symmetry());
        if orbits.count() > ORBITS_OF_AN_OLD_WORKER {
            return Ok(None);
        }
        let planned =
            segre_solver::plan(orbits.matrix(), &symmetry, &[self.size().parameters], allowance)?.remove(0);
        planned.plan.check(orbits.matrix())?;
        let seconds = planned.estimate.core_seconds;
        let is_bearable =
            !Pieces::suit(orbits, &symmetry) || (seconds.is_known() && seconds.likely <= LONGEST_WASTE);
        Ok(is_bearable.then_some(planned))
    }

    /// A leased piece, as far as the job tells.
    pub fn blank_piece(&self) -> v1::LeasedPiece {
        let (orbits, space) = (&self.job.case.orbits, self.job.case.orbits.space().dimensions());
        v1::LeasedPiece {
            q: space.q,
            k: space.k,
            group: Some(v1::Group::new("", orbits.generators())),
            ..Default::default()
        }
    }

    pub fn reply(&self) -> v1::PlanReply {
        v1::PlanReply {
            matrix: Some(self.job.case.orbits.matrix().into()),
            symmetry: Some(self.job.symmetry.clone()),
            plan: Some((&self.size().plan).into()),
        }
    }

    /// Few enough to fit a message, and to be classified soon.
    pub fn most_solutions(&self) -> u32 {
        let fitting = POINTS_IN_A_REPORT / self.job.case.orbits.matrix().point_count();
        fitting.min(SETS_IN_A_REPORT).min(self.pace.sets_in_a_report())
    }

    /// Checks every set against the orbit matrix, and then classifies them. This is heavy work.
    pub fn classify(&self, solutions: &[Vec<u8>]) -> Result<Found, String> {
        let (orbits, size) = (&self.job.case.orbits, self.size());
        let check = |bytes: &Vec<u8>| {
            let set = OrbitSet::from_bytes(bytes, orbits.count());
            set.filter(|set| orbits.matrix().is_solution(size.parameters, set)).ok_or_else(|| {
                format!("it reported a set that is no solution of job {}, {}", self.job.id, size.parameters)
            })
        };
        let sets = solutions.iter().map(check).collect::<Result<Vec<_>, _>>()?;
        let classify = |set| (set, orbits.classify(&set, &self.job.symmetry_order));
        let solutions = self.pace.time(sets.len(), || sets.into_iter().map(classify).collect());
        Ok(Found {
            size: size.id,
            space: orbits.space().dimensions(),
            parameters: size.parameters,
            solutions,
        })
    }
}

#[derive(Default)]
pub(crate) struct OpenPlans(RwLock<Index>);

#[derive(Default)]
struct Index {
    by_size: HashMap<SizeId, Arc<OpenPlan>>,
    by_digest: HashMap<Vec<u8>, Arc<OpenPlan>>,
    /// A pace lives as long as one of its job's plans does.
    paces: HashMap<JobId, Weak<Pace>>,
}

const UNPOISONED: &str = "nothing panics while it holds the index";

impl OpenPlans {
    pub fn add(&self, job: StoredJob, is_open: impl Fn(SizeId) -> bool) {
        let (job, pace, pieces) = (Arc::new(job), Arc::new(Pace::default()), Arc::new(OnceLock::new()));
        for (index, size) in job.sizes.iter().enumerate().filter(|(_, size)| is_open(size.id)) {
            let hash = Sha256::new().chain_update(&job.identity).chain_update(job.symmetry.encode_to_vec());
            let digest = hash.chain_update(v1::Plan::from(&size.plan).encode_to_vec()).finalize().to_vec();
            let plan = Arc::new(OpenPlan {
                job: job.clone(),
                index,
                pace: pace.clone(),
                pieces: pieces.clone(),
                digest,
            });
            let mut index = self.0.write().expect(UNPOISONED);
            index.by_digest.insert(plan.digest.clone(), plan.clone());
            index.by_size.insert(size.id, plan);
            index.paces.insert(job.id, Arc::downgrade(&pace));
        }
    }

    pub fn remove(&self, size: SizeId) {
        let mut index = self.0.write().expect(UNPOISONED);
        if let Some(plan) = index.by_size.remove(&size) {
            index.by_digest.remove(&plan.digest);
        }
    }

    /// Adds to each job's status what classifying its sets has cost.
    pub fn note_classifying(&self, jobs: &mut [v1::JobOverview]) {
        let index = self.0.read().expect(UNPOISONED);
        for job in jobs {
            let pace = index.paces.get(&job.id.into()).and_then(Weak::upgrade);
            job.classifying = pace.map(|pace| pace.status());
        }
    }

    pub fn of_size(&self, size: SizeId) -> Option<Arc<OpenPlan>> {
        self.0.read().expect(UNPOISONED).by_size.get(&size).cloned()
    }

    pub fn named(&self, digest: &[u8]) -> Option<Arc<OpenPlan>> {
        self.0.read().expect(UNPOISONED).by_digest.get(digest).cloned()
    }
}
