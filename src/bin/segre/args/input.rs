//! Reading users' files.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use segre_geometry::{Collineation, Field, Matrix, Space};
use segre_notation::{Account, ReadOptions, Reading, text_of};

use crate::output;

/// The limit for a group, and for whatever comes through a pipe, which cannot be measured before it is read.
const LARGEST_TEXT: u64 = 256 << 20;
/// The limit for a file of codes: ten times the export of PG(5,3) under a group of order 5, rounded up.
const LARGEST_CATALOGUE: u64 = 8 << 30;
/// So much of a large file is looked at first, to refuse at once one that is not text.
const HEAD: u64 = 4096;

#[derive(Debug, Clone, clap::Args)]
pub struct NotationArgs {
    /// The file's matrices act on columns, or its codes have one point in each row
    #[arg(long)]
    transpose: bool,
    /// The file's field is built on this polynomial, such as "x^2+1". Also: orbiter, conway, or Orbiter's number for it
    #[arg(long, value_name = "POLYNOMIAL", allow_hyphen_values = true)]
    polynomial: Option<String>,
}

impl NotationArgs {
    pub fn is_given(&self) -> bool {
        self.transpose || self.polynomial.is_some()
    }

    fn options(&self) -> ReadOptions {
        ReadOptions { transpose: self.transpose, polynomial: self.polynomial.clone() }
    }

    /// Reads a group, and tells the user how.
    pub fn group(&self, path: &Path, space: &Space) -> Result<Vec<Collineation>> {
        let reading = Reading::of_group(&read(path, LARGEST_TEXT)?, space, &self.options())
            .with_context(|| Self::name(path))?;
        tell(path, &reading.account);
        Ok(reading.items)
    }

    /// Reads generator matrices, and tells the user how.
    pub fn codes(&self, path: &Path, field: &Field) -> Result<Reading<Matrix>> {
        let reading = Reading::of_codes(&read(path, LARGEST_CATALOGUE)?, field, &self.options())
            .with_context(|| Self::name(path))?;
        tell(path, &reading.account);
        Ok(reading)
    }

    pub fn name(path: &Path) -> String {
        if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
    }
}

fn tell(path: &Path, account: &Account) {
    let name = NotationArgs::name(path);
    output::note(format_args!("{name}: {account}"));
    for warning in account.warnings() {
        output::note(format_args!("warning: {name}: {warning}"));
    }
}

fn read(path: &Path, largest_file: u64) -> Result<Vec<u8>> {
    let read = || {
        let is_file = path != "-" && path.metadata()?.is_file();
        let limit = if is_file { largest_file } else { LARGEST_TEXT };
        let size = if is_file { path.metadata()?.len() } else { 0 };
        let too_large = format!("it is past the limit of {} MiB", limit >> 20);
        ensure!(size <= limit, too_large);
        let mut source: Box<dyn Read> =
            if path == "-" { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
        let mut bytes = Vec::new();
        if size > LARGEST_TEXT {
            source.by_ref().take(HEAD).read_to_end(&mut bytes)?;
            ensure!(
                text_of(&bytes).is_ok(),
                "it is not text, and past the limit of {} MiB",
                LARGEST_TEXT >> 20
            );
        }
        bytes.try_reserve_exact(size as usize).context("it does not fit in memory")?;
        source.take(limit + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= limit, too_large);
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", NotationArgs::name(path)))
}
