//! `segre-worker`.

use std::fmt::Debug;
use std::path::PathBuf;
use std::time::Duration;

use segre_proto::{AccessError, Client};
use segre_worker::*;
use tokio_util::sync::CancellationToken;

fn functions() {
    awaited!(run(source: Source, options: Options, stop: CancellationToken) -> Result<(), Error>);
}

fn types() {
    exactly!(Source: InProcess(Box<Client>), AccessFile { path: PathBuf, address: Option<String> });
    literal!(Options { threads: usize, exit_when_idle: bool, give_up_after: Option<Duration> });
    variants!(
        Error: Access(AccessError), Refused(String), OtherSecrets(String), Unreachable { seconds: u64,
        cause: String }
    );
}

fn traits() {
    implements!(Source: Send, Sync);
    implements!(Options: Send, Sync, Debug, Clone, Default);
    implements!(Error: Send, Sync, std::error::Error, From<AccessError>);
}
