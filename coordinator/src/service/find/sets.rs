//! Making a find's sets, classifying them and handing them to the reactor.

use segre_geometry::{Canonical, Parameters, PointSet, Space};
use segre_proto::v1;
use tonic::Status;

use crate::reactor::FindCommand;
use crate::scheduler::find_state::{InHand, Run, Source};
use crate::service::state::{Service, stopping};
use crate::store::StoredClass;
use crate::store::find::sets::NewSet;

/// A set that should have its row's parameters.
pub(super) struct Candidate {
    pub points: PointSet,
    /// The group that it was found with. A set that needed no search is stored with its stabiliser.
    pub group: Option<v1::PackedGroup>,
    pub origin: String,
}

impl Service {
    /// Makes, classifies and stores a set that the scheduler has in hand. That hears of it even if this fails.
    pub(super) async fn add_set(
        &self,
        run: &Run,
        in_hand: InHand,
        make: impl FnOnce(&Space) -> Result<Candidate, Status> + Send + 'static,
    ) -> Result<(), Status> {
        let (space, core) = (run.space.clone(), self.cores.acquire().await.map_err(|_| stopping())?);
        let work = move || classify(&space, in_hand.row, make(&space)?).map(Box::new);
        let set = self.compute(|times| &mut times.classification, work).await.flatten();
        drop(core);
        let failure = set.as_ref().err().cloned();
        self.ask(|reply| FindCommand::Classified(run.clone(), in_hand, set.ok(), reply).into()).await?;
        failure.map_or(Ok(()), Err)
    }
}

/// A set of a row from one of its sources. Those of the catalogue need one of their classes.
pub(super) fn from_source(
    space: &Space,
    row: Parameters,
    source: Source,
    class: Option<StoredClass>,
    seed: u64,
) -> Result<Candidate, Status> {
    let (points, origin) = match (source, class) {
        (Source::Subspace, _) => (space.complement_of_subspace(row), "complement of a subspace".to_owned()),
        (Source::Spread, _) => (space.union_of_spread(row, seed), "union of spread elements".to_owned()),
        (Source::Relative(relation, Parameters { n, .. }), Some(class)) => {
            (Some(relation.apply(space, &class.form(space)?)), format!("{relation} of a set with n = {n}"))
        }
        (Source::Reduction(from, Parameters { n, .. }), Some(class)) => {
            let larger = Space::new(from.q.into(), from.k.into())
                .map_err(|error| Status::internal(error.to_string()))?;
            (
                class.form(&larger)?.reduced(&larger, space),
                format!("field reduction of a set with n = {n} in {from}"),
            )
        }
        (_, None) => return Err(Status::internal("the catalogue has fewer classes than it counts")),
    };
    let points = points.ok_or_else(|| Status::internal(format!("there is no {origin} with {row}")))?;
    Ok(Candidate { points, group: None, origin })
}

fn classify(space: &Space, row: Parameters, candidate: Candidate) -> Result<NewSet, Status> {
    let Candidate { points, group, origin } = candidate;
    if points.parameters(space) != Some(row) {
        return Err(Status::internal(format!("the {origin} is no set with {row}")));
    }
    let known = group.clone().unwrap_or_default().collineations(space)?;
    let canonical = Canonical::of_set_with(space, &points, &known);
    let stabiliser_generators = v1::PackedGroup::new(space, &canonical.stabiliser_generators());
    Ok(NewSet {
        space: space.dimensions(),
        row,
        id: canonical.id(),
        form: canonical.form(),
        stabiliser: canonical.stabiliser_order().clone(),
        origin,
        points,
        generators: group.unwrap_or_else(|| stabiliser_generators.clone()),
        stabiliser_generators,
    })
}
