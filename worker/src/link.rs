//! The connection to the coordinator, which may start late, restart, or move.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use segre_proto::{Access, AccessError, Client, describe, describe_unreachable, has_other_secrets};
use tonic::{Code, Response, Status};

use crate::error::Error;

const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const BETWEEN_WARNINGS: Duration = Duration::from_secs(60);

/// How long an access file that no longer fits is read again, in case the new one is still on its way to this node.
const WAIT_FOR_NEW_SECRETS: Duration = Duration::from_secs(3);

/// Where a worker finds its coordinator.
pub enum Source {
    /// A coordinator that the caller is connected to already.
    InProcess(Box<Client>),
    /// The coordinator that wrote a file. The file is read again when a call fails.
    AccessFile {
        /// The access file.
        path: PathBuf,
        /// Replaces the address in the file, as for a tunnel.
        address: Option<String>,
    },
}

pub(crate) struct Link {
    source: Source,
    give_up_after: Option<Duration>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    connection: Option<(Access, Client)>,
    outage: Option<Outage>,
}

struct Outage {
    since: Instant,
    warned: Option<Instant>,
}

impl Link {
    pub fn new(source: Source, give_up_after: Option<Duration>) -> Self {
        Self { source, give_up_after, state: Mutex::default() }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().expect("nothing panics while it holds the link")
    }

    /// With `reread`, or before the first connection, this reads the access file.
    pub fn client(&self, reread: bool) -> Result<Client, AccessError> {
        let (path, address) = match &self.source {
            Source::InProcess(client) => return Ok((**client).clone()),
            Source::AccessFile { path, address } => (path, address),
        };
        let mut state = self.state();
        let known = state.connection.clone();
        if let (false, Some((_, client))) = (reread, &known) {
            return Ok(client.clone());
        }
        let mut access = match (Access::load(path), &known) {
            (Ok(access), _) => access,
            // A file that was good once may be in the middle of being replaced.
            (Err(_), Some((_, client))) => return Ok(client.clone()),
            (Err(error), None) => return Err(error),
        };
        access.address = address.clone().unwrap_or(access.address);
        let client = match known {
            Some((before, client)) if before == access => client,
            _ => access.client()?,
        };
        state.connection = Some((access, client.clone()));
        Ok(client)
    }

    /// Repeats a call until the coordinator answers it. `None` is the answer NOT_FOUND, or that a message is too large.
    pub async fn call<T, F>(&self, mut attempt: impl FnMut(Client) -> F) -> Result<Option<T>, Error>
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        let (mut pause, mut has_failed) = (FIRST_PAUSE, false);
        let mut mismatched_since = None;
        loop {
            let cause = match self.client(has_failed) {
                Err(error @ AccessError::Missing(_)) => error.to_string(),
                Err(error) => return Err(error.into()),
                Ok(client) => match attempt(client).await {
                    Ok(response) => return Ok(self.answered(Some(response.into_inner()))),
                    Err(status) if has_other_secrets(&status) => {
                        let cause = self.failure(&status);
                        if mismatched_since.get_or_insert_with(Instant::now).elapsed() >= WAIT_FOR_NEW_SECRETS
                        {
                            return Err(Error::OtherSecrets(cause));
                        }
                        cause
                    }
                    Err(status) => match status.code() {
                        Code::NotFound => return Ok(self.answered(None)),
                        // It would be too large again, so it is given up. Its work goes back to the queue.
                        Code::OutOfRange => {
                            tracing::error!(cause = describe(&status), "a message is too large");
                            return Ok(self.answered(None));
                        }
                        // The token gets one more try, with the access file read again.
                        Code::Unauthenticated if !has_failed => describe(&status),
                        Code::Unauthenticated
                        | Code::PermissionDenied
                        | Code::FailedPrecondition
                        | Code::InvalidArgument
                        | Code::Unimplemented => return Err(Error::Refused(describe(&status))),
                        _ => self.failure(&status),
                    },
                },
            };
            self.unanswered(cause)?;
            // Jitter keeps a cluster's workers from returning all at once.
            tokio::time::sleep(pause.mul_f64(rand::random_range(0.5..1.0))).await;
            (pause, has_failed) = (LONGEST_PAUSE.min(pause * 2), true);
        }
    }

    fn failure(&self, status: &Status) -> String {
        match &self.state().connection {
            Some((access, _)) => describe_unreachable(&access.address, status),
            None => describe(status),
        }
    }

    fn answered<T>(&self, answer: T) -> T {
        if self.state().outage.take().is_some() {
            tracing::info!("the coordinator answers");
        }
        answer
    }

    fn unanswered(&self, cause: String) -> Result<(), Error> {
        let mut state = self.state();
        let outage = state.outage.get_or_insert(Outage { since: Instant::now(), warned: None });
        if self.give_up_after.is_some_and(|limit| outage.since.elapsed() >= limit) {
            return Err(Error::Unreachable { seconds: outage.since.elapsed().as_secs(), cause });
        }
        let is_remote = matches!(self.source, Source::AccessFile { .. });
        if is_remote && outage.warned.is_none_or(|then| then.elapsed() >= BETWEEN_WARNINGS) {
            outage.warned = Some(Instant::now());
            tracing::warn!(cause, "cannot reach the coordinator, and will keep trying");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use segre_proto::Credentials;
    use tonic::transport::Endpoint;

    use super::*;

    #[tokio::test]
    async fn a_message_that_is_too_large_is_given_up_and_does_not_end_the_worker() {
        // No call reaches the channel, which connects only on use.
        let client = Credentials::default().client(Endpoint::from_static("http://in-process").connect_lazy());
        let link = Link::new(Source::InProcess(Box::new(client)), None);
        let answer = |code| link.call::<(), _>(move |_| std::future::ready(Err(Status::new(code, "no"))));
        assert!(matches!(answer(Code::OutOfRange).await, Ok(None)));
        assert!(matches!(answer(Code::InvalidArgument).await, Err(Error::Refused(_))));
    }
}
