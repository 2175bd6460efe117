//! From a problem to its jobs. The workers plan them, when they examine the roots.

use std::time::Duration;

use segre_geometry::{Case, Conditions, Prescribed, Problem};
use segre_proto::bytes::LONGEST_LABEL;
use segre_proto::{Malformed, v1};
use segre_solver::PLANNING_ALLOWANCE;
use tonic::Status;

use super::state::{Service, plain_text};
use crate::reactor::{Command, Submission, Submitted, Survey};
use crate::store::NewJob;

impl Service {
    pub(super) async fn plan_and_store(
        self,
        request: v1::SubmitRequest,
        conditions: Conditions,
    ) -> Result<v1::SubmitReply, Status> {
        let _planning = self.shared.planning.clone();
        tracing::debug!("planning a submission");
        let v1::SubmitRequest { problem, stop_after, planning_seconds, resume } = request;
        if stop_after == Some(0) {
            return Err(Status::invalid_argument("stop_after must be at least 1"));
        }
        let allowance = match planning_seconds {
            Some(seconds) => Duration::try_from_secs_f64(seconds)
                .map_err(|_| Status::invalid_argument("planning_seconds must be a number of seconds"))?,
            // A search for examples ends long before the tree does, so a good plan is worth less.
            None if stop_after.is_some() => PLANNING_ALLOWANCE / 10,
            None => PLANNING_ALLOWANCE,
        };
        let problem = problem.ok_or_else(|| Malformed::missing("problem"))?;
        let resolve = move || {
            let problem = Problem::try_from(problem)?;
            Ok::<_, Malformed>((problem.cases_under(&conditions)?, problem, conditions))
        };
        let (cases, problem, conditions) = self.compute(|times| &mut times.planning, resolve).await??;

        let mut jobs = Vec::new();
        for mut case in cases.searched {
            case.label = plain_text(&case.label, LONGEST_LABEL);
            jobs.push(self.submitted(case, conditions.clone(), allowance).await?);
        }
        let survey = match problem.prescribed {
            Prescribed::PrimeOrder(prime) => {
                Some(Survey { space: problem.space, prime, not_searched: cases.not_searched })
            }
            Prescribed::Group { .. } => None,
        };
        self.ask(|reply| Command::Submit(Submission { jobs, survey, stop_after, resume }, reply)).await
    }

    /// The job of a case: the one that the database has, or a new one with its group H.
    pub(super) async fn submitted(
        &self,
        case: Case,
        conditions: Conditions,
        allowance: Duration,
    ) -> Result<Submitted, Status> {
        if let Some(id) = self.shared.database.find_job(&case.identity_under(&conditions)).await? {
            return Ok(Submitted::Existing { id, label: case.label });
        }
        let job = move || Box::new(NewJob { symmetry: case.orbits.symmetry(), case, conditions, allowance });
        Ok(Submitted::New(self.compute(|times| &mut times.planning, job).await?))
    }
}
