//! Short ways to read a job's status.

use segre_geometry::Dimensions;
use segre_proto::v1;

/// Methods for the generated message.
pub trait JobExt {
    /// q and k.
    fn space(&self) -> Dimensions;
    /// Whether its rows are a classification.
    fn is_complete(&self) -> bool;
}

impl JobExt for v1::JobOverview {
    fn space(&self) -> Dimensions {
        Dimensions { q: self.q, k: self.k }
    }

    fn is_complete(&self) -> bool {
        self.state() == v1::JobState::Complete
    }
}

pub fn rows_of(job: &v1::JobOverview) -> impl Iterator<Item = &v1::Tally> {
    job.sizes.iter().flat_map(|size| &size.tally)
}
