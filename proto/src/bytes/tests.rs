use segre_geometry::limits::{MAX_ORBITS, MAX_POINTS};

use super::*;

/// PΓL(16,2) has fewer than 2²⁵⁶ elements, and no other space within the limits has a larger group or matrix.
const MOST_GENERATORS: usize = 256;
const LARGEST_K: usize = 16;

fn largest_group(label: String) -> v1::Group {
    let generator = v1::Collineation { entries: vec![255; LARGEST_K * LARGEST_K], frobenius: 7 };
    v1::Group { label, generators: vec![generator; MOST_GENERATORS] }
}

fn longest_paths(count: usize) -> Vec<v1::Integers> {
    vec![v1::Integers { entries: vec![i32::MIN; MAX_ORBITS] }; count]
}

fn report(outcome: Outcome) -> v1::ReportRequest {
    let worker = v1::Worker { name: "w".repeat(200), host: "h".repeat(200), threads: 1, protocol: 1 };
    let lease = v1::Lease { subproblem: u64::MAX, fence: u64::MAX };
    v1::ReportRequest {
        worker: Some(worker),
        lease: Some(lease),
        plan_digest: vec![0; 32],
        outcome: Some(outcome),
    }
}

fn tried(sets: usize, points: usize) -> v1::TriedGroup {
    let sets = vec![vec![1; points.div_ceil(8)]; sets];
    v1::TriedGroup { id: u64::MAX, sets, empty_rows: vec![7], exhausted: true, shortfall: 0.5 }
}

fn is_unchanged<M: Bounded + Clone + PartialEq>(request: &M) -> bool {
    request.encoded_len() <= LARGEST_REQUEST && request.clone().bounded() == *request
}

#[test]
fn as_many_sets_as_may_be_asked_for_are_sent_whole() {
    for points in [7, 364, 28_731, MAX_POINTS] {
        let tried = vec![tried(sets_in_a_report(points) / 100, points); 100];
        assert!(is_unchanged(&v1::ErrandReport { tried, ..Default::default() }), "{points} points");
    }
    for orbits in [1, 52, MAX_ORBITS] {
        let solutions = vec![vec![1; orbits.div_ceil(8)]; sets_in_a_report(orbits)];
        let slice = v1::Slice { solutions, rest: longest_paths(64), nodes: u64::MAX, seconds: 1.0 };
        assert!(is_unchanged(&report(Outcome::Slice(slice))), "{orbits} orbits");
    }
}

#[test]
fn an_errand_report_leaves_out_whole_groups_before_any_set() {
    let group = tried(100, MAX_POINTS);
    let sent = v1::ErrandReport { tried: vec![group.clone(); 5], ..Default::default() }.bounded();
    assert_eq!(sent.tried, [group.clone(), group]);

    let drawn = v1::DrawnGroup { family: "f".repeat(100), ..Default::default() };
    let sent = v1::ErrandReport { drawn: vec![drawn; 100_000], ..Default::default() }.bounded();
    assert!(is_unchanged(&sent) && sent.drawn.len() > 20_000);
}

#[test]
fn a_group_that_loses_sets_is_not_exhausted() {
    // 77 rows of PG(2,169), with 16 sets each.
    let sent = v1::ErrandReport { tried: vec![tried(77 * 16, 28_731); 2], ..Default::default() }.bounded();
    assert!(is_unchanged(&sent));
    assert_eq!(sent.tried, [v1::TriedGroup { exhausted: false, ..tried(sets_in_a_report(28_731), 28_731) }]);
}

