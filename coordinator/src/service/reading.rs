//! The calls that change nothing.

use std::time::Duration;

use prost::Message;
use segre_geometry::Space;
use segre_proto::bytes::checked_reply;
use segre_proto::v1;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;

use super::state::{Service, stopping};
use crate::error::Error;
use crate::status::{Overview, StatusOptions};
use crate::store::{ClassFilter, Cursor, StoredClass};

const LARGEST_PAGE: u32 = 1000;
const PAGE_BYTES: usize = 1 << 20;

/// Which classes a listing has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Listed {
    TwoWeight,
    All,
}

impl Service {
    pub(super) async fn overview(&self, request: StatusOptions) -> Result<Overview, Status> {
        let is_long = request.surveys || request.catalogues;
        let _turn = if is_long { self.shared.long_reads.acquire().await.ok() } else { None };
        let stored = self.shared.database.read_overview(&request).await;
        let mut stored = stored
            .map_err(|error| if self.shared.stopping.is_cancelled() { stopping() } else { error.into() })?;
        self.shared.sizes.note_classifying(&mut stored.jobs);
        Ok(Overview {
            workers: self.shared.workers.borrow().clone(),
            times: Some(*self.shared.times.borrow()),
            ..stored
        })
    }

    /// An overview as one of its messages, if that fits a reply.
    pub(super) async fn status<M: From<Overview> + Message>(
        &self,
        request: v1::StatusRequest,
    ) -> Result<M, Status> {
        checked_reply(self.overview(request.into()).await?.into(), "ask for fewer jobs at a time")
    }

    /// Sends a status at each interval, and at once when the work runs out.
    pub(super) fn watch(
        self,
        request: v1::StatusRequest,
    ) -> Result<ReceiverStream<Result<v1::Status, Status>>, Status> {
        let interval = Duration::try_from_secs_f64(request.interval_seconds.unwrap_or(1.0))
            .map_err(|_| Status::invalid_argument("interval_seconds must be a number of seconds"))?
            .clamp(Duration::from_millis(50), Duration::from_secs(86_400));
        let (sender, receiver) = mpsc::channel(1);
        tokio::spawn(async move {
            let mut idle = self.shared.idle.subscribe();
            loop {
                let status = self.status(request.clone()).await;
                let is_last = status.is_err();
                if sender.send(status).await.is_err() || is_last {
                    return;
                }
                tokio::select! {
                    () = tokio::time::sleep(interval) => {}
                    _ = idle.changed() => {}
                    () = sender.closed() => return,
                    // An open stream would hold up the server's shutdown for ever.
                    () = self.shared.stopping.cancelled() => return,
                }
            }
        });
        Ok(ReceiverStream::new(receiver))
    }

    pub(super) async fn page(
        &self,
        request: v1::ListClassesRequest,
        listed: Listed,
    ) -> Result<v1::ClassPage, Status> {
        let after = match request.page_token.as_str() {
            "" => Cursor::default(),
            token => token
                .parse()
                .map_err(|_| Status::invalid_argument("the page token is not one that a page gave"))?,
        };
        let jobs = Vec::from_iter(request.job);
        // This refuses a job that does not exist.
        self.overview(StatusOptions::of_jobs(jobs.clone())).await?;
        let filter = ClassFilter {
            jobs: jobs.into_iter().map(Into::into).collect(),
            sizes: request.sizes,
            ..Default::default()
        };
        let limit = if request.page_size == 0 { LARGEST_PAGE } else { request.page_size.min(LARGEST_PAGE) };
        let _turn = self.shared.long_reads.acquire().await;
        let classes = self.shared.database.classes(&filter, after, limit + 1).await?;
        let page = tokio::task::spawn_blocking(move || fill_page(&classes, limit as usize, listed)).await;
        Ok(page.map_err(|error| Status::internal(error.to_string()))??)
    }
}

/// A page holds classes of one space, so that it needs the tables of only one.
fn fill_page(classes: &[StoredClass], limit: usize, listed: Listed) -> Result<v1::ClassPage, Error> {
    let mut page = v1::ClassPage::default();
    let Some(first) = classes.first() else { return Ok(page) };
    let space = Space::of_any_dimension(first.space.q.into(), first.space.k.into())
        .map_err(|error| Error::Damaged(error.to_string()))?;
    let mut bytes = 0;
    for (i, class) in classes.iter().enumerate() {
        if i == limit || bytes >= PAGE_BYTES || class.space != first.space {
            page.next_page_token = classes[i - 1].cursor().to_string();
            break;
        }
        if listed == Listed::TwoWeight && !space.is_feasible(class.parameters) {
            continue;
        }
        let matrix = class.multiset(&space)?.generator_matrix(&space);
        bytes += matrix.row_count() * matrix.column_count();
        page.classes.push(v1::Class {
            id: class.id.to_string(),
            q: class.space.q,
            k: class.space.k,
            parameters: Some(class.parameters.into()),
            stabiliser: class.stabiliser.to_string(),
            generator: matrix
                .rows()
                .map(|row| row.iter().map(|entry| entry.number() as u8).collect())
                .collect(),
        });
    }
    Ok(page)
}
