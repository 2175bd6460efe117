//! Reading users' files.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use segre_geometry::notation::{ReadOptions, read_codes, read_group};
use segre_geometry::{Collineation, Field, Matrix, Space};

const LARGEST_FILE: u64 = 256 << 20;

#[derive(Debug, Clone, clap::Args)]
pub struct NotationArgs {
    /// The file's matrices act on columns, or its codes have one point in each row
    #[arg(long)]
    transpose: bool,
    /// The file's field is built on this polynomial, such as "x^2+1", and not on Conway's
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

    pub fn group(&self, path: &Path, space: &Space) -> Result<Vec<Collineation>> {
        read_group(&read(path)?, space, &self.options()).with_context(|| Self::name(path))
    }

    pub fn codes(&self, path: &Path, field: &Field) -> Result<Vec<Matrix>> {
        read_codes(&read(path)?, field, &self.options()).with_context(|| Self::name(path))
    }

    pub fn name(path: &Path) -> String {
        if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let too_large = format!("it is past the limit of {} MiB", LARGEST_FILE >> 20);
        let source: Box<dyn Read> = if path == "-" {
            Box::new(std::io::stdin())
        } else {
            ensure!(path.metadata()?.len() <= LARGEST_FILE, too_large);
            Box::new(std::fs::File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= LARGEST_FILE, too_large);
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", NotationArgs::name(path)))
}
