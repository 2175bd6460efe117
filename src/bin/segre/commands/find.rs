//! `segre find`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use segre::{FindOptions, Sizes};

use super::solve::{DEFAULT_DATABASE, note_default_database};
use crate::args::{ConditionArgs, ThreadArgs, parse_seconds};
use crate::exit::Exit;
use crate::meter::Meter;
use crate::{output, signals};

#[derive(Debug, clap::Args)]
#[command(mut_args(ConditionArgs::hide))]
pub struct Args {
    /// The order of the field
    #[arg(long)]
    q: u64,
    /// The dimension of the code: the space is PG(k−1,q)
    #[arg(long)]
    k: u64,
    /// Only sets of this size, which may be above half the space. May be repeated
    #[arg(long = "size", value_name = "N", num_args = 1.., value_delimiter = ',', conflicts_with = "max_size")]
    sizes: Vec<u64>,
    /// No set larger than this
    #[arg(long, value_name = "N")]
    max_size: Option<u64>,
    #[command(flatten)]
    effort: EffortArgs,
    /// Keep the results here. The same command again goes on where it stopped [default: segre.db]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    conditions: ConditionArgs,
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct EffortArgs {
    /// Look for this long, unless every row is settled sooner [default: 60]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    /// Go on until each row has this many inequivalent sets [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    classes: Option<u64>,
    /// Chooses the random groups [default: 0]
    #[arg(long)]
    seed: Option<u64>,
}

impl EffortArgs {
    pub fn options(self, sizes: Sizes) -> FindOptions {
        let mut options = FindOptions::default();
        options.sizes = sizes;
        options.time = self.seconds.unwrap_or(options.time);
        options.classes = self.classes.unwrap_or(options.classes);
        options.seed = self.seed.unwrap_or(options.seed);
        options
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    args.conditions.refuse_for_find()?;
    let mut options = args.effort.options(crate::args::sizes(&args.sizes, args.max_size));
    options.database = Some(args.db.clone().unwrap_or_else(|| DEFAULT_DATABASE.into()));
    options.threads = args.threads.count();

    let meter = Meter::start("opening the database");
    let (show, opened) = (meter.observer(), std::sync::Once::new());
    let has_default_database = args.db.is_none();
    let control = signals::draining().on_progress(move |progress| {
        if has_default_database {
            opened.call_once(note_default_database);
        }
        show(progress);
    });
    let table = match segre::find(args.q, args.k, &options, &control) {
        Err(segre::Error::Cancelled) => return Ok(Exit::Incomplete),
        other => other?,
    };
    drop(meter);

    output::print(if args.json { table.to_json() } else { table.to_string() })?;
    if table.is_decided() {
        return Ok(Exit::Yes);
    }
    output::note("The same command again goes on with other groups, and --seconds gives it more time.");
    Ok(Exit::Incomplete)
}
