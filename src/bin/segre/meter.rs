//! Long work shows a bar on a terminal, and plain lines elsewhere. Short work shows nothing.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use segre::{Control, Progress, time_in_words};

use crate::output::{self, LogFormat};

const STEPS: u64 = 1000;
const TICK: Duration = Duration::from_millis(200);

struct Reading {
    share: f64,
    text: String,
}

/// It draws from a thread of its own, so it lives on while its owner computes.
pub struct Meter {
    /// `None` ends the drawing.
    sender: Sender<Option<Reading>>,
    thread: Option<JoinHandle<()>>,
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
                    Ok(Some(reading)) => latest = reading,
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => return,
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
                        time_in_words(start.elapsed().as_secs_f64()),
                        latest.text
                    ));
                    due += (due / 4).clamp(Duration::from_secs(5), Duration::from_secs(600));
                }
            }
        };
        Self { sender, thread: Some(std::thread::spawn(draw)) }
    }

    /// Shows the progress that it is given.
    pub fn observer(&self) -> impl Fn(&Progress) + Send + Sync + use<> {
        let sender = self.sender.clone();
        move |progress| _ = sender.send(Some(Reading { share: progress.share, text: progress.text.clone() }))
    }

    /// For work that has nothing to save, and so is never cancelled: a signal simply ends the process.
    pub fn control(&self) -> Control {
        Control::new().on_progress(self.observer())
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        _ = self.sender.send(None);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

fn new_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{elapsed:>4} {bar:20} {wide_msg}").expect("the template is valid");
    ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
}
