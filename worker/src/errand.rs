//! The errands of a find: drawing new groups, and trying groups on the rows that lack sets.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use segre_geometry::{Dimensions, Orbits, Parameters, Space, Supply};
use segre_proto::bytes::Bounded;
use segre_proto::{Malformed, v1};
use segre_solver::{PlanError, Trial, Watch};
use tokio_util::sync::CancellationToken;

use crate::error::Error;
use crate::state::Worker;

/// The coordinator sizes an errand by the mean cost of a group. After this many times its time, the rest go back.
const MOST_OVERRUN: f64 = 2.0;

/// Runs an errand and reports it. `supply` is kept for the next errand in the same space.
pub(crate) async fn run(
    worker: &Worker,
    errand: v1::Errand,
    supply: &mut Option<Supply>,
) -> Result<(), Error> {
    let (kept, stop) = (supply.take(), worker.stop.clone());
    let work = move || {
        let start = Instant::now();
        let supply =
            match kept.filter(|kept| kept.space().dimensions() == Dimensions { q: errand.q, k: errand.k }) {
                Some(supply) => supply,
                None => Supply::new(Arc::new(Space::new(errand.q.into(), errand.k.into())?)),
            };
        let rows = errand.rows.iter().map(|&row| row.into()).collect();
        let report = Work { errand, rows, supply: &supply, stop, start }.report()?;
        Ok::<_, Malformed>((report, supply))
    };
    match tokio::task::spawn_blocking(work).await.unwrap_or_else(|panic| Err(Malformed(panic.to_string()))) {
        Ok((report, kept)) => {
            *supply = Some(kept);
            let report = &report.bounded();
            worker.link.call(|mut client| async move { client.report_errand(report.clone()).await }).await?;
        }
        Err(failure) => tracing::error!(%failure, "an errand of a find failed"),
    }
    Ok(())
}

struct Work<'a> {
    errand: v1::Errand,
    rows: Vec<Parameters>,
    supply: &'a Supply,
    stop: CancellationToken,
    start: Instant,
}

impl Work<'_> {
    fn report(&self) -> Result<v1::ErrandReport, Malformed> {
        let mut report = v1::ErrandReport { ticket: self.errand.ticket, ..Default::default() };
        if self.errand.groups.is_empty() {
            report.drawn = self.draw()?;
        }
        for group in &self.errand.groups {
            report.tried.extend(self.try_group(group)?);
            if self.is_over(MOST_OVERRUN) {
                break;
            }
        }
        Ok(v1::ErrandReport { seconds: self.start.elapsed().as_secs_f64(), ..report })
    }

    fn is_over(&self, overrun: f64) -> bool {
        self.stop.is_cancelled() || self.start.elapsed().as_secs_f64() > overrun * self.errand.seconds
    }

    fn draw(&self) -> Result<Vec<v1::DrawnGroup>, Malformed> {
        let space = self.supply.space();
        let stabilisers = self.errand.stabilisers.iter().map(|group| group.collineations(space));
        let stabilisers = stabilisers.collect::<Result<Vec<_>, _>>()?;
        let (mut drawn, mut seen) = (Vec::new(), HashSet::new());
        for draw in 0.. {
            let seed = self.errand.seed.wrapping_add(draw);
            for group in self.supply.draw(&stabilisers, self.errand.most_orbits as usize, &self.rows, seed) {
                let fingerprint = group.orbits.fingerprint();
                if seen.insert(fingerprint) {
                    drawn.push(v1::DrawnGroup {
                        group: Some(v1::PackedGroup::new(space, group.orbits.generators())),
                        fingerprint: fingerprint.0,
                        orbits: group.orbits.count() as u32,
                        family: group.family,
                    });
                }
            }
            if self.is_over(1.0) {
                break;
            }
        }
        Ok(drawn)
    }

    /// `None` if the worker was stopped meanwhile.
    fn try_group(&self, group: &v1::GroupToTry) -> Result<Option<v1::TriedGroup>, Malformed> {
        let space = self.supply.space();
        let orbits =
            Orbits::new(space.clone(), group.group.clone().unwrap_or_default().collineations(space)?)?;
        let rows: Vec<_> =
            group.rows.iter().filter_map(|&place| self.rows.get(place as usize).copied()).collect();
        let stop = self.stop.clone();
        let watch =
            move || if stop.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let mut trial = Trial::first(Watch::new(watch));
        (trial.effort, trial.seed) = (group.effort, self.errand.seed);
        trial.most_sets = self.errand.most_sets.max(1) as usize;

        let mut report = v1::TriedGroup { id: group.id, shortfall: 1.0, ..Default::default() };
        // A group on which the solver fails must count as tried, or it would come back for ever.
        let results = match catch_unwind(AssertUnwindSafe(|| trial.run(orbits.matrix(), &rows))) {
            Ok(Ok(results)) => results,
            Ok(Err(PlanError::Interrupted)) => return Ok(None),
            Ok(Err(_)) | Err(_) => {
                tracing::warn!(group = group.id, "the solver failed on a group, which decides nothing");
                return Ok(Some(report));
            }
        };
        report.exhausted = results.iter().all(|tried| tried.is_exhausted);
        // The first set of each row comes before any second, since a report that is too large loses its last sets.
        for rank in 0..results.iter().map(|tried| tried.sets.len()).max().unwrap_or(0) {
            let sets = results.iter().filter_map(|tried| tried.sets.get(rank));
            report.sets.extend(sets.map(|set| orbits.union(set).as_bytes().to_vec()));
        }
        for tried in results {
            if !tried.is_exhausted {
                report.shortfall = report.shortfall.min(tried.shortfall);
            } else if tried.sets.is_empty() {
                report
                    .empty_rows
                    .extend(self.rows.iter().position(|&row| row == tried.row).map(|place| place as u32));
            }
        }
        Ok(Some(report))
    }
}
