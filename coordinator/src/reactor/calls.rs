//! Calls that wait for something to say: leases for work, and heartbeats for advice.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use segre_proto::v1;

use super::commands::Reply;
use crate::scheduler::{Advice, Grant, Lease, Scheduler, Skill, WorkerName};

struct Hungry {
    worker: WorkerName,
    skill: Skill,
    reply: Reply<v1::WorkReply>,
    until: Instant,
}

struct Listening {
    leases: Vec<Lease>,
    reply: Reply<v1::HeartbeatReply>,
    until: Instant,
}

pub(super) struct Calls {
    /// The longest wait. It sets the pace of heartbeats.
    patience: Duration,
    hungry: VecDeque<Hungry>,
    listening: HashMap<WorkerName, Listening>,
    /// The workers whose heartbeats may have an answer now.
    to_advise: Vec<WorkerName>,
}

impl Calls {
    pub fn new(lease: Duration) -> Self {
        let patience = (lease / 4).min(Duration::from_secs(2));
        Self { patience, hungry: VecDeque::new(), listening: HashMap::new(), to_advise: Vec::new() }
    }

    pub fn wait_for_work(
        &mut self,
        worker: WorkerName,
        skill: Skill,
        reply: Reply<v1::WorkReply>,
        now: Instant,
    ) {
        self.hungry.push_back(Hungry { worker, skill, reply, until: now + self.patience });
    }

    pub fn hold_heartbeat(
        &mut self,
        worker: WorkerName,
        leases: Vec<Lease>,
        reply: Reply<v1::HeartbeatReply>,
        now: Instant,
    ) {
        self.to_advise.push(worker.clone());
        self.listening.insert(worker, Listening { leases, reply, until: now + self.patience });
    }

    pub fn wake_heartbeats(&mut self) {
        self.to_advise.extend(self.listening.keys().cloned());
    }

    /// Drops a worker's calls.
    pub fn dismiss(&mut self, worker: &WorkerName) {
        self.hungry.retain(|call| call.worker != *worker);
        self.listening.remove(worker);
    }

    /// The place of the first waiting thread that can take an errand.
    pub fn first_for_errands(&self) -> Option<usize> {
        self.hungry.iter().position(|call| call.skill >= Skill::Pieces && !call.reply.is_closed())
    }

    /// Ends the wait of the thread at this place.
    pub fn take_hungry(&mut self, place: usize) -> Option<Reply<v1::WorkReply>> {
        self.hungry.remove(place).map(|call| call.reply)
    }

    pub fn has_hungry(&self) -> bool {
        !self.hungry.is_empty()
    }

    /// Leases work to those who wait. The replies are to be sent once the leases are stored.
    pub fn feed(&mut self, scheduler: &mut Scheduler, now: Instant) -> Vec<(Reply<v1::WorkReply>, Grant)> {
        let (mut fed, mut passed_over) = (Vec::new(), Vec::new());
        while let Some(call) = self.hungry.pop_front() {
            if call.reply.is_closed() {
                continue;
            }
            let skill = call.skill;
            match scheduler.lease(&call.worker, skill, now) {
                Some(grant) => fed.push((call.reply, grant)),
                None => {
                    passed_over.push(call);
                    // Nothing that is left suits anyone.
                    if skill == Skill::Conditions {
                        break;
                    }
                }
            }
        }
        for call in passed_over.into_iter().rev() {
            self.hungry.push_front(call);
        }
        fed
    }

    /// Answers the heartbeats that have news.
    pub fn advise(&mut self, scheduler: &Scheduler) {
        for worker in std::mem::take(&mut self.to_advise) {
            let advice =
                self.listening.get(&worker).map(|call| scheduler.advise(&call.leases)).unwrap_or_default();
            if let Some(call) =
                (advice != Advice::default()).then(|| self.listening.remove(&worker)).flatten()
            {
                let messages = |leases: Vec<Lease>| leases.into_iter().map(Into::into).collect();
                let reply = v1::HeartbeatReply {
                    cut_short: messages(advice.cut_short),
                    abandon: messages(advice.abandon),
                };
                _ = call.reply.send(Ok(reply));
            }
        }
    }

    /// Asks for splits on behalf of the hungry, and ends the calls that have waited long enough.
    pub fn tick(&mut self, scheduler: &mut Scheduler, idle: bool, now: Instant) {
        for (worker, lease) in scheduler.cut_short(self.hungry.iter().map(|call| call.skill), now) {
            // The lease may be newer than the heartbeat that is waiting.
            if let Some(call) = self.listening.get_mut(&worker) {
                call.leases.extend((!call.leases.contains(&lease)).then_some(lease));
                self.to_advise.push(worker);
            }
        }
        while let Some(call) = self.hungry.pop_front_if(|call| call.until <= now) {
            _ = call.reply.send(Ok(v1::WorkReply {
                reply: Some(v1::LeaseReply { assignment: None, idle }),
                ..Default::default()
            }));
        }
        self.advise(scheduler);
        for (_, call) in self.listening.extract_if(|_, call| call.until <= now) {
            _ = call.reply.send(Ok(v1::HeartbeatReply::default()));
        }
    }
}

impl From<Lease> for v1::Lease {
    fn from(lease: Lease) -> Self {
        Self { subproblem: lease.subproblem.into(), fence: lease.fence.into() }
    }
}

impl From<v1::Lease> for Lease {
    fn from(lease: v1::Lease) -> Self {
        Self { subproblem: lease.subproblem.into(), fence: lease.fence.into() }
    }
}
