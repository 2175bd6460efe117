//! An overview wraps the messages of a status, which can gain no field. Each part reads as the message that it wraps.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::LazyLock;

use segre_geometry::{Sizes, Space};
use tonic::Code;

use crate::client::Client;
use crate::convert::Malformed;
use crate::v1;

macro_rules! wraps {
    ($outer:ident . $field:ident : $inner:ident) => {
        /// An absent message reads as an empty one, as protobuf has it.
        impl Deref for v1::$outer {
            type Target = v1::$inner;

            fn deref(&self) -> &v1::$inner {
                static EMPTY: LazyLock<v1::$inner> = LazyLock::new(Default::default);
                self.$field.as_ref().unwrap_or(&EMPTY)
            }
        }
    };
}

wraps!(JobOverview.status: JobStatus);
wraps!(TableOverview.table: MergedTable);
wraps!(WorkerOverview.status: WorkerStatus);

impl From<v1::Overview> for v1::Status {
    fn from(overview: v1::Overview) -> Self {
        let tables =
            |tables: Vec<v1::TableOverview>| tables.into_iter().flat_map(|table| table.table).collect();
        Self {
            jobs: overview.jobs.into_iter().flat_map(|job| job.status).collect(),
            workers: overview.workers.into_iter().flat_map(|worker| worker.status).collect(),
            surveys: tables(overview.surveys),
            catalogues: tables(overview.catalogues),
            times: overview.times,
        }
    }
}

impl v1::Overview {
    /// Asks a coordinator, even one that is too old to have overviews. That one does not say which sizes a group
    /// rules out, so every size that is feasible in the space and not listed counts as left out.
    pub async fn fetch(client: &mut Client, request: v1::StatusRequest) -> Result<Self, tonic::Status> {
        match client.get_overview(request.clone()).await {
            Err(failure) if failure.code() == Code::Unimplemented => {
                Ok(Self::of_status(client.get_status(request).await?.into_inner())?)
            }
            answer => Ok(answer?.into_inner()),
        }
    }

    fn of_status(status: v1::Status) -> Result<Self, Malformed> {
        let mut jobs = Vec::new();
        for job in status.jobs {
            let listed = job.sizes.iter().flat_map(|size| &size.tally);
            let sizes_left_out = Vec::from_iter(not_listed(job.q, job.k, listed)?);
            jobs.push(v1::JobOverview { status: Some(job), sizes_left_out, classifying: None });
        }
        let table = |table: v1::MergedTable| {
            let mut left_out = not_listed(table.q, table.k, table.sizes.iter())?;
            for job in jobs.iter().filter(|job| table.jobs.contains(&job.id)) {
                left_out.extend(&job.sizes_left_out);
            }
            let listed: BTreeSet<_> = table.sizes.iter().map(|tally| tally.row().n).collect();
            Ok(v1::TableOverview {
                table: Some(table),
                sizes_in_part: listed.intersection(&left_out).copied().collect(),
                sizes_left_out: Vec::from_iter(left_out),
            })
        };
        let worker = |worker| v1::WorkerOverview { status: Some(worker), stuck_leases: 0 };
        Ok(Self {
            workers: status.workers.into_iter().map(worker).collect(),
            surveys: status.surveys.into_iter().map(table).collect::<Result<_, Malformed>>()?,
            catalogues: status.catalogues.into_iter().map(table).collect::<Result<_, Malformed>>()?,
            times: status.times,
            jobs,
        })
    }
}

/// The sizes up to half the space that are feasible without a group, and have no tally.
fn not_listed<'a>(
    q: u32,
    k: u32,
    listed: impl Iterator<Item = &'a v1::Tally>,
) -> Result<BTreeSet<u32>, Malformed> {
    let feasible = Space::new(q.into(), k.into())?.feasible(&Sizes::All);
    let mut sizes: BTreeSet<_> = feasible.iter().map(|row| row.n).collect();
    for tally in listed {
        sizes.remove(&tally.row().n);
    }
    Ok(sizes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_coordinators_tables_claim_only_the_sizes_that_they_list() {
        let tally =
            |n, h1, h2| v1::Tally { parameters: Some(v1::Parameters { n, h1, h2 }), ..Default::default() };
        let job = |id, tallies: &[v1::Tally]| {
            let size =
                |tally: &v1::Tally| v1::SizeStatus { tally: Some(tally.clone()), ..Default::default() };
            v1::JobStatus { id, q: 4, k: 3, sizes: tallies.iter().map(size).collect(), ..Default::default() }
        };
        let rows = vec![tally(6, 0, 2), tally(9, 1, 3)];
        let status = v1::Status {
            jobs: vec![job(1, &rows), job(2, &rows[..1])],
            catalogues: vec![v1::MergedTable {
                q: 4,
                k: 3,
                jobs: vec![1, 2],
                sizes: rows,
                ..Default::default()
            }],
            ..Default::default()
        };
        let overview = v1::Overview::of_status(status.clone()).unwrap();
        assert_eq!(overview.jobs[0].sizes_left_out, [7]);
        assert_eq!(overview.catalogues[0].sizes_left_out, [7, 9]);
        assert_eq!(overview.catalogues[0].sizes_in_part, [9]);
        assert_eq!(v1::Status::from(overview), status);
    }
}
