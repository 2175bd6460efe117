//! Accepting connections within the limit on open files. The database must always be able to open its own.

use std::convert::Infallible;
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::process::{Resource, getrlimit};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

/// Never given to connections: two for each of the four readers, the journal, its folder, and temporary tables.
const FILES_KEPT_FREE: u64 = 14;

/// A failed accept would fail again at once, and so keep a core busy.
const AFTER_FAILURE: Duration = Duration::from_millis(100);
const BETWEEN_WARNINGS: Duration = Duration::from_secs(60);

/// The socket is closed when the stream is dropped.
pub(crate) fn connections(socket: TcpListener) -> ReceiverStream<Result<TcpStream, Infallible>> {
    let (sender, receiver) = mpsc::channel(1);
    tokio::spawn(async move {
        let mut warned: Option<Instant> = None;
        loop {
            let accepted = tokio::select! {
                accepted = socket.accept() => accepted,
                () = sender.closed() => return,
            };
            let limit = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
            let trouble = match accepted {
                // A new file gets the lowest free number, so this keeps the highest numbers free.
                Ok((stream, _)) if stream.as_raw_fd() as u64 + FILES_KEPT_FREE < limit => {
                    _ = stream.set_nodelay(true);
                    _ = sender.send(Ok(stream)).await;
                    continue;
                }
                Ok(_) => at_the_limit(limit),
                Err(error) => {
                    tokio::time::sleep(AFTER_FAILURE).await;
                    match Errno::from_io_error(&error) {
                        Some(Errno::MFILE) => at_the_limit(limit),
                        _ => format!("cannot accept a connection: {error}"),
                    }
                }
            };
            if warned.is_none_or(|then| then.elapsed() >= BETWEEN_WARNINGS) {
                warned = Some(Instant::now());
                tracing::warn!("{trouble}");
            }
        }
    });
    ReceiverStream::new(receiver)
}

fn at_the_limit(limit: u64) -> String {
    format!(
        "connections are being turned away, because the limit of {limit} open files is reached. Each worker takes one: \
         raise the hard limit (`ulimit -Hn`), or run fewer workers with more threads each"
    )
}
