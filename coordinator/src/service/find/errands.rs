//! Checking what workers report on errands.

use segre_geometry::{Parameters, PointSet, Space};
use segre_proto::v1;
use tonic::Status;

use super::sets::Candidate;
use crate::reactor::{DoneErrand, FindCommand};
use crate::scheduler::find_state::{Errand, InHand};
use crate::service::state::{Service, plain_text};
use crate::store::find::groups::{NewGroup, Trial};

impl Service {
    pub(in crate::service) async fn record_errand(
        self,
        report: v1::ErrandReport,
    ) -> Result<v1::ReportReply, Status> {
        let v1::ErrandReport { ticket, seconds, drawn, tried } = report;
        if !(0.0..1e9).contains(&seconds) {
            return Err(Status::invalid_argument("the errand has an impossible time"));
        }
        let Some(errand) = self.ask(|reply| FindCommand::LookUp(ticket.into(), reply).into()).await? else {
            return Ok(v1::ReportReply { recorded: false });
        };
        self.shared.times.send_modify(|times| times.search += seconds);
        let space = errand.run.space.clone();
        let check =
            move || drawn.into_iter().map(|group| checked_group(&space, group)).collect::<Result<_, _>>();
        let drawn = self.compute(|times| &mut times.planning, check).await??;
        let mut trials = Vec::new();
        for tried in tried {
            trials.push(checked_trial(&errand, &tried)?);
            // The sets come first. Should the coordinator stop in between, the group is only tried again.
            if !tried.sets.is_empty() {
                self.add_sets(&errand, tried).await?;
            }
        }
        self.ask(|reply| FindCommand::Done(DoneErrand { errand, seconds, drawn, trials }, reply).into())
            .await?;
        Ok(v1::ReportReply { recorded: true })
    }

    async fn add_sets(&self, Errand { run, .. }: &Errand, tried: v1::TriedGroup) -> Result<(), Status> {
        let (group, space) = (self.shared.database.group(tried.id).await?, run.space.clone());
        let generators = group.generators.clone();
        let check = move || checked_sets(&space, &generators, &tried.sets);
        for (row, points) in self.compute(|times| &mut times.classification, check).await?? {
            if self.ask(|reply| FindCommand::Admit(run.clone(), row, reply).into()).await? {
                let origin = format!("{} with {} orbits", group.family, group.orbits);
                let candidate = Candidate { points, group: Some(group.generators.clone()), origin };
                self.add_set(run, InHand { row, source: None }, |_| Ok(candidate)).await?;
            }
        }
        Ok(())
    }
}

fn checked_group(space: &Space, drawn: v1::DrawnGroup) -> Result<NewGroup, Status> {
    let generators = drawn.group.unwrap_or_default();
    generators.collineations(space)?;
    let family = plain_text(&drawn.family, 100);
    Ok(NewGroup { fingerprint: drawn.fingerprint, family, generators, orbits: drawn.orbits })
}

fn checked_trial(errand: &Errand, tried: &v1::TriedGroup) -> Result<Trial, Status> {
    let position = |&place: &u32| errand.rows.get(place as usize).map(|&(position, _)| position);
    let empty_rows = tried.empty_rows.iter().map(position).collect::<Option<_>>();
    let empty_rows = empty_rows.filter(|_| errand.groups.contains(&tried.id));
    Ok(Trial {
        group: tried.id,
        empty_rows: empty_rows
            .ok_or_else(|| Status::invalid_argument("the errand has no such group or row"))?,
        shortfall: (!tried.exhausted || !errand.has_all_rows).then(|| tried.shortfall.clamp(0.0, 1.0)),
    })
}

/// Trusts nothing: each set must have two intersection numbers, and the group must keep it.
fn checked_sets(
    space: &Space,
    group: &v1::PackedGroup,
    sets: &[Vec<u8>],
) -> Result<Vec<(Parameters, PointSet)>, Status> {
    let generators = group.collineations(space)?;
    let check = |bytes: &Vec<u8>| {
        let set = PointSet::from_bytes(space, bytes).filter(|set| set.is_invariant(space, &generators))?;
        Some((set.parameters(space)?, set))
    };
    let sets = sets.iter().map(check).collect::<Option<_>>();
    sets.ok_or_else(|| Status::invalid_argument("a reported set is no two-intersection set of its group"))
}
