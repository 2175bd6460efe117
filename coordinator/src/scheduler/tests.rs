use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use segre_solver::{Path, Range};

use super::*;
use crate::ids::{Fence, JobId, PieceId, SizeId, SubproblemId};
use crate::status::Action;

const LEASE: Duration = Duration::from_secs(10);
pub(super) const JOB: JobId = JobId(1);

pub(super) fn scheduler(threads: u32, stop_after: Option<u64>) -> (Scheduler, WorkerName, Instant) {
    scheduler_of_tree(false, threads, stop_after)
}

fn scheduler_of_tree(
    is_whole: bool,
    threads: u32,
    stop_after: Option<u64>,
) -> (Scheduler, WorkerName, Instant) {
    let mut scheduler =
        Scheduler::new(Timing { lease: LEASE, longest_slice: LEASE }, SubproblemId(1), Fence(0));
    let marks = (0..10).map(|i| Path(vec![10 * i])).collect();
    let totals = Totals { subproblems: 1, ..Totals::default() };
    let piece = PieceId(1);
    let trees =
        HashMap::from([(piece, OpenTree { paths: marks, marks: 10, is_whole, ..OpenTree::default() })]);
    let size =
        Size { job: JOB, has_conditions: false, is_lifted: false, trees, totals, waiting: Queue::default() };
    let job = Job { mode: Mode::Running, stop_after, classes: 0, find: None };
    let subproblems = vec![(SubproblemId(1), Subproblem::new(SizeId(1), piece, Range::default()))];
    scheduler.adopt(OpenJob { id: JOB, job, sizes: vec![(SizeId(1), size)], subproblems }, true);
    let now = Instant::now();
    let worker = scheduler.roster.hear(&Worker { name: "w".into(), host: String::new(), threads }, now);
    (scheduler, worker.unwrap(), now)
}

fn stopped_at(cuts: &[i32]) -> Searched {
    Searched { rest: cuts.iter().map(|&z| Path(vec![z])).collect(), ..Searched::default() }
}

#[test]
fn a_lease_that_ran_out_is_good_until_another_is_made() {
    let (mut scheduler, worker, now) = scheduler(1, None);
    let first = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    scheduler.renew(&worker, &[first], now + LEASE);
    scheduler.note_progress(first, 1, now + LEASE);
    scheduler.expire(now + LEASE * 3 / 2);
    assert_eq!(scheduler.lease(&worker, Skill::Pieces, now), None);

    scheduler.expire(now + LEASE * 3);
    assert!(scheduler.claimed(first).is_some());
    let second = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    assert_eq!(scheduler.advise(&[first, second]), Advice { cut_short: vec![], abandon: vec![first] });
    assert_eq!(scheduler.claimed(second).unwrap().failures, 0);
}

/// Sends a heartbeat each second, and returns how many it took until the lease was void.
fn seconds_held(
    scheduler: &mut Scheduler,
    worker: &WorkerName,
    now: Instant,
    steps: fn(u64) -> u64,
) -> Option<u64> {
    let lease = scheduler.lease(worker, Skill::Pieces, now).unwrap().lease;
    (1..1000).find(|&second| {
        let now = now + Duration::from_secs(second);
        scheduler.renew(worker, &[lease], now);
        scheduler.note_progress(lease, steps(second), now);
        scheduler.expire(now);
        scheduler.claimed(lease).is_none()
    })
}

#[test]
fn a_lease_without_progress_is_void_and_the_next_gets_twice_the_time() {
    let (mut scheduler, worker, now) = scheduler(1, None);
    // The first slices are of one second.
    let allowed = 1 + LEASE.as_secs();
    assert_eq!(seconds_held(&mut scheduler, &worker, now, |second| second.min(50)), Some(50 + allowed + 1));
    assert_eq!(seconds_held(&mut scheduler, &worker, now, |_| 0), Some(2 * allowed + 1));
    assert_eq!(scheduler.worker_statuses(now)[0].stuck_leases, 2);
    assert_eq!(seconds_held(&mut scheduler, &worker, now, |second| second), None);
}

#[test]
fn waiting_for_the_coordinator_costs_no_lease() {
    let (mut scheduler, worker, mut now) = scheduler(1, None);
    let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    now += LEASE * 10;
    scheduler.excuse(LEASE * 10, now);
    scheduler.expire(now);
    assert_eq!(scheduler.lease(&worker, Skill::Pieces, now), None);

    scheduler.note_report(lease);
    now += LEASE * 10;
    scheduler.renew(&worker, &[lease], now);
    scheduler.expire(now);
    assert_eq!(scheduler.lease(&worker, Skill::Pieces, now), None);
}

#[test]
fn the_rest_is_split_only_for_idle_cores() {
    for (threads, pieces) in [(1, 1), (4, 3)] {
        let (mut scheduler, worker, now) = scheduler(threads, None);
        let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
        scheduler.record(lease.subproblem, &worker, &stopped_at(&[25, 50, 75]));
        assert!(scheduler.claimed(lease).is_none());
        assert_eq!(scheduler.open.len(), pieces);
        assert_eq!(scheduler.take_changes().totals[&SizeId(1)].marks_passed, 3);
    }
}

