//! The calls by which a worker of the first release searches a size as one tree on all orbits, and what a client that
//! knows only two weights is refused.

use segre_proto::v1;
use tonic::Status;

use super::state::Service;
use crate::reactor::Command;

/// The length of the digest of a size. In these calls it is followed by that of its root's tree.
const SIZE_DIGEST: usize = 32;

impl Service {
    /// Fails if one of these jobs has conditions, of which the older messages cannot tell.
    pub(super) async fn require_two_weights(&self, jobs: &[u64]) -> Result<(), Status> {
        match self.shared.database.first_with_conditions(jobs).await? {
            Some((job, conditions)) => Err(Status::failed_precondition(format!(
                "job {job} lists {}, and this client knows only two weights: update it",
                conditions.describe()
            ))),
            None => Ok(()),
        }
    }

    pub(super) async fn whole_plan(&self, digest: &[u8]) -> Result<v1::PlanReply, Status> {
        let missing = || Status::not_found("no open size has that plan");
        let (of_size, of_tree) = digest.split_at_checked(SIZE_DIGEST).ok_or_else(missing)?;
        let size = self
            .shared
            .sizes
            .named(of_size)
            .filter(|size| size.job.conditions.is_two_weight())
            .ok_or_else(missing)?;
        let request =
            v1::PiecePlanRequest { piece: size.stored().root.into(), tree_digest: of_tree.to_vec() };
        Ok(v1::PlanReply {
            matrix: Some(size.job.case.orbits.matrix().into()),
            symmetry: Some(size.job.symmetry.clone()),
            plan: Some(self.piece_plan(request).await?),
        })
    }

    pub(super) async fn check_and_record(
        self,
        mut request: v1::ReportRequest,
    ) -> Result<v1::ReportReply, Status> {
        let names_a_tree = request.plan_digest.len() > SIZE_DIGEST;
        request.plan_digest.truncate(SIZE_DIGEST);
        match self.check(request, None).await?.filter(|_| names_a_tree) {
            Some((_, report)) => self.ask(|reply| Command::Report(Box::new(report), reply)).await,
            None => Ok(v1::ReportReply { recorded: false }),
        }
    }
}
