//! The changes that a find asks for. Its decisions are made in `service/find`, so here there is only writing.

use segre_proto::v1;

use super::{Reactor, Reply};
use crate::error::Result;
use crate::ids::{FindId, JobId};
use crate::store::find::{NewSet, Request, RowSet, TriedGroup};

pub(crate) enum FindCommand {
    Open(Request, Reply<FindId>),
    /// The reply is whether the class is new.
    AddSet(FindId, Box<NewSet>, Reply<bool>),
    Change(FindId, Change, Reply<()>),
    /// Ends the turn of a job, which may be complete or not taken up. One that a user has taken over is left alone.
    Control(JobId, v1::Action, Reply<()>),
    /// Errands are to be had, so the threads that wait for a lease should ask again.
    Wake,
}

pub(crate) enum Change {
    Drawn(Vec<v1::DrawnGroup>),
    Tried(Vec<TriedGroup>),
    /// These rows lack sets, and some may be new to the groups.
    Requeue(RowSet),
    Spend {
        seconds: f64,
        seconds_left: f64,
        errands: u64,
    },
}

impl Reactor {
    pub(super) async fn handle_find(&mut self, command: FindCommand) -> Result<()> {
        match command {
            FindCommand::Open(request, reply) => {
                self.begin().await?;
                let find = self.store.open_find(&request).await?;
                self.after_commit(reply, Ok(find));
            }
            FindCommand::AddSet(find, set, reply) => {
                self.begin().await?;
                let is_new = self.store.add_set(find, &set).await?;
                self.after_commit(reply, Ok(is_new));
            }
            FindCommand::Change(find, change, reply) => {
                self.begin().await?;
                match change {
                    Change::Drawn(groups) => self.store.add_groups(find, &groups).await?,
                    Change::Tried(trials) => self.store.record_trials(find, &trials).await?,
                    Change::Requeue(rows) => self.store.requeue_groups(find, &rows).await?,
                    Change::Spend { seconds, seconds_left, errands } => {
                        self.store.spend_on_find(find, seconds, seconds_left, errands).await?;
                    }
                }
                self.after_commit(reply, Ok(()));
            }
            FindCommand::Control(job, action, reply) => {
                if self.store.is_for_find(job).await? {
                    self.scheduler.control(job, action, None);
                    self.calls.wake_heartbeats();
                }
                self.after_commit(reply, Ok(()));
            }
            FindCommand::Wake => self.calls.release_hungry(),
        }
        Ok(())
    }
}
