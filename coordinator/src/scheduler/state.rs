//! The scheduler's state, and the changes to it that every other step is made of.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use super::find_state::{FindRecord, Finds};
use super::jobs::{Job, Mode, OpenJob, Size, Totals};
use super::roster::Roster;
use super::row_set::RowSet;
use super::subproblem::{State, Subproblem};
use crate::ids::{Fence, FindId, JobId, SizeId, SubproblemId};
use crate::status::Action;

/// How long work is handed out for.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    /// A subproblem goes to another worker when its holder has been silent this long.
    pub lease: Duration,
    /// The longest time between two reports of a thread: the most work that a crash loses.
    pub longest_slice: Duration,
}

/// What the store must write, in one transaction, before any caller hears of it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Changes {
    pub jobs: BTreeMap<JobId, Job>,
    pub totals: BTreeMap<SizeId, Totals>,
    pub subproblems: BTreeMap<SubproblemId, Subproblem>,
    pub finds: BTreeMap<FindId, FindRecord>,
    /// The rows that a find searches, if some are new. Each group that has had no trial for one of them gets one.
    pub requeued: BTreeMap<FindId, RowSet>,
}

impl Changes {
    /// To lose a lease costs a slice of work, and never a result.
    pub fn are_only_leases(&self) -> bool {
        let is_lease = |subproblem: &Subproblem| matches!(subproblem.state, State::Leased(_));
        let has_finds = !self.finds.is_empty() || !self.requeued.is_empty();
        !has_finds
            && self.jobs.is_empty()
            && self.totals.is_empty()
            && self.subproblems.values().all(is_lease)
    }
}

pub(crate) struct Scheduler {
    pub(super) timing: Timing,
    pub(super) jobs: BTreeMap<JobId, Job>,
    pub(super) sizes: BTreeMap<SizeId, Size>,
    pub(super) open: HashMap<SubproblemId, Subproblem>,
    last_subproblem: SubproblemId,
    last_fence: Fence,
    pub roster: Roster,
    pub finds: Finds,
    pub(super) changes: Changes,
}

impl Scheduler {
    /// Fences count up from `last_fence`. Starting from a random one keeps them apart from those of
    /// any other run, even on a restored backup or on another database at the same address.
    pub fn new(timing: Timing, last_subproblem: SubproblemId, last_fence: Fence) -> Self {
        Self {
            timing,
            jobs: BTreeMap::new(),
            sizes: BTreeMap::new(),
            open: HashMap::new(),
            last_subproblem,
            last_fence,
            roster: Roster::default(),
            finds: Finds::default(),
            changes: Changes::default(),
        }
    }

    pub fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    pub fn new_subproblem_id(&mut self) -> SubproblemId {
        self.last_subproblem.0 += 1;
        self.last_subproblem
    }

    pub(super) fn new_fence(&mut self) -> Fence {
        self.last_fence.0 += 1;
        self.last_fence
    }

    pub fn knows(&self, job: JobId) -> bool {
        self.jobs.contains_key(&job)
    }

    pub fn is_open(&self, size: SizeId) -> bool {
        self.sizes.contains_key(&size)
    }

    /// Takes on a job. With `keep_leases`, their holders get a whole lease's time to call in.
    pub fn adopt(&mut self, OpenJob { id, job, sizes, subproblems }: OpenJob, keep_leases: bool) {
        self.jobs.insert(id, job);
        self.sizes.extend(sizes);
        for (id, subproblem) in subproblems {
            let is_dropped = !keep_leases && matches!(subproblem.state, State::Leased(_));
            if let Some(tree) =
                self.sizes.get_mut(&subproblem.size).and_then(|size| size.trees.get_mut(&subproblem.piece))
            {
                tree.open += 1;
            }
            self.insert(id, subproblem);
            if is_dropped {
                self.update(id, |subproblem| subproblem.state = State::Waiting);
            }
        }
    }

    /// Whether no running job has work that could still be handed out, now or after a split.
    pub fn is_idle(&self) -> bool {
        self.sizes_with_work().next().is_none()
    }

