//! Finds as they were before they had a state, and owned their jobs by a key.

use segre_proto::{Client, v1};
use tonic::{Code, Status};

use crate::error::Result;
use crate::status::FindStatus;
use crate::store::Database;
use crate::store::find::requests::FIND_LABEL;

impl Database {
    /// The table of each space that has a find, by q and k.
    #[deprecated(since = "0.1.2", note = "use `find_statuses`")]
    pub async fn finds(&self) -> Result<Vec<v1::FindStatus>> {
        Ok(self.find_statuses().await?.into_iter().map(Into::into).collect())
    }
}

impl FindStatus {
    /// Asks a coordinator of any release for its finds.
    pub async fn fetch(client: &mut Client) -> Result<Vec<Self>, Status> {
        let finds = match client.get_find_overviews(v1::FindsRequest {}).await {
            Err(failure) if failure.code() == Code::Unimplemented => of_older_coordinator(client).await?,
            answer => answer?.into_inner().finds,
        };
        finds.into_iter().map(|find| Ok(find.try_into()?)).collect()
    }
}

async fn of_older_coordinator(client: &mut Client) -> Result<Vec<v1::FindOverview>, Status> {
    let finds = match client.get_finds(v1::FindsRequest {}).await {
        Err(failure) if failure.code() == Code::Unimplemented => return Ok(Vec::new()),
        answer => answer?.into_inner().finds,
    };
    let jobs = client.get_status(v1::StatusRequest::default()).await?.into_inner().jobs;
    Ok(finds.into_iter().map(|find| overview(find, &jobs)).collect())
}

fn overview(find: v1::FindStatus, jobs: &[v1::JobStatus]) -> v1::FindOverview {
    let state = if find.is_running() { v1::FindState::Running } else { v1::FindState::Finished };
    let own = jobs.iter().filter(|job| (job.q, job.k) == (find.q, find.k) && job.group == FIND_LABEL);
    v1::FindOverview { state: state.into(), jobs: own.map(|job| job.id).collect(), status: Some(find) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::JobId;
    use crate::status::FindState;

    #[test]
    fn an_older_find_runs_while_it_has_time_and_owns_the_jobs_with_its_label() {
        let job =
            |id, q, group: &str| v1::JobStatus { id, q, k: 6, group: group.into(), ..Default::default() };
        let jobs = [job(1, 3, "trivial"), job(2, 3, FIND_LABEL), job(3, 2, FIND_LABEL)];
        for (seconds_left, state) in [(0.5, FindState::Running), (0.0, FindState::Finished)] {
            let find = v1::FindStatus { q: 3, k: 6, seconds_left, ..Default::default() };
            let find = FindStatus::try_from(overview(find, &jobs)).unwrap();
            assert_eq!((find.state, find.jobs), (state, vec![JobId(2)]));
        }
    }
}
