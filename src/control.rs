//! Progress and cancellation.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use segre_solver::Watch;
use tokio_util::sync::CancellationToken;

use crate::error::{Error, Result};
use crate::runtime::thread_pool;

/// How far a call has come.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the present step that is done, from 0 to 1. For a search it is an estimate, and 0 if unknown.
    pub share: f64,
    /// The step and its figures, in one line.
    pub text: String,
    /// During a search, an estimate of the seconds that one core would still need, if anything bounds them.
    pub core_seconds_left: Option<f64>,
}

type Observer<T> = Option<Arc<dyn Fn(&T) + Send + Sync>>;

/// Watches a long call, and can end it. A clone cancels the same calls, so give one to another thread.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Control {
    token: CancellationToken,
    observer: Observer<Progress>,
    listener: Observer<str>,
}

impl Control {
    /// A control that tells nobody, and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has `observer` called as the work goes on, from any thread. It should return quickly.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Has `listener` told what a user should not miss: that a search has migrated its database from an older format, or
    /// is on its way to fill the disk.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Makes every call with this control return soon, now and later. A search first stores what it has done.
    pub fn cancel(&self) {
        self.token.cancel();
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.token.is_cancelled()
    }

    /// A token that this control cancels, and whose own cancelling leaves the control alone.
    pub(crate) fn child_token(&self) -> CancellationToken {
        self.token.child_token()
    }

    pub(crate) fn report(&self, share: f64, text: impl Into<String>) {
        self.tell(&Progress { share: share.min(1.0), text: text.into(), core_seconds_left: None });
    }

    pub(crate) fn tell(&self, progress: &Progress) {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
    }

    pub(crate) fn give_notice(&self, notice: &str) {
        if let Some(listener) = &self.listener {
            listener(notice);
        }
    }

    /// Fails once the control is cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Stops the solver once the control is cancelled.
    pub(crate) fn watch(&self) -> Watch {
        let token = self.token.clone();
        Watch::new(
            move || if token.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        )
    }

    /// Drops the future if the control is cancelled first.
    pub(crate) async fn unless_cancelled<T>(&self, future: impl Future<Output = T>) -> Result<T> {
        self.check()?;
        self.token.run_until_cancelled(future).await.ok_or(Error::Cancelled)
    }

    /// Runs a bounded computation that cannot be stopped, on threads of its own. If the control is cancelled, it ends
    /// unheeded.
    pub(crate) async fn compute<T: Send + 'static>(
        &self,
        threads: usize,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let pool = thread_pool(Some(threads))?;
        let ended =
            self.unless_cancelled(async { tokio::task::spawn_blocking(move || pool.install(work)).await });
        Ok(ended.await?.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic())))
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
