//! Finding a set for each row of a space, when no group is given.
//!
//! Workers draw groups and try them, in short `errands`. A `director` task for each space keeps the time, adds the
//! `sets` that follow from others, and gives turns to `proofs`: ordinary jobs with no group. Nothing here decides that
//! a row is impossible. That is read from the obstructions and the jobs.

mod director;
mod errands;
mod proofs;
mod sets;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use errands::Out;
use segre_geometry::{Dimensions, Parameters, Space};
use segre_proto::v1;
use tokio::sync::{Mutex, Notify};
use tonic::Status;

use super::Service;
use crate::ids::FindId;
use crate::lanes::Shares;
use crate::reactor::{Change, Command, FindCommand};
use crate::store::find::Request;

/// The finds that are running.
pub(crate) struct Finds {
    running: std::sync::Mutex<BTreeMap<Dimensions, Arc<Find>>>,
    /// Held while a request is stored or time is spent, so that no request joins a find that is just ending.
    clock: Mutex<()>,
    /// Whether other users' jobs may be running.
    serves_all_jobs: bool,
}

struct Find {
    id: FindId,
    space: Arc<Space>,
    state: Mutex<State>,
    /// Tells the director of a new set or request.
    news: Notify,
}

struct State {
    seed: u64,
    errands: u64,
    seconds_left: f64,
    /// Whether the director has still to take up the latest request. There are no errands meanwhile.
    is_new: bool,
    /// Whether a job with no group has its turn.
    is_proving: bool,
    /// All rows, by position.
    rows: Vec<Parameters>,
    /// The rows that lack sets, and how many.
    missing: BTreeMap<Parameters, u64>,
    /// Those of them that need no search, for as long as constructing them gives new classes.
    constructing: BTreeSet<Parameters>,
    /// The row of each set whose canonical form is being computed.
    classifying: Vec<Parameters>,
    stabilisers: Vec<v1::PackedGroup>,
    shares: Shares,
    /// The errands that are out, by ticket.
    out: HashMap<u64, Out>,
}

impl State {
    /// The positions of the rows that groups are tried for.
    fn to_search(&self) -> Vec<usize> {
        let is_searched = |row| self.missing.contains_key(row) && !self.constructing.contains(row);
        (0..self.rows.len()).filter(|&position| is_searched(&self.rows[position])).collect()
    }
}

impl Finds {
    pub fn new(serves_all_jobs: bool) -> Self {
        Self { running: Default::default(), clock: Mutex::default(), serves_all_jobs }
    }

    fn running(&self) -> std::sync::MutexGuard<'_, BTreeMap<Dimensions, Arc<Find>>> {
        self.running.lock().expect("nothing panics while it holds the finds")
    }

    fn all(&self) -> Vec<Arc<Find>> {
        self.running().values().cloned().collect()
    }
}

impl Service {
    pub(super) async fn start_find(self, request: v1::FindRequest) -> Result<v1::FindStatus, Status> {
        let _busy = self.shared.planning.clone();
        let (classes, seconds, seed) = (request.classes, request.seconds, request.seed);
        let judge = move || {
            let (space, rows) = request.rows()?;
            let judged =
                |row: Parameters| (row, row.obstruction(space.dimensions()).map(|proof| proof.to_string()));
            Ok::<_, Status>((rows.into_iter().map(judged).collect(), space))
        };
        let (rows, space) = self.compute(|times| &mut times.planning, judge).await??;

        let dimensions = space.dimensions();
        let _clock = self.finds.clock.lock().await;
        let joins = self.finds.running().contains_key(&dimensions);
        let request = Request { space: dimensions, rows, classes, seconds, seed, joins };
        self.ask(|reply| Command::Find(FindCommand::Open(request, reply))).await?;
        self.take_up(space).await?;
        Ok(self.shared.database.find_status(dimensions).await?.into())
    }

    /// Goes on with the finds that have time left.
    pub(crate) async fn resume_finds(&self) -> crate::Result<()> {
        for find in self.shared.database.find_statuses().await?.iter().filter(|find| find.goes_on()) {
            let space = Space::new(find.space.q.into(), find.space.k.into());
            self.take_up(space.map_err(|error| crate::Error::Damaged(error.to_string()))?).await?;
        }
        Ok(())
    }

    /// Starts a find on its stored request, or tells the one that is running.
    async fn take_up(&self, space: Space) -> crate::Result<()> {
        let (dimensions, database) = (space.dimensions(), &self.shared.database);
        let stored = database.find_settings(dimensions).await?;
        let running = self.finds.running().get(&dimensions).cloned();
        if let Some(find) = running {
            let mut state = find.state.lock().await;
            (state.seed, state.seconds_left) = (stored.seed, stored.seconds_left);
            (state.rows, state.is_new) = (stored.rows, true);
            find.news.notify_one();
            return Ok(());
        }
        let state = State {
            seed: stored.seed,
            errands: stored.errands,
            seconds_left: stored.seconds_left,
            is_new: true,
            is_proving: false,
            rows: stored.rows,
            missing: BTreeMap::new(),
            constructing: BTreeSet::new(),
            classifying: Vec::new(),
            stabilisers: database.found_stabilisers(stored.id).await?,
            shares: Shares::new(),
            out: HashMap::new(),
        };
        let find =
            Find { id: stored.id, space: Arc::new(space), state: Mutex::new(state), news: Notify::new() };
        let find = Arc::new(find);
        self.finds.running().insert(dimensions, find.clone());
        // While it holds this, no worker is told that the coordinator is idle.
        let busy = self.shared.planning.clone();
        tokio::spawn(director::run(self.clone(), find, busy));
        Ok(())
    }

    async fn change(&self, find: &Find, change: Change) -> Result<(), Status> {
        self.ask(|reply| Command::Find(FindCommand::Change(find.id, change, reply))).await
    }

    async fn wake_workers(&self) {
        _ = self.commands.send(Command::Find(FindCommand::Wake)).await;
    }
}
