//! Long work shows a bar on a terminal, and plain lines elsewhere. Short work shows nothing.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use segre_proto::v1;

use super::{counted, duration, rough};
use crate::args::LogFormat;
use crate::output;

const STEPS: u64 = 1000;
const TICK: Duration = Duration::from_millis(200);

/// Classifying is mentioned once it has taken this many seconds: a pause that a user would notice.
const NOTICEABLE_SECONDS: f64 = 1.0;

struct Reading {
    share: f64,
    text: String,
}

/// It draws from a thread of its own, so it lives on while its owner computes.
pub struct Meter {
    drawing: Option<(Sender<Reading>, JoinHandle<()>)>,
}

impl Meter {
    pub fn start(text: impl Into<String>) -> Self {
        let (sender, readings) = mpsc::channel();
        let mut latest = Reading { share: 0.0, text: text.into() };
        let draw = move || {
            let is_terminal = std::io::stderr().is_terminal() && output::log_format() == LogFormat::Text;
            let (start, mut bar) = (Instant::now(), None);
            let mut due = Duration::from_millis(if is_terminal { 500 } else { 2000 });
            loop {
                match readings.recv_timeout(TICK) {
                    Ok(reading) => latest = reading,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                if start.elapsed() < due {
                    continue;
                }
                if is_terminal {
                    let bar = bar.get_or_insert_with(|| new_bar().with_elapsed(start.elapsed()));
                    bar.set_position((latest.share * STEPS as f64) as u64);
                    bar.set_message(latest.text.clone());
                } else {
                    output::note(format_args!(
                        "[{}] {}",
                        duration(start.elapsed().as_secs_f64()),
                        latest.text
                    ));
                    due += (due / 4).clamp(Duration::from_secs(5), Duration::from_secs(600));
                }
            }
        };
        Self { drawing: Some((sender, std::thread::spawn(draw))) }
    }

    pub fn set(&self, share: f64, text: impl Into<String>) {
        if let Some((sender, _)) = &self.drawing {
            _ = sender.send(Reading { share, text: text.into() });
        }
    }

    pub fn show(&self, jobs: &[v1::JobStatus]) {
        self.set(total(jobs).share_done, summary(jobs));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.drawing.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

fn new_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{elapsed:>4} {bar:20} {wide_msg}").expect("the template is valid");
    ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
}

fn total(jobs: &[v1::JobStatus]) -> v1::Progress {
    v1::Progress::sum(jobs.iter().flat_map(|job| &job.progress))
}

/// What is holding the jobs up, if that is classifying, which no estimate includes.
fn classifying(jobs: &[v1::JobStatus]) -> Option<String> {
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
pub fn summary(jobs: &[v1::JobStatus]) -> String {
    let progress = total(jobs);
    let left = match progress.seconds_left {
        Some(seconds) => format!("{} of search left", duration(seconds)),
        None => format!("{} of search left on one core", duration(progress.core_seconds_left)),
    };
    let classes = counted(jobs.iter().map(|job| job.classes).sum(), "class", "classes");
    let (share, rate) = (super::text::percent(&progress), rough(progress.nodes_per_second));
    match classifying(jobs) {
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
            summary(&[v1::JobStatus { progress: Some(progress), classifying, ..Default::default() }])
        };
        assert!(
            line(100.0, 12.0, 12.0)
                .starts_with("classifying 3 sets for 12 s now, so the time left is unknown")
        );
        assert!(line(1.0, 0.1, 9.0).starts_with("90% of the time goes to classifying"));
        assert!(line(100.0, 0.1, 9.0).contains("0.1 s of search left"));
    }
}
