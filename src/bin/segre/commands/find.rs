//! `segre find`.

use std::time::Duration;

use anyhow::Result;
use segre::{FindOptions, Sizes};

use crate::args::{ConditionArgs, LocalArgs, SizeArgs, SpaceArgs, parse_seconds};
use crate::exit::Exit;
use crate::output;

#[derive(Debug, clap::Args)]
#[command(mut_args(ConditionArgs::hide))]
pub struct Args {
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    size: SizeArgs,
    #[command(flatten)]
    effort: EffortArgs,
    #[command(flatten)]
    local: LocalArgs,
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
    let mut options = args.effort.options(args.size.sizes());
    options.database = args.local.database();
    options.threads = args.local.threads.count();
    let find = |control: &_| segre::find(args.space.q, args.space.k, &options, control);
    let Some(table) = args.local.run(|_| {}, find)? else { return Ok(Exit::Incomplete) };
    output::print(if args.local.json { table.to_json() } else { table.to_string() })?;
    if table.is_decided() {
        return Ok(Exit::Yes);
    }
    output::note("The same command again goes on with other groups, and --seconds gives it more time.");
    Ok(Exit::Incomplete)
}