#[test]
fn a_slice_split_or_plan_that_is_too_large_becomes_a_failure_and_never_a_part() {
    let failure = report(Outcome::Failure("its report is too large for a message".to_owned()));
    let slice = v1::Slice { solutions: vec![vec![1; 256]; 20_000], ..Default::default() };
    assert_eq!(report(Outcome::Slice(slice)).bounded(), failure);

    let child = v1::ChildPiece { decisions: vec![1; 1000], ..Default::default() };
    let split = v1::SplitPiece { rule: Vec::new(), children: vec![child; 5000] };
    let plan = v1::Plan { basis: longest_paths(MAX_ORBITS), ..Default::default() };
    for verdict in [
        v1::piece_report::Verdict::Split(split),
        v1::piece_report::Verdict::Planned(v1::PlannedPiece { plan: Some(plan), estimate: None }),
    ] {
        let report = Some(report(Outcome::Slice(v1::Slice::default())));
        let sent = v1::PieceReport { report, verdict: Some(verdict), ..Default::default() }.bounded();
        assert_eq!((sent.report, sent.verdict), (Some(failure.clone()), None));
    }
}

#[test]
fn a_plan_that_fills_its_room_is_sent_whole() {
    // Each entry takes five bytes.
    let basis = longest_paths(ROOM_IN_A_REPORT / (5 * MAX_ORBITS));
    let order = Some(v1::Permutation { images: vec![MAX_ORBITS as u32; MAX_ORBITS] });
    let plan = v1::Plan { basis, order, origin: longest_paths(1).pop(), ..Default::default() };
    let verdict =
        Some(v1::piece_report::Verdict::Planned(v1::PlannedPiece { plan: Some(plan), estimate: None }));
    let report = Some(report(Outcome::Slice(v1::Slice::default())));
    assert!(is_unchanged(&v1::PieceReport { report, verdict, ..Default::default() }));
}

#[test]
fn a_long_failure_keeps_its_beginning() {
    let failure = |characters| report(Outcome::Failure("λ".repeat(characters)));
    assert_eq!(failure(LARGEST_REQUEST).bounded(), failure(LONGEST_FAILURE));
}

#[test]
fn a_submission_keeps_its_group_and_each_of_its_sizes() {
    let submission = |label: usize, repeats: usize| {
        let problem = v1::Problem {
            prescribed: Some(v1::problem::Prescribed::Group(largest_group("τ".repeat(label)))),
            sizes: Vec::from_iter(1..MAX_POINTS as u64).repeat(repeats),
            ..Default::default()
        };
        v1::SubmitRequest { problem: Some(problem), ..Default::default() }
    };
    assert!(is_unchanged(&submission(LONGEST_LABEL, 1)));
    assert!(submission(LARGEST_REQUEST, 20).bounded() == submission(LONGEST_LABEL, 1));

    let find = v1::FindRequest { sizes: [56, 84].repeat(LARGEST_REQUEST), ..Default::default() };
    assert_eq!(find.bounded().sizes, [56, 84]);
}

#[test]
fn the_largest_plan_fits_a_reply() {
    let sizes = vec![MAX_POINTS as u32; MAX_ORBITS];
    let permutation = v1::Permutation { images: vec![MAX_ORBITS as u32; MAX_ORBITS] };
    let reply = v1::PlanReply {
        matrix: Some(v1::OrbitMatrix {
            entries: sizes.repeat(MAX_ORBITS),
            point_sizes: sizes.clone(),
            hyperplane_sizes: sizes,
        }),
        symmetry: Some(v1::Symmetry { order: "9".repeat(80), generators: vec![permutation; MAX_ORBITS] }),
        plan: Some(v1::Plan { basis: longest_paths(MAX_ORBITS), ..Default::default() }),
    };
    assert!(reply.encoded_len() <= LARGEST_REPLY);
}

#[test]
fn a_reply_that_is_too_large_is_refused_with_its_remedy() {
    let job = v1::JobStatus { group: "g".repeat(1 << 20), ..Default::default() };
    let status = |jobs| v1::Status { jobs: vec![job.clone(); jobs], ..Default::default() };
    assert!(checked_reply(status(63), "name fewer jobs").is_ok());
    let refusal = checked_reply(status(64), "name fewer jobs").map(drop).unwrap_err();
    assert!(refusal.message().ends_with("past the limit of 67108864: name fewer jobs"), "{refusal}");
}
