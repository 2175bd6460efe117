//! A find's status, to and from its messages.

use segre_geometry::{ClassId, Dimensions};
use segre_proto::{Malformed, v1};

use super::find::{Existence, ExistenceRow, FindState, FindStatus};

impl From<FindState> for v1::FindState {
    fn from(state: FindState) -> Self {
        match state {
            FindState::Running => Self::Running,
            FindState::Paused => Self::Paused,
            FindState::Cancelled => Self::Cancelled,
            FindState::Interrupted => Self::Interrupted,
            FindState::Finished => Self::Finished,
        }
    }
}

impl From<ExistenceRow> for v1::FindRow {
    fn from(row: ExistenceRow) -> Self {
        let existence = match row.existence {
            Existence::Exists => v1::Existence::Exists,
            Existence::Impossible => v1::Existence::Impossible,
            Existence::Open => v1::Existence::Open,
        };
        Self {
            parameters: Some(row.parameters.into()),
            existence: existence.into(),
            reason: row.reason,
            classes: row.classes,
            wanted: row.wanted,
            id: row.id.map(|id| id.to_string()).unwrap_or_default(),
            stabiliser: row.stabiliser.map(|order| order.to_string()).unwrap_or_default(),
            classified: row.is_classified,
            groups_without: row.groups_without,
        }
    }
}

impl From<v1::FindRow> for ExistenceRow {
    fn from(row: v1::FindRow) -> Self {
        Self {
            parameters: row.row(),
            existence: match row.existence() {
                v1::Existence::Exists => Existence::Exists,
                v1::Existence::Impossible => Existence::Impossible,
                v1::Existence::Open => Existence::Open,
            },
            reason: row.reason,
            classes: row.classes,
            is_classified: row.classified,
            wanted: row.wanted,
            id: u128::from_str_radix(&row.id, 16).ok().map(|id| ClassId(id.to_be_bytes())),
            stabiliser: row.stabiliser.parse().ok(),
            groups_without: row.groups_without,
        }
    }
}

impl From<FindStatus> for v1::FindStatus {
    fn from(find: FindStatus) -> Self {
        let FindStatus { space: Dimensions { q, k }, rows, groups_tried, seconds, seconds_left, .. } = find;
        Self { q, k, rows: rows.into_iter().map(Into::into).collect(), groups_tried, seconds, seconds_left }
    }
}

impl From<FindStatus> for v1::FindOverview {
    fn from(find: FindStatus) -> Self {
        Self {
            state: v1::FindState::from(find.state).into(),
            jobs: find.jobs.iter().map(|&job| job.into()).collect(),
            status: Some(find.into()),
        }
    }
}

impl TryFrom<v1::FindOverview> for FindStatus {
    type Error = Malformed;

    fn try_from(find: v1::FindOverview) -> Result<Self, Malformed> {
        let state = FindState::ALL.into_iter().find(|&state| find.state() == state.into());
        let status = find.status.ok_or_else(|| Malformed::missing("status"))?;
        Ok(Self {
            space: status.space(),
            state: state.ok_or_else(|| Malformed::missing("state"))?,
            rows: status.rows.into_iter().map(Into::into).collect(),
            groups_tried: status.groups_tried,
            seconds: status.seconds,
            seconds_left: status.seconds_left,
            jobs: find.jobs.into_iter().map(Into::into).collect(),
            feasible: Default::default(),
        })
    }
}
