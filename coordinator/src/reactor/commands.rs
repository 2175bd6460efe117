//! What the service asks of the reactor. Whatever could be checked or computed without the scheduler has been.

use std::collections::BTreeMap;
use std::sync::Arc;

use segre_geometry::{Parameters, Space};
use segre_proto::v1;
use segre_solver::Mass;
use tokio::sync::oneshot;
use tonic::Status;

use crate::ids::{Fence, JobId, PieceId, SizeId};
use crate::scheduler::find_state::{Errand, InHand, Lacking, Run};
use crate::scheduler::{Lease, Searched, Skill, Worker};
use crate::status::{Action, FindState};
use crate::store::find::groups::{NewGroup, Trial};
use crate::store::find::requests::FindRequest;
use crate::store::find::sets::NewSet;
use crate::store::{Found, NewJob, NewPiece, NewTree};

pub(crate) type Reply<T> = oneshot::Sender<Result<T, Status>>;

pub(crate) enum Command {
    Submit(Submission, Reply<v1::SubmitReply>),
    Control(JobId, Action, Reply<()>),
    Lease(Worker, Skill, Reply<v1::WorkReply>),
    /// A report on this lease has come, and follows once its sets are classified, or its plan is checked.
    Classifying(Lease),
    Report(Box<Report>, Reply<v1::ReportReply>),
    Heartbeat(Heartbeat, Reply<v1::HeartbeatReply>),
    Find(Box<FindCommand>),
}

pub(crate) struct Submission {
    pub jobs: Vec<Submitted>,
    pub survey: Option<Survey>,
    pub stop_after: Option<u64>,
    pub resume: bool,
}

pub(crate) enum Submitted {
    Existing { id: JobId, label: String },
    New(Box<NewJob>),
}

pub(crate) struct Survey {
    pub space: Arc<Space>,
    pub prime: u64,
    pub not_searched: Vec<String>,
}

pub(crate) struct Heartbeat {
    pub worker: Worker,
    pub leases: Vec<Lease>,
    /// The counts of steps, for the leases that have one.
    pub progress: Vec<(Lease, u64)>,
    pub nodes: u64,
    pub leaving: bool,
}

pub(crate) struct Report {
    pub worker: Worker,
    pub lease: Lease,
    pub size: SizeId,
    pub piece: PieceId,
    pub outcome: Outcome,
}

pub(crate) enum Outcome {
    Done(Searched, Box<Finding>),
    Failed(String),
    /// The worker reported a set that is not a solution.
    Invalid(String),
}

/// What has come of the work on a lease.
pub(crate) enum Finding {
    /// Those of a range, or of all of a piece that has no stored plan. A worker of the first release gives no mass.
    Solutions(Found, Option<Mass>),
    /// With the solutions that lifts have found on the way, and their mass.
    Split(NewSplit, Found, Mass),
    Planned(Box<NewTree>),
}

pub(crate) struct NewSplit {
    pub rule: Vec<u8>,
    pub children: Vec<NewPiece>,
    /// Whether the children are to be lifted.
    pub has_lifts: bool,
}

pub(crate) enum FindCommand {
    Request(FindRequest, Reply<()>),
    Control(Arc<Space>, FindState, Reply<()>),
    /// What a reading of the table has shown.
    Lacking(Run, BTreeMap<Parameters, Lacking>),
    /// Asks for the errand with this ticket.
    LookUp(Fence, Reply<Option<Errand>>),
    /// Asks whether a worker's set of this row is to be classified.
    Admit(Run, Parameters, Reply<bool>),
    /// The set is missing if that has failed.
    Classified(Run, InHand, Option<Box<NewSet>>, Reply<()>),
    Done(DoneErrand, Reply<()>),
    /// The job with no group of a row is prepared.
    Prove(Run, Parameters, Submitted),
}

/// A checked report, whose sets are stored already.
pub(crate) struct DoneErrand {
    pub errand: Errand,
    pub seconds: f64,
    pub drawn: Vec<NewGroup>,
    pub trials: Vec<Trial>,
}

impl From<FindCommand> for Command {
    fn from(command: FindCommand) -> Self {
        Self::Find(Box::new(command))
    }
}
