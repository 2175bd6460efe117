//! Files that are written whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use segre_coordinator::Scratch;

/// A file that appears only when it is [finished](Self::finish), and never replaces a database.
/// A device or a pipe is written directly. Every error names the file.
#[derive(Debug)]
#[non_exhaustive]
pub struct OutputFile {
    writer: BufWriter<File>,
    name: PathBuf,
    /// The partial file, and where it will go.
    pending: Option<(Scratch, PathBuf)>,
}

impl OutputFile {
    /// Starts the file. One that exists stays as it is until the new one is finished.
    pub fn create(path: &Path) -> io::Result<Self> {
        let open = || {
            if path.exists() && !path.is_file() {
                return Ok((File::options().write(true).open(path)?, None));
            }
            if is_database(path) {
                return Err(io::Error::other("it is a database"));
            }
            let destination = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let partial = Scratch::beside(&destination)?;
            Ok((File::create(partial.path())?, Some((partial, destination))))
        };
        let (file, pending) = open().map_err(naming(path))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), name: path.to_owned(), pending })
    }

    /// Puts the file in its place.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        if let Some((partial, destination)) = &self.pending {
            std::fs::rename(partial.path(), destination).map_err(naming(&self.name))?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(naming(&self.name))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(naming(&self.name))
    }
}

fn is_database(path: &Path) -> bool {
    let mut head = [0; 16];
    File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok() && &head == b"SQLite format 3\0"
}

fn naming(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
