//! Recording a find's sets, and the sets that need no search.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use segre_geometry::{Canonical, Dimensions, Parameters, PointSet, Relation, Space};
use segre_proto::v1;
use tonic::Status;

use super::Find;
use crate::reactor::{Command, FindCommand};
use crate::service::{Service, stopping};
use crate::store::find::NewSet;

/// The random unions of spread elements in a row that may all be known classes, before the row is left to the search.
const REPEATS: u32 = 8;

/// The classes of one source that are taken at a time.
const CLASSES_AT_ONCE: u32 = 8;

/// The most stabilisers that are kept for drawing from.
const MOST_STABILISERS: usize = 1000;

/// A set that has its row's parameters.
pub(super) struct Candidate {
    pub row: Parameters,
    pub points: PointSet,
    /// The group that it was found with. A set that needed no search is stored with its stabiliser.
    pub group: Option<v1::PackedGroup>,
    pub origin: String,
}

/// Classes of the catalogue that give sets of a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Source {
    space: Dimensions,
    row: Parameters,
    /// `None` for a field reduction.
    relation: Option<Relation>,
}

/// How many classes of each source have been used.
#[derive(Default)]
pub(super) struct Derived(HashMap<Source, u64>);

impl Find {
    async fn lacks(&self, row: Parameters) -> bool {
        self.state.lock().await.missing.contains_key(&row)
    }

    async fn lacking(&self) -> Vec<Parameters> {
        self.state.lock().await.missing.keys().copied().collect()
    }
}

impl Service {
    /// Classifies and stores a set, if its row still lacks one. Returns whether its class is new.
    pub(super) async fn add_set(&self, find: &Find, candidate: Candidate) -> Result<bool, Status> {
        let row = candidate.row;
        let mut state = find.state.lock().await;
        // One form can take seconds, so no more are begun than the row lacks.
        let in_hand = state.classifying.iter().filter(|&&other| other == row).count();
        if state.missing.get(&row).is_none_or(|&missing| missing <= in_hand as u64) {
            return Ok(false);
        }
        state.classifying.push(row);
        drop(state);
        let outcome = self.classify_and_store(find, candidate).await;
        let mut state = find.state.lock().await;
        if let Some(place) = state.classifying.iter().position(|&other| other == row) {
            state.classifying.swap_remove(place);
        }
        outcome
    }

    async fn classify_and_store(&self, find: &Find, candidate: Candidate) -> Result<bool, Status> {
        let (row, space) = (candidate.row, find.space.clone());
        let core = self.cores.acquire().await.map_err(|_| stopping())?;
        let set =
            self.compute(|times| &mut times.classification, move || classify(&space, candidate)).await??;
        drop(core);
        let stabiliser = set.stabiliser_generators.clone();
        if !self.ask(|reply| Command::Find(FindCommand::AddSet(find.id, Box::new(set), reply))).await? {
            return Ok(false);
        }
        let mut state = find.state.lock().await;
        if let Some(missing) = state.missing.remove(&row).filter(|&missing| missing > 1) {
            state.missing.insert(row, missing - 1);
        }
        if state.stabilisers.len() < MOST_STABILISERS {
            state.stabilisers.push(stabiliser);
        }
        find.news.notify_one();
        Ok(true)
    }

    /// Sets aside the rows that need no search. In a large space their forms take long, so a task makes them meanwhile.
    pub(super) async fn start_constructing(&self, find: &Arc<Find>, seed: u64) -> Result<(), Status> {
        let (mut rows, space) = (find.lacking().await, find.space.clone());
        let sift = move || {
            rows.retain(|&row| constructed(&space, row, seed).is_some());
            rows
        };
        let rows = self.compute(|times| &mut times.planning, sift).await?;
        find.state.lock().await.constructing.extend(&rows);
        let (service, find) = (self.clone(), find.clone());
        tokio::spawn(async move {
            if let Err(failure) = service.construct(&find, rows, seed).await
                && !service.shared.stopping.is_cancelled()
            {
                tracing::error!(cause = failure.message(), "a find cannot record a set");
            }
        });
        Ok(())
    }

