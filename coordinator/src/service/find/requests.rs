//! What users ask of a find.

use std::sync::Arc;

use segre_geometry::{Dimensions, Parameters, Space};
use segre_proto::{Malformed, v1};
use tonic::Status;

use crate::reactor::FindCommand;
use crate::service::state::Service;
use crate::status::{FindState, FindStatus};
use crate::store::find::requests::FindRequest;

impl Service {
    pub(in crate::service) async fn start_find(self, request: v1::FindRequest) -> Result<FindStatus, Status> {
        let _planning = self.shared.planning.clone();
        let judge = move || {
            let (space, rows) = request.rows()?;
            let judged =
                |row: Parameters| (row, row.obstruction(space.dimensions()).map(|proof| proof.to_string()));
            let rows = rows.into_iter().map(judged).collect();
            let v1::FindRequest { classes, seconds, seed, .. } = request;
            Ok::<_, Malformed>(FindRequest { space: Arc::new(space), rows, classes, seconds, seed })
        };
        let request = self.compute(|times| &mut times.planning, judge).await??;
        let space = request.space.dimensions();
        self.ask(|reply| FindCommand::Request(request, reply).into()).await?;
        Ok(self.shared.database.find_status(space).await?)
    }

    /// Pauses, resumes or cancels the find of a space.
    pub(in crate::service) async fn change_find(
        &self,
        q: u64,
        k: u64,
        state: FindState,
    ) -> Result<Dimensions, Status> {
        let space = self.compute(|times| &mut times.planning, move || Space::new(q, k)).await?;
        let space = Arc::new(space.map_err(Malformed::from)?);
        let dimensions = space.dimensions();
        self.ask(|reply| FindCommand::Control(space, state, reply).into()).await?;
        Ok(dimensions)
    }

    /// Goes on with the finds that an earlier process has left unfinished.
    pub(crate) async fn resume_interrupted_finds(&self) -> Result<(), Status> {
        for find in self.shared.database.find_statuses().await? {
            if find.state == FindState::Interrupted {
                self.change_find(find.space.q.into(), find.space.k.into(), FindState::Running).await?;
            }
        }
        Ok(())
    }
}
