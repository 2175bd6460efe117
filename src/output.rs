//! Results go to standard output or a file, and everything else to standard error.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use segre_coordinator::Scratch;

use crate::args::LogFormat;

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
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Standard output, or a file that appears only when it is whole.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    name: String,
    pending: Option<(Scratch, PathBuf)>,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let new = |writer: Box<dyn Write>, name, pending| Self {
            writer: BufWriter::with_capacity(1 << 16, writer),
            name,
            pending,
        };
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(new(Box::new(io::stdout()), "standard output".to_owned(), None));
        };
        let name = path.display().to_string();
        let open = || -> Result<Self> {
            if path.exists() && !path.is_file() {
                return Ok(new(Box::new(File::options().write(true).open(path)?), name.clone(), None));
            }
            let mut head = [0; 16];
            let is_database = File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
                && &head == b"SQLite format 3\0";
            ensure!(!is_database, "it is a database");
            let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let file = Scratch::beside(&path)?;
            Ok(new(Box::new(File::create(file.path())?), name.clone(), Some((file, path))))
        };
        open().with_context(|| format!("cannot write {name}"))
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        if let Some((file, path)) = self.pending {
            std::fs::rename(file.path(), path).with_context(|| format!("cannot write {}", self.name))?;
        }
        Ok(())
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(error))
    }
}
