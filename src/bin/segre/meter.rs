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

/// It draws from a thread of its own, so it lives on while its owner computes.
pub struct Meter {
    /// `None` ends the drawing.
    sender: Sender<Option<Progress>>,
    thread: Option<JoinHandle<()>>,
}

impl Meter {
    pub fn start(text: &str) -> Self {
        let (sender, updates) = mpsc::channel::<Option<Progress>>();
        let (mut share, mut text) = (0.0, text.to_owned());
        let draw = move || {
            let is_terminal = std::io::stderr().is_terminal() && output::log_format() == LogFormat::Text;
            let (start, mut bar) = (Instant::now(), None);
            let mut due = Duration::from_millis(if is_terminal { 500 } else { 2000 });
            loop {
                match updates.recv_timeout(TICK) {
                    Ok(Some(progress)) => (share, text) = (progress.share, progress.text),
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => return,
                }
                if start.elapsed() < due {
                    continue;
                }
                if is_terminal {
                    let bar = bar.get_or_insert_with(|| new_bar().with_elapsed(start.elapsed()));
                    bar.set_position((share * STEPS as f64) as u64);
                    bar.set_message(text.clone());
                } else {
                    output::note(format_args!("[{}] {}", time_in_words(start.elapsed().as_secs_f64()), text));
                    due += (due / 4).clamp(Duration::from_secs(5), Duration::from_secs(600));
                }
            }
        };
        Self { sender, thread: Some(std::thread::spawn(draw)) }
    }

    /// Shows the progress that it is given.
    pub fn observer(&self) -> impl Fn(&Progress) + Send + Sync + use<> {
        let sender = self.sender.clone();
        move |progress| _ = sender.send(Some(progress.clone()))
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
