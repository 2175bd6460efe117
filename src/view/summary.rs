//! The progress of a search, in one line.

use segre_coordinator::status::{Classifying, JobStatus, SearchProgress};

use super::words::{counted, duration, percent, rough};

/// Classifying is mentioned once it has taken this many seconds: a pause that a user would notice.
const NOTICEABLE_SECONDS: f64 = 1.0;

pub fn total_progress(jobs: &[JobStatus]) -> SearchProgress {
    jobs.iter().map(JobStatus::progress).sum()
}

/// The progress of some jobs, in one line.
pub fn summary(jobs: &[JobStatus]) -> String {
    let (mut all, mut search_seconds) = (Classifying::default(), 0.0);
    for job in jobs {
        if let Some(part) = job.classifying {
            all.sets += part.sets;
            all.seconds += part.seconds;
            all.seconds_in_hand = all.seconds_in_hand.max(part.seconds_in_hand);
            search_seconds += job.progress().core_seconds;
        }
    }
    line(&total_progress(jobs), classifying(all, search_seconds), jobs.iter().map(JobStatus::classes).sum())
}

/// What is holding the jobs up, if that is classifying, which no estimate includes.
fn classifying(all: Classifying, search_seconds: f64) -> Option<String> {
    if all.seconds_in_hand >= NOTICEABLE_SECONDS {
        let (sets, time) = (counted(all.sets, "set", "sets"), duration(all.seconds_in_hand));
        Some(format!("classifying {sets} for {time} now"))
    } else if all.seconds >= NOTICEABLE_SECONDS && all.seconds > search_seconds {
        let share = 100.0 * all.seconds / (all.seconds + search_seconds);
        Some(format!("{share:.0}% of the time goes to classifying"))
    } else {
        None
    }
}

fn line(progress: &SearchProgress, classifying: Option<String>, classes: u64) -> String {
    let (share, classes) = (percent(progress), counted(classes, "class", "classes"));
    let outlook = match (classifying, progress.seconds_left()) {
        (Some(cause), _) if !progress.is_known() => format!("{cause}, so the time left is unknown"),
        (Some(cause), _) => format!("{cause}, so the time left is unknown; {share} searched"),
        (None, _) if !progress.is_known() => "share done and time left unknown".to_owned(),
        (None, Some(seconds)) => format!("{share} done, {} of search left (estimate)", duration(seconds)),
        (None, None) => {
            format!(
                "{share} done, {} of search left on one core (estimate)",
                duration(progress.core_seconds_left)
            )
        }
    };
    format!("{outlook}, {classes} so far; {}", work(progress))
}

/// The time spent, and what it has gone to.
fn work(progress: &SearchProgress) -> String {
    let SearchProgress { core_seconds, examining_seconds, pieces_made, pieces_examined, .. } = *progress;
    let mut parts = Vec::new();
    // An earlier coordinator counts no pieces.
    if pieces_made > 0 {
        parts.push(format!("{pieces_examined} of {} examined", counted(pieces_made, "piece", "pieces")));
    }
    if examining_seconds > 0.0 {
        let share = 100.0 * examining_seconds / core_seconds.max(examining_seconds);
        parts.push(format!("{} spent, {share:.0}% of it on examining", duration(core_seconds)));
    } else if core_seconds > 0.0 {
        parts.push(format!("{} spent", duration(core_seconds)));
    }
    parts.push(format!("{} subproblems finished and {} open", progress.finished, progress.open()));
    if progress.nodes_per_second > 0.0 {
        parts.push(format!("{} nodes/s", rough(progress.nodes_per_second)));
    }
    parts.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_says_when_the_time_goes_to_classifying() {
        let line = |core_seconds, seconds_in_hand, seconds| {
            let (mut progress, mut all) = (SearchProgress::default(), Classifying::default());
            (progress.core_seconds, progress.core_seconds_left, progress.leased) = (core_seconds, 0.1, 1);
            (all.sets, all.seconds_in_hand, all.seconds) = (3, seconds_in_hand, seconds);
            line(&progress, classifying(all, core_seconds), 0)
        };
        assert!(
            line(100.0, 12.0, 12.0)
                .starts_with("classifying 3 sets for 12 s now, so the time left is unknown")
        );
        assert!(line(1.0, 0.1, 9.0).starts_with("90% of the time goes to classifying"));
        assert!(line(100.0, 0.1, 9.0).contains("0.1 s of search left"));
    }

    #[test]
    fn the_line_says_when_the_time_goes_to_examining() {
        let mut progress = SearchProgress::default();
        (progress.core_seconds, progress.examining_seconds, progress.core_seconds_left) =
            (50.0, 49.0, f64::INFINITY);
        (progress.pieces_made, progress.pieces_examined, progress.finished, progress.waiting) =
            (340, 12, 12, 328);
        assert_eq!(
            line(&progress, None, 0),
            "share done and time left unknown, 0 classes so far; 12 of 340 pieces examined, 50 s spent, \
             98% of it on examining, 12 subproblems finished and 328 open"
        );
    }
}
