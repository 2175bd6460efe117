//! The task that runs one find, from its request until no row lacks a set or its time is up.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tonic::Status;

use super::Find;
use super::proofs::Proofs;
use super::sets::Derived;
use crate::reactor::Change;
use crate::service::Service;

/// How often the table is read, unless there is news sooner.
const BETWEEN_LOOKS: Duration = Duration::from_millis(200);

/// The time that is spent before the clock is stored: the most that a crash gives back.
const BETWEEN_STORES: f64 = 1.0;

/// How many seconds past its time a find waits for the canonical form of a set in hand. Some take minutes.
const GRACE: f64 = 10.0;

struct Director {
    service: Service,
    find: Arc<Find>,
    derived: Derived,
    proofs: Proofs,
    last_look: Instant,
    /// Seconds that are spent, and not yet stored.
    unstored: f64,
}

pub(super) async fn run(service: Service, find: Arc<Find>, _busy: Arc<()>) {
    let (stopping, space) = (service.shared.stopping.clone(), find.space.dimensions());
    let proofs = Proofs::new(service.clone(), find.clone());
    let mut director = Director {
        service,
        find,
        derived: Derived::default(),
        proofs,
        last_look: Instant::now(),
        unstored: 0.0,
    };
    match stopping.run_until_cancelled(director.direct()).await {
        Some(Ok(())) => tracing::debug!(%space, "a find has ended"),
        Some(Err(failure)) if !stopping.is_cancelled() => {
            tracing::error!(%space, cause = failure.message(), "a find has failed");
            _ = director.proofs.end_turn().await;
            let finds = director.service.finds.clone();
            let _clock = finds.clock.lock().await;
            _ = director.end().await;
        }
        _ => {}
    }
}

impl Director {
    async fn direct(&mut self) -> Result<(), Status> {
        self.proofs.cancel_strays().await?;
        let finds = self.service.finds.clone();
        loop {
            self.look().await?;
            if self.is_over().await {
                self.proofs.end_turn().await?;
                // A request may have joined meanwhile.
                let _clock = finds.clock.lock().await;
                if self.is_over().await {
                    return self.end().await;
                }
            }
            self.proofs.take_turns().await?;
            _ = tokio::time::timeout(BETWEEN_LOOKS, self.find.news.notified()).await;
            let _clock = finds.clock.lock().await;
            self.spend().await?;
        }
    }

    /// Learns which rows lack sets, and adds the sets that need no search.
    async fn look(&mut self) -> Result<(), Status> {
        let (service, find) = (&self.service, &self.find);
        let clock = service.finds.clock.lock().await;
        let table = service.shared.database.find_status(find.space.dimensions()).await?;
        let mut state = find.state.lock().await;
        let lacking = table.rows.iter().filter(|row| row.lacks_sets());
        let mut missing: BTreeMap<_, _> =
            lacking.map(|row| (row.parameters, row.wanted - row.classes)).collect();
        if !state.is_new {
            // A set may have come since the table was read.
            missing.retain(|row, count| {
                *count = state.missing.get(row).map_or(0, |known| *known.min(count));
                *count > 0
            });
        }
        state.missing = missing;
        let (is_new, seed) = (state.is_new, state.seed.wrapping_add(state.errands << 24));
        let deadline =
            Instant::now() + Duration::try_from_secs_f64(state.seconds_left + GRACE).unwrap_or_default();
        drop(state);
        if !is_new {
            drop(clock);
            return service.derive(find, &mut self.derived, deadline).await;
        }

        // The clock is held, so no other request comes before this one is taken up.
        service.start_constructing(find, seed).await?;
        service.derive(find, &mut self.derived, deadline).await?;
        let mut state = find.state.lock().await;
        service.change(find, Change::Requeue(state.to_search().into_iter().collect())).await?;
        state.is_new = false;
        service.wake_workers().await;
        Ok(())
    }

    async fn is_over(&self) -> bool {
        let state = self.find.state.lock().await;
        let may_end = state.classifying.is_empty() || state.seconds_left <= -GRACE;
        !state.is_new && may_end && (state.missing.is_empty() || state.seconds_left <= 0.0)
    }

    /// A find that waits in a cluster's queue for its workers keeps its time.
    async fn spend(&mut self) -> Result<(), Status> {
        let seconds = std::mem::replace(&mut self.last_look, Instant::now()).elapsed().as_secs_f64();
        if self.service.finds.serves_all_jobs && self.service.shared.workers.borrow().is_empty() {
            return Ok(());
        }
        let mut state = self.find.state.lock().await;
        state.seconds_left -= seconds;
        self.unstored += seconds;
        let (seconds_left, errands) = (state.seconds_left, state.errands);
        drop(state);
        // Only `end` stores that no time is left, since that tells readers that the table is final.
        if self.unstored >= BETWEEN_STORES && seconds_left > 0.0 {
            let seconds = std::mem::take(&mut self.unstored);
            self.service.change(&self.find, Change::Spend { seconds, seconds_left, errands }).await?;
        }
        Ok(())
    }

    /// The caller holds the clock.
    async fn end(&mut self) -> Result<(), Status> {
        self.service.finds.running().remove(&self.find.space.dimensions());
        let errands = self.find.state.lock().await.errands;
        let seconds = self.unstored + self.last_look.elapsed().as_secs_f64();
        self.service.change(&self.find, Change::Spend { seconds, seconds_left: 0.0, errands }).await
    }
}
