use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use segre_geometry::{Parameters, Relation, Sizes, Space};
use segre_proto::bytes::sets_in_a_report;

use super::life::Refusal;
use super::sets::REPEATS;
use crate::ids::FindId;
use crate::scheduler::find_state::{Chore, Errand, FindRecord, InHand, Lacking, Run, Source};
use crate::scheduler::jobs::Mode;
use crate::scheduler::lanes::Lane;
use crate::scheduler::tests::{JOB, scheduler};
use crate::scheduler::{Scheduler, Skill, WorkerName};
use crate::status::FindState;

const FIND: FindId = FindId(1);
const CAP: Parameters = Parameters { n: 56, h1: 11, h2: 20 };
const OTHER: Parameters = Parameters { n: 84, h1: 21, h2: 30 };

/// A scheduler with one worker and one job of a find. The test plays the database, the workers and the clock.
struct Bench {
    scheduler: Scheduler,
    worker: WorkerName,
    space: Arc<Space>,
    now: Instant,
    /// What a reading shows.
    table: BTreeMap<Parameters, Lacking>,
    run: Option<Run>,
    stored: Option<FindRecord>,
}

fn lacking(position: usize, wanted: u64, sources: &[(Source, u64)]) -> Lacking {
    Lacking { position, wanted, classes: 0, sources: sources.to_vec(), proof_seconds: 0.0 }
}

impl Bench {
    fn new(q: u64, k: u64, threads: u32, table: impl IntoIterator<Item = (Parameters, Lacking)>) -> Self {
        let (mut scheduler, worker, now) = scheduler(threads, None);
        scheduler.change_job(JOB, |job| (job.mode, job.find) = (Mode::Cancelled, Some(FIND)));
        let (space, table) = (Arc::new(Space::new(q, k).unwrap()), table.into_iter().collect());
        let mut bench = Self { scheduler, worker, space, now, table, run: None, stored: None };
        bench.request(60.0);
        bench
    }

    /// Looks for the Hill cap, which has no sources.
    fn of_the_cap(threads: u32) -> Self {
        Self::new(3, 6, threads, [(CAP, lacking(0, 1, &[]))])
    }

    fn request(&mut self, seconds: f64) {
        self.scheduler.request_find(FIND, self.space.clone(), 7, seconds, self.now);
    }

    fn control(&mut self, state: FindState) -> Result<(), Refusal> {
        self.scheduler.control_find(self.space.clone(), state, self.now)
    }

    /// Lets time pass, answers every reading, and returns the other chores.
    fn after(&mut self, seconds: f64) -> Vec<Chore> {
        self.now += Duration::from_secs_f64(seconds);
        let (mut others, mut has_read) = (Vec::new(), true);
        while std::mem::take(&mut has_read) {
            self.scheduler.advance_finds(self.now);
            for (run, chore) in self.scheduler.finds.take_chores() {
                if matches!(chore, Chore::Read { .. }) {
                    self.scheduler.note_lacking(&run, self.table.clone(), self.now);
                    has_read = true;
                } else {
                    others.push(chore);
                }
                self.run = Some(run);
            }
        }
        self.stored = self.scheduler.take_changes().finds.remove(&FIND).or(self.stored);
        others
    }

    fn run(&self) -> Run {
        self.run.clone().unwrap()
    }

    fn stored(&self) -> (FindState, f64) {
        self.stored.map(|record| (record.state, record.seconds_left)).unwrap()
    }

    /// An errand with as many groups as it may have.
    fn errand(&mut self) -> Option<Errand> {
        let mut draft = self.scheduler.draft_errand(self.now)?;
        if let Some(&(lane, count)) = draft.lanes.first() {
            let free = (0..).filter(|group| !draft.taken.contains(group));
            (draft.errand.lane, draft.errand.groups) = (lane, free.take(count as usize).collect());
        }
        self.scheduler.hand_out(&mut draft.errand);
        Some(draft.errand)
    }