    /// Whether a job is running, and has such work.
    pub(super) fn has_work(&self, job: JobId) -> bool {
        self.sizes_with_work().any(|size| self.job_of(size) == job)
    }

    fn sizes_with_work(&self) -> impl Iterator<Item = SizeId> {
        let live = self.open.values().filter(|subproblem| subproblem.state != State::SetAside);
        live.map(|subproblem| subproblem.size).filter(|&size| self.is_running(size))
    }

    /// Returns false, and does nothing, if the job has no work left.
    pub fn control(&mut self, id: JobId, action: Action, stop_after: Option<u64>) -> bool {
        let has_work = self.sizes.values().any(|size| size.job == id);
        let Some(job) = self.jobs.get_mut(&id).filter(|job| has_work || job.mode == Mode::Stopped) else {
            return false;
        };
        match action {
            // A stopped job stays so: as anything else, it could come to look complete.
            Action::Pause | Action::Cancel if job.mode == Mode::Stopped => {}
            Action::Pause => job.mode = Mode::Paused,
            Action::Cancel => job.mode = Mode::Cancelled,
            Action::Resume => (job.mode, job.stop_after) = (Mode::Running, stop_after),
        }
        self.add_classes(id, 0);
        let of_job = |(_, subproblem): &(&SubproblemId, &Subproblem)| self.sizes[&subproblem.size].job == id;
        let affected: Vec<_> = self.open.iter().filter(of_job).map(|(&id, _)| id).collect();
        for subproblem in affected {
            match (action, &self.open[&subproblem].state) {
                (Action::Resume, State::SetAside) => self.update(subproblem, |subproblem| {
                    (subproblem.state, subproblem.failures) = (State::Waiting, 0);
                }),
                (Action::Cancel, State::Leased(_)) => self.update(subproblem, |subproblem| {
                    (subproblem.state, subproblem.fence) = (State::Waiting, None);
                }),
                _ => {}
            }
        }
        true
    }

    /// How many more classes the job of an open size wants, if it has a limit.
    pub fn room(&self, size: SizeId) -> Option<u64> {
        let job = &self.jobs[&self.sizes[&size].job];
        job.stop_after.map(|limit| limit.saturating_sub(job.classes))
    }

    pub fn job_of(&self, size: SizeId) -> JobId {
        self.sizes[&size].job
    }

    pub fn add_classes(&mut self, id: JobId, classes: u64) {
        self.change_job(id, |job| {
            job.classes += classes;
            if job.stop_after.is_some_and(|limit| job.classes >= limit) {
                job.mode = Mode::Stopped;
            }
        });
    }

    pub(super) fn change_job(&mut self, id: JobId, change: impl FnOnce(&mut Job)) {
        let Some(job) = self.jobs.get_mut(&id) else { return };
        change(job);
        self.changes.jobs.insert(id, job.clone());
    }

    pub(super) fn is_running(&self, size: SizeId) -> bool {
        self.jobs[&self.sizes[&size].job].mode == Mode::Running
    }

    fn insert(&mut self, id: SubproblemId, subproblem: Subproblem) {
        if let (State::Waiting, Some(size)) = (&subproblem.state, self.sizes.get_mut(&subproblem.size)) {
            size.waiting.insert(id, &subproblem, size.trees.contains_key(&subproblem.piece));
        }
        if !matches!(subproblem.state, State::Finished { .. }) {
            self.open.insert(id, subproblem);
        }
    }

    pub(super) fn save(&mut self, id: SubproblemId, subproblem: Subproblem) {
        self.changes.subproblems.insert(id, subproblem.clone());
        self.insert(id, subproblem);
    }

    /// Every lasting change to a subproblem passes here, which keeps the queues and the store in step.
    pub(super) fn update(&mut self, id: SubproblemId, change: impl FnOnce(&mut Subproblem)) {
        let Some(mut subproblem) = self.open.remove(&id) else { return };
        if let Some(size) = self.sizes.get_mut(&subproblem.size) {
            size.waiting.remove(id, &subproblem);
        }
        change(&mut subproblem);
        self.save(id, subproblem);
    }
}
