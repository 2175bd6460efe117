//! Results go to standard output or a file, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Context, Result};
use segre::OutputFile;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

static LOG_FORMAT: OnceLock<LogFormat> = OnceLock::new();

pub fn set_log_format(format: LogFormat) {
    LOG_FORMAT.get_or_init(|| format);
}

pub fn log_format() -> LogFormat {
    LOG_FORMAT.get().copied().unwrap_or(LogFormat::Text)
}

/// A line for the user, which is a log record when logs are JSON.
pub fn note(text: impl Display) {
    match log_format() {
        LogFormat::Text => _ = writeln!(io::stderr(), "{text}"),
        LogFormat::Json => tracing::info!("{text}"),
    }
}

/// Prints a result. A closed pipe is no error here, so that it cannot hide the command's own exit status.
pub fn print(text: impl Display) -> Result<()> {
    print_more(text).or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

/// Prints one of a stream of results. A closed pipe ends the command quietly.
pub fn print_more(text: impl Display) -> Result<()> {
    writeln!(io::stdout().lock(), "{}", text.to_string().trim_end())
        .context("cannot write to standard output")
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(segre::Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Standard output, or a file that appears only when it is whole.
pub enum Destination {
    Stdout(BufWriter<Stdout>),
    File(OutputFile),
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        Ok(match path.filter(|&path| path != "-") {
            Some(path) => Self::File(OutputFile::create(path)?),
            None => Self::Stdout(BufWriter::with_capacity(1 << 16, io::stdout())),
        })
    }

    pub fn finish(mut self) -> Result<()> {
        match self {
            Self::Stdout(_) => Ok(self.flush()?),
            Self::File(file) => Ok(file.finish()?),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout(out) => out.write(bytes).map_err(naming_stdout),
            Self::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout(out) => out.flush().map_err(naming_stdout),
            Self::File(file) => file.flush(),
        }
    }
}

fn naming_stdout(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write standard output: {error}"))
}
