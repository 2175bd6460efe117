//! The command line of segre: arguments in, tables out.

mod args;
mod cli;
mod commands;
mod exit;
mod meter;
mod output;
mod signals;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::Parser;
use cli::Cli;
use exit::Exit;
use output::LogFormat;
use tracing_subscriber::EnvFilter;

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
    let outcome = signals::install().and_then(|()| cli::run(cli.command));
    segre::remove_temporary_files();
    ExitCode::from(outcome.unwrap_or_else(|error| Exit::of_error(&error)) as u8)
}