    /// Takes the rows in turn, so that none has to wait for another's many classes.
    async fn construct(&self, find: &Find, rows: Vec<Parameters>, mut seed: u64) -> Result<(), Status> {
        let mut queue: VecDeque<_> = rows.into_iter().map(|row| (row, 0)).collect();
        while let Some((row, repeats)) = queue.pop_front() {
            seed = seed.wrapping_add(1);
            let Some(candidate) = constructed(&find.space, row, seed) else { continue };
            let is_new = self.add_set(find, candidate).await?;
            let mut state = find.state.lock().await;
            if state.seconds_left <= 0.0 {
                break;
            }
            if !state.missing.contains_key(&row) {
                state.constructing.remove(&row);
            } else if repeats < REPEATS {
                queue.push_back((row, if is_new { 0 } else { repeats + 1 }));
            } else {
                state.constructing.remove(&row);
                self.wake_workers().await;
            }
        }
        Ok(())
    }

    /// Complements, duals and field reductions of the catalogue's classes, whoever found them. A form that is not
    /// ready by the deadline goes on by itself.
    pub(super) async fn derive(
        &self,
        find: &Arc<Find>,
        derived: &mut Derived,
        deadline: Instant,
    ) -> Result<(), Status> {
        let (here, database) = (find.space.dimensions(), &self.shared.database);
        let (known, mut sources) = (database.rows_in_catalogue(here).await?, Vec::new());
        for target in find.lacking().await {
            for (relation, row) in target.relatives(here) {
                let classes = known.get(&row).copied().unwrap_or(0);
                sources.push((Source { space: here, row, relation: Some(relation) }, target, classes));
            }
        }
        for space in here.extensions() {
            for (row, classes) in database.rows_in_catalogue(space).await? {
                sources.push((Source { space, row, relation: None }, row.reduced(space, here), classes));
            }
        }
        for (source, target, classes) in sources {
            let used = derived.0.entry(source).or_default();
            if *used >= classes || !find.lacks(target).await {
                continue;
            }
            let from = match source.relation {
                Some(_) => find.space.clone(),
                None => Arc::new(Space::new(source.space.q.into(), source.space.k.into()).map_err(internal)?),
            };
            for class in database.classes_of_row(source.space, source.row, *used, CLASSES_AT_ONCE).await? {
                if !find.lacks(target).await {
                    break;
                }
                *used += 1;
                let (set, n) = (class.form(&from)?, source.row.n);
                let (points, origin) = match source.relation {
                    Some(relation) => {
                        (Some(relation.apply(&from, &set)), format!("{relation} of a set with n = {n}"))
                    }
                    None => (
                        set.reduced(&from, &find.space),
                        format!("field reduction of a set with n = {n} in {from}"),
                    ),
                };
                let points = points.ok_or_else(|| internal("the space does not reduce to this one"))?;
                let (service, find) = (self.clone(), find.clone());
                let candidate = Candidate { row: target, points, group: None, origin };
                let adding = tokio::spawn(async move { service.add_set(&find, candidate).await });
                let Ok(added) = tokio::time::timeout_at(deadline.into(), adding).await else { return Ok(()) };
                added.map_err(internal)??;
            }
        }
        Ok(())
    }
}

/// The complement of a subspace, or a random union of spread elements: a field reduction from a line.
fn constructed(space: &Space, row: Parameters, seed: u64) -> Option<Candidate> {
    let (points, origin) = match space.complement_of_subspace(row) {
        Some(points) => (points, "complement of a subspace"),
        None => (space.union_of_spread(row, seed)?, "union of spread elements"),
    };
    Some(Candidate { row, points, group: None, origin: origin.to_owned() })
}

fn internal(cause: impl ToString) -> Status {
    Status::internal(cause.to_string())
}

fn classify(space: &Space, Candidate { row, points, group, origin }: Candidate) -> Result<NewSet, Status> {
    if points.parameters(space) != Some(row) {
        return Err(internal(format!("the {origin} is no set with {row}")));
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
