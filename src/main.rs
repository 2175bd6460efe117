//! The command line of segre: arguments in, tables out.

mod args;
mod commands;
mod export;
mod output;
mod remote;
mod report;
mod selection;
mod signals;
mod verify;
mod view;

use std::io::IsTerminal;
use std::process::ExitCode;

use args::{Cli, LogFormat};
use clap::Parser;
use signals::Interrupted;
use tracing_subscriber::EnvFilter;

/// Each search thread of a worker is one of tokio's blocking threads.
const MOST_BLOCKING_THREADS: usize = 2 * args::MOST_THREADS as usize;

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// Success, or "yes".
    Yes = 0,
    /// "No", or a failed check.
    No = 1,
    BadInput = 2,
    /// The search has ended before it was complete.
    Incomplete = 3,
}

impl Exit {
    fn answer(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }

    fn of_error(error: &anyhow::Error) -> Self {
        if output::is_closed_pipe(error) {
            return Self::Yes;
        }
        if let Some(Interrupted(consequence)) = error.downcast_ref() {
            output::note(consequence);
            return Self::Incomplete;
        }
        match output::log_format() {
            LogFormat::Text => output::note(format_args!("error: {error:#}")),
            LogFormat::Json => tracing::error!("{error:#}"),
        }
        match error.downcast_ref() {
            Some(segre_coordinator::Error::WriteFailed { .. }) => Self::Incomplete,
            _ => Self::BadInput,
        }
    }
}

fn start_logs(format: LogFormat) {
    let filter = EnvFilter::try_from_env("SEGRE_LOG").unwrap_or_else(|_| EnvFilter::new("warn,segre=info"));
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .log_internal_errors(false);
    match format {
        LogFormat::Text => logs.with_target(false).with_ansi(std::io::stderr().is_terminal()).init(),
        LogFormat::Json => logs.json().init(),
    }
    output::set_log_format(format);
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    start_logs(cli.log_format);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        // A login node may have hundreds of cores, and the async work needs few.
        .worker_threads(args::cores().min(8))
        .max_blocking_threads(MOST_BLOCKING_THREADS)
        .enable_all()
        .build();
    let outcome = runtime.map_err(anyhow::Error::from).and_then(|runtime| {
        signals::install()?;
        let outcome = runtime.block_on(commands::run(cli.command));
        // Planning that was interrupted has nothing to save.
        runtime.shutdown_background();
        segre_coordinator::Scratch::remove_all();
        outcome
    });
    ExitCode::from(outcome.unwrap_or_else(|error| Exit::of_error(&error)) as u8)
}
