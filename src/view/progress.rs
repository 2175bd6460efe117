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

/// The progress of some jobs, in one line.
pub fn summary(jobs: &[v1::JobStatus]) -> String {
    let progress = total(jobs);
    let left = match progress.seconds_left {
        Some(seconds) => format!("{} left", duration(seconds)),
        None => format!("{} left on one core", duration(progress.core_seconds_left)),
    };
    let classes = counted(jobs.iter().map(|job| job.classes).sum(), "class", "classes");
    let (share, rate) = (super::text::percent(&progress), rough(progress.nodes_per_second));
    format!("{share} done, {left} (estimate), {rate} nodes/s, {classes} so far")
}
