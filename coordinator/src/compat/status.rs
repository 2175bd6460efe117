//! Statuses as the generated messages, and from coordinators that have no snapshots.

use segre_geometry::Dimensions;
use segre_proto::{Client, v1};
use tonic::{Code, Status};

use crate::error::{Error, Result};
use crate::status::{MergedTable, Overview, StatusOptions};
use crate::store::Database;

impl Overview {
    /// Asks a coordinator of any release.
    pub async fn fetch(client: &mut Client, options: StatusOptions) -> Result<Self, Status> {
        let request = v1::StatusRequest::from(options);
        Ok(match client.get_snapshot(request.clone()).await {
            Err(failure) if failure.code() == Code::Unimplemented => {
                v1::Overview::fetch(client, request).await?.try_into()?
            }
            answer => answer?.into_inner().try_into()?,
        })
    }
}

impl Database {
    /// All of a status but what only a running coordinator knows: its workers and its times.
    #[deprecated(since = "0.1.2", note = "use `read_overview`")]
    pub async fn status(&self, request: &v1::StatusRequest) -> Result<v1::Status> {
        self.read_overview(&request.clone().into()).await.map(Into::into)
    }

    /// The status, with the sizes that each table leaves out.
    #[deprecated(since = "0.1.2", note = "use `read_overview`")]
    pub async fn overview(&self, request: &v1::StatusRequest) -> Result<v1::Overview> {
        self.read_overview(&request.clone().into()).await.map(Into::into)
    }

    /// The rows of a merged table, counted anew from the classes of its jobs.
    #[deprecated(since = "0.1.2", note = "use `recount_table`")]
    pub async fn count_again(&self, table: &v1::MergedTable) -> Result<Vec<v1::Tally>> {
        let table =
            MergedTable::try_from(v1::TableOverview { table: Some(table.clone()), ..Default::default() });
        let tallies = self.recount_table(&table.map_err(|malformed| Error::Damaged(malformed.0))?).await?;
        Ok(tallies.into_iter().map(Into::into).collect())
    }

    /// The jobs of a space in which every point is an orbit.
    #[deprecated(since = "0.1.2", note = "use `statuses_with_no_group`")]
    pub async fn jobs_with_no_group(&self, space: Dimensions) -> Result<Vec<v1::JobStatus>> {
        let jobs = self.statuses_with_no_group(space).await?;
        Ok(v1::Status::from(Overview { jobs, ..Overview::default() }).jobs)
    }
}
