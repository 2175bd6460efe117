//! The progress of a search, in one line.

use segre_proto::v1;

use super::words::{counted, duration, percent, rough};

/// Classifying is mentioned once it has taken this many seconds: a pause that a user would notice.
const NOTICEABLE_SECONDS: f64 = 1.0;

pub fn total_progress(jobs: &[v1::JobOverview]) -> v1::Progress {
    v1::Progress::sum(jobs.iter().flat_map(|job| &job.progress))
}

/// What is holding the jobs up, if that is classifying, which no estimate includes.
fn classifying(jobs: &[v1::JobOverview]) -> Option<String> {
    let (mut all, mut search_seconds) = (v1::Classifying::default(), 0.0);
    for job in jobs {
        if let Some(part) = job.classifying {
            all.sets += part.sets;
            all.seconds += part.seconds;
            all.seconds_in_hand = all.seconds_in_hand.max(part.seconds_in_hand);
            search_seconds += job.progress.unwrap_or_default().core_seconds;
        }
    }
    if all.seconds_in_hand >= NOTICEABLE_SECONDS {
        let (sets, time) = (counted(all.sets, "set", "sets"), duration(all.seconds_in_hand));
        Some(format!("classifying {sets} for {time} now"))
    } else if all.seconds >= NOTICEABLE_SECONDS && all.seconds > search_seconds {
        Some(format!(
            "{:.0}% of the time goes to classifying",
            100.0 * all.seconds / (all.seconds + search_seconds)
        ))
    } else {
        None
    }
}

/// The progress of some jobs, in one line.
pub fn summary(jobs: &[v1::JobOverview]) -> String {
    let progress = total_progress(jobs);
    let left = match progress.seconds_left {
        Some(seconds) => format!("{} of search left", duration(seconds)),
        None => format!("{} of search left on one core", duration(progress.core_seconds_left)),
    };
    let classes = counted(jobs.iter().map(|job| job.classes).sum(), "class", "classes");
    let (share, rate) = (percent(&progress), rough(progress.nodes_per_second));
    match classifying(jobs) {
        Some(cause) if !progress.is_known() => {
            format!("{cause}, so the time left is unknown; {classes} so far")
        }
        None if !progress.is_known() => {
            let (finished, open) =
                (progress.finished, progress.waiting + progress.leased + progress.set_aside);
            format!(
                "share done and time left unknown: {finished} subproblems finished and {open} open, {rate} nodes/s, {classes} so far"
            )
        }
        Some(cause) => format!("{cause}, so the time left is unknown; {share} searched, {classes} so far"),
        None => format!("{share} done, {left} (estimate), {rate} nodes/s, {classes} so far"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_summary_says_when_the_time_goes_to_classifying() {
        let line = |core_seconds, seconds_in_hand, seconds| {
            let progress =
                v1::Progress { core_seconds, core_seconds_left: 0.1, leased: 1, ..Default::default() };
            let classifying = Some(v1::Classifying { sets: 3, seconds_in_hand, seconds });
            let status = Some(v1::JobStatus { progress: Some(progress), ..Default::default() });
            summary(&[v1::JobOverview { status, classifying, ..Default::default() }])
        };
        assert!(
            line(100.0, 12.0, 12.0)
                .starts_with("classifying 3 sets for 12 s now, so the time left is unknown")
        );
        assert!(line(1.0, 0.1, 9.0).starts_with("90% of the time goes to classifying"));
        assert!(line(100.0, 0.1, 9.0).contains("0.1 s of search left"));
    }
}
