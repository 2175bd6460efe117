//! Complete searches with no group, which can show that a row is impossible.
//!
//! Each is an ordinary job of one size. One at a time has a turn, and the others are cancelled, which keeps their work.
//! A row's turns grow with the time that it has had, so even a long step is taken in the end.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{Parameters, Sizes};
use segre_proto::v1::{self, Action, JobState};
use segre_solver::PLANNING_ALLOWANCE;
use tonic::Status;

use super::Find;
use crate::JobId;
use crate::reactor::{Command, FindCommand};
use crate::service::Service;
use crate::store::find::FIND_LABEL;

/// By then the groups have settled most rows that they will ever settle, in a space of a few hundred points.
const FIRST_REST: Duration = Duration::from_secs(1);

/// The bounds of a turn, in seconds.
const SHORTEST_TURN: f64 = 2.0;
const LONGEST_TURN: f64 = 120.0;

/// Up to this many points, complete searches often end. Each turn is then followed by a short rest, and else by a long one.
const FEW_POINTS: usize = 512;
const SHORT_REST: f64 = 0.25;
const LONG_REST: f64 = 3.0;

/// Between pausing a job and cancelling it, so that its slices in hand are reported.
const HANDING_BACK: Duration = Duration::from_millis(200);

pub(super) struct Proofs {
    service: Service,
    find: Arc<Find>,
    /// The seconds of each row's turns. Infinite if its job cannot run.
    spent: HashMap<Parameters, f64>,
    turn: Option<Turn>,
    /// When the turn or the rest ends.
    until: Instant,
}

struct Turn {
    row: Parameters,
    job: JobId,
    since: Instant,
}

impl Proofs {
    pub fn new(service: Service, find: Arc<Find>) -> Self {
        Self { service, find, spent: HashMap::new(), turn: None, until: Instant::now() + FIRST_REST }
    }

    async fn jobs(&self) -> Result<Vec<v1::JobStatus>, Status> {
        Ok(self.service.shared.database.jobs_with_no_group(self.find.space.dimensions()).await?)
    }

    async fn tell(&self, job: JobId, action: Action) -> Result<(), Status> {
        self.service.ask(|reply| Command::Find(FindCommand::Control(job, action, reply))).await
    }

    /// Takes up what earlier runs have left: their times, and a job whose turn it was when its coordinator stopped.
    pub async fn cancel_strays(&mut self) -> Result<(), Status> {
        for job in self.jobs().await?.iter().filter(|job| job.group == FIND_LABEL) {
            for tally in job.sizes.iter().flat_map(|size| &size.tally) {
                self.spent.insert(tally.row(), job.progress.unwrap_or_default().core_seconds);
            }
            if matches!(job.state(), JobState::Running | JobState::Paused) {
                self.tell(job.id.into(), Action::Cancel).await?;
            }
        }
        Ok(())
    }

    /// Ends the turn or starts the next, if it is time.
    pub async fn take_turns(&mut self) -> Result<(), Status> {
        let is_due = Instant::now() >= self.until;
        let Some(turn) = &self.turn else {
            return if is_due && self.find.space.point_count() <= MAX_ORBITS {
                self.start_turn().await
            } else {
                Ok(())
            };
        };
        let jobs = self.jobs().await?;
        let is_running =
            jobs.iter().any(|job| JobId::from(job.id) == turn.job && job.state() == JobState::Running);
        if is_due || !is_running || !self.find.state.lock().await.missing.contains_key(&turn.row) {
            self.end_turn().await?;
        }
        Ok(())
    }

    /// Small sizes have the smallest trees, so the i-th smallest gets 1/i² of the time of the first.
    async fn start_turn(&mut self) -> Result<(), Status> {
        let state = self.find.state.lock().await;
        let searched = state.to_search().into_iter().map(|position| state.rows[position]);
        let mut rows: Vec<_> = searched.map(|row| (row, state.missing[&row])).collect();
        drop(state);
        let points = self.find.space.point_count() as u32;
        rows.sort_by_key(|(row, _)| row.n.min(points - row.n));
        let spent = |row: Parameters| self.spent.get(&row).copied().unwrap_or(0.0);
        let weighed =
            (1..).zip(rows).map(|(i, row)| ((spent(row.0) + SHORTEST_TURN) * f64::from(i * i), row));
        let next = weighed.filter(|(weight, _)| weight.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, (row, missing))) = next else { return Ok(()) };
        let (since, length) = (Instant::now(), (spent(row) / 2.0).clamp(SHORTEST_TURN, LONGEST_TURN));

        match self.submit(row, missing).await {
            Ok(Some(job)) => {
                self.find.state.lock().await.is_proving = true;
                (self.turn, self.until) =
                    (Some(Turn { row, job, since }), Instant::now() + Duration::from_secs_f64(length));
            }
            outcome => {
                tracing::debug!(%row, ?outcome, "a find starts no search with no group");
                self.spent.insert(row, f64::INFINITY);
            }
        }
        Ok(())
    }

    /// Starts or resumes the job of a row. `None` if it is a user's, who then says when it runs.
    async fn submit(&self, row: Parameters, missing: u64) -> Result<Option<JobId>, Status> {
        let (space, size) = (&self.find.space, u64::from(row.n));
        let jobs = self.jobs().await?;
        let has_only_this_size = |job: &&v1::JobStatus| {
            !job.sizes.is_empty()
                && job.sizes.iter().flat_map(|size| &size.tally).all(|tally| tally.row().n == row.n)
        };
        let earlier = jobs.iter().find(has_only_this_size);
        if earlier.is_some_and(|job| job.group != FIND_LABEL) {
            return Ok(None);
        }
        let problem = v1::Problem {
            q: space.q() as u64,
            k: space.k() as u64,
            prescribed: Some(v1::problem::Prescribed::Group(v1::Group::new(FIND_LABEL, &[]))),
            sizes: vec![size],
            max_size: None,
        };
        // With two rows of one size, the classes of one must not stop the search of the other.
        let is_alone = space.feasible(&Sizes::Only(vec![size])).len() == 1;
        let request = v1::SubmitRequest {
            problem: Some(problem),
            stop_after: is_alone.then(|| earlier.map_or(0, |job| job.classes) + missing),
            // A proof needs the whole tree, so it needs the plans of a classification, despite `stop_after`.
            planning_seconds: Some(PLANNING_ALLOWANCE.as_secs_f64()),
            resume: true,
        };
        Ok(self.service.clone().plan_and_store(request).await?.jobs.first().map(|&job| job.into()))
    }

    pub async fn end_turn(&mut self) -> Result<(), Status> {
        let Some(Turn { row, job, since }) = self.turn.take() else { return Ok(()) };
        self.find.state.lock().await.is_proving = false;
        let state =
            self.jobs().await?.iter().find(|status| JobId::from(status.id) == job).map(v1::JobStatus::state);
        if state == Some(JobState::Running) {
            self.tell(job, Action::Pause).await?;
            self.service.wake_workers().await;
            tokio::time::sleep(HANDING_BACK).await;
            self.tell(job, Action::Cancel).await?;
        }
        self.service.wake_workers().await;

        let rest = if self.find.space.point_count() <= FEW_POINTS { SHORT_REST } else { LONG_REST };
        self.until = Instant::now() + since.elapsed().mul_f64(rest);
        let seconds =
            if state == Some(JobState::Stuck) { f64::INFINITY } else { since.elapsed().as_secs_f64() };
        *self.spent.entry(row).or_default() += seconds;
        Ok(())
    }
}