    fn errands(&mut self) -> Vec<Errand> {
        std::iter::from_fn(|| self.errand()).take(10).collect()
    }

    fn make(&mut self, chore: Chore, is_new: bool) {
        let Chore::Make { row, source, .. } = chore else { panic!("{chore:?} makes no set") };
        self.scheduler.note_set(&self.run(), InHand { row, source: Some(source) }, is_new);
    }

    fn begin_turn(&mut self, seconds: f64) {
        assert_eq!(self.after(seconds), [Chore::Prove(CAP)]);
        self.scheduler.begin_turn(&self.run(), CAP, Some(JOB), self.now);
        assert_eq!(self.mode(), Mode::Running);
    }

    fn mode(&self) -> Mode {
        self.scheduler.jobs[&JOB].mode
    }
}

#[test]
fn a_find_ends_when_no_row_lacks_a_set_and_classifies_no_more_than_it_lacks() {
    let mut bench = Bench::of_the_cap(1);
    assert!(bench.errand().is_none(), "nothing is known of its rows yet");
    bench.after(0.0);
    let Errand { run, rows, most_sets, .. } = bench.errand().unwrap();
    assert_eq!((rows, most_sets), (vec![(0, CAP)], 1));

    let set = InHand { row: CAP, source: None };
    for is_new in [false, true] {
        assert_eq!([CAP, CAP, OTHER].map(|row| bench.scheduler.admit_set(&run, row)), [true, false, false]);
        assert_eq!(bench.stored().0, FindState::Running);
        bench.scheduler.note_set(&run, set, is_new);
        // The readings are stale: they still show no class.
        bench.after(0.3);
    }
    assert_eq!(bench.stored(), (FindState::Finished, 0.0));
    assert!(bench.errand().is_none());
    assert_eq!(bench.control(FindState::Running), Err(Refusal::Finished));
}

#[test]
fn time_runs_only_while_there_are_workers_and_a_new_request_replaces_it() {
    let mut bench = Bench::new(3, 8, 1, [(CAP, lacking(0, 1, &[]))]);
    bench.after(10.0);
    assert_eq!(bench.stored(), (FindState::Running, 50.0));
    for seconds in [100.0, 5.0] {
        bench.request(seconds);
        bench.after(2.0);
        assert_eq!(bench.stored(), (FindState::Running, seconds - 2.0));
    }
    bench.after(3.0);
    assert_eq!((bench.stored(), bench.stored.unwrap().seconds), ((FindState::Finished, 0.0), 17.0));

    bench.request(5.0);
    bench.scheduler.expire(bench.now + Duration::from_secs(3600));
    bench.after(1000.0);
    assert_eq!(bench.stored(), (FindState::Running, 5.0));
}

#[test]
fn a_set_in_hand_has_a_grace_and_no_more() {
    let mut bench = Bench::new(3, 8, 1, [(CAP, lacking(0, 1, &[]))]);
    bench.after(0.0);
    assert!(bench.scheduler.admit_set(&bench.run(), CAP));
    bench.after(65.0);
    assert_eq!(bench.stored().0, FindState::Running);
    assert!(bench.errand().is_none());
    bench.after(6.0);
    assert_eq!(bench.stored(), (FindState::Finished, 0.0));
}

#[test]
fn a_stopped_find_keeps_its_time_and_takes_nothing_from_its_last_run() {
    for state in [FindState::Paused, FindState::Cancelled] {
        let mut bench = Bench::of_the_cap(2);
        bench.after(0.0);
        let errand = bench.errand().unwrap();
        bench.begin_turn(1.5);
        bench.control(state).unwrap();
        assert_eq!(bench.after(1000.0), []);
        assert_eq!((bench.stored(), bench.mode()), ((state, 58.5), Mode::Cancelled));
        assert!(bench.errand().is_none() && bench.scheduler.errand(errand.ticket).is_none());

        bench.control(FindState::Running).unwrap();
        bench.after(0.0);
        assert_eq!(bench.stored(), (FindState::Running, 58.5));
        assert!(!bench.scheduler.admit_set(&errand.run, CAP));
        assert_ne!(bench.errand().unwrap().seed, errand.seed);
    }
    let (mut bench, elsewhere) = (Bench::of_the_cap(1), Arc::new(Space::new(2, 6).unwrap()));
    bench.space = elsewhere;
    assert_eq!(bench.control(FindState::Paused), Err(Refusal::NoFind));
}

