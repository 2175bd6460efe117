//! The events of finds: each goes to the store, to the scheduler, or to both.

use std::time::Instant;

use segre_proto::v1;
use tonic::{Code, Status};

use super::commands::{DoneErrand, FindCommand, Submitted};
use super::state::Reactor;
use crate::error::Result;
use crate::ids::{FindId, JobId};
use crate::scheduler::find::errands::Draft;
use crate::scheduler::find::life::Refusal;
use crate::scheduler::lanes::Lane;
use crate::status::FindState;
use crate::store::find::groups::GroupRecord;
use crate::store::find::requests::FIND_LABEL;

impl Reactor {
    pub(super) async fn handle_find(&mut self, command: FindCommand, now: Instant) -> Result<()> {
        match command {
            FindCommand::Request(request, reply) => {
                let state = self.scheduler.find_state(request.space.dimensions());
                self.begin().await?;
                let find = self.store.add_request(&request, state.is_some_and(FindState::goes_on)).await?;
                self.scheduler.request_find(find, request.space, request.seed, request.seconds, now);
                self.after_commit(reply, Ok(()));
            }
            FindCommand::Control(space, state, reply) => {
                let dimensions = space.dimensions();
                let outcome = self.scheduler.control_find(space, state, now).map_err(|refusal| {
                    let code =
                        if refusal == Refusal::NoFind { Code::NotFound } else { Code::FailedPrecondition };
                    Status::new(code, format!("the find in {dimensions} cannot be changed: {refusal}"))
                });
                self.after_commit(reply, outcome);
            }
            FindCommand::Lacking(run, rows) => self.scheduler.note_lacking(&run, rows, now),
            FindCommand::LookUp(ticket, reply) => _ = reply.send(Ok(self.scheduler.errand(ticket).cloned())),
            FindCommand::Admit(run, row, reply) => _ = reply.send(Ok(self.scheduler.admit_set(&run, row))),
            FindCommand::Classified(run, in_hand, set, reply) => {
                let mut is_new = false;
                if let Some(set) = set {
                    self.begin().await?;
                    is_new = self.store.add_set(run.find, &set).await?;
                }
                self.scheduler.note_set(&run, in_hand, is_new);
                self.after_commit(reply, Ok(()));
            }
            FindCommand::Done(DoneErrand { errand, seconds, drawn, trials }, reply) => {
                self.begin().await?;
                self.store.add_groups(errand.run.find, &drawn).await?;
                self.store.record_trials(&errand, &trials).await?;
                self.scheduler.settle_errand(&errand, seconds, trials.len());
                self.after_commit(reply, Ok(()));
            }
            FindCommand::Prove(run, row, job) => {
                if self.scheduler.finds.has(&run) {
                    let job = self.job_of_find(run.find, job, now).await?;
                    self.scheduler.begin_turn(&run, row, job, now);
                }
            }
        }
        Ok(())
    }

    /// Stores the job if it is new, and takes it up. `None` if it is a user's.
    async fn job_of_find(&mut self, find: FindId, job: Submitted, now: Instant) -> Result<Option<JobId>> {
        self.begin().await?;
        let (id, is_new) = self.store_job(job).await?;
        if is_new {
            self.store.set_owner(id, Some(find), FIND_LABEL).await?;
        } else if self.store.owner(id).await? != Some(find) {
            return Ok(None);
        }
        self.adopt(id, now).await?;
        Ok(Some(id))
    }

    /// Moves the finds on, and gives errands to as many waiting threads as they may have.
    pub(super) async fn serve_finds(&mut self, now: Instant) -> Result<()> {
        if self.scheduler.advance_finds(now) {
            self.calls.wake_heartbeats();
        }
        self.finding = self.scheduler.finds.are_running().then(|| self.shared.planning.clone());
        while let Some(place) = self.calls.first_for_errands()
            && let Some(errand) = self.next_errand(now).await?
            && let Some(reply) = self.calls.take_hungry(place)
        {
            self.after_commit(reply, Ok(v1::WorkReply { errand: Some(errand), ..Default::default() }));
        }
        Ok(())
    }

    /// Fills the next errand with groups from the store.
    async fn next_errand(&mut self, now: Instant) -> Result<Option<v1::Errand>> {
        let Some(Draft { mut errand, lanes, taken }) = self.scheduler.draft_errand(now) else {
            return Ok(None);
        };
        let (find, mut groups) = (errand.run.find, Vec::new());
        for (lane, count) in lanes {
            groups = self.store.waiting_groups(find, lane, &taken, count).await?;
            if !groups.is_empty() {
                (errand.lane, errand.groups) = (lane, groups.iter().map(|group| group.id).collect());
                break;
            }
        }
        self.scheduler.hand_out(&mut errand);
        let stabilisers =
            if groups.is_empty() { self.store.some_stabilisers(find).await? } else { Vec::new() };

        let to_try = |group: GroupRecord| {
            let places = (0..).zip(&errand.rows);
            let undecided = places.filter(|&(_, &(position, _))| !group.empty_rows.contains(position));
            let rows = undecided.map(|(place, _)| place).collect();
            v1::GroupToTry { id: group.id, group: Some(group.generators), effort: group.effort, rows }
        };
        let space = errand.run.space.dimensions();
        Ok(Some(v1::Errand {
            ticket: errand.ticket.into(),
            q: space.q,
            k: space.k,
            rows: errand.rows.iter().map(|&(_, row)| row.into()).collect(),
            seed: errand.seed,
            seconds: errand.seconds,
            groups: groups.into_iter().map(to_try).collect(),
            most_sets: errand.most_sets as u32,
            most_orbits: Lane::MOST_ORBITS,
            stabilisers,
        }))
    }
}
