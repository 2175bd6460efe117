//! The chores of finds, each in a task of its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use segre_geometry::{Case, Conditions, Orbits, Parameters, Sizes, Space};
use segre_proto::Malformed;
use segre_solver::PLANNING_ALLOWANCE;
use tokio::sync::mpsc;
use tonic::Status;

use super::sets::from_source;
use crate::reactor::FindCommand;
use crate::scheduler::find::sets::REPEATS;
use crate::scheduler::find_state::{Chore, InHand, Lacking, Run, Source};
use crate::service::state::{Service, stopping};
use crate::status::FindState;
use crate::store::find::requests::FIND_LABEL;

impl Service {
    /// Ends with the reactor. A chore fails only by a fault in segre or in the database, which interrupts its find.
    pub(crate) async fn do_chores(self, mut chores: mpsc::UnboundedReceiver<(Run, Chore)>) {
        while let Some((run, chore)) = chores.recv().await {
            let service = self.clone();
            tokio::spawn(async move {
                if let Err(failure) = service.do_chore(&run, chore).await
                    && !service.shared.stopping.is_cancelled()
                {
                    tracing::error!(space = %run.space, cause = failure.message(), "a find has failed");
                    let state = FindState::Interrupted;
                    _ = service.ask(|reply| FindCommand::Control(run.space, state, reply).into()).await;
                }
            });
        }
    }

    async fn do_chore(&self, run: &Run, chore: Chore) -> Result<(), Status> {
        let answer = match chore {
            Chore::Read { with_constructions } => {
                FindCommand::Lacking(run.clone(), self.lacking(run, with_constructions).await?)
            }
            Chore::Make { row, source, number, seed } => {
                let (here, database) = (run.space.dimensions(), &self.shared.database);
                let class = match source {
                    Source::Relative(_, other) => database.class_of_row(here, other, number).await?,
                    Source::Reduction(space, other) => database.class_of_row(space, other, number).await?,
                    Source::Subspace | Source::Spread => None,
                };
                let make = move |space: &Space| from_source(space, row, source, class, seed);
                return self.add_set(run, InHand { row, source: Some(source) }, make).await;
            }
            Chore::Prove(row) => {
                let space = run.space.clone();
                let case =
                    self.compute(|times| &mut times.planning, move || with_no_group(space, row)).await??;
                FindCommand::Prove(
                    run.clone(),
                    row,
                    self.submitted(case, Conditions::default(), PLANNING_ALLOWANCE).await?,
                )
            }
        };
        self.commands.send(answer.into()).await.map_err(|_| stopping())
    }

    /// The rows that lack sets. Their sources are in the catalogue, whichever job or find has put them there.
    async fn lacking(
        &self,
        run: &Run,
        with_constructions: bool,
    ) -> Result<BTreeMap<Parameters, Lacking>, Status> {
        let (here, database) = (run.space.dimensions(), &self.shared.database);
        let table = database.find_status(here).await?;
        let positions: BTreeMap<_, _> = database.find_rows(here).await?.into_iter().zip(0..).collect();
        let (known, seconds) =
            (database.rows_in_catalogue(here).await?, database.proof_seconds(run.find).await?);
        let mut rows = BTreeMap::new();
        for row in table.rows.iter().filter(|row| row.lacks_sets()) {
            let source = |(relation, other)| Some((Source::Relative(relation, other), *known.get(&other)?));
            let lacking = Lacking {
                position: positions[&row.parameters],
                wanted: row.wanted,
                classes: row.classes,
                sources: row.parameters.relatives(here).into_iter().filter_map(source).collect(),
                proof_seconds: seconds.get(&row.parameters).copied().unwrap_or(0.0),
            };
            rows.insert(row.parameters, lacking);
        }
        for space in here.extensions().into_iter().filter(|space| space.k >= 3) {
            // A class that reduces to one of these rows is a two-weight code, whichever job has found it.
            for (other, classes) in database.rows_in_catalogue(space).await? {
                if let Some(row) = rows.get_mut(&other.reduced(space, here)) {
                    row.sources.push((Source::Reduction(space, other), classes));
                }
            }
        }
        if !with_constructions {
            return Ok(rows);
        }
        let space = run.space.clone();
        let add_constructions = move || {
            for (&parameters, row) in &mut rows {
                if space.complement_of_subspace(parameters).is_some() {
                    row.sources.insert(0, (Source::Subspace, 1));
                } else if space.union_of_spread(parameters, 0).is_some() {
                    row.sources.insert(0, (Source::Spread, REPEATS));
                }
            }
            rows
        };
        self.compute(|times| &mut times.planning, add_constructions).await
    }
}

/// It has all the rows of that size, so that it is the same job as a user's with no group and that size.
fn with_no_group(space: Arc<Space>, row: Parameters) -> Result<Case, Malformed> {
    let orbits = Orbits::new(space, Vec::new())?;
    let rows = orbits.feasible(&Sizes::Only(vec![row.n.into()]));
    Ok(Case { label: FIND_LABEL.to_owned(), orbits, rows })
}