#[test]
fn a_row_is_left_to_the_groups_only_when_its_sources_are_dry() {
    let dual = Source::Relative(Relation::Dual, OTHER);
    let table = [(CAP, lacking(0, 100, &[(Source::Spread, REPEATS)])), (OTHER, lacking(1, 1, &[(dual, 3)]))];
    let mut bench = Bench::new(3, 6, 1, table);
    let (mut in_hand, mut made) = (bench.after(0.0), Vec::new());
    while !in_hand.is_empty() {
        assert!(bench.errand().is_none() && in_hand.len() <= 2);
        let chore = in_hand.remove(0);
        let Chore::Make { source, number, .. } = chore else { panic!("{chore:?}") };
        made.push((source, number));
        bench.make(chore, number == 1);
        in_hand.extend(bench.after(0.0));
    }
    let numbers = |source| Vec::from_iter(made.iter().filter(|made| made.0 == source).map(|made| made.1));
    // The new class of the spread came while the next was in hand, and gave it more tries.
    assert_eq!((numbers(dual), numbers(Source::Spread)), (vec![0, 1], Vec::from_iter(0..2 + REPEATS)));
    assert_eq!(bench.errand().unwrap().rows, [(0, CAP)]);
}

#[test]
fn groups_are_tried_again_only_for_a_row_that_is_new_to_the_search() {
    let mut bench = Bench::of_the_cap(1);
    bench.after(0.0);
    bench.table.insert(OTHER, lacking(3, 1, &[]));
    bench.scheduler.note_lacking(&bench.run(), bench.table.clone(), bench.now);
    for expected in [vec![0, 3], vec![]] {
        bench.scheduler.advance_finds(bench.now);
        let rows = bench.scheduler.take_changes().requeued.remove(&FIND).unwrap_or_default();
        assert_eq!(Vec::from_iter(rows.positions()), expected);
    }
}

#[test]
fn jobs_with_work_get_half_the_threads() {
    for (threads, beside_a_proof, beside_a_job) in [(1, 0, 1), (4, 2, 2), (5, 2, 3)] {
        let mut bench = Bench::of_the_cap(threads);
        bench.after(0.0);
        bench.begin_turn(1.0);
        assert_eq!(bench.errands().len(), beside_a_proof);
        bench.scheduler.take_over(JOB);
        bench.after(0.0);
        assert_eq!(bench.errands().len(), beside_a_job - beside_a_proof);
        bench.scheduler.change_job(JOB, |job| job.mode = Mode::Paused);
        assert_eq!(bench.errands().len(), 10);
    }
}

#[test]
fn no_group_is_on_two_errands_until_one_is_settled_or_lost() {
    let mut bench = Bench::new(3, 8, 1, [(CAP, lacking(0, 1, &[]))]);
    bench.request(1e6);
    bench.after(0.0);
    let errands = bench.errands();
    let taken = |bench: &mut Bench| bench.scheduler.draft_errand(bench.now).unwrap().taken.len();
    let groups: Vec<_> = errands.iter().flat_map(|errand| &errand.groups).collect();
    assert!(!groups.is_empty() && groups.is_sorted_by(|a, b| a < b) && taken(&mut bench) == groups.len());

    bench.scheduler.settle_errand(&errands[1], 0.1, 1);
    assert!(bench.scheduler.errand(errands[1].ticket).is_none());
    assert_eq!(taken(&mut bench), groups.len() - errands[1].groups.len());
    bench.after(601.0);
    assert_eq!(taken(&mut bench), 0);
}

