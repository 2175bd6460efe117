//! Checking what workers say of pieces.

use std::collections::HashSet;
use std::sync::Arc;

use segre_geometry::limits::MAX_ORBITS;
use segre_proto::v1::piece_report::Verdict;
use segre_proto::{Malformed, v1};
use segre_solver::{Plan, Watch};
use tonic::Status;

use super::{Service, stopping};
use crate::PieceId;
use crate::plans::OpenPlan;
use crate::reactor::{Command, Examined, Outcome, Report};
use crate::store::NewPiece;

/// Honest keys and rules are far shorter.
const LONGEST_KEY: usize = 256;
const LONGEST_RULE: usize = 4096;
const MOST_MARKS: usize = 1024;

impl Service {
    pub(super) async fn piece_plan(&self, request: v1::PiecePlanRequest) -> Result<v1::Plan, Status> {
        let plan =
            self.shared.database.named_piece_plan(request.piece.into(), Some(&request.tree_digest)).await?;
        plan.ok_or_else(|| Status::not_found("no piece has that plan"))
    }

    pub(super) async fn check_and_record_piece(
        self,
        request: v1::PieceReport,
    ) -> Result<v1::ReportReply, Status> {
        let v1::PieceReport { report, piece, weight, planning_seconds, verdict } = request;
        let weight = weight.parse().map_err(|_| Status::invalid_argument("the weight is no fraction"))?;
        if !(0.0..1e9).contains(&planning_seconds) {
            return Err(Status::invalid_argument("planning_seconds is impossible"));
        }
        let Some((plan, mut report)) =
            self.check(report.ok_or_else(|| Malformed::missing("report"))?).await?
        else {
            return Ok(v1::ReportReply { recorded: false });
        };
        report.piece = piece.into();
        if let Outcome::Searched(searched, _) = &mut report.outcome {
            self.shared.times.send_modify(|times| times.planning += planning_seconds);
            searched.seconds += planning_seconds;
            let examined = match verdict {
                None => Ok(Examined::Weighed(weight)),
                Some(_) if searched.solutions > 0 || !searched.rest.is_empty() => {
                    return Err(Status::invalid_argument(
                        "a split or a plan comes with no solutions and no rest",
                    ));
                }
                Some(Verdict::Split(split)) => {
                    self.compute(|times| &mut times.planning, move || check_split(&plan, split)).await?
                }
                Some(Verdict::Planned(planned)) => self.check_plan(plan, &report, planned).await?,
            };
            match examined {
                Ok(examined) => report.examined = Some(examined),
                // The solver is at fault, and would be on any worker.
                Err(reason) => report.outcome = Outcome::Failed(reason),
            }
        }
        self.ask(|reply| Command::Report(Box::new(report), reply)).await
    }

    /// Proves in integers that a worker's plan holds every solution of its piece.
    async fn check_plan(
        &self,
        size: Arc<OpenPlan>,
        report: &Report,
        planned: v1::PlannedPiece,
    ) -> Result<Result<Examined, String>, Status> {
        let estimate = planned.estimate.as_ref().ok_or_else(|| Malformed::missing("estimate"))?;
        let paths = || estimate.marks.iter().map(|mark| &mark.entries);
        let fits = estimate.marks.len() <= MOST_MARKS
            && paths().all(|path| path.len() <= MAX_ORBITS)
            && paths().is_sorted()
            && estimate.core_seconds.is_some_and(|seconds| seconds.likely >= 0.0);
        if !fits {
            return Err(Status::invalid_argument("the estimate has impossible marks, or an impossible time"));
        }
        let plan = Plan::from(planned.plan.clone().ok_or_else(|| Malformed::missing("plan"))?);
        let id: PieceId = report.piece;
        let stored = self.shared.database.piece(report.size, id).await?;
        let stored = stored.ok_or_else(|| Status::invalid_argument(format!("the size has no piece {id}")))?;

        self.commands.send(Command::Classifying(report.lease)).await.map_err(|_| stopping())?;
        let _core = self.cores.acquire().await.map_err(|_| stopping())?;
        let check =
            move || size.pieces().check(&size.pieces().read(&stored.decisions)?, &plan, &Watch::default());
        let checked = self.compute(|times| &mut times.planning, check).await?;
        Ok(checked.map(|()| Examined::Planned(planned)).map_err(|error| format!("piece {id}: {error}")))
    }
}

/// That the children cover their parent is left to the second count, and to `verify`.
fn check_split(
    size: &OpenPlan,
    v1::SplitPiece { rule, children }: v1::SplitPiece,
) -> Result<Examined, String> {
    let (mut keys, mut checked) = (HashSet::new(), Vec::new());
    for v1::ChildPiece { decisions, key, times } in children {
        let is_piece =
            size.pieces().read(&decisions).is_ok_and(|piece| piece.parameters() == size.size().parameters);
        let is_named = (1..=LONGEST_KEY).contains(&key.len()) && keys.insert(key.clone());
        let times = times.parse().ok().filter(|_| is_piece && is_named);
        checked.push(NewPiece { decisions, key, times: times.ok_or("a child of the split is malformed")? });
    }
    if rule.len() > LONGEST_RULE {
        return Err("the rule of the split is too long".to_owned());
    }
    Ok(Examined::Split { rule, children: checked })
}
