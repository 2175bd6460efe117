//! What `solve` and `find` share: a search on this machine, with a database of its own.

use std::path::PathBuf;
use std::sync::Once;

use anyhow::Result;
use segre::{Control, Progress};

use super::values::ThreadArgs;
use crate::meter::Meter;
use crate::{output, signals};

const DEFAULT_DATABASE: &str = "segre.db";

#[derive(Debug, clap::Args)]
pub struct LocalArgs {
    /// Keep the results here. The same command again goes on where it stopped [default: segre.db]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

impl LocalArgs {
    pub fn database(&self) -> Option<PathBuf> {
        self.db.clone().or_else(|| Some(DEFAULT_DATABASE.into()))
    }

    /// Runs a search that shows its progress, and that a signal stops. `None` if it was stopped before it had a result.
    pub fn run<T>(
        &self,
        advise: impl Fn(&Progress) + Send + Sync + 'static,
        search: impl FnOnce(&Control) -> segre::Result<T>,
    ) -> Result<Option<T>> {
        let meter = Meter::start("opening the database");
        let (show, opened, is_default) = (meter.observer(), Once::new(), self.db.is_none());
        let place =
            format!("Results are kept in {DEFAULT_DATABASE}, in this folder. --db chooses another file.");
        let control = signals::draining().on_progress(move |progress| {
            if is_default {
                opened.call_once(|| output::note(&place));
            }
            advise(progress);
            show(progress);
        });
        match search(&control) {
            Err(segre::Error::Cancelled) => Ok(None),
            other => Ok(Some(other?)),
        }
    }
}
