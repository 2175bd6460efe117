//! Work runs on a thread of its own. The caller's thread waits without the GIL, and wakes to take signals and to
//! call back, since Python handles signals only on its main thread.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;
use segre::{Control, Progress};

use crate::errors::exception;

/// Too short for a person to notice after Ctrl-C.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// What Python gives to watch a call. `report(share, text)` hears of progress, `warn(text)` of what a user should not
/// miss, and `is_cancelled()` is polled.
#[derive(FromPyObject)]
pub struct Watcher<'py> {
    report: Bound<'py, PyAny>,
    warn: Bound<'py, PyAny>,
    is_cancelled: Bound<'py, PyAny>,
}

/// It keeps the GIL, so that no other thread starts a call before the fork.
#[pyfunction]
pub fn before_fork() {
    segre::before_fork();
}

/// For work that has nothing to save. After Ctrl-C it ends unheeded.
pub fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> segre::Result<T> + Send + 'static,
) -> PyResult<T> {
    Running::start(work)?.wait(py, || Ok(()))?.map_err(exception)
}

/// For work that heeds a control. An exception, from Ctrl-C or a callback, cancels it, and is raised once the work
/// has stored what it has. A second Ctrl-C does not wait for that.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    watcher: &Watcher<'_>,
    work: impl FnOnce(&Control) -> segre::Result<T> + Send + 'static,
) -> PyResult<T> {
    let ((tell_progress, progress), (tell_notice, notices)) = (mpsc::channel(), mpsc::channel());
    let control = Control::new()
        .on_progress(move |progress| _ = tell_progress.send(progress.clone()))
        .on_notice(move |notice| _ = tell_notice.send(notice.to_owned()));
    let look = || {
        for notice in notices.try_iter() {
            watcher.warn.call1((notice,))?;
        }
        if let Some(Progress { share, text, .. }) = progress.try_iter().last() {
            watcher.report.call1((share, text))?;
        }
        if watcher.is_cancelled.call0()?.is_truthy()? {
            control.cancel();
        }
        Ok(())
    };
    look()?;

    let its_control = control.clone();
    let mut running = Running::start(move || work(&its_control))?;
    match running.wait(py, look) {
        Ok(outcome) => {
            look()?;
            outcome.map_err(exception)
        }
        Err(interruption) => {
            control.cancel();
            _ = running.wait(py, || Ok(()))?;
            Err(interruption)
        }
    }
}

struct Running<T>(mpsc::Receiver<std::thread::Result<T>>);

impl<T: Send + 'static> Running<T> {
    fn start(work: impl FnOnce() -> T + Send + 'static) -> PyResult<Self> {
        /// That of a main thread, on which the command line does the same work.
        const STACK_BYTES: usize = 8 << 20;
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || _ = sender.send(std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))))?;
        Ok(Self(receiver))
    }

    /// Fails if a signal's handler or `look` does. The work then goes on.
    fn wait(&mut self, py: Python<'_>, look: impl Fn() -> PyResult<()>) -> PyResult<T> {
        loop {
            let receiver = &mut self.0;
            match py.detach(move || receiver.recv_timeout(BETWEEN_LOOKS)) {
                Ok(outcome) => return Ok(outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
                Err(RecvTimeoutError::Disconnected) => unreachable!("the thread sends even when it panics"),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals()?;
                    look()?;
                }
            }
        }
    }
}