#[test]
fn no_errand_can_give_more_sets_than_fit_a_report() {
    // In the last space, not even one set of each row fits.
    for (q, k, has_all_rows) in [(3, 8, true), (169, 3, true), (2, 16, false)] {
        let space = Space::new(q, k).unwrap();
        let rows = space.feasible(&Sizes::Only(Vec::from_iter(1..space.point_count() as u64)));
        let mut unseen: BTreeMap<_, _> = rows.into_iter().zip((0..).map(|i| lacking(i, 9, &[]))).collect();
        let mut bench = Bench::new(q, k, 4096, unseen.clone());
        bench.after(0.0);
        for errand in bench.errands() {
            let sets = errand.groups.len() * errand.rows.len() * errand.most_sets;
            assert!(sets <= sets_in_a_report(space.point_count()) && errand.most_sets >= 1, "{space}");
            assert!(sets > 0 || (errand.lane == Lane::DRAWING && errand.seconds <= 1.0), "{space}");
            assert_eq!(errand.has_all_rows, has_all_rows, "{space}");
            unseen.retain(|row, known| !errand.rows.contains(&(known.position, *row)));
        }
        assert!(unseen.is_empty(), "{space}");
    }
}

#[test]
fn a_turn_ends_on_time_and_its_slices_can_be_handed_back() {
    let mut bench = Bench::of_the_cap(2);
    assert_eq!(bench.after(0.5), []);
    bench.begin_turn(0.5);
    assert_eq!(bench.scheduler.jobs[&JOB].stop_after, Some(1));
    let lease = bench.scheduler.lease(&bench.worker, Skill::Pieces, bench.now).unwrap().lease;
    bench.after(1.9);
    assert_eq!(bench.mode(), Mode::Running);
    bench.after(0.1);
    assert!(bench.mode() == Mode::Cancelled && bench.scheduler.claimed(lease).is_some());
    assert_eq!(bench.after(0.3), []);
    assert!(bench.scheduler.claimed(lease).is_none());
    bench.begin_turn(0.3);
}

#[test]
fn a_job_that_is_taken_over_is_never_stopped_by_the_find() {
    // During its turn, and while it hands back its slices.
    for seconds in [1.0, 2.1] {
        let mut bench = Bench::of_the_cap(2);
        bench.after(0.0);
        bench.begin_turn(1.0);
        let lease = bench.scheduler.lease(&bench.worker, Skill::Pieces, bench.now).unwrap().lease;
        bench.after(seconds);
        assert!(bench.scheduler.take_over(JOB) && !bench.scheduler.take_over(JOB));
        bench.scheduler.change_job(JOB, |job| job.mode = Mode::Running);
        for _ in 0..70 {
            if bench.after(1.0) == [Chore::Prove(CAP)] {
                bench.scheduler.begin_turn(&bench.run(), CAP, None, bench.now);
            }
        }
        assert_eq!((bench.stored().0, bench.mode()), (FindState::Finished, Mode::Running));
        assert!(bench.scheduler.claimed(lease).is_some());
    }
}

#[test]
fn small_rows_get_more_turns_and_a_users_row_gets_none() {
    let had = |position, proof_seconds| Lacking { proof_seconds, ..lacking(position, 1, &[]) };
    for (seconds, first, second) in [(5.0, CAP, OTHER), (7.0, OTHER, CAP)] {
        let mut bench = Bench::new(3, 6, 1, [(CAP, had(0, seconds)), (OTHER, had(1, 0.0))]);
        for row in [first, second] {
            assert_eq!(bench.after(1.0), [Chore::Prove(row)]);
            bench.scheduler.begin_turn(&bench.run(), row, None, bench.now);
        }
        assert_eq!(bench.after(1.0), []);
    }
}