#[test]
fn hungry_threads_cut_a_lease_short_once() {
    let (mut scheduler, worker, now) = scheduler(2, None);
    let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    let later = now + Duration::from_millis(100);
    assert_eq!(scheduler.cut_short([Skill::Pieces], now), []);
    assert_eq!(scheduler.cut_short([], later), []);
    assert_eq!(scheduler.cut_short([Skill::Pieces], later), [(worker, lease)]);
    assert_eq!(scheduler.cut_short([Skill::Pieces], later), []);
    assert_eq!(scheduler.advise(&[lease]).cut_short, [lease]);
}

#[test]
fn threads_of_old_workers_cut_short_only_whole_sizes() {
    for (is_whole, skill, cuts) in
        [(true, Skill::WholeSizes, 1), (false, Skill::WholeSizes, 0), (false, Skill::Pieces, 1)]
    {
        let (mut scheduler, worker, now) = scheduler_of_tree(is_whole, 2, None);
        scheduler.lease(&worker, Skill::Pieces, now).unwrap();
        assert_eq!(scheduler.has_leased_beyond(Skill::WholeSizes), !is_whole);
        assert_eq!(scheduler.cut_short([skill], now + Duration::from_millis(100)).len(), cuts);
    }
}

#[test]
fn three_failures_set_a_subproblem_aside_until_it_is_resumed() {
    let (mut scheduler, worker, now) = scheduler(1, None);
    for _ in 0..3 {
        let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
        scheduler.fail(lease.subproblem, "panic".into());
        assert!(scheduler.claimed(lease).is_none());
    }
    assert_eq!(scheduler.lease(&worker, Skill::Pieces, now), None);
    assert!(scheduler.is_idle() && scheduler.is_open(SizeId(1)));
    assert!(scheduler.control(JOB, Action::Resume, None));
    assert!(scheduler.lease(&worker, Skill::Pieces, now).is_some());
}

#[test]
fn a_pause_keeps_the_work_in_hand_and_a_cancel_drops_it() {
    let (mut scheduler, worker, now) = scheduler(1, None);
    let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    scheduler.control(JOB, Action::Pause, None);
    assert_eq!(scheduler.cut_short([], now), [(worker.clone(), lease)]);
    scheduler.control(JOB, Action::Cancel, None);
    assert_eq!(scheduler.advise(&[lease]).abandon, [lease]);
    assert_eq!(scheduler.lease(&worker, Skill::Pieces, now), None);
}

#[test]
fn a_job_that_reaches_its_limit_stays_stopped_even_with_no_work_left() {
    let (mut scheduler, worker, now) = scheduler(1, Some(5));
    let lease = scheduler.lease(&worker, Skill::Pieces, now).unwrap().lease;
    scheduler.add_classes(JOB, 5);
    scheduler.record(lease.subproblem, &worker, &Searched::default());
    scheduler.control(JOB, Action::Pause, None);
    assert_eq!(scheduler.jobs[&JOB].mode, Mode::Stopped);
    scheduler.control(JOB, Action::Resume, None);
    assert_eq!(scheduler.jobs[&JOB].mode, Mode::Running);
    assert!(!scheduler.control(JOB, Action::Cancel, None));
}

#[test]
fn random_events_keep_the_tiling_and_leave_nothing_in_memory() {
    for seed in 0..200 {
        let mut rng = rand::rngs::StdRng::seed_from_u64(seed);
        let (mut scheduler, worker, mut now) = scheduler(4, None);
        let mut stored = BTreeMap::from_iter(scheduler.open.clone());
        let mut grants: Vec<Grant> = Vec::new();
        while scheduler.is_open(SizeId(1)) {
            grants.extend(scheduler.lease(&worker, Skill::Pieces, now));
            // Old grants stay in the list, so reports come late and again.
            let Grant { lease, range, .. } = grants[rng.random_range(0..grants.len())].clone();
            match rng.random_range(0..10) {
                0 => {
                    now += LEASE / 2;
                    scheduler.expire(now);
                }
                1 => drop(scheduler.control(
                    JOB,
                    [Action::Resume, Action::Cancel][rng.random_range(0..2)],
                    None,
                )),
                _ if scheduler.claimed(lease).is_none() => {}
                2 => scheduler.fail(lease.subproblem, String::new()),
                _ => {
                    let places = (0..rng.random_range(0..4)).map(|_| Path(vec![rng.random_range(0..30)]));
                    let rest: BTreeSet<_> =
                        places.filter(|cut| range.contains(cut) && *cut > range.start).collect();
                    let searched = Searched { rest: rest.into_iter().collect(), ..Searched::default() };
                    scheduler.record(lease.subproblem, &worker, &searched);
                }
            }
            stored.extend(scheduler.take_changes().subproblems);
            let mut ranges: Vec<_> = stored.values().map(|subproblem| subproblem.range.clone()).collect();
            ranges.sort_by(|a, b| a.start.cmp(&b.start));
            let cuts: Vec<_> = ranges[1..].iter().map(|range| range.start.clone()).collect();
            assert_eq!(Range::default().split(&cuts), Some(ranges), "seed {seed}");
        }
        assert!(stored.values().all(|subproblem| matches!(subproblem.state, State::Finished { .. })));
        assert!(scheduler.open.is_empty());
    }
}
