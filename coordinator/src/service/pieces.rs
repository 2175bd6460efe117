//! Checking what workers say of pieces.

use std::collections::HashSet;
use std::sync::Arc;

use segre_geometry::limits::MAX_ORBITS;
use segre_proto::v1::piece_report::Verdict;
use segre_proto::{Malformed, v1};
use segre_solver::{Estimate, Piece, PlanError, Planned, Watch};
use tonic::Status;

use super::state::{Service, stopping};
use crate::ids::PieceId;
use crate::open_sizes::OpenSize;
use crate::reactor::{Command, Finding, NewSplit, Outcome};
use crate::scheduler::Lease;
use crate::store::{NewPiece, NewTree};

/// Honest keys and rules are far shorter.
const LONGEST_KEY: usize = 256;
const LONGEST_RULE: usize = 4096;
const MOST_MARKS: usize = 1024;

impl Service {
    pub(super) async fn piece_plan(&self, request: v1::PiecePlanRequest) -> Result<v1::Plan, Status> {
        let tree = self.shared.database.piece_tree(request.piece.into()).await?;
        let tree = tree.filter(|tree| tree.digest == request.tree_digest);
        tree.map(|tree| (&tree.plan).into()).ok_or_else(|| Status::not_found("no piece has that plan"))
    }

    pub(super) async fn check_and_record_piece(
        self,
        request: v1::PieceReport,
    ) -> Result<v1::ReportReply, Status> {
        let v1::PieceReport { report, piece, weight, planning_seconds, verdict } = request;
        let mass = weight.parse().map_err(|_| Status::invalid_argument("the weight is no fraction"))?;
        if !(0.0..1e9).contains(&planning_seconds) {
            return Err(Status::invalid_argument("planning_seconds is impossible"));
        }
        let Some((size, mut report)) =
            self.check(report.ok_or_else(|| Malformed::missing("report"))?, Some(mass)).await?
        else {
            return Ok(v1::ReportReply { recorded: false });
        };
        report.piece = piece.into();
        if let Outcome::Done(mut searched, finding) = report.outcome {
            self.shared.times.send_modify(|times| times.planning += planning_seconds);
            (searched.seconds, searched.examining_seconds) =
                (searched.seconds + planning_seconds, planning_seconds);
            let examined = match (verdict, *finding) {
                (None, finding) => Ok(finding),
                (Some(Verdict::Split(split)), Finding::Solutions(found, Some(mass)))
                    if searched.rest.is_empty() =>
                {
                    let split =
                        self.compute(|times| &mut times.planning, move || check_split(&size, split)).await?;
                    split.map(|split| Finding::Split(split, found, mass))
                }
                (Some(Verdict::Planned(planned)), _)
                    if searched.rest.is_empty() && searched.solutions == 0 =>
                {
                    self.check_plan(size, report.lease, report.piece, planned).await?
                }
                _ => {
                    return Err(Status::invalid_argument(
                        "a split or a plan comes with no rest, and a plan with no solutions",
                    ));
                }
            };
            report.outcome = match examined {
                Ok(finding) => Outcome::Done(searched, Box::new(finding)),
                // The solver is at fault, and would be on any worker.
                Err(reason) => Outcome::Failed(reason),
            };
        }
        self.ask(|reply| Command::Report(Box::new(report), reply)).await
    }

    /// Proves in integers that a worker's plan holds every solution of its piece.
    async fn check_plan(
        &self,
        size: Arc<OpenSize>,
        lease: Lease,
        id: PieceId,
        planned: v1::PlannedPiece,
    ) -> Result<Result<Finding, String>, Status> {
        let planned = Planned::try_from(planned)?;
        let Estimate { marks, core_seconds, .. } = &planned.estimate;
        let fits = marks.len() <= MOST_MARKS
            && marks.iter().all(|path| path.0.len() <= MAX_ORBITS)
            && marks.is_sorted();
        if !(fits && core_seconds.likely >= 0.0) {
            return Err(Status::invalid_argument("the estimate has impossible marks, or an impossible time"));
        }
        let stored = self.shared.database.piece(size.stored().id, id).await?;
        let stored = stored.ok_or_else(|| Status::invalid_argument(format!("the size has no piece {id}")))?;
        self.commands.send(Command::Classifying(lease)).await.map_err(|_| stopping())?;
        let _core = self.cores.acquire().await.map_err(|_| stopping())?;
        let check = move || {
            let piece = size.pieces().planned_piece(
                &size.pieces().read(&stored.decisions)?,
                &planned.plan,
                &Watch::default(),
            )?;
            Ok(Finding::Planned(Box::new(NewTree { piece, planned })))
        };
        let checked: Result<_, PlanError> = self.compute(|times| &mut times.planning, check).await?;
        Ok(checked.map_err(|error| format!("piece {id}: {error}")))
    }
}

/// That the children cover their parent is left to the second count, and to `verify`.
fn check_split(
    size: &OpenSize,
    v1::SplitPiece { rule, children }: v1::SplitPiece,
) -> Result<NewSplit, String> {
    let (mut keys, mut checked, mut has_lifts) = (HashSet::new(), Vec::new(), false);
    for v1::ChildPiece { decisions, key, times } in children {
        let piece =
            size.pieces().read(&decisions).ok().filter(|piece| *piece.code_type() == size.stored().code_type);
        has_lifts |= piece.as_ref().is_some_and(Piece::is_lifted);
        let is_named = (1..=LONGEST_KEY).contains(&key.len()) && keys.insert(key.clone());
        let times = times.parse().ok().filter(|_| piece.is_some() && is_named);
        checked.push(NewPiece { decisions, key, times: times.ok_or("a child of the split is malformed")? });
    }
    if rule.len() > LONGEST_RULE {
        return Err("the rule of the split is too long".to_owned());
    }
    Ok(NewSplit { rule, children: checked, has_lifts })
}
